//! What an edit can make of a function, a call or a declaration.
//!
//! One that is the same, renamed or moved keeps its [`Tag`]. A new one gets a new tag. One that is
//! [`Gone`] is remembered, in case it comes back, with a [`Link`] to whatever took its place.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::outline::{Call, Declaration, Function, Hash, Outline};

/// Names one function, call or declaration for as long as it lasts. A later one has a higher tag.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Tag(pub u32);

impl Tag {
    /// For what is not in the sources, such as a view of a published crate.
    pub const UNKNOWN: Self = Self(0);
}

/// The tags of one function and of its parts, in the outline's order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tags {
    pub function: Tag,
    pub declarations: Vec<Tag>,
    pub calls: Vec<Tag>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TaggedFile {
    pub outline: Arc<Outline>,
    pub tags: Vec<Tags>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    pub to: Tag,
    pub via: Via,
    pub trust: Trust,
}

/// The calls between the views of two declarations, outermost first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Via {
    Anywhere,
    /// The new one stands in the caller.
    Up(Vec<Tag>),
    Down(Vec<Tag>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trust {
    Sure,
    /// A guess, on this evidence.
    Likely(String),
    /// It is one of several equal candidates.
    Unsure,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gone<T> {
    pub tag: Tag,
    /// The function that it stood in, that function's body then, and its index there.
    pub owner: Tag,
    pub body: Hash,
    pub index: usize,
    pub item: T,
    pub links: Vec<Link>,
}

/// All that one edit removed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Removal {
    /// Each with its file, and without its calls and declarations.
    pub functions: Vec<(Tag, String, Function)>,
    pub declarations: Vec<Gone<Declaration>>,
    pub calls: Vec<Gone<Call>>,
}

impl Removal {
    pub fn tags(&self) -> impl Iterator<Item = Tag> {
        let functions = self.functions.iter().map(|(tag, ..)| *tag);
        let declarations = self.declarations.iter().map(|gone| gone.tag);
        functions.chain(declarations).chain(self.calls.iter().map(|gone| gone.tag))
    }
}
