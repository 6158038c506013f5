//! Reads a [`Value`] as a Rust type that may have changed since the value was written.
//!
//! Serde does not say which fields have defaults. So a read is tried as it is, and each field that
//! serde reports as missing gets a stand-in for the next try.

use std::cell::Cell;

use serde::de::DeserializeOwned;

use super::coerce::Reader;
use super::{Error, Value};

/// Where a value came from, which decides what a read forgives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// An earlier build wrote it. A removed field is dropped. An added field takes its serde
    /// default, else its value in the initial value, else an empty value. Numbers and options
    /// convert where nothing is lost.
    Stored,
    /// A person typed it as JSON, so JSON's spellings of enums, options and map keys are accepted.
    /// A missing or unknown field is a mistake.
    Typed,
}

/// Reads a value as a `T`. `initial` is the serialised initial value of that `T`, if there is one.
pub fn from_value<T: DeserializeOwned>(
    value: &Value,
    initial: Option<&Value>,
    source: Source,
) -> Result<T, Error> {
    let mut plan = Plan { source, fills: Vec::new(), guessed: Cell::new(None) };
    loop {
        match T::deserialize(Reader::new(value, initial, &plan)) {
            Ok(read) => return Ok(read),
            // `?` would be one more function to compile for each `T`.
            Err(error) => {
                if let Some(error) = plan.mend(error, value) {
                    return Err(error);
                }
            }
        }
    }
}

/// What a read has learned from its earlier tries.
pub(super) struct Plan {
    pub source: Source,
    pub fills: Vec<Fill>,
    /// The last fill whose type had to be guessed in this try.
    pub guessed: Cell<Option<usize>>,
}

/// A field to add to every value of one shape.
pub(super) struct Fill {
    pub shape: String,
    pub field: &'static str,
    /// Which of [`GUESSES`] to give where serde does not name the field's type.
    pub guess: usize,
}

/// Tagged enums and flattened structs buffer their content before they say what they want.
pub(super) static GUESSES: [Value; 5] = [
    Value::Int(0),
    Value::Text(String::new()),
    Value::Bool(false),
    Value::List(Vec::new()),
    Value::Map(Vec::new()),
];

impl Plan {
    /// Prepares another try, or gives the error back if none can do better.
    fn mend(&mut self, error: Error, top: &Value) -> Option<Error> {
        if self.source == Source::Typed {
            return Some(error);
        }
        let guessed = self.guessed.take();
        if let Some(field) = error.0.missing {
            let shape = error.0.lacking.clone().unwrap_or_else(|| shape(top));
            if self.fills.iter().any(|fill| fill.field == field && fill.shape == shape) {
                return Some(error);
            }
            self.fills.push(Fill { shape, field, guess: 0 });
            return None;
        }
        match guessed.map(|index| &mut self.fills[index]) {
            Some(fill) if fill.guess + 1 < GUESSES.len() => fill.guess += 1,
            _ => return Some(error),
        }
        None
    }
}

/// Text that is equal for values of one struct type or enum variant.
pub(super) fn shape(value: &Value) -> String {
    match value {
        Value::Struct(name, fields) => {
            fields.iter().fold(name.clone(), |shape, (field, _)| shape + " " + field)
        }
        Value::Map(entries) => entries.iter().fold(String::new(), |shape, (key, _)| match key {
            Value::Text(field) => shape + " " + field,
            _ => shape,
        }),
        Value::Some(inner) | Value::Variant(_, inner) => shape(inner),
        _ => String::new(),
    }
}
