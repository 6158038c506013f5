//! Checks and changes that the inspector makes to one value.
//!
//! They are made here, on the runner's own ledger, since a task may change the rest of the value
//! at any moment.

use devhost_protocol::value::Source;
use devhost_protocol::{Request, Response, SlotId, Value};
use serde::{Deserialize, Serialize};

use super::app::App;
use crate::ledger::Ledger;
use crate::values::part;

#[derive(Debug, Serialize, Deserialize)]
pub struct PartEdit {
    pub slot: SlotId,
    pub path: String,
    pub value: Value,
    /// Whether it is a row that goes in before the one at `path`.
    pub insert: bool,
    pub source: Source,
}

impl PartEdit {
    /// The write of the whole value that makes this change.
    pub(super) fn request(self, app: &App, ledger: &Ledger) -> Result<Request, String> {
        let Self { slot, path, value: given, insert, source } = self;
        let whole = ledger.slot(slot).and_then(|slot| slot.value()).ok_or("it has gone")?;
        let (mut value, steps) = (Value::clone(whole), part::steps(&path)?);
        part::splice(&mut value, &steps, given.clone(), insert)?;
        if source == Source::Stored {
            let held = read(app, slot, value.clone())?;
            let held = part::find(&held, &steps).map_err(|_| "its type has no room for that")?.0;
            require_fit(&given, held)?;
        }
        Ok(Request::Write { slot, value, source })
    }
}

/// The value as the slot's type holds it, if that loses none of it.
pub(super) fn fit(app: &App, slot: SlotId, value: &Value) -> Result<Value, String> {
    let held = read(app, slot, value.clone())?;
    require_fit(value, &held).map(|()| held)
}

fn read(app: &App, slot: SlotId, value: Value) -> Result<Value, String> {
    match app.tell(&Request::Read { slot, value }) {
        Ok(Response::Read(value)) => Ok(value),
        Ok(Response::Refused(reason)) => Err(reason),
        _ => Err("reading it panicked".into()),
    }
}

/// Reading a stored value forgives much, so that a reload saves what it can.
fn require_fit(given: &Value, held: &Value) -> Result<(), String> {
    match part::first_misfit(given, held).as_deref() {
        None => Ok(()),
        Some([]) => Err("its type cannot hold that value".into()),
        Some(steps) => Err(format!("its type cannot hold that value's `{}`", part::spell(steps))),
    }
}
