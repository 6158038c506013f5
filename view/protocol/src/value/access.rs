//! Hands the parts of a list or a map to serde one by one, and tries each until it can be read.
//!
//! An app's crate compiles the generic methods again for each type, so they only loop. Those that
//! take no seed are written out, because a seed can be tried only once.

use serde::de::{self, Deserialize, DeserializeSeed};

use super::attempt::Attempt;
use super::error::{Error, or_return};
use super::parts::Entry;
use super::plan::shape;
use super::reader::Reader;

/// Marks an error with the shape of the value that lacked a field, for an attempt further out.
fn claimed(reader: Reader<'_>, mut error: Error) -> Error {
    if error.0.missing.is_some() && error.0.lacking.is_none() {
        error.0.lacking = reader.value().map(shape);
    }
    error
}

pub(super) struct Items<'a> {
    items: Vec<Reader<'a>>,
    next: usize,
    /// A tuple needs every item, and a list can do without one.
    is_tuple: bool,
    attempt: Option<Attempt<'a>>,
}

impl<'a> Items<'a> {
    pub fn list(items: Vec<Reader<'a>>) -> Self {
        Self { items, next: 0, is_tuple: false, attempt: None }
    }

    pub fn tuple(items: Vec<Reader<'a>>) -> Self {
        Self { is_tuple: true, ..Self::list(items) }
    }

    fn advance(&mut self) -> Option<Reader<'a>> {
        let item = self.items.get(self.next).copied();
        self.next += 1;
        self.attempt = item.map(if self.is_tuple { Attempt::field } else { Attempt::whole });
        item
    }

    /// What to read in place of the item that failed: the same again, a stand-in or the next.
    fn mend(&mut self, error: Error) -> Result<Option<Reader<'a>>, Error> {
        let attempt = self.attempt.as_mut().expect("an item was being read");
        match attempt.mend(error) {
            Ok(()) => Ok(Some(attempt.reader)),
            Err(_) if attempt.reader.forgiving && !self.is_tuple => Ok(self.advance()),
            Err(error) => Err(self.locate(error)),
        }
    }

    fn locate(&self, error: Error) -> Error {
        let index = self.next - 1;
        claimed(self.items[index], error).within(format_args!("[{index}]"))
    }
}

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Error;

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        let mut next = self.advance();
        while let Some(item) = next {
            match T::deserialize(item) {
                Ok(read) => return Ok(Some(read)),
                Err(error) => next = or_return!(self.mend(error)),
            }
        }
        Ok(None)
    }

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        let Some(item) = self.advance() else {
            return Ok(None);
        };
        match seed.deserialize(item) {
            Ok(read) => Ok(Some(read)),
            Err(error) => Err(self.locate(error)),
        }
    }
}

pub(super) struct Entries<'a> {
    entries: Vec<Entry<'a>>,
    next: usize,
}

impl<'a> Entries<'a> {
    pub fn new(entries: Vec<Entry<'a>>) -> Self {
        Self { entries, next: 0 }
    }

    fn advance(&mut self) -> Option<Reader<'a>> {
        self.next += 1;
        self.entries.get(self.next - 1).map(|(key, _)| *key)
    }

    fn value(&self) -> Reader<'a> {
        self.entries[self.next - 1].1
    }

    fn mend(&self, attempt: &mut Attempt<'a>, error: Error) -> Result<(), Error> {
        attempt.mend(error).map_err(|error| self.locate(error))
    }

    /// Does without the entry that failed, if the read allows that.
    fn leave_out(&self, error: Error) -> Result<(), Error> {
        if self.value().forgiving { Ok(()) } else { Err(self.locate(error)) }
    }

    fn locate(&self, error: Error) -> Error {
        let (key, value) = self.entries[self.next - 1];
        claimed(value, error).within(format_args!(".{}", key.str().unwrap_or("_")))
    }
}

/// Reads one side of a map's entry, or goes on to the next entry.
macro_rules! side {
    ($entries:ident, $type:ident, $reader:expr, $next:lifetime) => {{
        let mut attempt = Attempt::whole($reader);
        loop {
            match $type::deserialize(attempt.reader) {
                Ok(read) => break read,
                Err(error) => {
                    if let Err(error) = attempt.mend(error) {
                        or_return!($entries.leave_out(error));
                        continue $next;
                    }
                }
            }
        }
    }};
}

impl<'de> de::MapAccess<'de> for Entries<'de> {
    type Error = Error;

    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        match self.advance() {
            Some(key) => Ok(Some(or_return!(T::deserialize(key)))),
            None => Ok(None),
        }
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        let mut attempt = Attempt::field(self.value());
        loop {
            match T::deserialize(attempt.reader) {
                Ok(read) => return Ok(read),
                Err(error) => or_return!(self.mend(&mut attempt, error)),
            }
        }
    }

    fn next_entry<K, V>(&mut self) -> Result<Option<(K, V)>, Error>
    where
        K: Deserialize<'de>,
        V: Deserialize<'de>,
    {
        'entries: while let Some(key) = self.advance() {
            let key = side!(self, K, key, 'entries);
            return Ok(Some((key, side!(self, V, self.value(), 'entries))));
        }
        Ok(None)
    }

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        match self.advance() {
            Some(key) => Ok(Some(or_return!(seed.deserialize(key)))),
            None => Ok(None),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        match seed.deserialize(self.value()) {
            Ok(read) => Ok(read),
            Err(error) => Err(self.locate(error)),
        }
    }
}
