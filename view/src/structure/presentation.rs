//! Sheets and alerts. Each stands beside the view that presents it, so it never disturbs that view.

use devhost_protocol::DropCause;

use crate::key::Key;
use crate::state::Binding;
use crate::view::element::{Element, reader};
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

#[track_caller]
fn present(view: AnyView, frame: Element, shown: Binding<bool>, content: Content) -> AnyView {
    let mut frame = frame.on("dismiss", move |_| shown.set(false));
    frame.hoisted = true;
    let presentation = reader(move || {
        let member = shown
            .get()
            .then(|| Member { key: Key::at(0), view: frame.clone().child(content()).view() });
        Group::keyed(member.into_iter().collect(), DropCause::Dismissed, None)
    });
    Group::fixed(vec![view, presentation])
}
