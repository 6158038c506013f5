//! What the host and an app's view library say to each other.
//!
//! An app keeps the copy of this crate that it was made with, so a newer host meets older
//! libraries. Messages are therefore JSON, and only grow: a new field has a default, and a change
//! that an old library cannot ignore raises [`abi::VERSION`].

pub mod abi;
mod edits;
mod element;
mod literal;
mod message;
mod mount;
mod preview;
mod trace;
mod tree;
pub mod value;
mod work;

pub use edits::{Edit, Edits, Moves, PATCH_MARGIN, Shifts, view_key};
pub use element::{ClientId, Element, ElementId, Event, FIRST_SCREENFUL, Patch, Props};
pub use literal::{Literal, Literals, Override};
pub use message::{BrowserAction, Fault, Frame, Request, Response, Write};
pub use mount::{
    Answer, Declaration, Definition, DropCause, Location, Mark, Mounted, Position, Question,
    SlotId, ViewId, ViewMount,
};
pub use preview::{ColorScheme, LayoutDirection, Preview, Previews, Traits};
pub use trace::{
    Dependency, DependencyId, DependencyKind, GraphView, Trace, Transaction, ViewGraph, Visit,
    VisitReason,
};
pub use tree::{PatchError, Tree};
pub use value::Value;
pub use work::{Appearance, Overwrite, Rerun, Spawned, WorkEvent, WorkId};

/// Encodes a message for the other side of the boundary.
pub fn encode<T: serde::Serialize>(message: &T) -> Vec<u8> {
    serde_json::to_vec(message).expect("messages have only string keys, so they always encode")
}

/// Decodes a message that [`encode`] made.
///
/// JSON's usual limit on nesting is lifted, because values are bounded by [`value::MAX_DEPTH`]
/// when they are made. Do not use this for bytes from the network.
pub fn decode<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T, serde_json::Error> {
    let mut json = serde_json::Deserializer::from_slice(bytes);
    json.disable_recursion_limit();
    let message = T::deserialize(&mut json)?;
    json.end()?;
    Ok(message)
}
