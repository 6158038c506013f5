//! Why a value could not be written or read.

use std::fmt;

/// Acts as `?`, which is two more functions for an app to compile for each type of result.
macro_rules! or_return {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}
pub(super) use or_return;

/// What went wrong, and where in the value.
#[derive(Clone, Debug)]
pub struct Error(pub(super) Box<Details>);

#[derive(Clone, Debug)]
pub(super) struct Details {
    message: String,
    path: String,
    /// The field that a struct lacked, if that is what went wrong.
    pub missing: Option<&'static str>,
    /// The shape of the value that lacked it.
    pub lacking: Option<String>,
}

impl Error {
    pub(super) fn new(message: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            message: message.to_string(),
            path: String::new(),
            missing: None,
            lacking: None,
        }))
    }

    pub(super) fn within(mut self, step: fmt::Arguments<'_>) -> Self {
        self.0.path.insert_str(0, &step.to_string());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        match self.0.path.trim_start_matches('.') {
            "" => Ok(()),
            path => write!(f, " at `{path}`"),
        }
    }
}

impl std::error::Error for Error {}

impl serde::ser::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(message)
    }
}

impl serde::de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(message)
    }

    // The next two leave the value itself out of the message, because it may be a secret.
    fn invalid_type(found: serde::de::Unexpected, expected: &dyn serde::de::Expected) -> Self {
        Self::new(format_args!("expected {expected}, found {}", kind(found)))
    }

    fn invalid_value(found: serde::de::Unexpected, expected: &dyn serde::de::Expected) -> Self {
        Self::new(format_args!("expected {expected}, found {} that does not fit", kind(found)))
    }

    fn missing_field(field: &'static str) -> Self {
        let mut error = Self::new(format_args!("missing field `{field}`"));
        error.0.missing = Some(field);
        error
    }
}

fn kind(found: serde::de::Unexpected<'_>) -> &'static str {
    use serde::de::Unexpected as Found;
    match found {
        Found::Bool(_) => "a boolean",
        Found::Unsigned(_) | Found::Signed(_) => "an integer",
        Found::Float(_) => "a decimal number",
        Found::Char(_) | Found::Str(_) => "a string",
        Found::Unit => "null",
        Found::Option => "an option",
        Found::Seq | Found::Bytes(_) => "a list",
        Found::Map => "a struct or a map",
        _ => "a value",
    }
}
