//! Random sequences of edits to a model of an app, in which each value names its true owner.

use std::collections::BTreeMap;
use std::convert::Infallible;

use devhost_protocol::{
    Answer, Declaration, Definition, Location, Question, SlotId, Value, ViewId, ViewMount, Write,
};
use proptest::prelude::*;
use proptest::sample::Index;

use super::{Finding, Origin, Rules, Session, first_render};
use crate::api::{Keying, Outcome, Presence};
use crate::ledger::Ledger;

/// The first view is the root, and calls each of the others that is shown.
#[derive(Default)]
struct App {
    views: Vec<View>,
    last_number: u32,
    /// Whether all declarations have one initialiser, so that only names and places tell them apart.
    alike: bool,
}

struct View {
    name: String,
    shown: bool,
    declarations: Vec<Owner>,
}

struct Owner {
    number: u32,
    name: String,
}

#[derive(Clone, Debug)]
enum Edit {
    Insert,
    Remove,
    Rename,
    Swap,
    Move,
    AddView,
    RenameView,
    SwapCalls,
    ToggleCall,
}

type Step = (Edit, Index, Index, Index);

fn step() -> impl Strategy<Value = Step> {
    use Edit::*;
    let edits = vec![
        Insert, Insert, Remove, Rename, Swap, Move, AddView, RenameView, SwapCalls, ToggleCall,
    ];
    (prop::sample::select(edits), any::<Index>(), any::<Index>(), any::<Index>())
}

impl App {
    fn new(alike: bool) -> Self {
        let mut app = Self { alike, ..Self::default() };
        (0..3).for_each(|_| app.add_view());
        app
    }

    fn owner(&mut self) -> Owner {
        self.last_number += 1;
        Owner { number: self.last_number, name: format!("name{}", self.last_number) }
    }

    fn add_view(&mut self) {
        let (name, declarations) = (self.owner().name, vec![self.owner(), self.owner()]);
        self.views.push(View { name, shown: true, declarations });
    }

    fn edit(&mut self, (edit, view, first, second): &Step) {
        let (fresh, views) = (self.owner(), self.views.len());
        let (child, other) = (1 + view.index(views - 1), second.index(views));
        let own = &mut self.views[view.index(views)].declarations;
        let count = own.len();
        match edit {
            Edit::Insert => own.insert(first.index(count + 1), fresh),
            Edit::AddView => self.add_view(),
            Edit::RenameView => self.views[child].name = fresh.name,
            Edit::SwapCalls => self.views.swap(child, other.max(1)),
            Edit::ToggleCall => self.views[child].shown ^= true,
            _ if count == 0 => {}
            Edit::Remove => drop(own.remove(first.index(count))),
            Edit::Rename => own[first.index(count)].name = fresh.name,
            Edit::Swap => own.swap(first.index(count), second.index(count)),
            Edit::Move => {
                let moved = own.remove(first.index(count));
                self.views[other].declarations.push(moved);
            }
        }
    }

    /// Asks what a library would. Gives each declaration's slot, and the number in its value.
    fn render(&self, session: &mut Session) -> BTreeMap<u32, (SlotId, Option<u32>)> {
        let mut line = 0;
        let mut place = || {
            line += 1;
            Location { file: "src/lib.rs".into(), line, column: 5 }
        };
        for (view, number) in self.views.iter().zip(0..) {
            let declare = |owner: &Owner| Declaration {
                name: owner.name.clone(),
                location: place(),
                initialiser: if self.alike {
                    "0".into()
                } else {
                    format!("zero{}()", owner.number)
                },
            };
            let declarations = view.declarations.iter().map(declare).collect();
            let definition =
                Definition { name: view.name.clone(), location: place(), declarations };
            session.answer(Question::Define { number, definition });
        }
        let mut found = BTreeMap::new();
        let mut mount = |parent, numbers: Vec<u32>| {
            let call = |number: &u32| ViewMount {
                definition: *number,
                position: vec![*number],
                ..ViewMount::default()
            };
            let question = Question::Mount {
                parent,
                views: numbers.iter().map(call).collect(),
                containers: Vec::new(),
            };
            let Answer::Mounted(mounted) = session.answer(question) else { panic!("views mount") };
            for (number, mounted) in numbers.iter().zip(&mounted) {
                for (ordinal, owner) in self.views[*number as usize].declarations.iter().enumerate()
                {
                    let slot = SlotId { view: mounted.view, ordinal };
                    let question = Question::Declare {
                        slot,
                        type_name: "i32".into(),
                        initial: Some(Value::Int(0)),
                    };
                    let Answer::Offer(offer) = session.answer(question) else {
                        panic!("slots get offers")
                    };
                    offer.iter().for_each(|value| {
                        drop(session.answer(Question::Declared { slot, result: Ok(value.clone()) }))
                    });
                    found.insert(owner.number, (slot, offer.as_ref().map(number_in)));
                }
            }
            mounted.first().map(|mounted| mounted.view)
        };
        let root = mount(ViewId::APP, vec![0]).unwrap();
        mount(
            root,
            (1..self.views.len() as u32)
                .filter(|number| self.views[*number as usize].shown)
                .collect(),
        );
        found
    }

    /// Reloads, and then sets each value to its owner's number. Gives what each owner was offered.
    fn reload(
        &self,
        keying: Keying,
        ledger: &mut Ledger,
    ) -> (BTreeMap<u32, Option<u32>>, Vec<Finding>) {
        let render = |session: &mut Session| Ok::<_, Infallible>(self.render(session));
        let Ok((mut session, found, progress)) =
            first_render(Rules::of(keying), &Default::default(), ledger, render);
        let writes = found.iter().map(|(owner, (slot, _))| Write {
            slot: *slot,
            route: Vec::new(),
            value: Value::Int((*owner).into()),
        });
        let written = session.finish(writes.collect());
        progress.changes.iter().chain(&written.changes).for_each(|change| ledger.apply(change));
        (found.into_iter().map(|(owner, (_, offer))| (owner, offer)).collect(), progress.findings)
    }
}

fn number_in(value: &Value) -> u32 {
    let Value::Int(number) = value else { panic!("{value:?} is no number") };
    *number as u32
}

fn live_values(ledger: &Ledger) -> Vec<(Origin, u32)> {
    let views = ledger.views().filter(|view| ledger.presence(view.id) == Presence::Live);
    let slots =
        views.flat_map(|view| view.slots.iter().map(|slot| ((view.id, slot.ordinal), slot)));
    slots.filter_map(|(origin, slot)| Some((origin, number_in(slot.value()?)))).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(4),
        failure_persistence: None,
        cases: 400,
        ..ProptestConfig::default()
    })]

    #[test]
    fn one_edit_a_save_keeps_every_value_under_tracked(steps in prop::collection::vec(step(), 1..12)) {
        let (mut app, mut ledger) = (App::new(true), Ledger::default());
        app.reload(Keying::Tracked, &mut ledger);
        for step in &steps {
            let before = live_values(&ledger);
            app.edit(step);
            let (offers, _) = app.reload(Keying::Tracked, &mut ledger);
            for (_, owner) in before {
                prop_assert!(offers.get(&owner).is_none_or(|offer| *offer == Some(owner)), "{owner} in {offers:?}");
            }
        }
    }

    #[test]
    fn tracked_never_crosses_and_every_keying_accounts_for_every_value(
        keying in prop::sample::select(Keying::ALL.to_vec()),
        saves in prop::collection::vec(prop::collection::vec(step(), 1..5), 1..8),
    ) {
        let (mut app, mut ledger) = (App::new(false), Ledger::default());
        app.reload(keying, &mut ledger);
        for save in &saves {
            let before = live_values(&ledger);
            save.iter().for_each(|step| app.edit(step));
            let (offers, findings) = app.reload(keying, &mut ledger);
            for (origin, value) in before {
                let accounts = findings.iter().filter(|finding| finding.origin == Some(origin));
                let said: Vec<_> = accounts.map(|finding| finding.before.as_deref().map(number_in)).collect();
                prop_assert_eq!(said, [Some(value)], "{:?}", findings);
            }
            if keying == Keying::Tracked {
                prop_assert!(offers.iter().all(|(owner, offer)| offer.is_none_or(|offer| offer == *owner)), "{offers:?}");
            }
            if keying != Keying::Ordinal {
                prop_assert!(findings.iter().all(|finding| finding.outcome != Outcome::Crossed));
            }
        }
    }
}
