//! What one file holds, as far as patches care. Data only.

use std::ops::Range;

use devhost_literals::Place;

use super::names::{Name, Names};

#[derive(Default)]
pub struct Items {
    /// The file itself, and then its inline modules.
    pub modules: Vec<Module>,
    pub functions: Vec<Function>,
    pub private: Vec<Private>,
    /// Where its tests and imports stand.
    pub aside: Vec<Range<Place>>,
}

#[derive(Default)]
pub struct Module {
    /// From the file down.
    pub path: Vec<String>,
    /// Each `mod name;`, with its `#[path]`.
    pub files: Vec<(String, Option<String>)>,
    /// Its items, other than modules and those under a `#[cfg]`.
    pub defined: Vec<String>,
    pub traits: Vec<String>,
    pub private_types: Vec<String>,
    /// The types for which it implements `Deref`.
    pub pointers: Vec<String>,
    pub macros: Vec<String>,
    /// Each with its kind if its own type shows that, and with the names in that type.
    pub statics: Vec<(Name, Option<Static>, Names)>,
    /// The same for its types, and their fields.
    pub types: Vec<(Name, Option<Static>, Names)>,
    pub imports: Vec<Import>,
    /// The modules that a function imports all of.
    pub inner_globs: Vec<String>,
    /// What it mentions outside its functions.
    pub mentions: Names,
    /// The part of that which may be a call: in constants, statics, macros and attributes.
    pub calls: Names,
    /// All in its calls of unknown macros, which may define any of those.
    pub generated: Names,
}

/// A static whose value may change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Static {
    /// It is filled once, and then keeps what the code of that time made.
    Once,
    /// A lock or a cell, which may serve as a cache.
    Shared,
    Atomic,
}

/// One name, or one glob, of a `use`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Import {
    /// Its attributes and visibility.
    pub head: String,
    pub is_private: bool,
    /// It begins with an empty name after a leading `::`.
    pub path: Vec<String>,
    /// None for a glob.
    pub name: Option<String>,
}

pub struct Function {
    /// The same in every version of its file.
    pub id: u64,
    pub module: usize,
    pub name: String,
    pub owner: Option<Owner>,
    pub kind: Kind,
    pub swap: Swap,
    pub scope: Scope,
    /// From its first attribute to its end.
    pub places: Range<Place>,
    /// Where its signature begins, after any attribute or visibility.
    pub signature: Place,
    pub keyword: Place,
    pub body: Place,
    /// Whether a caller can hand it something to keep, as an argument or through a cell that it returns.
    pub takes_input: bool,
    /// How other code may mention it.
    pub keys: Vec<Name>,
    pub mentions: Names,
    /// What the initialisers of its declarations mention.
    pub initialisers: Names,
}

/// The `impl` or the trait that a function stands in.
pub struct Owner {
    /// As they are written.
    pub self_type: String,
    pub of_trait: Option<String>,
    /// Its signature, as a trait would declare it.
    pub declaration: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plain,
    View,
    Preview,
}

/// How another version of a function can take its place in a running app.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Swap {
    /// The library runs another body for the view.
    Body,
    /// The old function jumps to the new one.
    Jump,
    /// Its code is in its callers, as a generic function's is, so they are compiled with a copy.
    Copy,
    /// It cannot, because it is or has this.
    Never(&'static str),
}

/// Where an item may be named.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Module,
    Parent,
    Crate,
    Public,
}

/// Something that is not `pub`.
pub struct Private {
    pub module: usize,
    pub scope: Scope,
    /// What `pub` replaces; it is empty where nothing is written.
    pub visibility: Range<Place>,
    /// Whether the library reports the column of its `fn`.
    pub has_record: bool,
    pub role: Role,
    pub keys: Vec<Name>,
}

pub enum Role {
    /// An item of a module, with its name.
    Item(String),
    /// A method or a constant of this type.
    Member(String),
    /// A field of this type.
    Field(String),
}
