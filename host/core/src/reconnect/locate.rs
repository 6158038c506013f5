//! Gives each mounting view its address in the source.

use std::collections::HashMap;
use std::sync::Arc;

use devhost_protocol::{Mark, Position, ViewId, ViewMount};

use super::Session;
use super::routes::{self, Callee, Route};
use crate::edit::{Stamp, Tag};
use crate::ledger::{Address, Row, Step};

/// How many views a view may be passed through as content.
const MAX_WRAPPERS: usize = 32;

/// The routes that may have made a view, from the view in whose body they begin.
#[derive(Default)]
pub struct Sighting {
    pub routes: Vec<Route>,
    caller: Option<ViewId>,
    /// The ids between that view and it.
    rows: Vec<Row>,
}

fn rows_of(mount: &ViewMount, stamp: Option<Stamp>) -> impl Iterator<Item = Row> {
    mount.ids.iter().enumerate().map(move |(index, id)| {
        let value =
            mount.id_values.iter().find(|(at, _)| *at == index).map(|(_, value)| value.clone());
        Row { id: id.clone(), stamp: value.as_ref().and(stamp), value, ..Row::default() }
    })
}

impl Session {
    /// The function whose body a view runs. For the app itself, that is `app!`.
    fn function_of(&self, view: ViewId) -> Tag {
        self.views
            .mounted
            .get(&view)
            .map(|view| view.address.view)
            .or_else(|| self.code.app())
            .unwrap_or_default()
    }

    pub(super) fn sight(&mut self, parent: ViewId, mount: &ViewMount, callee: &Callee) -> Sighting {
        for site in mount.site.map(Some).into_iter().chain([None]) {
            let (mut caller, mut passed): (ViewId, Vec<ViewId>) = (parent, Vec::new());
            while passed.len() < MAX_WRAPPERS {
                let from = self.function_of(caller);
                let mut routes = match site {
                    Some(site) => self.routes.at_site(&self.code, from, callee, site),
                    None => self.routes.without_site(&self.code, from, callee, mount),
                };
                if !routes.is_empty() {
                    let wrappers = passed.iter().rev().map(|view| &self.views.mounted[view].mount);
                    let mounts: Vec<&ViewMount> = wrappers.chain([mount]).collect();
                    let rows: Vec<Row> = mounts
                        .iter()
                        .flat_map(|mount| rows_of(mount, self.code.types.stamp()))
                        .collect();
                    let marks: Vec<Mark> =
                        mounts.iter().flat_map(|mount| &mount.marks).copied().collect();
                    routes::narrow(&self.code, &mut routes, &marks, rows.len());
                    return Sighting { routes, caller: Some(caller), rows };
                }
                let Some(wrapper) = self.views.mounted.get(&caller) else { break };
                passed.push(std::mem::replace(&mut caller, wrapper.parent));
            }
        }
        Sighting::default()
    }

    /// The address of each view that the source tells from its siblings.
    pub(super) fn addresses(
        &self,
        parent: ViewId,
        views: &[(&ViewMount, Tag, Sighting)],
    ) -> Vec<Option<Address>> {
        // Views with the same routes, such as the members of a tuple, stand in the order of those.
        let mut positions: HashMap<&[Route], Vec<&Position>> = HashMap::new();
        for (mount, _, sighting) in views.iter().filter(|(.., sighting)| sighting.routes.len() > 1)
        {
            positions.entry(&sighting.routes).or_default().push(&mount.position);
        }
        for positions in positions.values_mut() {
            positions.sort();
            positions.dedup();
        }
        let address = |(mount, view, sighting): &(&ViewMount, Tag, Sighting)| {
            let route = match &sighting.routes[..] {
                // A preview is called by nothing.
                [] if parent == ViewId::APP && *view != Tag::UNKNOWN && views.len() == 1 => {
                    return Some(self.address(None, Vec::new(), *view));
                }
                [] => return None,
                [only] => only,
                routes if positions[routes].len() == routes.len() => {
                    &routes[positions[routes].binary_search(&&mount.position).ok()?]
                }
                routes if mount.site.is_none() => {
                    routes::at_position(&self.code, routes, &mount.position)?
                }
                _ => return None,
            };
            Some(self.address(
                sighting.caller,
                routes::steps(&self.code, route, sighting.rows.clone()),
                *view,
            ))
        };
        views.iter().map(address).collect()
    }

    /// The address of a view that only its siblings' order tells apart. Its step has the id `view`.
    pub(super) fn twin_address(
        &self,
        parent: ViewId,
        mount: &ViewMount,
        function: Tag,
        sighting: &Sighting,
        view: ViewId,
    ) -> Address {
        let owner = self.function_of(parent);
        let step = Step {
            owner,
            call: sighting.hint(),
            rows: rows_of(mount, self.code.types.stamp()).collect(),
            untraced: true,
            twin: Some((view, self.context(parent, sighting))),
        };
        self.address(Some(parent), vec![step], function)
    }

    pub(super) fn context(&self, parent: ViewId, sighting: &Sighting) -> u64 {
        routes::context(&self.code, &sighting.routes, self.function_of(parent))
    }

    /// The label of the calls between a view and its caller.
    pub(super) fn label(&self, address: &Address) -> u32 {
        let in_body =
            |step: &Step| self.code.function(step.owner).is_none_or(|owner| owner.kind.mounts());
        let first = address.steps.iter().rposition(in_body).unwrap_or(0);
        routes::label(&self.code, address.steps[first..].iter().map(|step| step.call))
    }

    fn address(&self, caller: Option<ViewId>, last: Vec<Step>, view: Tag) -> Address {
        let above: Option<&Arc<Address>> =
            caller.and_then(|caller| Some(&self.views.mounted.get(&caller)?.address));
        let steps =
            above.into_iter().flat_map(|above| above.steps.iter().cloned()).chain(last).collect();
        Address { lineage: self.code.lineage, steps, view }
    }
}

impl Sighting {
    /// The call that made the view, if all its routes end in one.
    pub fn hint(&self) -> Tag {
        let mut ends = self.routes.iter().filter_map(|route| route.last().copied());
        ends.next().filter(|first| ends.all(|end| end == *first)).unwrap_or_default()
    }
}
