//! Edits to an initialiser, merged with what the user has done.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{App, s};
use crate::api::Outcome::{Migrated, Reset, Restored};

#[test]
fn an_initialiser_typed_half_way_and_put_back_costs_nothing() {
    let mut app = App::new();
    save!(app, {} 100, then |n| *n += 7);
    save!(app, {} 10).shows("10").says(Reset, "its initial value was edited");
    save!(app, {} 1).shows("1");
    save!(app, {} 100).shows("107").says(Restored, "what an earlier edit took is back");
    save!(app, {} 10, then |n| *n += 1);
    save!(app, {} 100).shows("100");
}

#[test]
fn only_the_edited_fields_change_and_each_returns_by_itself() {
    let mut app = App::new();
    save!(app, { struct U { a: u8, b: u8, c: u8 } } U { a: 1, b: 1, c: 1 }, then |u| (u.a, u.b) = (5, 6));
    save!(app, { struct U { a: u8, b: u8, c: u8 } } U { a: 1, b: 1, c: 2 })
        .shows("U { a: 5, b: 6, c: 2 }")
        .says(Migrated, "the initial value of `c` was edited; the other fields are kept")
        .is_calm();
    save!(app, { struct U { a: u8, b: u8, c: u8 } } U { a: 2, b: 2, c: 2 }).loses(&["a", "b"]);
    save!(app, { struct U { x: u8, b: u8, c: u8 } } U { x: 1, b: 2, c: 2 })
        .shows("U { x: 5, b: 2, c: 2 }")
        .is_calm();
}

#[test]
fn seed_rows_are_edited_added_removed_and_reordered_around_the_users() {
    let mut app = App::new();
    save!(app, {} vec![s("Mlik"), s("Tea"), s("Rent")], then |rows| {
        rows.remove(1);
        rows.push(s("Mine"));
    });
    save!(app, {} vec![s("Milk"), s("Tea"), s("Rent")]).shows("['Milk', 'Rent', 'Mine']").is_calm();
    save!(app, {} vec![s("Milk"), s("Eggs"), s("Tea"), s("Rent")])
        .shows("['Milk', 'Eggs', 'Rent', 'Mine']")
        .is_calm();
    save!(app, {} vec![s("Rent"), s("Eggs"), s("Tea")]).shows("['Rent', 'Eggs', 'Mine']").is_calm();
    save!(app, {} Vec::<String>::new()).shows("['Mine']").is_calm();
}

#[test]
fn a_seed_row_that_the_user_changed_is_lost_aloud_and_returns() {
    let mut app = App::new();
    save!(app, { struct T { id: u8, done: bool } } vec![T { id: 1, done: false }], then |rows| rows[0].done = true);
    save!(app, { struct T { id: u8, done: bool } } vec![T { id: 2, done: false }])
        .shows("[T { id: 2, done: false }]")
        .loses(&["[0]"]);
    save!(app, { struct T { id: u8, done: bool } } vec![T { id: 1, done: false }])
        .shows("[T { id: 1, done: true }]")
        .is_calm();
}

#[test]
fn the_entries_of_a_map_merge_by_key() {
    let mut app = App::new();
    save!(app, {} BTreeMap::from([(1, 1), (2, 2), (3, 3)]), then |map| map.extend([(1, 9), (8, 8)]));
    save!(app, {} BTreeMap::from([(1, 1), (2, 5), (4, 4)]))
        .shows("{1: 9, 2: 5, 4: 4, 8: 8}")
        .is_calm();
}

#[test]
fn a_clock_and_a_random_id_are_no_edit_even_inside_a_call_that_is() {
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Task {
        id: Uuid,
        at: DateTime<Utc>,
        title: String,
        done: bool,
    }
    let task = |title| Task { id: Uuid::new_v4(), at: Utc::now(), title: s(title), done: false };
    let mut app = App::new();
    let (mut rows, _) =
        app.mount(r#"vec![task("Mlik"), task("Tea")]"#, vec![task("Mlik"), task("Tea")]);
    rows.reverse();
    rows[1].done = true;
    app.change(rows.clone(), |_| {});
    app.mount(r#"vec![task("Mlik"), task("Tea")]"#, vec![task("Mlik"), task("Tea")]).1.is_kept();

    let (merged, seen) =
        app.mount(r#"vec![task("Milk"), task("Tea")]"#, vec![task("Milk"), task("Tea")]);
    rows[1].title = s("Milk");
    assert_eq!(merged, rows);
    seen.is_calm();

    let mut app = App::new();
    save!(app, {} Utc::now().timestamp_micros(), then |n| *n = 5);
    save!(app, {} chrono::Utc::now().timestamp_micros()).shows("5").is_kept();
    save!(app, {} Utc::now().timestamp_micros() + 60).says(Reset, "its initial value was edited");
}

#[test]
fn a_renamed_variable_and_a_changed_argument_are_no_edit_but_another_variable_is() {
    let (start, initial, other) = (0, 5, 9);
    let mut app = App::new();
    save!(app, {}(start, format!("{start}!"), 0), then | v | *v = (1, s("mine"), 0));
    save!(app, {}(initial, format!("{initial}!"), 7)).shows("(1, 'mine', 7)").is_calm();
    app.code = "#[view] fn v(initial: i32, other: i32) { let n = state((other, 7)); }";
    save!(app, {}(other, format!("{initial}!"), 7)).shows("(9, 'mine', 7)").loses(&["[0]"]);
}

#[test]
fn an_edit_that_a_change_of_type_forces_replaces_nothing() {
    let mut app = App::new();
    save!(app, {} 0u8, then |n| *n = 7);
    save!(app, {} None::<u8>).shows("Some(7)").is_calm();
    save!(app, {} 0.0).shows("7.0").is_calm();
}

#[test]
fn seed_data_that_changes_inside_a_function_is_offered_once() {
    let mut app = App::new();
    let mut save = |code, seeds: &[&str]| {
        app.code = code;
        app.read("");
        let seeds: Vec<_> = seeds.iter().map(|title| (Uuid::new_v4(), s(title))).collect();
        let (rows, seen) = app.mount("Shop::seed()", seeds);
        (rows.into_iter().map(|(_, title)| title).collect::<Vec<_>>(), seen.is_calm().offered)
    };
    save("impl Shop { fn seed() { Self::rows(FIRST) } fn rows() {} } const FIRST: u8 = 1;", &["a"]);
    let respelled =
        "impl Shop { fn seed() { Self::rows(FIRST) } fn rows() { () } } const FIRST: u8 = 1;";
    assert_eq!(save(respelled, &["a"]), (vec![s("a")], false));
    let edited =
        "impl Shop { fn seed() { Self::rows(FIRST) } fn rows() { () } } const FIRST: u8 = 2;";
    assert_eq!(save(edited, &["b"]), (vec![s("a")], true));
    assert_eq!(save(edited, &["b"]), (vec![s("a")], false));
}

#[test]
fn where_initialisers_do_not_win_a_value_only_gains_fields() {
    let mut app = App::new();
    app.rules.initialisers_win = false;
    save!(app, { struct M { rows: Vec<u8>, n: u8 } } M { rows: vec![], n: 0 }, then |m| m.rows.push(7));
    save!(app, { struct M { rows: Vec<u8>, n: u8, on: bool } } M { rows: vec![1], n: 1, on: true })
        .shows("M { rows: [7], n: 0, on: true }")
        .says(Migrated, "added `on`");
}

#[test]
fn a_board_merges_cell_by_cell() {
    let mut app = App::new();
    save!(app, {} vec![0, 0, 0], then |cells| *cells = vec![1, 0, 2]);
    save!(app, {} vec![0, 5, 0]).shows("[1, 5, 2]").is_calm();
    save!(app, {} vec![0, 5, 0, 0]).shows("[1, 5, 2, 0]").is_calm();

    let mut app = App::new();
    save!(app, {} vec![vec![false; 2]; 2], then |board| board[0][1] = true);
    save!(app, {} vec![vec![false; 3]; 3])
        .shows("[[false, true, false], [false, false, false], [false, false, false]]")
        .is_calm();

    let mut app = App::new();
    save!(app, {} [0; 2], then |cells| cells[1] = 4);
    save!(app, {} [0; 3]).shows("[0, 4, 0]").is_calm();
}

#[test]
fn a_field_that_is_spelled_out_beside_a_default_is_the_only_one_to_change() {
    let mut app = App::new();
    save!(app, { #[derive(Default)] struct U { a: u8, b: u8, rows: Vec<u8> } } U::default(),
        then |u| *u = U { a: 1, b: 0, rows: vec![7] });
    save!(app, { #[derive(Default)] struct U { a: u8, b: u8, rows: Vec<u8> } } U { b: 2, ..U::default() })
        .shows("U { a: 1, b: 2, rows: [7] }")
        .is_calm();
}

#[test]
fn a_seed_row_typed_half_way_keeps_what_the_user_did_to_it() {
    let mut app = App::new();
    save!(app, { struct T { title: String, done: bool } } vec![T { title: s("Milk"), done: false }],
        then |rows| rows[0].done = true);
    save!(app, { struct T { title: String, done: bool } } vec![T { title: s(""), done: false }])
        .is_calm();
    save!(app, { struct T { title: String, done: bool } } vec![T { title: s("Oat"), done: false }])
        .shows("[T { title: 'Oat', done: true }]")
        .is_calm();
    save!(app, { struct T { title: String, done: bool } }
        vec![T { title: s("Tea"), done: false }, T { title: s("Oats"), done: false }])
    .shows("[T { title: 'Tea', done: false }, T { title: 'Oats', done: true }]")
    .is_calm();
}
