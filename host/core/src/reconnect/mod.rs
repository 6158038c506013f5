//! Decides which stored value each declaration receives after a reload.
//!
//! Pure: it sees descriptions of views, never a file, a process or a clock. A [`Session`] lasts as
//! long as one run of the app. Before it begins, `past` works out where each stored view and value
//! belongs in today's code. Then it answers the library's questions: `locate` gives a mounting view
//! its address, `mount` finds its past, `declare` finds a declaration's value, and `carry` decides
//! what of that to offer. `settle` accounts for the rest.

mod app_storage;
mod arrivals;
mod carry;
mod compare;
mod declare;
mod finding;
mod lifecycle;
mod lists;
mod locate;
mod mount;
mod past;
mod placing;
mod regroup;
mod rehome;
mod renumber;
mod routes;
mod rows;
mod session;
mod settle;
mod siblings;
mod slots;
mod staying;
mod strays;
#[cfg(test)]
mod tests;
mod tracked;
mod unchanged;
mod work;

use serde::{Deserialize, Serialize};

pub use carry::{not_taken, recall};
pub use compare::{Comparison, compare};
pub use finding::{Finding, Origin, Verdict, amend, counts, discarded, with_discarded};
pub use lifecycle::{Loss, Lost};
pub use session::{Progress, Session, first_render};

pub use unchanged::{unchanged, with_unchanged};
pub use work::{add_reruns, end_tasks, leftovers};

use crate::api::Keying;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rules {
    pub keying: Keying,
    /// Whether `tracked` lets an edited initialiser replace a value.
    pub initialisers_win: bool,
    /// Whether the app starts, as opposed to going on in another runner. Every view then appears.
    pub is_start: bool,
    /// Whether what unfinished tasks left is put back unasked. A visitor has no inspector to do it.
    pub puts_back: bool,
}

impl Rules {
    /// An undo must not lose again what the reload lost.
    pub const UNDO: Self = Self { initialisers_win: false, ..Self::of(Keying::Tracked) };

    pub const fn of(keying: Keying) -> Self {
        Self { keying, initialisers_win: true, is_start: false, puts_back: false }
    }
}
