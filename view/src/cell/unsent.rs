//! What has changed in one slot since the last frame, and the writes that tell the host of it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use devhost_protocol::value::Route;
use devhost_protocol::{SlotId, Value, Write};

/// Each part is a row in the host's store, so beyond this many the whole value is cheaper.
const MOST_PARTS: usize = 256;

pub(crate) struct Unsent {
    /// The slot's committed value, which outlasts the slot if its view leaves the screen.
    pub(super) value: Rc<RefCell<Value>>,
    pub(super) routes: BTreeSet<Route>,
}

impl Unsent {
    pub(super) fn of(value: &Rc<RefCell<Value>>) -> Self {
        Self { value: value.clone(), routes: BTreeSet::new() }
    }

    pub(super) fn whole(value: &Rc<RefCell<Value>>) -> Self {
        Self { value: value.clone(), routes: [Route::new()].into() }
    }

    pub fn into_writes(self, slot: SlotId, in_parts: bool) -> Vec<Write> {
        let mut routes = Vec::from_iter(self.routes);
        // In this order a part follows the one that holds it, which says all there is to say.
        routes.dedup_by(|part, outer| part.starts_with(outer));
        if !in_parts || routes.len() > MOST_PARTS {
            routes = vec![Route::new()];
        }
        let mut whole = self.value.borrow_mut();
        let write = |route: Route| {
            let value = whole.at(&route).expect("nothing around the part was replaced").clone();
            Write { slot, route, value }
        };
        routes.into_iter().map(write).collect()
    }
}
