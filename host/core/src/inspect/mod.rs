//! Presents the ledger and the history to people, with secrets masked. It does no I/O.

mod address;
mod export;
mod outline;
mod report;
mod state;

use serde_json::value::RawValue;

pub use address::{Address, Addresses};
pub use export::{export, import};
pub use outline::{outline, text_at};
pub use report::{entries, is_news, report, tally};
pub use state::{DROPPED_ADVICE, dropped, masked, state};

fn raw(json: &Option<String>) -> Option<Box<RawValue>> {
    RawValue::from_string(json.clone()?).ok()
}
