//! Reconnects the values of `app_storage`. Under every keying, their key is all that counts.

use devhost_protocol::{Mounted, SlotId, ViewId, ViewMount};

use super::arrivals::Arrival;
use super::declare::Decision;
use super::locate::Sighting;
use super::{Rules, Session};
use crate::api::{Keying, Outcome};
use crate::edit::{Tag, Trust};

pub(super) const SAME_KEY: &str = "same key";

impl Session {
    pub(super) fn mount_key(&mut self, mount: &ViewMount) -> Mounted {
        let stored = self.ledger.group(ViewId::APP, &mount.ids).find(|view| view.is_app_storage());
        let arrival = Arrival {
            mount,
            definition: self.definitions[&mount.definition].0.clone(),
            function: Tag::UNKNOWN,
            sighting: Sighting::default(),
            address: None,
            past: stored.map(|view| view.id),
            trust: Trust::Sure,
            adopted: true,
        };
        self.admit(ViewId::APP, arrival)
    }

    pub(super) fn is_key(&self, slot: SlotId) -> bool {
        self.ledger.get(slot.view).is_some_and(|view| view.is_app_storage())
    }

    pub(super) fn by_key(&mut self, slot: SlotId, is_unreached: bool) -> Decision {
        let past = self.arrived[&slot.view].past.iter().flat_map(|past| past.all_slots());
        let mut origins = (0..past.count()).map(|index| (slot.view, index));
        let Some(origin) = origins.find(|origin| self.is_available(*origin)) else {
            return Decision::fresh(self.reloading);
        };
        self.claim(origin);
        self.carrying(slot, origin, &Trust::Sure, Outcome::Kept, SAME_KEY.into(), is_unreached)
    }

    /// Each use of a key has an initial value of its own, and any of them may be reached first. So
    /// another one replaces only a value that nobody has changed.
    pub(super) fn rules_for(&self, slot: SlotId, decision: &Decision) -> Rules {
        if !self.is_key(slot) {
            return self.rules;
        }
        let is_changed = decision.past.as_ref().is_some_and(|(_, past)| past.is_changed());
        let initialisers_win = self.rules.initialisers_win && !is_changed;
        Rules { keying: Keying::Tracked, initialisers_win, ..self.rules }
    }
}
