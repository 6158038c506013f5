//! How a test says which element it means.

use devhost_protocol::{Element, ElementId, Tree};

use super::TestApp;

/// Starts a label that is made from an element's id. No app shows this character.
const BY_ID: char = '\0';

/// A label that finds this element and no other.
pub(super) fn of(element: &Element) -> String {
    format!("{BY_ID}{}", element.id.0)
}

#[track_caller]
pub(super) fn find<'a>(tree: &'a Tree, label: &str) -> &'a Element {
    if let Some(id) = label.strip_prefix(BY_ID).and_then(|id| id.parse().ok()) {
        let Some(element) = tree.get(ElementId(id)) else {
            panic!("element {id} has left:\n{tree}");
        };
        return element;
    }
    match tree.named(label)[..] {
        [element] => element,
        ref found => panic!("{} elements are labelled {label:?} in:\n{tree}", found.len()),
    }
}

impl TestApp {
    /// A label for one of several elements that have this label, or else this text. The first is number 0.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let row = |name: &'static str| hstack![text(name), button("Copy", move || copy_to_clipboard(name))];
    /// let mut app = TestApp::mount(vstack![row("Tea"), row("Milk")]);
    /// app.click(&app.nth("Copy", 1));
    /// assert_eq!(app.clipboard(), Some("Milk"));
    /// assert_eq!(app.around("Milk", "hstack"), app.nth_of_kind("hstack", 1));
    /// ```
    #[track_caller]
    pub fn nth(&self, label: &str, index: usize) -> String {
        let found = self.tree.named(label);
        let Some(element) = found.get(index) else {
            panic!("only {} elements are labelled {label:?} in:\n{}", found.len(), self.tree);
        };
        of(element)
    }

    /// A label for one of the elements of a kind, such as `shape` or `list`. The first is number 0.
    #[track_caller]
    pub fn nth_of_kind(&self, kind: &str, index: usize) -> String {
        let Some(element) = self.elements().filter(|it| it.kind == kind).nth(index) else {
            panic!("there is no `{kind}` number {index} in:\n{}", self.tree);
        };
        of(element)
    }

    /// A label for the nearest element of a kind that holds the one with this label.
    #[track_caller]
    pub fn around(&self, label: &str, kind: &str) -> String {
        let inner = self.element(label);
        let Some(element) = self.tree.outwards(inner).skip(1).find(|it| it.kind == kind) else {
            panic!("there is no `{kind}` around {inner} in:\n{}", self.tree);
        };
        of(element)
    }
}
