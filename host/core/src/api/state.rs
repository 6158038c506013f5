//! The stored state, as people see it.

use devhost_protocol::{Location, ViewId};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Presence {
    #[default]
    Live,
    /// Off screen in a lazy container, or in a branch that has not run. It reconnects when it does.
    Waiting,
    /// An edit removed it.
    Parked,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct StateView {
    /// Elements name it in their `view`.
    pub id: ViewId,
    /// 0 for the root view.
    pub parent: ViewId,
    pub view: String,
    /// The last part of its path.
    pub name: String,
    /// Its call's arguments.
    pub arguments: String,
    pub location: Location,
    pub presence: Presence,
    pub values: Vec<StateValue>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct StateValue {
    /// No other value has it. That of a parked value ends in `@parked`.
    pub path: String,
    pub name: String,
    pub ordinal: usize,
    #[serde(rename = "type")]
    pub type_name: String,
    pub location: Location,
    /// Only a live value can be set.
    pub presence: Presence,
    #[cfg_attr(test, ts(type = "unknown"))]
    pub value: Option<Box<RawValue>>,
    /// The value as JSON text; null for transient state.
    pub text: Option<String>,
    /// Whether `text` is only its start.
    pub cut: bool,
    /// How many fields, rows or entries it has.
    pub parts: u32,
    pub secret: bool,
}

/// A value or a part of one that is unfolded, and how many of its parts to show.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Open {
    pub path: String,
    pub count: u32,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Branch {
    pub path: String,
    pub parts: Vec<Part>,
    /// How many parts follow these.
    pub more: u32,
}

/// A field, a row or an entry. The fields that it shares with a `StateValue` mean the same.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Part {
    pub path: String,
    /// Such as `title` or `[2]`.
    pub name: String,
    pub text: String,
    pub cut: bool,
    pub parts: u32,
}
