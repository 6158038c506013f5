//! Ties a stored cell to a slot of the host, which holds its serialised value.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use devhost_protocol::value::{
    Route, Source, Touched, changes, from_value, refill, to_touched_value, without_moved_rows,
};
use devhost_protocol::{Answer, Question, SlotId, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Cell, Unsent, entry, exchange, reads};
use crate::channel::Channel;
use crate::erased::Opaque;
use crate::fault::{self, Site};
use crate::graph::{self, Attribute};

/// A value with fewer parts than this is serialised and sent whole, which costs next to nothing.
const SMALL: usize = 200;

/// Serialises and reads values of one type.
#[derive(Clone, Copy)]
pub(crate) struct Codec {
    encode: fn(&Opaque, Option<&Touched>) -> Converted<Value>,
    decode: fn(&Value, Option<&Value>, Source) -> Converted<Opaque>,
    overwrite: fn(&mut Opaque, &Value, &Value) -> Converted<()>,
}

type Converted<T> = Result<T, devhost_protocol::value::Error>;

impl Codec {
    pub fn of<T: Serialize + DeserializeOwned + 'static>() -> Self {
        fn encode<T: Serialize + 'static>(
            value: &Opaque,
            touched: Option<&Touched>,
        ) -> Converted<Value> {
            to_touched_value(value.get::<T>(), touched)
        }
        fn decode<T: DeserializeOwned + 'static>(
            value: &Value,
            initial: Option<&Value>,
            source: Source,
        ) -> Converted<Opaque> {
            // `?` and `map` would each be more functions to compile for each `T`.
            match from_value::<T>(value, initial, source) {
                Ok(value) => Ok(Opaque::new(value)),
                Err(error) => Err(error),
            }
        }
        fn overwrite<T: DeserializeOwned + 'static>(
            place: &mut Opaque,
            value: &Value,
            initial: &Value,
        ) -> Converted<()> {
            refill(place.get_mut::<T>(), value, initial)
        }
        Self { encode: encode::<T>, decode: decode::<T>, overwrite: overwrite::<T> }
    }

    pub fn encode(self, value: &Opaque) -> Result<Value, String> {
        self.encode_touched(value, None)
    }

    fn encode_touched(self, value: &Opaque, touched: Option<&Touched>) -> Result<Value, String> {
        (self.encode)(value, touched)
            .map_err(|error| format!("the value cannot be stored: {error}"))
    }
}

pub(crate) struct Slot {
    pub(super) id: SlotId,
    channel: Rc<Channel>,
    codec: Codec,
    initial: Value,
    /// The value as of the last transaction.
    pub(super) committed: Rc<RefCell<Value>>,
    secret: std::cell::Cell<bool>,
    /// Whether it took a stored value, or has been written to.
    filled: std::cell::Cell<bool>,
    /// The jobs that load into it.
    loaders: RefCell<HashMap<Attribute, Reload>>,
    cell: Cell,
}

/// Has a job fetch again.
type Reload = Rc<dyn Fn()>;

impl Slot {
    pub fn find(channel: &Channel, id: SlotId) -> Option<Rc<Self>> {
        let attribute = *channel.slots.borrow().get(&id)?;
        Self::of(attribute)
    }

    pub(super) fn of(attribute: Attribute) -> Option<Rc<Self>> {
        entry(attribute, |entry| entry.slot.clone()).flatten()
    }

    /// Reads a serialised value as the slot's type. Gives it with the form in which it would be held.
    pub fn read(&self, value: &Value, source: Source) -> Result<(Opaque, Value), String> {
        let read = (self.codec.decode)(value, Some(&self.initial), source);
        let read = read.map_err(|error| error.to_string())?;
        let held = self.codec.encode(&read)?;
        Ok((read, held))
    }

    /// Sets the value as a handler would.
    pub fn set(&self, value: Opaque) {
        self.cell.set(value, self.cell.declared);
    }

    /// Follows the host's write of a stored value. The initial one is a reset of what was loaded.
    pub fn load_again_if_reset(&self, held: &Value) {
        if *held == self.initial {
            let loaders = self.loaders.borrow().clone();
            loaders.iter().filter(|(job, _)| graph::has(**job)).for_each(|(_, reload)| reload());
        }
    }

    fn mark_secret(&self) {
        if !self.secret.replace(true) {
            self.channel.ask(Question::Secret(self.id));
        }
    }

    /// Marks each slot into which the running handler has put a secret. A binding's setter may write
    /// to slots that its getter never reads.
    pub fn mark_holders_of(secret: &str) {
        for slot in super::transaction::slots().iter().filter(|slot| !slot.secret.get()) {
            let value = slot.cell.peek().and_then(|value| slot.codec.encode(&value).ok());
            if !secret.trim().is_empty() && value.is_some_and(|it| holds(&it, secret.trim())) {
                slot.mark_secret();
            }
        }
    }

    /// The parts in which a value differs from the committed one.
    pub(super) fn changes(
        &self,
        value: &Opaque,
        touched: Option<&Touched>,
    ) -> Result<Vec<(Route, Value)>, String> {
        let committed = self.committed.borrow();
        if exceeds(&committed, &mut { SMALL })
            && let Some(parts) = changes(&committed, self.codec.encode_touched(value, touched)?)
        {
            return Ok(parts);
        }
        let whole = self.codec.encode(value)?;
        Ok(if whole == *committed { Vec::new() } else { vec![(Route::new(), whole)] })
    }

    /// Exchanges each part with the committed one.
    pub(super) fn commit(&self, parts: &mut [(Route, Value)], site: Site) {
        let (mut committed, mut writes) =
            (self.committed.borrow_mut(), self.channel.writes.borrow_mut());
        self.filled.set(true);
        let holder = self.channel.slots.borrow().get(&self.id).copied();
        if holder.is_some_and(|holder| holder != self.cell.attribute) {
            // A task kept this cell while its view left the screen, and came back with another.
            self.cell.report_dropped_write(site);
        }
        let mut unsent = (holder == Some(self.cell.attribute))
            .then(|| writes.entry(self.id).or_insert_with(|| Unsent::of(&self.committed)));
        for (route, part) in parts {
            std::mem::swap(committed.at(route).expect("the route was found in this value"), part);
            if let Some(unsent) = &mut unsent {
                unsent.routes.insert(route.clone());
            }
        }
    }

    pub(super) fn close(&self, attribute: Attribute) {
        let mut slots = self.channel.slots.borrow_mut();
        // A suspended view may have mounted again since, with a new cell for the same slot.
        if slots.get(&self.id) == Some(&attribute) {
            slots.remove(&self.id);
        }
    }

    /// Makes the initial value into a stored one, and gives the form in which that is held. Only so
    /// does a field that serde skips keep what the initialiser gave it.
    fn adopt(&self, place: &mut Opaque, value: &Value) -> Result<Value, String> {
        // Serde replaces an option or an enum whole, so what has not changed is best left alone.
        if *value == self.initial && self.read(value, Source::Stored)?.1 == *value {
            return Ok(value.clone());
        }
        let overwrite = |place: &mut Opaque, value: &Value| {
            let steps = without_moved_rows(&self.initial, value);
            steps
                .iter()
                .chain([value])
                .all(|step| (self.codec.overwrite)(place, step, &self.initial).is_ok())
        };
        if !overwrite(place, value) {
            let (mended, held) = self.read(value, Source::Stored)?;
            if !overwrite(place, &held) {
                *place = mended;
            }
        }
        self.codec.encode(place)
    }

    fn restore(&self, offered: Value) {
        // A row that left and came back within one request has a write that the host has not seen.
        let unsent =
            self.channel.writes.borrow().get(&self.id).map(|unsent| unsent.value.borrow().clone());
        let mut place = exchange(self.cell.attribute, None).expect("it holds its initial value");
        let read = fault::catch(|| self.adopt(&mut place, &unsent.unwrap_or(offered)));
        let result = read.unwrap_or_else(|failure| {
            let reason = format!("reading it panicked: {}", failure.message);
            let declared = fault::location(self.cell.declared);
            fault::report(failure.during("reading a stored value".into(), Some(&declared)));
            Err(reason)
        });
        match &result {
            Ok(held) => drop(self.committed.replace(held.clone())),
            // The read may have got half-way.
            Err(_) => {
                let reset = || {
                    (self.codec.overwrite)(&mut place, &self.initial, &self.initial)
                        .and_then(|()| (self.codec.encode)(&place, None))
                };
                // A hash map has another order now, and a write is found by its index.
                if let Ok(Ok(held)) = fault::catch(reset) {
                    self.committed.replace(held);
                }
            }
        }
        exchange(self.cell.attribute, Some(place));
        if let Some(unsent) = self.channel.writes.borrow_mut().get_mut(&self.id) {
            // Reading may have reordered a map, so the old routes lead astray.
            *unsent = Unsent::whole(&self.committed);
        }
        self.filled.set(result.is_ok());
        let slot = self.id;
        self.channel.ask(Question::Declared { slot, result });
    }
}

fn holds(value: &Value, wanted: &str) -> bool {
    match value {
        Value::Text(text) => text.trim() == wanted,
        Value::Some(inner) | Value::Variant(_, inner) => holds(inner, wanted),
        Value::List(items) => items.iter().any(|item| holds(item, wanted)),
        Value::Struct(_, fields) => fields.iter().any(|(_, field)| holds(field, wanted)),
        Value::Map(entries) => entries.iter().any(|(_, entry)| holds(entry, wanted)),
        _ => false,
    }
}

/// Whether a value has more parts than `budget`, found without looking at the rest.
fn exceeds(value: &Value, budget: &mut usize) -> bool {
    let cost = if let Value::Text(text) = value { 1 + text.len() / 32 } else { 1 };
    *budget = budget.saturating_sub(cost);
    *budget == 0
        || match value {
            Value::Some(inner) | Value::Variant(_, inner) => exceeds(inner, budget),
            Value::List(items) => items.iter().any(|item| exceeds(item, budget)),
            Value::Struct(_, fields) => fields.iter().any(|(_, field)| exceeds(field, budget)),
            Value::Map(entries) => entries.iter().any(|(_, entry)| exceeds(entry, budget)),
            _ => false,
        }
}

impl Cell {
    /// Makes a declaration's cell, with the value that the host offers or else the initial one.
    /// Without a codec the state is transient. Handles to a `former` cell lead to the new value.
    #[track_caller]
    pub(crate) fn declare(
        channel: &Rc<Channel>,
        id: SlotId,
        value: Opaque,
        type_name: &str,
        codec: Option<Codec>,
        former: Option<Self>,
    ) -> Self {
        let declared: Site = std::panic::Location::caller();
        let initial = match codec.map(|codec| codec.encode(&value)).transpose() {
            Ok(initial) => initial,
            Err(reason) => panic!("{reason}"),
        };
        let answer = channel.ask(Question::Declare {
            slot: id,
            type_name: type_name.into(),
            initial: initial.clone(),
        });
        let cell = match former {
            Some(Self { attribute, .. }) => {
                fault::discard(exchange(attribute, Some(value)));
                graph::change(attribute);
                Self { attribute, declared }
            }
            None => Self::stored(value, declared),
        };
        if let Some((codec, initial)) = codec.zip(initial) {
            let slot = Rc::new(Slot {
                id,
                channel: channel.clone(),
                codec,
                committed: Rc::new(RefCell::new(initial.clone())),
                initial,
                secret: false.into(),
                filled: false.into(),
                loaders: RefCell::default(),
                cell,
            });
            if let Answer::Offer(Some(offered)) = answer {
                slot.restore(offered);
            }
            channel.slots.borrow_mut().insert(id, cell.attribute);
            entry(cell.attribute, |entry| entry.slot = Some(slot));
        } else {
            entry(cell.attribute, |entry| entry.is_fillable = reads::is_fillable(type_name));
        }
        cell
    }

    pub(crate) fn is_stored(self) -> bool {
        Slot::of(self.attribute).is_some()
    }

    /// Whether the value comes only from slots that took a stored value, or were written to. If
    /// its type has changed, an initial value means that the new type had room for none of the old.
    pub(crate) fn is_filled(self, has_new_type: bool) -> bool {
        self.prime();
        let is_stored =
            |origin: &Attribute| entry(*origin, |it| it.formula.is_none()) == Some(true);
        let mut origins = graph::origins(self.attribute).into_iter().filter(is_stored);
        origins.all(|origin| {
            Slot::of(origin).is_some_and(|slot| {
                slot.filled.get() && !(has_new_type && *slot.committed.borrow() == slot.initial)
            })
        })
    }

    /// Notes that a job loads into the slots from which the value comes.
    pub(crate) fn note_loader(self, job: Self, reload: Reload) {
        self.prime();
        for slot in graph::origins(self.attribute).into_iter().filter_map(Slot::of) {
            let mut loaders = slot.loaders.borrow_mut();
            // Each row of a long list may have a job, so those that have gone are seldom swept.
            if loaders.len() == loaders.capacity() {
                loaders.retain(|known, _| graph::has(*known));
                loaders.reserve(1);
            }
            loaders.insert(job.attribute, reload.clone());
        }
    }

    /// Tells the host that each slot from which the last value came holds a secret.
    pub(crate) fn mark_secret(self) {
        let origins = graph::origins(self.attribute).into_iter();
        origins.filter_map(Slot::of).for_each(|slot| slot.mark_secret());
    }
}
