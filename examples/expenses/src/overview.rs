//! The first page: the summary, the table, and the commands that act on them.

use std::collections::BTreeSet;

use devhost_view::prelude::*;

use crate::editor::editor;
use crate::expense::{self, Expense, euros};
use crate::spreadsheet;
use crate::summary::summary;

#[view]
pub fn overview(all: Binding<Vec<Expense>>, loading: Binding<AsyncJob>) -> impl View {
    let category = state(None::<String>);
    let ticked = state(BTreeSet::<u32>::new());
    let adding = state(false);
    let fault = state(None::<String>);

    let mut shown = all.get();
    shown.retain(|expense| category.get().is_none_or(|only| only == expense.category));
    let doomed: BTreeSet<u32> =
        shown.iter().map(|it| it.id).filter(|id| ticked.with(|it| it.contains(id))).collect();
    let add = move |new| {
        with_animation(Animation::default(), || all.update(|all| expense::add(all, new)))
    };
    let import = move |file: PickedFile| match spreadsheet::read(&file.bytes) {
        Ok(new) => add(new),
        Err(reason) => fault.set(Some(format!("{}\n{reason}", file.name))),
    };
    let export = move || match all.with(|all| spreadsheet::write(all)) {
        Ok(bytes) => download("expenses.csv", bytes),
        Err(error) => fault.set(Some(error.to_string())),
    };

    vstack![
        summary(all, category.binding()),
        if loading.is_running() {
            progress("Loading", None).padding(24).max_height(f64::INFINITY)
        } else if shown.is_empty() {
            let advice = loading.error().unwrap_or("Add one, or drop a CSV file here.".into());
            content_unavailable_view("No expenses", "receipt", advice)
        } else {
            rows(shown).selection(ticked)
        },
    ]
    .on_drop("csv, tsv", import)
    .navigation_title("Expenses")
    .toolbar((
        toolbar_item(
            ToolbarPlacement::Leading,
            menu(
                label("File", "folder"),
                (
                    file_importer(label("Import…", "upload"), "csv, tsv", import),
                    button(label("Export", "download"), export),
                ),
            ),
        ),
        if !doomed.is_empty() {
            button(label(format!("Delete {}", doomed.len()), "trash"), move || {
                with_animation(Animation::default(), || {
                    all.update(|all| all.retain(|it| !doomed.contains(&it.id)))
                });
                ticked.set(BTreeSet::new());
            })
            .role(ButtonRole::Destructive)
        },
        button(label("Add", "plus"), move || adding.set(true)).keyboard_shortcut("alt+n"),
    ))
    .sheet("New expense", adding, move || editor(Expense::blank(), move |new| add(vec![new])))
    .sheet_item("That did not work", fault, |reason| (text(reason), button("OK", dismiss())))
}

#[view]
fn rows(expenses: Vec<Expense>) -> impl View {
    let sort = app_storage("sort", TableSort::descending("Date"));

    let mut rows = table(expenses, |expense| expense.id, sort)
        .column("Description", |expense| navigation_link(&expense.description, expense.id))
        .sort_by_key(|expense| expense.description.to_lowercase());
    if environment::<SizeClass>() == SizeClass::Regular {
        rows = rows
            .column("Category", |expense| text(&expense.category).foreground(Color::SECONDARY))
            .sort_by_key(|expense| expense.category.clone())
            .column_width(140);
    }
    rows.column("Date", |expense| text(expense.date.to_string()))
        .sort_by_key(|expense| expense.date)
        .column_width(108)
        .column("Amount", |expense| text(euros(expense.cents)))
        .sort_by_key(|expense| expense.cents)
        .column_width(100)
        .column_alignment(Alignment::Trailing)
        .monospaced_digit()
}
