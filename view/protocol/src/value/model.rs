//! The data itself, and the form in which it travels. It knows no Rust type of an app.

use serde::{Deserialize, Serialize};

/// How deeply a value may nest.
pub const MAX_DEPTH: usize = 256;

/// A serialised value. Newtype structs leave no trace, and tuples are lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Value {
    /// `()` or a unit struct.
    Unit,
    /// A `bool`.
    Bool(bool),
    /// An integer of any width.
    Int(#[serde(with = "as_text")] i128),
    /// A `u128` above `i128::MAX`.
    Huge(#[serde(with = "as_text")] u128),
    /// An `f32`.
    F32(#[serde(with = "as_text")] Float<f32>),
    /// An `f64`.
    F64(#[serde(with = "as_text")] Float<f64>),
    /// A string or a `char`.
    Text(String),
    /// A byte string.
    Bytes(Vec<u8>),
    /// `None`.
    None,
    /// `Some`.
    Some(Box<Value>),
    /// A sequence or a tuple.
    List(Vec<Value>),
    /// A map, in the order in which it was written.
    Map(Vec<(Value, Value)>),
    /// A struct's name and fields.
    Struct(String, Vec<(String, Value)>),
    /// An enum variant's name and content.
    Variant(String, Box<Value>),
    /// A place that exists and holds nothing: a field that `skip_serializing_if` left out, or the
    /// `()` in `Ok(())`, which serde tells apart from a unit variant.
    Skipped,
}

/// A float that equals only what prints the same: NaN equals NaN, and 0 differs from -0.
#[derive(Clone, Copy, Debug)]
pub struct Float<T>(pub T);

impl<T: Copy + Into<f64>> PartialEq for Float<T> {
    fn eq(&self, other: &Self) -> bool {
        let (a, b): (f64, f64) = (self.0.into(), other.0.into());
        a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
    }
}

impl<T: std::fmt::Debug> std::fmt::Display for Float<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // `Debug` writes 1e300 with an exponent, where `Display` writes 301 digits.
        self.0.fmt(f)
    }
}

impl<T: std::str::FromStr> std::str::FromStr for Float<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        text.parse().map(Self)
    }
}

impl Value {
    /// A struct's field, or the entry of a map that has this text as its key.
    pub fn field(&self, name: &str) -> Option<&Value> {
        match self {
            Self::Struct(_, fields) => fields.iter().find(|(n, _)| n == name).map(|(_, v)| v),
            Self::Map(entries) => entries
                .iter()
                .find(|(key, _)| matches!(key, Self::Text(text) if text == name))
                .map(|(_, value)| value),
            _ => None,
        }
    }

    /// The value inside any number of `Some`.
    pub fn unwrapped(&self) -> &Value {
        match self {
            Self::Some(inner) => inner.unwrapped(),
            _ => self,
        }
    }
}

/// Numbers travel as text, which no JSON tool rounds.
mod as_text {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::{Deserialize, Deserializer, Serializer, de};

    pub fn serialize<S: Serializer>(number: &impl Display, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(number)
    }

    pub fn deserialize<'de, D, T>(from: D) -> Result<T, D::Error>
    where
        D: Deserializer<'de>,
        T: FromStr<Err: Display>,
    {
        String::deserialize(from)?.parse().map_err(de::Error::custom)
    }
}
