//! How a test says which element it means.

use devhost_protocol::{Element, ElementId, Tree};

use super::TestApp;

/// What a [`TestApp`] acts on: a label or a text that only one element has, or an element's id.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let row = |name: &'static str| hstack![text(name), button("Copy", move || copy_to_clipboard(name))];
/// let mut app = TestApp::mount(vstack![row("Tea"), row("Milk")]);
/// app.click(app.nth("Copy", 1));
/// assert_eq!(app.clipboard(), Some("Milk"));
/// assert_eq!(app.around("Milk", "hstack"), app.nth_of_kind("hstack", 1));
/// ```
pub trait Target: Copy {
    /// Fails the test unless there is exactly one such element.
    #[track_caller]
    fn find(self, tree: &Tree) -> &Element;
}

impl<T: AsRef<str> + ?Sized> Target for &T {
    fn find(self, tree: &Tree) -> &Element {
        only(tree, self.as_ref())
    }
}

#[track_caller]
fn only<'a>(tree: &'a Tree, label: &str) -> &'a Element {
    match tree.named(label)[..] {
        [element] => element,
        ref found => panic!("{} elements are labelled {label:?} in:\n{tree}", found.len()),
    }
}

impl Target for ElementId {
    fn find(self, tree: &Tree) -> &Element {
        let Some(element) = tree.get(self) else { panic!("element {} has left:\n{tree}", self.0) };
        element
    }
}

impl TestApp {
    /// One of several elements that have this label, or else this text. The first is number 0.
    #[track_caller]
    pub fn nth(&self, label: &str, index: usize) -> ElementId {
        let found = self.tree.named(label);
        let Some(element) = found.get(index) else {
            panic!("only {} elements are labelled {label:?} in:\n{}", found.len(), self.tree);
        };
        element.id
    }

    /// One of the elements of a kind, such as `shape` or `list`. The first is number 0.
    #[track_caller]
    pub fn nth_of_kind(&self, kind: &str, index: usize) -> ElementId {
        let Some(element) = self.elements().filter(|it| it.kind == kind).nth(index) else {
            panic!("there is no `{kind}` number {index} in:\n{}", self.tree);
        };
        element.id
    }

    /// The nearest element of a kind that holds the target.
    #[track_caller]
    pub fn around(&self, target: impl Target, kind: &str) -> ElementId {
        let inner = self.element(target);
        let Some(element) = self.tree.outwards(inner).skip(1).find(|it| it.kind == kind) else {
            panic!("there is no `{kind}` around {inner} in:\n{}", self.tree);
        };
        element.id
    }
}
