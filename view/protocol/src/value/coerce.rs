//! Gives a value in the form that a type asks for, or says why it has no such form.
//!
//! Nothing here is generic, so an app's crate never compiles it again.

use super::read::{GUESSES, Plan, Source, shape};
use super::{Error, Float, MAX_DEPTH, Value};

/// One position in a value being read.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub subject: Subject<'a>,
    /// The same position in the initial value.
    initial: Option<&'a Value>,
    plan: &'a Plan,
    /// Whether it is a map's key, which JSON can only spell as text.
    is_key: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Value(&'a Value),
    /// The name of a field or a variant.
    Name(&'a str),
    /// The empty value of whichever type asks, on behalf of a fill.
    Empty {
        fill: usize,
        depth: usize,
    },
}

pub(super) type Entry<'a> = (Reader<'a>, Reader<'a>);

impl<'a> Reader<'a> {
    pub fn new(value: &'a Value, initial: Option<&'a Value>, plan: &'a Plan) -> Self {
        Self { subject: Subject::Value(value), initial, plan, is_key: false }
    }

    fn child(self, value: &'a Value, initial: Option<&'a Value>) -> Self {
        Self::new(value, initial, self.plan)
    }

    fn name(self, name: &'a str) -> Self {
        Self { subject: Subject::Name(name), initial: None, is_key: true, ..self }
    }

    fn typed(self) -> bool {
        self.plan.source == Source::Typed
    }

    /// The value, seen through `Some`; none where an empty value is wanted.
    fn value(self) -> Option<&'a Value> {
        match self.subject {
            Subject::Value(value) => Some(unwrapped(value)),
            _ => None,
        }
    }

    fn mismatch(self, expected: &str) -> Error {
        let found = match self.value() {
            Some(Value::Unit | Value::None | Value::Skipped) | None => "null",
            Some(Value::Bool(_)) => "a boolean",
            Some(Value::Int(_) | Value::Huge(_)) => "an integer",
            Some(Value::F32(_) | Value::F64(_)) => "a decimal number",
            Some(Value::Text(_)) => "a string",
            Some(Value::List(_) | Value::Bytes(_)) => "a list",
            Some(Value::Map(_)) => "a map",
            Some(Value::Struct(..)) => "a struct",
            Some(Value::Variant(..) | Value::Some(_)) => "an enum variant",
        };
        Error::new(format_args!("expected {expected}, found {found}"))
    }

    /// The text, where a person or a map's key had to spell something else as text.
    fn spelled(self) -> Option<&'a str> {
        match self.value() {
            Some(Value::Text(text)) if self.typed() && self.is_key => Some(text),
            _ => None,
        }
    }

    /// An empty value inside this empty value.
    fn nested(self) -> Result<Self, Error> {
        match self.subject {
            Subject::Empty { fill, depth } if depth < MAX_DEPTH => {
                Ok(Self { subject: Subject::Empty { fill, depth: depth + 1 }, ..self })
            }
            _ => Err(Error::new("an added field's type has no empty value")),
        }
    }

    /// Replaces an empty value with a guess, for a type that does not say what it wants.
    pub fn concrete(self) -> Self {
        let Subject::Empty { fill, .. } = self.subject else {
            return self;
        };
        self.plan.guessed.set(Some(fill));
        self.child(&GUESSES[self.plan.fills[fill].guess], None)
    }

    /// Marks an error that came out of this position with the value that lacked a field.
    pub fn claim(self, mut error: Error) -> Error {
        if error.0.missing.is_some() && error.0.lacking.is_none() {
            error.0.lacking = self.value().map(shape);
        }
        error
    }

    pub fn unit(self) -> Result<(), Error> {
        match self.value() {
            None | Some(Value::Unit) => Ok(()),
            _ => Err(self.mismatch("null")),
        }
    }

    pub fn bool(self) -> Result<bool, Error> {
        match self.value() {
            None => Ok(false),
            Some(Value::Bool(flag)) => Ok(*flag),
            _ => self
                .spelled()
                .and_then(|t| t.parse().ok())
                .ok_or_else(|| self.mismatch("a boolean")),
        }
    }

    pub fn i128(self) -> Result<i128, Error> {
        let whole =
            |float: f64| (float.fract() == 0.0 && float.abs() < 1e38).then_some(float as i128);
        match self.value() {
            None => Some(0),
            Some(Value::Int(int)) => Some(*int),
            Some(Value::Huge(_)) => return Err(out_of_range()),
            Some(Value::F32(Float(float))) => whole(f64::from(*float)),
            Some(Value::F64(Float(float))) => whole(*float),
            _ => self.spelled().and_then(|text| text.parse().ok()),
        }
        .ok_or_else(|| self.mismatch("an integer"))
    }

    pub fn u128(self) -> Result<u128, Error> {
        match self.value() {
            Some(Value::Huge(int)) => Ok(*int),
            _ => self.i128()?.try_into().map_err(|_| out_of_range()),
        }
    }

    pub fn i64(self) -> Result<i64, Error> {
        self.i128()?.try_into().map_err(|_| out_of_range())
    }

    pub fn u64(self) -> Result<u64, Error> {
        self.i128()?.try_into().map_err(|_| out_of_range())
    }

    pub fn f64(self) -> Result<f64, Error> {
        match self.value() {
            None => Ok(0.0),
            Some(Value::F32(Float(float))) => Ok(f64::from(*float)),
            Some(Value::F64(Float(float))) => Ok(*float),
            Some(Value::Int(int)) if self.typed() || (*int as f64) as i128 == *int => {
                Ok(*int as f64)
            }
            Some(Value::Int(_) | Value::Huge(_)) => Err(inexact()),
            Some(Value::Text(text)) if self.typed() => {
                let float = text.parse().ok().filter(|float: &f64| !float.is_finite());
                float.ok_or_else(|| self.mismatch("a number"))
            }
            _ => Err(self.mismatch("a number")),
        }
    }

    pub fn f32(self) -> Result<f32, Error> {
        let wide = self.f64()?;
        let narrow = wide as f32;
        let exact = Float(f64::from(narrow)) == Float(wide);
        if exact || (self.typed() && narrow.is_finite()) { Ok(narrow) } else { Err(inexact()) }
    }

    pub fn str(self) -> Result<&'a str, Error> {
        match (self.subject, self.value()) {
            (Subject::Name(name), _) => Ok(name),
            (_, None) => Ok(""),
            (_, Some(Value::Text(text))) => Ok(text),
            _ => Err(self.mismatch("a string")),
        }
    }

    pub fn char(self) -> Result<char, Error> {
        match self.subject {
            Subject::Empty { .. } => Ok('\0'),
            _ => self.str()?.parse().map_err(|_| self.mismatch("one character")),
        }
    }

    pub fn identifier(self) -> Result<&'a str, Error> {
        match self.value() {
            Some(Value::Variant(name, _)) => Ok(name),
            _ => self.str(),
        }
    }

    pub fn bytes(self) -> Result<Vec<u8>, Error> {
        if let Some(Value::Bytes(bytes)) = self.value() {
            return Ok(bytes.clone());
        }
        let byte = |item: Self| item.u64()?.try_into().map_err(|_| out_of_range());
        self.items(None)?.into_iter().map(byte).collect()
    }

    pub fn option(self) -> Option<Self> {
        match self.subject {
            Subject::Empty { .. } | Subject::Value(Value::None) => None,
            Subject::Value(Value::Unit) if self.typed() => None,
            Subject::Value(Value::Some(inner)) => Some(self.child(inner, self.initial)),
            _ => Some(self),
        }
    }

    /// The items of a list, or of a tuple of this length.
    pub fn items(self, length: Option<usize>) -> Result<Vec<Self>, Error> {
        let items = match self.value() {
            None => return Ok(vec![self.nested()?; length.unwrap_or(0)]),
            Some(Value::List(items)) => items,
            _ => return Err(self.mismatch("a list")),
        };
        if let Some(length) = length.filter(|length| *length != items.len()) {
            return Err(Error::new(format_args!("expected {length} items, found {}", items.len())));
        }
        let initials = match self.initial.map(unwrapped) {
            Some(Value::List(initials)) => initials.as_slice(),
            _ => &[],
        };
        let initial_of = |index: usize, item: &Value| match length {
            Some(_) => initials.get(index),
            // The search is only worth its cost once a field is known to be missing.
            None if self.plan.fills.is_empty() => initials.get(index).filter(|i| same_row(item, i)),
            None => {
                let mut candidates = initials.get(index).into_iter().chain(initials);
                candidates.find(|initial| same_row(item, initial))
            }
        };
        Ok(items
            .iter()
            .enumerate()
            .map(|(i, item)| self.child(item, initial_of(i, item)))
            .collect())
    }

    /// The entries of a map, or of a struct with these fields.
    pub fn entries(self, fields: Option<&'static [&'static str]>) -> Result<Vec<Entry<'a>>, Error> {
        let Some(value) = self.value() else {
            let empty = self.nested()?;
            return Ok(fields.unwrap_or(&[]).iter().map(|f| (self.name(f), empty)).collect());
        };
        let initial = self.initial.map(unwrapped);
        let initial_of = |field: &str| initial?.field(field).filter(|v| **v != Value::Skipped);
        let entry = |key: &'a Value, value: &'a Value| {
            let initial = if let Value::Text(key) = key { initial_of(key) } else { None };
            (Self { is_key: true, ..self.child(key, None) }, self.child(value, initial))
        };
        let mut entries: Vec<Entry<'a>> = match value {
            Value::Struct(_, stored) => stored
                .iter()
                .filter(|(_, value)| *value != Value::Skipped)
                .map(|(name, value)| (self.name(name), self.child(value, initial_of(name))))
                .collect(),
            Value::Map(stored) => stored.iter().map(|(key, value)| entry(key, value)).collect(),
            Value::List(pairs) if self.typed() && fields.is_none() => pairs
                .iter()
                .map(|pair| match pair {
                    Value::List(pair) if pair.len() == 2 => Ok(entry(&pair[0], &pair[1])),
                    _ => Err(self.mismatch("a map")),
                })
                .collect::<Result<_, _>>()?,
            Value::Unit if !self.typed() && fields.is_some() => Vec::new(),
            _ => {
                return Err(self.mismatch(if fields.is_some() { "a struct" } else { "a map" }));
            }
        };

        if let Some(fields) = fields {
            let known = |(key, _): &Entry<'a>| key.str().is_ok_and(|key| fields.contains(&key));
            if let Some((key, _)) = entries.iter().find(|entry| self.typed() && !known(entry)) {
                return Err(serde::de::Error::unknown_field(key.str()?, fields));
            }
            entries.retain(known);
            // Serde makes a missing option `None` without reporting it.
            for field in fields.iter().filter(|f| !self.typed() && value.field(f).is_none()) {
                if let Some(initial @ Value::Some(_)) = initial_of(field) {
                    entries.push((self.name(field), self.child(initial, None)));
                }
            }
        }
        if !self.plan.fills.is_empty() {
            let shape = shape(value);
            for (index, fill) in self.plan.fills.iter().enumerate() {
                if fill.shape == shape {
                    let empty = Subject::Empty { fill: index, depth: 0 };
                    let subject = initial_of(fill.field).map_or(empty, Subject::Value);
                    let stand_in = Self { subject, initial: None, is_key: false, ..self };
                    entries.push((self.name(fill.field), stand_in));
                }
            }
        }
        Ok(entries)
    }

    /// A variant's name and content.
    pub fn variant(self, variants: &'static [&'static str]) -> Result<Entry<'a>, Error> {
        static UNIT: Value = Value::Unit;
        match self.value() {
            None if !variants.is_empty() => Ok((self.name(variants[0]), self.nested()?)),
            Some(Value::Variant(name, content)) => {
                let initial = match self.initial.map(unwrapped) {
                    Some(Value::Variant(initial, content)) if initial == name => Some(&**content),
                    _ => None,
                };
                Ok((self.name(name), self.child(content, initial)))
            }
            Some(Value::Text(name)) if self.typed() => {
                Ok((self.name(name), self.child(&UNIT, None)))
            }
            Some(Value::Map(entries)) if self.typed() && entries.len() == 1 => {
                Ok((self.child(&entries[0].0, None), self.child(&entries[0].1, None)))
            }
            _ => Err(self.mismatch("an enum variant")),
        }
    }
}

fn unwrapped(value: &Value) -> &Value {
    match value {
        Value::Some(inner) => unwrapped(inner),
        _ => value,
    }
}

/// Whether a stored item grew from an initial one: their ids agree, or else their first fields.
/// Going by index would give a reordered row the added fields of another.
fn same_row(item: &Value, initial: &Value) -> bool {
    let Value::Struct(_, fields) = item else {
        return false;
    };
    let identity = fields.iter().find(|(name, _)| name == "id").or(fields.first());
    identity.is_some_and(|(name, value)| initial.field(name) == Some(value))
}

fn out_of_range() -> Error {
    Error::new("the integer is out of range")
}

fn inexact() -> Error {
    Error::new("the number would lose precision")
}
