//! Sheets and alerts. Each stands beside the view that presents it, so it never disturbs that view.

use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::DropCause;

use super::Structure;
use super::dismiss::dismissible;
use crate::erased::Action;
use crate::key::Key;
use crate::modifiers::layer;
use crate::scope::Scope;
use crate::state::{Binding, EnvironmentKey, environment};
use crate::view::element::{Element, Standing, reader};
use crate::view::{AnyView, Group, Member};

pub(super) type Content = Box<dyn Fn() -> AnyView>;

#[track_caller]
pub(super) fn sheet(
    view: AnyView,
    label: String,
    shown: Binding<bool>,
    content: Content,
) -> AnyView {
    present(view, Element::new("sheet").prop("label", label), shown, content)
}

#[track_caller]
pub(super) fn alert(
    view: AnyView,
    title: String,
    message: String,
    shown: Binding<bool>,
    buttons: Content,
) -> AnyView {
    let message = (!message.is_empty()).then_some(message);
    let alert = Element::new("alert").prop("label", title).prop("text", message);
    let dismissing = move |element: Element| match element.kind {
        "button" => element.on("click", move |_| shown.set(false)),
        _ => element,
    };
    present(view, alert, shown, Box::new(move || buttons().modify(dismissing)))
}

/// Gives the id of the item to show, and what builds its content.
pub(super) type Item = Box<dyn Fn() -> Option<(Key, Content)>>;

#[track_caller]
pub(super) fn sheet_item(view: AnyView, label: String, item: Item, clear: Action) -> AnyView {
    present_item(view, Element::new("sheet").prop("label", label), item, clear)
}

#[track_caller]
fn present(view: AnyView, frame: Element, shown: Binding<bool>, content: Content) -> AnyView {
    let content = Rc::new(content);
    let item = move || {
        let content = content.clone();
        shown.get().then(|| (Key::at(0), Box::new(move || content()) as Content))
    };
    present_item(view, frame, Box::new(item), Action::new(move || shown.set(false)))
}

#[track_caller]
fn present_item(view: AnyView, frame: Element, item: Item, close: Action) -> AnyView {
    let (site, on_dismiss) = (Location::caller(), close.clone());
    let frame = frame.on("dismiss", move |_| on_dismiss.call()).standing(Standing::Hoisted);
    let presentation = reader(move || {
        let member = item().map(|(key, content)| {
            // Each showing has its own cell, so a late `dismiss` cannot close the next one.
            let _entered = Scope::current().row(format_args!("{}", key.text())).enter();
            let close = close.clone();
            let shown = Binding::new(|| true, move |_| close.call());
            let keeps_open = environment::<KeepsOpen>().then_some(true);
            let content = dismissible(shown, site, content).environment::<KeepsOpen>(false);
            Member { key, view: frame.clone().prop("keeps_open", keeps_open).child(content).view() }
        });
        Group::keyed(member.into_iter().collect(), DropCause::Dismissed, None)
    });
    Group::fixed(vec![view, presentation])
}

/// Whether the sheets of the views inside ignore Escape and a click outside.
struct KeepsOpen;

impl EnvironmentKey for KeepsOpen {
    type Value = bool;

    fn default_value() -> bool {
        false
    }
}

/// The layer speaks to the sheet around the view, and the environment to those that it presents.
#[track_caller]
pub(super) fn keep_open(view: AnyView, keeps_open: bool) -> AnyView {
    layer(view, "keeps_open", keeps_open.into()).environment::<KeepsOpen>(keeps_open)
}
