//! A sheet that edits a copy of an expense, and hands it over once it is valid.

use devhost_view::prelude::*;

use crate::expense::Expense;

#[view]
pub fn editor(original: Expense, save: impl Fn(Expense)) -> impl View {
    let draft = state(original.clone());
    let amount = state(original.cents as f64 / 100.0);
    let has_tried = state(false);
    let close = dismiss();

    let edited = move || Expense { cents: (amount.get() * 100.0).round() as i64, ..draft.get() };
    let submit = move || match edited().fault() {
        Some(_) => with_animation(Animation::default(), || has_tried.set(true)),
        None => {
            save(edited());
            close();
        }
    };

    form((
        text_field("Description", field!(draft.description)),
        text_field("Category", field!(draft.category)),
        number_field("Amount", amount),
        date_picker("Date", field!(draft.date)),
        if let Some(fault) = edited().fault().filter(|_| has_tried.get()) {
            label(fault, "circle-alert").foreground(Color::RED)
        },
    ))
    .on_submit(submit.clone())
    .toolbar((
        toolbar_item(ToolbarPlacement::CancellationAction, button("Cancel", close)),
        button("Save", submit).bold(),
    ))
    .interactive_dismiss_disabled(edited() != original)
}

#[preview("New expense")]
fn blank() -> impl View {
    editor(Expense::blank(), |_| ()).padding(24)
}
