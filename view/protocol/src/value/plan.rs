//! What one read has learned about the type that it reads: the fields that stored values lack.
//!
//! Serde does not say which fields have defaults. So a value is tried as it is, and each field that
//! serde reports as missing is filled in from then on, in every value of that shape.

use std::cell::{Cell, RefCell};
use std::sync::LazyLock;

use super::model::Value;

/// Where a value came from, which decides what a read forgives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// An earlier build wrote it. A removed field is dropped. An added field takes its serde
    /// default, else its value in the initial value, else a neutral value; so does a field that no
    /// longer fits. An element that no longer fits is left out. Numbers and options convert where
    /// nothing is lost.
    Stored,
    /// A person typed it as JSON. A missing or unknown field is a mistake.
    Typed,
}

/// Values to try on a type that refuses its empty value, or does not say what it wants.
pub(super) static NEUTRAL: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let texts = [
        "",
        "00000000-0000-0000-0000-000000000000",
        "1970-01-01T00:00:00Z",
        "1970-01-01T00:00:00",
        "1970-01-01",
        "00:00:00",
        "0",
        "0.0.0.0",
        "0.0.0.0:0",
        "::",
        "about:blank",
    ];
    let (list, map) = (Value::List(Vec::new()), Value::Map(Vec::new()));
    let others = [Value::Int(0), Value::Bool(false), list, map, Value::Int(1)];
    others.into_iter().chain(texts.map(|text| Value::Text(text.into()))).collect()
});

pub(super) struct Plan {
    pub source: Source,
    fills: RefCell<Vec<Fill>>,
    /// The last fill whose type had to be guessed.
    guessed: Cell<Option<usize>>,
}

/// A field to add to every value of one shape.
struct Fill {
    shape: String,
    field: &'static str,
    /// Which of [`NEUTRAL`] to give where serde does not name the field's type. Tagged enums and
    /// flattened structs buffer their content before they say what they want.
    guess: usize,
}

impl Plan {
    pub fn new(source: Source) -> Self {
        Self { source, fills: RefCell::default(), guessed: Cell::new(None) }
    }

    pub fn fill_count(&self) -> usize {
        self.fills.borrow().len()
    }

    /// Makes sure of a fill, and gives its number.
    pub fn fill(&self, shape: String, field: &'static str) -> usize {
        let mut fills = self.fills.borrow_mut();
        let known = fills.iter().position(|fill| fill.field == field && fill.shape == shape);
        known.unwrap_or_else(|| {
            fills.push(Fill { shape, field, guess: 0 });
            fills.len() - 1
        })
    }

    /// The fills that a value needs, each with its number.
    pub fn fills_of(&self, value: &Value) -> Vec<(usize, &'static str)> {
        let fills = self.fills.borrow();
        let shape = if fills.is_empty() { String::new() } else { shape(value) };
        let own = fills.iter().enumerate().filter(|(_, fill)| fill.shape == shape);
        own.map(|(number, fill)| (number, fill.field)).collect()
    }

    pub fn guess(&self, fill: Option<usize>) -> &'static Value {
        self.guessed.set(fill);
        &NEUTRAL[fill.map_or(0, |fill| self.fills.borrow()[fill].guess)]
    }

    /// Moves on from the last guess; false if none was made. The guesses go round, so that an error
    /// which no guess mends leaves the one that served the earlier rows.
    pub fn guess_again(&self) -> bool {
        let Some(fill) = self.guessed.take() else {
            return false;
        };
        let guess = &mut self.fills.borrow_mut()[fill].guess;
        *guess = (*guess + 1) % NEUTRAL.len();
        true
    }
}

/// Text that is equal for values of one struct type or enum variant.
pub(super) fn shape(value: &Value) -> String {
    match value {
        Value::Struct(name, fields) => fields.iter().fold(name.clone(), |shape, (field, value)| {
            shape + if *value == Value::Skipped { " -" } else { " " } + field
        }),
        Value::Map(entries) => entries.iter().fold(String::new(), |shape, (key, _)| match key {
            Value::Text(field) => shape + " " + field,
            _ => shape,
        }),
        Value::Some(inner) | Value::Variant(_, inner) => shape(inner),
        _ => String::new(),
    }
}
