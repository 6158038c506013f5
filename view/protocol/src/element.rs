//! The rendered tree's elements, the patches that change them and the events that they raise.
//!
//! Kinds, props and event names are the business of the view library and the page. The host knows
//! three conventions only: `label` or else `text` names an element, `value` is a control's content,
//! and the `value` of a `secure_field` is a secret.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::ViewId;

/// How many rows a list or a table shows until a tab says what it can see.
pub const FIRST_SCREENFUL: usize = 40;

/// Names an element. A library never uses one id twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct ElementId(pub u32);

impl ElementId {
    /// The container of the whole app. It always exists, and no patch creates it.
    pub const ROOT: Self = Self(0);
}

/// Names a browser tab.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ClientId(pub u32);

/// An element's properties. None is `null`, which a patch uses to remove one.
pub type Props = BTreeMap<String, serde_json::Value>;

/// One thing on the screen. Lists of elements are flat, with each parent before its children.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Element {
    /// Its id.
    pub id: ElementId,
    /// The element that contains it.
    pub parent: ElementId,
    /// What it is, such as `button` or `vstack`.
    pub kind: String,
    /// What it shows.
    pub props: Props,
    /// The nearest `#[view]` above it.
    pub view: ViewId,
    /// The explicit ids between that view and the element, joined. It tells rows apart on a reload.
    pub key: String,
}

/// One change to the tree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "op", rename_all = "snake_case")]
pub enum Patch {
    /// Adds a subtree. The first element is its top, and each of the others goes last in its parent.
    Insert {
        /// The sibling that the top goes in front of; with none, it goes last.
        before: Option<ElementId>,
        /// The subtree.
        elements: Vec<Element>,
    },
    /// Moves a subtree. Only a reload changes an element's parent.
    Move {
        /// The top of the subtree.
        id: ElementId,
        /// Its parent after the move.
        parent: ElementId,
        /// The sibling that it goes in front of; with none, it goes last.
        before: Option<ElementId>,
    },
    /// Removes a subtree.
    Remove {
        /// The top of the subtree.
        id: ElementId,
    },
    /// Changes some props of an element.
    Update {
        /// The element.
        id: ElementId,
        /// The props that changed; `null` removes one.
        props: Props,
    },
}

/// Something that the user did to an element.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    /// The tab in which it happened.
    pub client: ClientId,
    /// Its target. An element that no longer exists is an ordinary case, and the event is ignored.
    pub element: ElementId,
    /// What happened, such as `click` or `input`.
    pub name: String,
    /// What came with it. It is from the network, so it may have any shape.
    pub value: serde_json::Value,
}
