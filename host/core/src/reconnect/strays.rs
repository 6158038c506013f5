//! Follows a move for state that has no address, as that of format 1 or of another store.
//!
//! Only names are left to go by, so each result is a guess.

use std::collections::HashMap;

use devhost_protocol::{Definition, SlotId, ViewId, ViewMount};

use super::{Origin, Session};
use crate::edit::Code;
use crate::ledger::{Ledger, Paths, ViewRecord};

/// What today's code has no place for where it stood, by its name and the ids above it.
#[derive(Default)]
pub struct Strays {
    views: HashMap<(String, Vec<String>), Vec<ViewId>>,
    values: HashMap<(String, Vec<String>), Vec<Origin>>,
}

fn ids(ledger: &Ledger, view: ViewId) -> Vec<String> {
    let mut above: Vec<_> = ledger.ancestry(view).collect();
    above.reverse();
    above.iter().flat_map(|view| view.ids.clone()).collect()
}

/// Whether a function calls a view, itself or through plain functions.
fn calls(code: &Code, caller: &str, view: &str, depth: usize) -> bool {
    let is_plain = |name: &str| code.named(name).any(|function| !function.kind.mounts());
    let mut made = code.named(caller).flat_map(|function| &function.calls);
    made.any(|call| {
        call.name == view
            || (depth > 0 && is_plain(&call.name) && calls(code, &call.name, view, depth - 1))
    })
}

impl Strays {
    fn of(code: &Code, ledger: &Ledger, unplaced: &[ViewId]) -> Self {
        let mut strays = Self::default();
        for view in unplaced.iter().filter_map(|view| ledger.get(*view)) {
            let is_called =
                |parent: &std::sync::Arc<ViewRecord>| calls(code, &parent.name, &view.name, 4);
            if ledger.get(view.parent).is_some_and(|parent| !is_called(parent)) {
                strays
                    .views
                    .entry((view.name.clone(), ids(ledger, view.id)))
                    .or_default()
                    .push(view.id);
            }
            for slot in view.slots.iter().filter(|slot| slot.value().is_some()) {
                let mut declared =
                    code.named(&view.name).flat_map(|function| &function.declarations);
                if !declared.any(|(_, name, _)| name == slot.name()) {
                    strays
                        .values
                        .entry((slot.name().into(), ids(ledger, view.id)))
                        .or_default()
                        .push((view.id, slot.ordinal));
                }
            }
        }
        strays
    }
}

fn only<T>(mut found: impl Iterator<Item = T>) -> Option<T> {
    found.next().filter(|_| found.next().is_none())
}

impl Session {
    fn strays(&self) -> &Strays {
        self.strays.get_or_init(|| Strays::of(&self.code, &self.past.ledger, &self.past.unplaced))
    }

    pub(super) fn stray_view(
        &self,
        parent: ViewId,
        mount: &ViewMount,
        definition: &Definition,
    ) -> Option<(ViewId, String)> {
        let key =
            (definition.name.clone(), [ids(&self.ledger, parent), mount.ids.clone()].concat());
        let same_call = |view: &&ViewId| {
            self.past.ledger.get(**view).is_some_and(|view| view.arguments == mount.arguments)
        };
        let view = *only(self.strays().views.get(&key)?.iter().filter(same_call))
            .filter(|view| self.is_unclaimed(**view))?;
        Some((view, format!("the same call stood at `{}`", Paths::new(&self.past.ledger).of(view))))
    }

    pub(super) fn stray_value(&self, slot: SlotId, type_name: &str) -> Option<Origin> {
        let declaration =
            &self.ledger.slot(slot).filter(|_| !self.past.unplaced.is_empty())?.declaration;
        let named =
            self.strays().values.get(&(declaration.name.clone(), ids(&self.ledger, slot.view)))?;
        let fitting: Vec<Origin> = named
            .iter()
            .copied()
            .filter(|origin| self.past.slot(*origin).type_name() == Some(type_name))
            .collect();
        // Of several, one from a view above this one was extracted from there.
        let is_above =
            |origin: &&Origin| self.ledger.ancestry(slot.view).any(|view| view.id == origin.0);
        only(fitting.iter())
            .or(only(fitting.iter().filter(is_above)))
            .copied()
            .filter(|origin| self.is_available(*origin))
    }
}
