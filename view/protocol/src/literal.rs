//! New values for literals of the compiled code, so that an edit of a text needs no compiler.
//!
//! `devhost-literals` works them out from the source; see there for the whole procedure.

use serde::{Deserialize, Serialize};

use crate::Location;

/// Every literal that differs from the compiled code, over all of the app's files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Literals {
    /// The `devhost_literals::RULES` by which they were found. The library's must include them.
    pub rules: u32,
    /// The literals. One that is not here has its compiled value.
    pub overrides: Vec<Override>,
}

/// One literal's new value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Override {
    /// A hash of the literal's file, line and column in the compiled code.
    pub site: u64,
    /// Its new value.
    pub value: Literal,
    /// For a modifier's argument, the call of the app's own function that the modifier follows.
    /// The source does not show that function's type, so the library checks that it is a `#[view]`.
    pub receiver: Option<Location>,
    /// The oldest rules that find this literal. Only the host reads it.
    #[serde(skip)]
    pub rules: u32,
}

/// A literal's value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Literal {
    /// A string.
    Text(String),
    /// The fixed words of a `format!`: what stands before, between and after its placeholders.
    Format {
        /// The words that were compiled.
        compiled: Vec<String>,
        /// As many to take their place.
        now: Vec<String>,
    },
    /// A whole number.
    Integer(i32),
    /// A number with a point or an exponent, as digits, so that it is rounded as rustc would.
    Float(String),
    /// `true` or `false`.
    Flag(bool),
    /// Another constant of the same type of the library's, by its name, such as `BLUE`.
    Constant(String),
}
