//! Presents the ledger and the history to people, with secrets masked. It does no I/O.

mod export;
mod report;
mod state;

use serde_json::value::RawValue;

pub use export::{export, import};
pub use report::{entries, report};
pub use state::{DROPPED_ADVICE, dropped, masked, state};

fn raw(json: &Option<String>) -> Option<Box<RawValue>> {
    RawValue::from_string(json.clone()?).ok()
}
