//! Reads a [`Value`] as a Rust type that may have changed since the value was written.

use serde::de::DeserializeOwned;

use super::attempt::Attempt;
use super::error::{Error, or_return};
use super::model::Value;
use super::plan::{Plan, Source};
use super::reader::Reader;

/// Reads a value as a `T`. `initial` is the serialised initial value of that `T`, if there is one.
pub fn from_value<T: DeserializeOwned>(
    value: &Value,
    initial: Option<&Value>,
    source: Source,
) -> Result<T, Error> {
    let plan = Plan::new(source);
    let mut attempt = Attempt::whole(Reader::new(value, initial, &plan));
    loop {
        match T::deserialize(attempt.reader) {
            Ok(read) => return Ok(read),
            Err(error) => or_return!(attempt.mend(error)),
        }
    }
}
