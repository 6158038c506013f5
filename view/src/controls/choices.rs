//! Controls that choose among a few values.

use std::panic::Location;
use std::rc::Rc;

use super::label::{ControlLabel, IntoLabel};
use crate::cell::Cell;
use crate::erased::{Opaque, Same};
use crate::view::element::{Element, reader};
use crate::{AnyView, Binding};

/// Switches something on and off. Its label is a text or any view.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn settings() -> impl View {
///     let sound = state(true);
///     toggle("Sound", sound)
/// }
/// ```
#[track_caller]
pub fn toggle<As>(label: impl IntoLabel<As>, value: impl Into<Binding<bool>>) -> AnyView {
    #[track_caller]
    fn build(label: ControlLabel, value: Binding<bool>) -> AnyView {
        Element::new("toggle").labelled(label).bound(value)
    }
    build(label.into_label(), value.into())
}

/// Chooses one of some options, each a value and its label. A selection that equals none of the
/// values shows as no choice.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn order() -> impl View {
///     let millilitres = state(250);
///     vstack![
///         picker("Size", millilitres, [(250, "Small"), (400, "Large")]),
///         text(format!("{millilitres} ml")),
///     ]
/// }
///
/// let mut app = TestApp::mount(order());
/// app.send("Size", "input", 1);
/// assert_eq!(app.texts(), ["400 ml"]);
/// ```
#[track_caller]
pub fn picker<T: Clone + PartialEq + 'static>(
    label: impl Into<String>,
    selection: impl Into<Binding<T>>,
    options: impl IntoIterator<Item = (T, impl Into<String>)>,
) -> AnyView {
    let mut erased = Options::new(Opaque::same::<T>, Opaque::duplicate::<T>);
    for (value, label) in options {
        erased.add(Opaque::new(value), label.into());
    }
    erased.picker(label.into(), selection.into().cell)
}

struct Options {
    values: Vec<Opaque>,
    labels: Vec<String>,
    same: Same,
    duplicate: fn(&Opaque) -> Opaque,
}

impl Options {
    fn new(same: Same, duplicate: fn(&Opaque) -> Opaque) -> Self {
        Self { values: Vec::new(), labels: Vec::new(), same, duplicate }
    }

    fn add(&mut self, value: Opaque, label: String) {
        self.values.push(value);
        self.labels.push(label);
    }

    #[track_caller]
    fn picker(self, label: String, selection: Cell) -> AnyView {
        let Self { values, labels, same, duplicate } = self;
        let site = Location::caller();
        let values: Rc<[Opaque]> = values.into();
        let offered = values.clone();
        let picker = Element::new("picker").prop("label", label).prop("options", labels);
        let picker = picker.on("input", move |index| {
            let index = index.as_u64().and_then(|index| usize::try_from(index).ok());
            if let Some(value) = index.and_then(|index| offered.get(index)) {
                selection.set(duplicate(value), site);
            }
        });
        reader(move || {
            let selected = selection.read();
            let index = values.iter().position(|value| same(value, &selected));
            picker.clone().prop("value", index).view()
        })
    }
}
