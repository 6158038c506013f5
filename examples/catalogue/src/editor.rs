//! A sheet that edits a copy of a place, and hands it over on Save.

use devhost_view::prelude::*;

use crate::place::{Kind, Place};

#[view]
pub fn editor(original: Place, save: impl Fn(Place)) -> impl View {
    let draft = state(original.clone());
    let close = dismiss();

    form((
        section(
            "",
            (
                text_field("Name", field!(draft.name))
                    .text_input_autocapitalization(Autocapitalization::Words),
                text_field("Country", field!(draft.country)),
                number_field("Metres", field!(draft.metres)),
                date_picker("Visited", field!(draft.visited)),
                picker("Kind", field!(draft.kind), Kind::ALL.map(|kind| (kind, kind.title()))),
                toggle("Favourite", field!(draft.favourite)),
            ),
        ),
        text_editor("Notes", field!(draft.notes)),
    ))
    .toolbar((
        toolbar_item(ToolbarPlacement::CancellationAction, button("Cancel", close)),
        button("Save", move || {
            save(draft.get());
            close();
        })
        .bold()
        .keyboard_shortcut("mod+enter")
        .disabled(draft.with(|draft| draft.name.trim().is_empty())),
    ))
    .interactive_dismiss_disabled(draft.get() != original)
}
