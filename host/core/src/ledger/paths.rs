//! Names views for people: `root/profile`, `root/row[3]`, `root/counter#2`.

use std::collections::HashMap;
use std::fmt::Write;

use devhost_protocol::ViewId;

use super::Ledger;
use crate::api::Presence;

/// Remembers what it worked out, because a view's name depends on all its siblings.
pub struct Paths<'a> {
    ledger: &'a Ledger,
    segments: HashMap<ViewId, String>,
}

impl<'a> Paths<'a> {
    pub fn new(ledger: &'a Ledger) -> Self {
        Self { ledger, segments: HashMap::new() }
    }

    pub fn of(&mut self, id: ViewId) -> String {
        let ledger = self.ledger;
        let mut segments: Vec<_> = ledger.ancestry(id).map(|view| self.segment(view.id)).collect();
        segments.reverse();
        segments.join("/")
    }

    /// The last part of a view's path. The second and later siblings of one name get a number.
    pub fn segment(&mut self, id: ViewId) -> String {
        if let Some(view) = self.ledger.get(id).filter(|_| !self.segments.contains_key(&id)) {
            let mut siblings: Vec<_> = self.ledger.group(view.parent, &view.ids).collect();
            siblings
                .sort_by_key(|view| (view.presence == Presence::Parked, &view.position, view.id));
            let mut seen: HashMap<String, u32> = HashMap::new();
            for sibling in siblings {
                let mut segment = sibling.name.clone();
                let binding =
                    (sibling.helper && !sibling.is_app_storage()).then_some(&sibling.arguments);
                for id in sibling.ids.iter().chain(binding) {
                    let _ = write!(segment, "[{id}]");
                }
                let count = seen.entry(segment.clone()).or_default();
                *count += 1;
                if *count > 1 {
                    let _ = write!(segment, "#{count}");
                }
                self.segments.insert(sibling.id, segment);
            }
        }
        self.segments.get(&id).cloned().unwrap_or_default()
    }
}
