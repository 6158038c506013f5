//! What is remembered of one source file: its functions, with their calls and declarations.
//!
//! Data only. It holds names, labels and hashes, and no source, so a shipped app can carry it. The
//! store keeps it as JSON, so a new field needs a default.

use std::collections::BTreeMap;
use std::hash::Hasher;
use std::sync::Arc;

use devhost_protocol::Mark;
use serde::{Deserialize, Serialize};

use super::types::FileTypes;

/// All the files of one build, each by its path from the package.
pub type Sources = BTreeMap<Arc<str>, Source>;

/// A hash of some tokens. Spacing, comments and what rustfmt adds or removes play no part.
pub type Hash = u64;

pub fn hash(of: impl std::hash::Hash) -> Hash {
    let mut hasher = xxhash_rust::xxh64::Xxh64::new(0);
    of.hash(&mut hasher);
    hasher.finish()
}

/// A hash of a call's arguments that is the same for the source and for the library's text of them.
pub fn hash_arguments(text: &str) -> Hash {
    let counts = |c: &char| !c.is_whitespace() && !matches!(c, ',' | ';' | '{' | '}');
    hash(text.chars().filter(counts).collect::<String>())
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    pub outline: Arc<Outline>,
    /// The file as it was compiled, if its literals have been patched since. That moves columns.
    pub compiled: Option<Arc<Outline>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Outline {
    /// A hash of the text.
    pub digest: u64,
    pub functions: Vec<Function>,
    pub imports: Vec<Import>,
    /// The names of its constants, statics, fields, variants and collections.
    pub names: Vec<Hash>,
    /// The texts that may become ids: those in arrays, tuples, constants and match arms, in order.
    pub texts: Vec<String>,
    pub types: FileTypes,
}

/// A line and a column, as `#[track_caller]` counts them.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Place(pub u32, pub u32);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Import {
    /// The inline modules around the `use`.
    pub module: Vec<String>,
    /// None for a glob.
    pub name: Option<String>,
    pub path: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Kind {
    View,
    Preview,
    /// A `#[dynamic_property]`.
    Helper,
    #[default]
    Plain,
    Method,
    /// One that a `let` names.
    Closure,
    Macro,
    /// What stands in `app!(..)`.
    App,
}

impl Kind {
    /// Whether it has a record of its own, and may declare state.
    pub fn mounts(self) -> bool {
        matches!(self, Self::View | Self::Preview | Self::Helper)
    }
}

/// Anything that has a name and can call a view.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Function {
    pub name: String,
    /// The inline modules around it.
    pub module: Vec<String>,
    /// The type of its `impl`, or the function that it stands in.
    pub within: String,
    pub kind: Kind,
    pub place: Place,
    /// That of a preview.
    pub title: Option<String>,
    /// All its tokens but its name.
    pub body: Hash,
    pub parameters: Vec<Variable>,
    pub declarations: Vec<Declaration>,
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Variable {
    pub name: String,
    /// The control or call around each use, whatever the variables in it are called. Sorted.
    pub uses: Vec<Hash>,
    /// The same, whatever the texts in it say.
    pub shapes: Vec<Hash>,
    /// The texts in those.
    pub labels: Vec<String>,
    /// Those of its secure fields alone.
    pub secure_labels: Vec<String>,
    /// For the uses with no text of their own, the texts that stand before them.
    pub headings: Vec<String>,
    /// The uses that have a text or a heading, each with that. Sorted.
    pub labelled: Vec<Hash>,
    /// The calls of its function that it is given to, each with the index of the argument.
    pub passed: Vec<(usize, usize)>,
}

impl Variable {
    /// What a person would say that it is.
    pub fn texts(&self) -> &[String] {
        if self.labels.is_empty() { &self.headings } else { &self.labels }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Declaration {
    pub variable: Variable,
    pub place: Place,
    pub initialiser: Hash,
    /// The branches that it stands in.
    pub branch: Hash,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    #[default]
    Call,
    Method,
    Macro,
    /// A function that is handed on, as in `for_each(items, id, row)`.
    Value,
}

/// A mention of a function that is not the library's, where that could make a view.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Call {
    pub name: String,
    /// What stands before the name in its path.
    pub qualifier: Vec<String>,
    /// The closure that it means, as an index among the file's functions.
    pub closure: Option<usize>,
    pub form: Form,
    pub place: Place,
    /// Where its result is put into the tree: its own place, or that of its variable's first use.
    pub shown_at: Place,
    /// What the library would report as its arguments, for a view and for a helper.
    pub reported: [Hash; 2],
    /// Its short arguments, and the name that a `let` gives it. Sorted.
    pub arguments: Vec<Hash>,
    /// The nearest texts: in its arguments, or else beside it or around it.
    pub title: Vec<String>,
    pub has_own_title: bool,
    /// For one that a `let` names, the texts where that variable is used.
    pub used_under: Vec<String>,
    /// All that tells it from other calls of the same function, each with a weight. Sorted.
    pub clues: Vec<(Hash, u8)>,
    /// The member or statement that it is part of.
    pub context: Hash,
    /// The members, branches and collections around it.
    pub marks: Vec<Mark>,
    /// What gives it an id, outermost first.
    pub collections: Vec<(Place, Collection)>,
}

impl Call {
    /// Whether a `let` of this name takes its result.
    pub fn is_named(&self, name: &str) -> bool {
        self.arguments.contains(&hash(("let", name)))
    }
}

/// Something that gives ids to the views in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Collection {
    /// A `for_each`, a `list`, or tabs that a loop makes.
    Rows {
        /// What of an item is its id: `#` for its index, or its fields, as in `.id`.
        key: String,
        /// What its items come from. It is empty where the source does not show that.
        from: Vec<String>,
        /// Where the id is the index into items that are written out, a hash of each item.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        items: Vec<u32>,
    },
    /// A tab that is written out. Its call says which it is, whatever its label.
    Tab,
    /// An `.id(..)` or a navigation page: one view at a time, whose state goes when the id changes.
    Single,
}
