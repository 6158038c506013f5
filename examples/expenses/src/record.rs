//! The page of one expense. Its address is a link to it.

use devhost_view::prelude::*;

use crate::editor::editor;
use crate::expense::{Expense, euros};

#[view]
pub fn record(all: Binding<Vec<Expense>>, id: u32) -> impl View {
    match all.row(|expense| expense.id, id) {
        Some(expense) => facts(expense, move || all.update(|all| all.retain(|it| it.id != id))),
        None => {
            content_unavailable_view("No such expense", "search-x", "It may have been deleted.")
        }
    }
}

#[view]
fn facts(expense: Binding<Expense>, delete: impl Fn()) -> impl View {
    let editing = state(false);
    let asking = state(false);
    let leave = dismiss();
    let Expense { id, date, description, category, cents } = expense.get();
    let line = format!("{date} {description} {}", euros(cents));

    form((
        section(
            "",
            (
                hstack![text(description), spacer(), text(euros(cents))].font(Font::Title3),
                hstack![label("Date", "calendar"), spacer(), text(date.to_string())],
                hstack![label("Category", "tag"), spacer(), text(category)],
            ),
        ),
        button(label("Copy as text", "copy"), move || copy_to_clipboard(&line))
            .max_width(f64::INFINITY),
        button("Delete", move || asking.set(true))
            .role(ButtonRole::Destructive)
            .max_width(f64::INFINITY),
    ))
    .padding(16)
    .navigation_title(format!("Expense {id}"))
    .toolbar(button("Edit", move || editing.set(true)))
    .sheet("Edit expense", editing, move || {
        editor(expense.get(), move |edited| expense.set(edited))
    })
    .alert("Delete this expense?", "", asking, move || {
        let delete = delete.clone();
        let confirm = move || {
            delete();
            leave();
        };
        (
            button("Keep", || ()).role(ButtonRole::Cancel),
            button("Delete it", confirm).role(ButtonRole::Destructive),
        )
    })
}
