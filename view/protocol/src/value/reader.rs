//! One position in a value being read, and the scalars that it can give.
//!
//! Nothing here is generic, so an app's crate never compiles it again.

use super::error::Error;
use super::model::{Float, Value};
use super::plan::{Plan, Source};

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub subject: Subject<'a>,
    /// The same position in the initial value.
    pub initial: Option<&'a Value>,
    /// The same position in some other row of the initial value.
    pub seed: Option<&'a Value>,
    pub plan: &'a Plan,
    /// Whether it is a map's key, which JSON can only spell as text.
    pub is_key: bool,
    /// Whether a part that cannot be read may be replaced or left out.
    pub forgiving: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Value(&'a Value),
    /// The name of a field or a variant.
    Name(&'a str),
    /// The empty value of whichever type asks, on behalf of a fill if it names one.
    Empty {
        fill: Option<usize>,
        depth: usize,
    },
}

impl<'a> Reader<'a> {
    pub fn new(value: &'a Value, initial: Option<&'a Value>, plan: &'a Plan) -> Self {
        let (subject, forgiving) = (Subject::Value(value), plan.source == Source::Stored);
        Self { subject, initial, seed: None, plan, is_key: false, forgiving }
    }

    /// A position inside this one, with no counterpart in the initial value.
    pub fn child(self, subject: Subject<'a>) -> Self {
        Self { subject, initial: None, seed: None, is_key: false, ..self }
    }

    pub fn typed(self) -> bool {
        self.plan.source == Source::Typed
    }

    /// The value, seen through `Some`; none where an empty value is wanted.
    pub fn value(self) -> Option<&'a Value> {
        match self.subject {
            Subject::Value(value) => Some(value.unwrapped()),
            _ => None,
        }
    }

    pub fn mismatch(self, expected: &str) -> Error {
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

    /// The text, where a map's key had to spell something else as text.
    fn spelled(self) -> Option<&'a str> {
        match self.value() {
            Some(Value::Text(text)) if self.is_key => Some(text),
            _ => None,
        }
    }

    /// What a type that does not say what it wants is given: a guess for an empty value, and no
    /// `Some` where JSON would show none and nothing is lost by that.
    pub fn concrete(self) -> Self {
        let value = match self.subject {
            Subject::Empty { fill, .. } => self.plan.guess(fill),
            Subject::Value(value) => match value.unwrapped() {
                Value::None | Value::Unit => value,
                inner => inner,
            },
            Subject::Name(_) => return self,
        };
        Self { subject: Subject::Value(value), ..self }
    }

    pub fn unit(self) -> Result<(), Error> {
        match self.value() {
            None | Some(Value::Unit | Value::None | Value::Skipped) => Ok(()),
            _ => Err(self.mismatch("null")),
        }
    }

    pub fn option(self) -> Option<Self> {
        match self.subject {
            Subject::Empty { .. } | Subject::Value(Value::None | Value::Unit | Value::Skipped) => {
                None
            }
            Subject::Value(Value::Some(inner)) => {
                Some(Self { subject: Subject::Value(inner), ..self })
            }
            _ => Some(self),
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
            _ => match self.spelled().and_then(|text| text.parse().ok()) {
                Some(int) => Ok(int),
                None => self.i128()?.try_into().map_err(|_| out_of_range()),
            },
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
            Some(Value::F32(Float(float))) => Ok(widened(*float)),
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
        if let Some(Value::F32(Float(float))) = self.value() {
            return Ok(*float);
        }
        let wide = self.f64()?;
        let narrow = wide as f32;
        let exact = [f64::from(narrow), widened(narrow)].map(Float).contains(&Float(wide));
        if exact || (self.typed() && narrow.is_finite()) { Ok(narrow) } else { Err(inexact()) }
    }

    pub fn str(self) -> Result<&'a str, Error> {
        match (self.subject, self.value()) {
            (Subject::Name(name), _) => Ok(name),
            (_, None) => Ok(""),
            (_, Some(Value::Text(text))) => Ok(text),
            (_, Some(Value::Variant(name, content))) if **content == Value::Unit => Ok(name),
            _ => Err(self.mismatch("a string")),
        }
    }

    /// The text that JSON would make of a map's key that is no text.
    fn key_text(self) -> Option<String> {
        match self.value().filter(|_| self.is_key)? {
            Value::Bool(flag) => Some(flag.to_string()),
            Value::Int(int) => Some(int.to_string()),
            Value::Huge(int) => Some(int.to_string()),
            _ => None,
        }
    }

    pub fn string(self) -> Result<String, Error> {
        self.key_text().map_or_else(|| self.str().map(String::from), Ok)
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
}

/// Through text, so that 0.1 stays 0.1.
fn widened(float: f32) -> f64 {
    float.to_string().parse().unwrap_or(f64::from(float))
}

pub(super) fn out_of_range() -> Error {
    Error::new("the integer is out of range")
}

fn inexact() -> Error {
    Error::new("the number would lose precision")
}
