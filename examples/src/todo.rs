//! A to-do list. Each row edits its own item through a binding, wherever the list moves it.

use devhost_view::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Todo {
    id: u32,
    title: String,
    done: bool,
}

#[view]
pub fn todo_list() -> impl View {
    let todos = state(Vec::<Todo>::new());
    let draft = state(String::new());
    // Only the items whose `done` has this value are shown.
    let filter = state(None::<bool>);

    let add = move || {
        let title = draft.get().trim().to_string();
        if !title.is_empty() {
            let id = todos.with(|todos| todos.last().map_or(0, |last| last.id + 1));
            todos.update(|todos| todos.push(Todo { id, title, done: false }));
            draft.set(String::new());
        }
    };
    let left = todos.with(|todos| todos.iter().filter(|todo| !todo.done).count());
    let rows = for_each_binding(
        todos,
        |todo| todo.id,
        |todo| {
            let is_shown = filter.get().is_none_or(|done| done == todo.get().done);
            is_shown.then(|| row(todo, todos.binding()))
        },
    );

    form((
        hstack![
            text_field("New item", draft).on_submit(add),
            button("Add", add).button_style(ButtonStyle::BorderedProminent),
        ],
        hstack![
            picker("Show", filter, [(None, "All"), (Some(false), "Active"), (Some(true), "Done")])
                .picker_style(PickerStyle::Segmented)
                .labels_hidden(),
            spacer(),
            text(format!("{left} left")).foreground(Color::SECONDARY),
            button("Clear done", move || todos.update(|todos| todos.retain(|todo| !todo.done)))
                .disabled(left == todos.with(Vec::len)),
        ],
        rows,
    ))
}

#[view]
fn row(todo: Binding<Todo>, todos: Binding<Vec<Todo>>) -> impl View {
    let Todo { id, title, done } = todo.get();

    hstack![
        toggle(&title, field!(todo.done)).labels_hidden(),
        text(&title).strikethrough(done).foreground(if done {
            Color::SECONDARY
        } else {
            Color::PRIMARY
        }),
        spacer(),
        button("Delete", move || todos.update(|todos| todos.retain(|todo| todo.id != id)))
            .button_style(ButtonStyle::Borderless)
            .accessibility_label(format!("Delete {title}")),
    ]
}

#[preview("Empty list")]
fn empty() -> impl View {
    todo_list().padding(24)
}

#[preview("Rows")]
fn rows() -> impl View {
    let todos = state(vec![
        Todo { id: 0, title: "Water the plants".into(), done: true },
        Todo { id: 1, title: "Book the train".into(), done: false },
        Todo { id: 2, title: "Ask the neighbours to take in the parcel".into(), done: false },
    ]);

    form(for_each_binding(todos, |todo| todo.id, move |todo| row(todo, todos.binding())))
        .padding(24)
}
