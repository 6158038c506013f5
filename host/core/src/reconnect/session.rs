//! One run of the app, from its first render on: answers its questions and keeps its ledger.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use devhost_protocol::{Answer, Definition, Question, SlotId, ViewId, ViewMount, Write};
use serde::{Deserialize, Serialize};

use super::declare::Pending;
use super::lists::Lists;
use super::past::Past;
use super::routes::{Callee, Routes};
use super::staying::Before;
use super::strays::Strays;
use super::{Finding, Loss, Origin, Rules};
use crate::api::{Outcome, TaskEntry};
use crate::edit::{Code, Trust};
use crate::ledger::{Address, Change, Key, Ledger, Paths, ViewRecord};

pub struct Session {
    pub(super) rules: Rules,
    pub(super) code: Arc<Code>,
    pub(super) past: Arc<Past>,
    /// It is empty unless the session began with an edit of the running app.
    pub(super) before: Arc<Before>,
    pub(super) ledger: Ledger,
    pub(super) reloading: bool,

    pub(super) definitions: HashMap<u32, (Arc<Definition>, Callee)>,
    pub(super) routes: Routes,
    pub(super) lists: Lists,
    pub(super) strays: OnceCell<Strays>,
    pub(super) views: Views,
    pub(super) claims: Claims,

    /// The views that mounted during the request in hand.
    pub(super) arrived: BTreeMap<ViewId, Arrived>,
    /// All that did during the first render.
    pub(super) redone: BTreeSet<ViewId>,
    pub(super) pending: HashMap<SlotId, Pending>,
    pub(super) touched: BTreeSet<ViewId>,
    pub(super) findings: Vec<Finding>,
    pub(super) losses: Vec<Loss>,
    /// The questions and answers of the first render, for the comparison of keyings.
    pub(super) transcript: Vec<(Question, Answer)>,
}

/// The views of this build.
#[derive(Clone, Default)]
pub(super) struct Views {
    pub mounted: HashMap<ViewId, Arc<OnScreen>>,
    /// Those whose records this build wrote, each with its place. They need no reconnecting when
    /// they mount again.
    pub current: HashMap<ViewId, u64>,
    pub places: HashMap<u64, ViewId>,
    pub by_key: HashMap<Key, ViewId>,
}

impl Views {
    pub fn add(&mut self, id: ViewId, view: Arc<OnScreen>, place: u64) {
        self.current.insert(id, place);
        self.places.insert(place, id);
        self.by_key.insert(view.key, id);
        self.mounted.insert(id, view);
    }

    /// Gives one that was on screen, with its place.
    pub fn remove(&mut self, id: ViewId) -> Option<(Arc<OnScreen>, u64)> {
        let place = self.current.remove(&id).inspect(|place| _ = self.places.remove(place));
        self.hide(id).zip(place)
    }

    pub fn hide(&mut self, id: ViewId) -> Option<Arc<OnScreen>> {
        let view = self.mounted.remove(&id)?;
        if self.by_key.get(&view.key) == Some(&id) {
            self.by_key.remove(&view.key);
        }
        Some(view)
    }
}

/// What has become of the stored values so far.
#[derive(Default)]
pub(super) struct Claims {
    /// Those that a declaration took, or that went to the history in its name.
    pub claimed: HashSet<Origin>,
    /// Those whose declaration took another.
    pub outranked: HashSet<Origin>,
    /// The secrets that only a guess would have carried.
    pub withheld: HashSet<Origin>,
    /// The fields of each struct that became declarations.
    pub split_off: HashMap<Origin, Vec<String>>,
    /// For a declaration that no body has reached: its value, why, and whether that is a guess.
    pub held_for: HashMap<SlotId, (Origin, String, bool)>,
    /// What was last said of each that is unclaimed.
    pub reported: HashMap<Origin, Outcome>,
    /// The records that still hold a value which has been claimed.
    pub robbed: BTreeSet<ViewId>,
}

#[derive(Clone)]
pub(super) struct OnScreen {
    pub parent: ViewId,
    pub mount: ViewMount,
    pub address: Arc<Address>,
    pub key: Key,
    /// Any doubt about it that the addresses below it do not show.
    pub trust: Trust,
    /// Whether its past was found without the source.
    pub adopted: bool,
}

pub(super) struct Arrived {
    pub definition: Arc<Definition>,
    pub past: Option<Arc<ViewRecord>>,
    pub trust: Trust,
    /// Whether it was parked.
    pub returning: bool,
    /// Whether this build already had it, and it only comes back on screen.
    pub resumed: bool,
    /// Whether it may take values that are parked.
    pub may_return: bool,
    pub types: Vec<Option<String>>,
    /// The old slots that were given to a declaration by their place.
    pub taken: Vec<usize>,
}

/// What one request did to the ledger.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Progress {
    pub changes: Vec<Change>,
    pub findings: Vec<Finding>,
    pub losses: Vec<Loss>,
    /// For a first render, what the reload does to the tasks.
    pub tasks: Vec<TaskEntry>,
    /// For an edit of the running app, the views that mounted.
    pub redone: BTreeSet<ViewId>,
}

/// Renders the first frame. `render` makes the library mount from nothing, and passes its questions
/// to the session.
pub fn first_render<F, E>(
    rules: Rules,
    code: &Arc<Code>,
    stored: &Ledger,
    render: impl FnOnce(&mut Session) -> Result<F, E>,
) -> Result<(Session, F, Progress), E> {
    let past = Past::new(code, stored.clone(), HashSet::new()).into();
    let session = Session::new(rules, code.clone(), past, Arc::default());
    session.first_render(|session| Ok((Vec::new(), render(session)?)))
}

impl Session {
    pub(super) fn new(rules: Rules, code: Arc<Code>, past: Arc<Past>, before: Arc<Before>) -> Self {
        Self {
            rules,
            code,
            ledger: past.ledger.clone(),
            past,
            reloading: true,
            definitions: HashMap::new(),
            routes: Routes::default(),
            lists: Lists::default(),
            strays: OnceCell::new(),
            views: before.staying.clone(),
            before,
            redone: BTreeSet::new(),
            claims: Claims::default(),
            arrived: BTreeMap::new(),
            pending: HashMap::new(),
            touched: BTreeSet::new(),
            findings: Vec::new(),
            losses: Vec::new(),
            transcript: Vec::new(),
        }
    }

    /// `render` also gives the values that the library wrote.
    pub fn first_render<F, E>(
        mut self,
        render: impl FnOnce(&mut Self) -> Result<(Vec<Write>, F), E>,
    ) -> Result<(Self, F, Progress), E> {
        let (writes, frame) = render(&mut self)?;
        let mut progress = self.finish(writes);
        progress.redone.clone_from(&self.redone);
        self.reloading = false;
        Ok((self, frame, progress))
    }

    pub fn answer(&mut self, question: Question) -> Answer {
        let mut answer = Answer::Noted;
        match &question {
            Question::Define { number, definition } => {
                self.definitions.insert(
                    *number,
                    (Arc::new(definition.clone()), Callee::of(&self.code, definition)),
                );
            }
            Question::Mount { parent, views, containers } => {
                self.add_containers(*parent, containers);
                answer = Answer::Mounted(self.mount(*parent, views));
            }
            Question::Rows { parent, site, container } => {
                answer = self.list_mounted(*parent, *site, container)
            }
            Question::Keep(view) => answer = Answer::Kept(self.keep(*view)),
            Question::Moved { view, definition, site, marks } => {
                self.hear_moved(*view, *definition, *site, marks)
            }
            Question::Absent(ids) => self.lists.hear_absent(ids),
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
        self.settle();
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
            if let Some(moved_out) =
                finding.origin.and_then(|origin| self.claims.split_off.get(&origin))
            {
                finding.lost.retain(|path| {
                    !moved_out.iter().any(|field| path.split(['.', '[']).next() == Some(field))
                });
            }
        }
        Progress {
            changes,
            findings,
            losses: std::mem::take(&mut self.losses),
            ..Progress::default()
        }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    pub(super) fn edit(&mut self, view: ViewId) -> Option<&mut ViewRecord> {
        self.touched.insert(view);
        self.ledger.get_mut(view)
    }
}
