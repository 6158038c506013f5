//! A to-do list, the seven tasks of the 7GUIs benchmark, and a page of controls.
//!
//! Run it with `devhost watch examples`. The modules have previews of their parts.

mod cells;
mod circles;
mod controls;
mod counter;
mod crud;
mod flight;
mod formula;
mod screen;
mod temperature;
mod timer;
mod todo;

use devhost_view::prelude::*;

devhost_view::app!(gallery);

#[view]
fn gallery() -> impl View {
    let selected = state(0);

    tab_view(
        selected,
        [
            page("To-do", todo::todo_list()),
            page("Counter", counter::counter()),
            page("Temperature", temperature::converter()),
            page("Flight", flight::booker()),
            page("Timer", timer::timer()),
            page("CRUD", crud::directory()),
            page("Circles", circles::drawer()),
            page("Cells", cells::spreadsheet()),
            page("Controls", controls::controls()),
        ],
    )
}

fn page(name: &str, content: impl View) -> Tab {
    tab(name, content.padding(24)).keep_state()
}
