//! One run of the app, from its first render on: answers its questions and keeps its ledger.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use devhost_protocol::{
    Answer, Definition, Mounted, Position, Question, SlotId, ViewId, ViewMount, Write,
};
use serde::{Deserialize, Serialize};

use super::declare::Pending;
use super::moves::{self, Moves};
use super::views::{Arrival, match_siblings};
use super::{Finding, Loss, Origin, Rules};
use crate::api::{Keying, Presence};
use crate::edit::Code;
use crate::ledger::{Change, Ledger, Paths, Slot, ViewRecord};

/// A moved value can mount more views, whose values may have moved too.
const MAX_RENDERS: usize = 5;

pub struct Session {
    pub(super) rules: Rules,
    pub(super) code: Arc<Code>,
    pub(super) ledger: Ledger,
    definitions: HashMap<u32, Arc<Definition>>,
    /// The views on screen, each with a hash of its place that is the same in every render.
    pub(super) mounted: HashMap<ViewId, u64>,
    /// The views whose records this build wrote. They need no reconnecting when they mount again.
    pub(super) current: HashSet<ViewId>,
    /// The views that mounted during the request in hand.
    pub(super) arrived: BTreeMap<ViewId, Arrived>,
    pub(super) reloading: bool,
    pub(super) pending: HashMap<SlotId, Pending>,
    pub(super) moves: Moves,
    /// The old slots whose values went to a declaration in another view.
    pub(super) moved: HashSet<Origin>,
    /// The old slots that found no declaration in their own view, moved or not.
    pub(super) leftovers: Vec<moves::Leftover>,
    /// The questions and answers of the first render, for the comparison of keyings.
    pub(super) transcript: Vec<(Question, Answer)>,
    pub(super) touched: BTreeSet<ViewId>,
    pub(super) findings: Vec<Finding>,
    pub(super) losses: Vec<Loss>,
}

pub(super) struct Arrived {
    pub definition: Arc<Definition>,
    pub past: Option<Arc<ViewRecord>>,
    /// Whether it, or a view above it, was parked.
    pub returning: bool,
    /// Whether this build already had it, and it only comes back on screen.
    pub resumed: bool,
    pub types: Vec<Option<String>>,
    /// The old slots that were given to a declaration, or that a finding speaks of.
    pub taken: HashSet<usize>,
    pub accounted: HashSet<usize>,
}

/// What one request did to the ledger.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Progress {
    pub changes: Vec<Change>,
    pub findings: Vec<Finding>,
    pub losses: Vec<Loss>,
}

/// Renders the first frame, and again for as long as that shows more values to have moved.
/// `render` makes the library mount from nothing, and passes its questions to the session.
pub fn first_render<F, E>(
    rules: Rules,
    code: &Arc<Code>,
    stored: &Ledger,
    mut render: impl FnMut(&mut Session) -> Result<F, E>,
) -> Result<(Session, F, Progress), E> {
    let mut moves = Moves::new();
    let mut renders = 0;
    loop {
        let mut session = Session::new(rules, code.clone(), stored.clone(), moves);
        let frame = render(&mut session)?;
        session.settle();
        renders += 1;
        moves = if rules.keying == Keying::Tracked {
            moves::find(&mut session, stored)
        } else {
            Moves::new()
        };
        if moves == session.moves || renders == MAX_RENDERS {
            let progress = session.finish(Vec::new());
            session.reloading = false;
            return Ok((session, frame, progress));
        }
    }
}

impl Session {
    fn new(rules: Rules, code: Arc<Code>, ledger: Ledger, moves: Moves) -> Self {
        Self {
            rules,
            code,
            ledger,
            definitions: HashMap::new(),
            mounted: HashMap::new(),
            current: HashSet::new(),
            arrived: BTreeMap::new(),
            reloading: true,
            pending: HashMap::new(),
            moves,
            moved: HashSet::new(),
            leftovers: Vec::new(),
            transcript: Vec::new(),
            touched: BTreeSet::new(),
            findings: Vec::new(),
            losses: Vec::new(),
        }
    }

    pub fn answer(&mut self, question: Question) -> Answer {
        let mut answer = Answer::Noted;
        match &question {
            Question::Define { number, definition } => {
                self.definitions.insert(*number, Arc::new(definition.clone()));
            }
            Question::Mount { parent, views, containers } => {
                self.add_containers(*parent, containers);
                answer = Answer::Mounted(self.mount(*parent, views));
            }
            Question::Declare { slot, type_name, initial } => {
                answer = Answer::Offer(self.declare(*slot, type_name, initial.clone()));
            }
            Question::Declared { slot, result } => self.declared(*slot, result),
            Question::Secret(slot) => self.mark_secret(*slot),
            Question::Unmount { view, cause } => self.unmount(*view, *cause),
            Question::Suspend(view) => self.suspend(*view),
            Question::Release { parent, container, rows, cause } => {
                self.release(*parent, container, rows, *cause)
            }
        }
        if self.reloading {
            self.transcript.push((question, answer.clone()));
        }
        answer
    }

    /// Ends a request, in which the library wrote these values.
    pub fn finish(&mut self, writes: Vec<Write>) -> Progress {
        if !self.reloading {
            self.settle();
        }
        self.leftovers.clear();
        let mut changes = Vec::new();
        for write in writes {
            let (slot, change) = (write.slot, Change::from(write));
            self.ledger.apply(&change);
            if !self.touched.contains(&slot.view) && self.ledger.slot(slot).is_some() {
                changes.push(change);
            }
        }
        let touched = std::mem::take(&mut self.touched).into_iter();
        changes.extend(
            touched.map(|id| self.ledger.get(id).cloned().map_or(Change::Remove(id), Change::Put)),
        );

        let mut findings = std::mem::take(&mut self.findings);
        let mut paths = Paths::new(&self.ledger);
        for finding in &mut findings {
            finding.path = paths.of(finding.view);
            // A secure field names its slot only after the declaration was reached.
            let slot = self.ledger.slot(SlotId { view: finding.view, ordinal: finding.ordinal });
            finding.secret |=
                slot.is_some_and(|slot| slot.name() == finding.name && slot.is_secret());
        }
        Progress { changes, findings, losses: std::mem::take(&mut self.losses) }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    pub(super) fn edit(&mut self, view: ViewId) -> Option<&mut ViewRecord> {
        self.touched.insert(view);
        self.ledger.get_mut(view)
    }

    fn mount(&mut self, parent: ViewId, views: &[ViewMount]) -> Vec<Mounted> {
        let definitions: Vec<_> =
            views.iter().map(|view| self.definitions[&view.definition].clone()).collect();
        let mut groups: HashMap<&[String], Vec<usize>> = HashMap::new();
        for (index, view) in views.iter().enumerate() {
            groups.entry(&view.ids).or_default().push(index);
        }
        let mut pasts = vec![None; views.len()];
        for (ids, members) in groups {
            let arrivals: Vec<_> = members
                .iter()
                .map(|i| Arrival { mount: &views[*i], definition: &definitions[*i] })
                .collect();
            for (index, past) in members.iter().zip(self.match_group(parent, ids, &arrivals)) {
                pasts[*index] = past;
            }
        }
        let arrivals = views.iter().zip(definitions).zip(pasts);
        arrivals
            .map(|((view, definition), past)| self.admit(parent, view, definition, past))
            .collect()
    }

    fn match_group(
        &self,
        parent: ViewId,
        ids: &[String],
        arrivals: &[Arrival<'_>],
    ) -> Vec<Option<ViewId>> {
        let reconnecting =
            self.reloading || self.arrived.get(&parent).is_some_and(|parent| !parent.resumed);
        let rows_arrive = arrivals.iter().any(|arrival| arrival.mount.container.is_some());
        let absent =
            self.ledger.group(parent, ids).filter(|view| !self.mounted.contains_key(&view.id));
        let (suspended, earlier): (Vec<_>, Vec<_>) =
            absent.partition(|view| self.current.contains(&view.id));

        // What the running app mounts starts fresh, except for the rows of a lazy container.
        let mut earlier: Vec<&ViewRecord> = earlier
            .into_iter()
            .filter(|view| reconnecting || (view.lazy && rows_arrive))
            .map(Arc::as_ref)
            .collect();
        earlier.sort_by_key(|view| (&view.position, view.id));
        let matches = match_siblings(&earlier, arrivals);

        let resume = |Arrival { mount, definition }: &Arrival<'_>| {
            let same = |view: &&&Arc<ViewRecord>| {
                (&view.position, &view.name, &view.arguments)
                    == (&mount.position, &definition.name, &mount.arguments)
            };
            suspended.iter().find(same).map(|view| view.id)
        };
        let may_continue =
            |arrival: &Arrival<'_>| reconnecting || arrival.mount.container.is_some();
        let choose = |(arrival, past): (&Arrival<'_>, Option<ViewId>)| {
            resume(arrival).or(past.filter(|_| may_continue(arrival)))
        };
        arrivals.iter().zip(matches).map(choose).collect()
    }

    fn admit(
        &mut self,
        parent: ViewId,
        mount: &ViewMount,
        definition: Arc<Definition>,
        past: Option<ViewId>,
    ) -> Mounted {
        let past = past.and_then(|id| self.ledger.get(id).cloned());
        let id = past.as_ref().map_or_else(|| self.ledger.next_id(), |past| past.id);
        let returning = past.as_ref().is_some_and(|past| {
            past.presence == Presence::Parked
                || self.arrived.get(&parent).is_some_and(|parent| parent.returning)
        });
        let survived = self.reloading && !returning && past.is_some();
        let resumed = !self.current.insert(id);

        let unreached = |(ordinal, declaration)| Slot::new(declaration, ordinal);
        self.ledger.put(Arc::new(ViewRecord {
            id,
            parent,
            name: definition.name.clone(),
            location: definition.location.clone(),
            arguments: mount.arguments.clone(),
            ids: mount.ids.clone(),
            position: mount.position.clone(),
            lazy: mount.container.is_some(),
            container: mount.container.clone(),
            containers: Vec::new(),
            conditional: mount.conditional,
            helper: mount.helper,
            presence: Presence::Live,
            slots: definition.declarations.iter().cloned().enumerate().map(unreached).collect(),
            parked: Vec::new(),
        }));
        self.touched.insert(id);

        let mut place = DefaultHasher::new();
        (
            self.mounted.get(&parent),
            &definition.name,
            &mount.arguments,
            &mount.ids,
            &mount.position,
        )
            .hash(&mut place);
        self.mounted.insert(id, place.finish());
        let types = vec![None; definition.declarations.len()];
        let (taken, accounted) = (HashSet::new(), HashSet::new());
        self.arrived
            .insert(id, Arrived { definition, past, returning, resumed, types, taken, accounted });
        Mounted { view: id, survived }
    }

    /// Notes a view's lazy containers, and tells the rows that it held where theirs now stands.
    fn add_containers(&mut self, parent: ViewId, containers: &[Position]) {
        if containers.is_empty() {
            return;
        }
        let Some(record) = self.edit(parent) else {
            return;
        };
        let first = record.containers.is_empty();
        record.containers.extend_from_slice(containers);
        record.containers.sort();
        record.containers.dedup();
        let new = record.containers.clone();

        let reconnecting = self.arrived.get(&parent).filter(|arrived| first && !arrived.resumed);
        let Some(old) = reconnecting
            .and_then(|arrived| arrived.past.as_ref())
            .map(|past| past.containers.clone())
        else {
            return;
        };
        if old == new {
            return;
        }
        let rows: Vec<_> = self
            .ledger
            .children_under(parent, &[])
            .filter(|view| view.lazy)
            .map(|view| view.id)
            .collect();
        for row in rows {
            if let Some(row) = self.edit(row) {
                let index =
                    old.iter().position(|position| Some(position) == row.container.as_ref());
                row.container =
                    index.filter(|_| old.len() == new.len()).map(|index| new[index].clone());
            }
        }
    }
}
