//! Selecting, deleting, moving and sorting rows, and binding to one.

use std::collections::BTreeSet;

use devhost_view::{TestApp, prelude::*};

#[view]
fn numbers(lazy: bool) -> impl View {
    let all = state(Vec::from_iter(0..100));
    let row = |n: i32| text(n.to_string());
    let rows = if lazy {
        list(all.get(), |n| *n, row)
    } else {
        for_each(all.get(), |n| *n, row).padding(1)
    };
    rows.on_delete(move |index| all.update(|all| all.remove(index))).on_move(move |from, to| {
        all.update(|all| {
            let moved = all.remove(from);
            all.insert(to, moved);
        })
    })
}

#[test]
fn a_second_delete_that_comes_late_spares_the_next_row() {
    for lazy in [true, false] {
        let mut app = TestApp::mount(numbers(lazy));
        let row = app.element("1").parent;
        app.send_to(row, "delete", ().into());
        app.send_to(row, "delete", ().into());
        assert_eq!(app.texts()[..3], ["0", "2", "3"]);
    }
}

#[test]
fn a_row_far_down_a_lazy_list_has_its_own_index_and_moves_no_further_than_the_end() {
    let mut app = TestApp::mount(numbers(true));
    app.scroll(96..100);
    app.move_row("97", isize::MAX);
    app.delete_row("98");
    assert_eq!(app.texts(), ["96", "99", "97"]);
}

#[view]
fn tally(name: String) -> impl View {
    let count = state(0);
    button(format!("{name}={count}"), move || count.update(|n| *n += 1))
}

#[view]
fn scores() -> impl View {
    let all = state(vec![(String::from("a"), 2.0), ("b".into(), f64::NAN), ("c".into(), 1.0)]);
    let sort = state(TableSort::default());
    let ticked = state(BTreeSet::<String>::new());
    vstack![
        text(format!("{ticked:?}")),
        table(all.get(), |row| row.0.clone(), sort)
            .column("Name", |row| (text(&row.0), tally(row.0.clone())))
            .column("Score", |_| ())
            .sort_by_key(|row| row.1)
            .selection(ticked)
            .on_delete(move |index| all.update(|all| all.remove(index))),
    ]
}

#[test]
fn a_sorted_table_keeps_each_rows_state_and_deletes_the_right_item() {
    let mut app = TestApp::mount(scores());
    app.click("c=0");
    app.select_row("c");
    app.sort_by("Score");
    assert_eq!(app.texts(), ["{\"c\"}", "c", "a", "b"]);
    app.sort_by("Score");
    app.scroll(0..1);
    app.reload();
    app.delete_row("b");
    assert_eq!(app.texts(), ["{\"c\"}", "a", "c"]);
    assert_eq!(app.element("c=1").kind, "button");
}

#[test]
fn selection_reaches_through_sections_and_reads_an_id_as_its_type() {
    #[view]
    fn folders() -> impl View {
        let chosen = state(None::<String>);
        let rows = for_each(["7", "x"], |name| *name, |name| text(format!("Folder {name}")));
        list![text(format!("{chosen:?}")), text("All").tag("all"), section("Own", rows)]
            .selection(chosen)
    }

    let mut app = TestApp::mount(folders());
    app.select_row("Folder 7");
    assert_eq!(app.texts()[0], "Some(\"7\")");
    app.select_row("All");
    assert_eq!(app.texts()[0], "Some(\"all\")");
}

#[test]
fn a_selection_of_another_type_than_the_ids_warns() {
    let chosen = Binding::constant(None::<u8>);
    let mut app = TestApp::mount(list(["tea"], |name| *name, text).selection(chosen));
    app.select_row("tea");
    assert!(app.warnings()[0].message.contains("is not a `u8`"));
}

#[test]
fn a_binding_to_a_row_follows_its_id() {
    #[view]
    fn people() -> impl View {
        let all = state(vec![(1, String::from("Ada")), (2, String::from("Grace"))]);
        let id = state(1);
        vstack![
            all.row(|person| person.0, id.get()).map(|person| text_field("Name", field!(person.1))),
            button("Reverse", move || all.update(|all| all.reverse())),
            button("Next", move || id.update(|id| *id += 1)),
            text(format!("{all:?}")),
        ]
    }

    let mut app = TestApp::mount(people());
    app.click("Reverse");
    app.type_text("Name", "A");
    app.click("Next");
    app.type_text("Name", "G");
    app.click("Next");
    assert_eq!(app.texts(), ["[(2, \"G\"), (1, \"A\")]"]);
    assert!(app.elements().all(|element| element.kind != "text_field"));
}
