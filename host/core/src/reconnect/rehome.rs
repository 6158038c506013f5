//! Works out where an old address leads in today's code.
//!
//! It keeps the calls that are still there, from the innermost out. It drops or adds calls only
//! where the edit cut the chain: above something that moved, or below a call of another function.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use super::rows;
use crate::edit::{Call, Code, Tag, Trust, Via};
use crate::ledger::{Address, Step};

/// How many replacements in a row are followed.
const MAX_LINKS: usize = 16;
/// Bounds the search for one address. Only a recursive view comes near it.
const BUDGET: usize = 20_000;

#[derive(Clone)]
pub struct Home {
    pub address: Arc<Address>,
    /// The declaration, if it is a value's home.
    pub declaration: Tag,
    pub trust: Trust,
    /// Whether other calls lead to it than before.
    pub moved: bool,
    /// How many of the old calls are gone without a successor.
    pub severed: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Homeless {
    Removed,
    /// It fits in several places, as these declarations.
    Ambiguous(Vec<Tag>),
    /// Its rows have ids of another meaning now.
    Rekeyed(Tag),
}

/// A call of the new chain, with the old step that it continues.
type Piece = (Tag, Option<usize>);

/// Each step's owner and call, and whether it is a twin's.
type Shape = Vec<(Tag, Tag, bool)>;

#[derive(Clone)]
struct Chain {
    pieces: Vec<Piece>,
    trust: Trust,
    severed: usize,
}

pub struct Rehomer<'a> {
    code: &'a Code,
    /// By the shape of an address, its view, and the function to reach. Rows share these.
    chains: HashMap<(Shape, Tag, Tag), Result<Chain, Homeless>>,
    reaching: HashMap<Tag, Rc<HashSet<Tag>>>,
}

fn leads_to(call: &Call, function: Tag) -> bool {
    call.callees.contains(&function) || (call.callees.is_empty() && function == Tag::UNKNOWN)
}

/// The function that a step called.
fn callee(address: &Address, step: usize) -> Tag {
    address.steps.get(step + 1).map_or(address.view, |next| next.owner)
}

impl<'a> Rehomer<'a> {
    pub fn new(code: &'a Code) -> Self {
        Self { code, chains: HashMap::new(), reaching: HashMap::new() }
    }

    pub fn view(&mut self, address: &Arc<Address>) -> Result<Home, Homeless> {
        rows::with_todays_ids(self.code, address, |it| self.reach(it, it.view, Tag::UNKNOWN))
    }

    pub fn value(&mut self, address: &Arc<Address>, declaration: Tag) -> Result<Home, Homeless> {
        rows::with_todays_ids(self.code, address, |it| self.follow(it, declaration, MAX_LINKS))
    }

    fn follow(
        &mut self,
        address: &Arc<Address>,
        declaration: Tag,
        links: usize,
    ) -> Result<Home, Homeless> {
        if let Some((function, _)) = self.code.declaration(declaration) {
            return self.reach(address, function.tag, declaration);
        }
        let (mut homes, mut doubts) = (Vec::new(), Vec::new());
        for link in self.code.links(declaration).iter().filter(|_| links > 0) {
            let Some(address) = self.cross(address, &link.via, link.to) else { continue };
            match self.follow(&address, link.to, links - 1) {
                Ok(home) if link.trust == Trust::Unsure => doubts.push(home.declaration),
                Ok(home) => homes.push(Home {
                    trust: home.trust.clone().max(link.trust.clone()),
                    moved: home.moved || link.via != Via::Anywhere,
                    ..home
                }),
                Err(Homeless::Ambiguous(tags)) => doubts.extend(tags),
                Err(Homeless::Rekeyed(tag)) => doubts.push(tag),
                Err(Homeless::Removed) => {}
            }
        }
        doubts.extend(homes.iter().map(|home| home.declaration));
        match (homes.pop(), homes.is_empty()) {
            (Some(home), true) => Ok(home),
            _ if doubts.is_empty() => Err(Homeless::Removed),
            _ => Err(Homeless::Ambiguous(doubts)),
        }
    }

    /// The address on the other side of the calls that a declaration crossed.
    fn cross(&self, address: &Arc<Address>, via: &Via, to: Tag) -> Option<Arc<Address>> {
        let mut crossed = Address::clone(address);
        match via {
            Via::Anywhere => return Some(address.clone()),
            Via::Up(calls) => {
                let start = crossed.steps.len().checked_sub(calls.len())?;
                let left = crossed.steps.split_off(start);
                let in_a_row =
                    left.iter().flat_map(|step| &step.rows).any(|row| row.is_one_of_many());
                if in_a_row || !left.iter().map(|step| &step.call).eq(calls) {
                    return None;
                }
                crossed.view = left.first()?.owner;
            }
            Via::Down(calls) => {
                for call in calls {
                    crossed.steps.push(Step {
                        owner: crossed.view,
                        call: *call,
                        ..Step::default()
                    });
                    let callee =
                        self.code.call(*call).and_then(|call| call.callees.first().copied());
                    crossed.view = callee
                        .or(self.code.declaration(to).map(|(function, _)| function.tag))
                        .unwrap_or_default();
                }
            }
        }
        Some(crossed.into())
    }

    fn reach(
        &mut self,
        address: &Arc<Address>,
        function: Tag,
        declaration: Tag,
    ) -> Result<Home, Homeless> {
        let chain = match self.is_intact(address) && function == address.view {
            true => None,
            false => {
                let shape = address
                    .steps
                    .iter()
                    .map(|step| (step.owner, step.call, step.twin.is_some()))
                    .collect();
                let key = (shape, address.view, function);
                let known = self.chains.get(&key).cloned();
                let chain = known.unwrap_or_else(|| self.search(address, function));
                Some(self.chains.entry(key).or_insert(chain).clone().map_err(|why| match why {
                    Homeless::Ambiguous(_) => Homeless::Ambiguous(vec![declaration]),
                    other => other,
                })?)
            }
        };
        if chain.is_none() && rows::are_unchanged(self.code, address) {
            return Ok(Home {
                address: address.clone(),
                declaration,
                trust: Trust::Sure,
                moved: false,
                severed: 0,
            });
        }
        let Chain { pieces, trust, severed } = chain.unwrap_or_else(|| Chain {
            pieces: address.steps.iter().zip(0..).map(|(step, at)| (step.call, Some(at))).collect(),
            trust: Trust::Sure,
            severed: 0,
        });
        let (steps, row_trust) =
            rows::carry(self.code, address, &pieces).ok_or(Homeless::Rekeyed(declaration))?;
        let places = |steps: &[Step]| -> Vec<_> {
            let collections = |step: &Step| {
                step.rows
                    .iter()
                    .map(|row| row.of.as_ref().map(std::mem::discriminant))
                    .collect::<Vec<_>>()
            };
            steps.iter().map(|step| (step.call, collections(step))).collect()
        };
        Ok(Home {
            moved: places(&steps) != places(&address.steps),
            address: Address { lineage: address.lineage, steps, view: function }.into(),
            declaration,
            trust: trust.max(row_trust),
            severed,
        })
    }

    fn is_intact(&self, address: &Address) -> bool {
        let exists =
            |function: Tag| function == Tag::UNKNOWN || self.code.function(function).is_some();
        exists(address.view)
            && address.steps.iter().enumerate().all(|(at, step)| match step.twin {
                Some(_) => exists(step.owner),
                None => self.code.call(step.call).is_some_and(|call| {
                    call.owner == step.owner && leads_to(call, callee(address, at))
                }),
            })
    }

    fn search(&mut self, address: &Address, function: Tag) -> Result<Chain, Homeless> {
        if function != Tag::UNKNOWN && self.code.function(function).is_none() {
            return Err(Homeless::Removed);
        }
        let mut search = Search { rehomer: self, address, budget: BUDGET, is_ambiguous: false };
        let start = Loose {
            function,
            moved: function != address.view,
            is_declaration: true,
            dropped_to: address.steps.len(),
        };
        search.up(address.steps.len(), start).ok_or(match search.is_ambiguous {
            true => Homeless::Ambiguous(Vec::new()),
            false => Homeless::Removed,
        })
    }

    /// The calls that a step has become.
    fn successors(&self, call: Tag, links: usize) -> Vec<(&'a Call, Trust)> {
        if let Some(call) = self.code.call(call) {
            return vec![(call, Trust::Sure)];
        }
        let followed = self.code.links(call).iter().filter(|_| links > 0).flat_map(|link| {
            let links = if link.trust == Trust::Unsure { 0 } else { links - 1 };
            self.successors(link.to, links)
                .into_iter()
                .map(|(call, trust)| (call, trust.max(link.trust.clone())))
        });
        followed.collect()
    }
}

/// The upper end of the part of a chain that is settled.
#[derive(Clone, Copy)]
struct Loose {
    /// The function that it stands in, and whether that is another than before.
    function: Tag,
    moved: bool,
    is_declaration: bool,
    /// The old steps from the one in hand up to this index are left out.
    dropped_to: usize,
}

struct Search<'a, 'r> {
    rehomer: &'r mut Rehomer<'a>,
    address: &'r Address,
    budget: usize,
    is_ambiguous: bool,
}

impl<'a> Search<'a, '_> {
    /// Joins a loose end to the origin, by way of as many of the first `left` steps as it can.
    fn up(&mut self, left: usize, end: Loose) -> Option<Chain> {
        self.budget = self.budget.checked_sub(1)?;
        let Some(at) = left.checked_sub(1) else {
            let bridge = self.bridge(&[self.address.origin()], 0, end, false)?;
            return Some(self.joined(
                Chain { pieces: Vec::new(), trust: Trust::Sure, severed: 0 },
                0,
                &bridge,
                end,
            ));
        };
        let (step, old_callee) = (&self.address.steps[at], callee(self.address, at));
        let above = |function: Tag| Loose {
            function,
            moved: function != step.owner,
            is_declaration: false,
            dropped_to: at,
        };
        if step.twin.is_some() {
            if let Some(bridge) = self.bridge(&[old_callee], left, end, false) {
                let mut chain = self.up(at, above(step.owner))?;
                chain.pieces.push((step.call, Some(at)));
                return Some(self.joined(chain, left, &bridge, end));
            }
            return self.up(at, end);
        }
        for (call, mut trust) in self.rehomer.successors(step.call, MAX_LINKS) {
            let redirected = !leads_to(call, old_callee);
            let callees = if call.callees.is_empty() { &[Tag::UNKNOWN] } else { &call.callees[..] };
            let Some(bridge) = self.bridge(callees, left, end, redirected) else { continue };
            let Some(mut chain) = self.up(at, above(call.owner)) else { continue };
            if trust == Trust::Unsure {
                self.is_ambiguous = true;
                return None;
            }
            if let Some(older) =
                bridge.iter().find(|inner| redirected && inner.label != 0 && inner.tag < call.tag)
            {
                trust = trust.max(Trust::Likely(format!(
                    "`{}` took the place of its call, and calls `{}` too",
                    call.name, older.name
                )));
            }
            chain.pieces.push((call.tag, Some(at)));
            chain.trust = chain.trust.max(trust);
            return Some(self.joined(chain, left, &bridge, end));
        }
        // Once there are two ways from a nearer view, one further out is no better.
        if self.is_ambiguous { None } else { self.up(at, end) }
    }

    fn joined(&self, mut chain: Chain, left: usize, bridge: &[&Call], end: Loose) -> Chain {
        let dropped = self.address.steps[left..end.dropped_to].iter();
        let severed = dropped
            .filter(|step| {
                step.twin.is_none() && self.rehomer.successors(step.call, MAX_LINKS).is_empty()
            })
            .count();
        if let Some(call) = bridge.last().filter(|_| severed > 0 && end.is_declaration && end.moved)
        {
            chain.trust = chain.trust.max(Trust::Likely(format!(
                "its view went, and `{}` has a declaration like it",
                call.name
            )));
        }
        chain.severed += severed;
        chain.pieces.extend(bridge.iter().map(|call| (call.tag, None)));
        chain
    }

    /// The only calls that lead from one of these functions to a loose end.
    fn bridge(
        &mut self,
        from: &[Tag],
        left: usize,
        end: Loose,
        redirected: bool,
    ) -> Option<Vec<&'a Call>> {
        let is_cut = end.moved || redirected;
        if from.contains(&end.function) {
            return (is_cut || left == end.dropped_to).then(Vec::new);
        }
        if !is_cut {
            return None;
        }
        let code = self.rehomer.code;
        let reaching = self
            .rehomer
            .reaching
            .entry(end.function)
            .or_insert_with(|| code.reaching([end.function]).into())
            .clone();
        // Another call of a function that the chain has left is another view, with a past of its own.
        let closed: Vec<Tag> = (left..end.dropped_to).map(|at| callee(self.address, at)).collect();
        let mut found = Vec::new();
        let mut pending: Vec<(Tag, Vec<&'a Call>)> =
            from.iter().map(|function| (*function, Vec::new())).collect();
        while let Some((function, path)) = pending.pop().filter(|_| found.len() < 2) {
            self.budget = self.budget.checked_sub(1)?;
            if function == end.function {
                found.push(path);
                continue;
            }
            for call in code.function(function).into_iter().flat_map(|function| &function.calls) {
                let is_open = |callee: &&Tag| {
                    reaching.contains(callee)
                        && !closed.contains(callee)
                        && **callee != function
                        && path.iter().all(|call| call.owner != **callee)
                };
                pending.extend(
                    call.callees
                        .iter()
                        .filter(is_open)
                        .map(|callee| (*callee, [&path[..], &[call]].concat())),
                );
            }
        }
        self.is_ambiguous |= found.len() > 1;
        found.pop().filter(|_| found.is_empty())
    }
}
