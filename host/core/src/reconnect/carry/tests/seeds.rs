//! Rows and entries whose ids or keys no longer mean what they did.

use std::collections::BTreeMap;

use super::{App, s};

#[test]
fn seed_rows_that_are_renumbered_keep_what_the_user_did_to_them() {
    let mut app = App::new();
    save!(app, { struct T { id: u8, title: String, done: bool } }
        vec![T { id: 1, title: s("Milk"), done: false }], then |rows| rows[0].done = true);
    save!(app, { struct T { id: u8, title: String, done: bool } }
        vec![T { id: 1, title: s("Jam"), done: false }, T { id: 2, title: s("Milk"), done: false }])
    .shows("[T { id: 1, title: 'Jam', done: false }, T { id: 2, title: 'Milk', done: true }]")
    .is_calm();
}

#[test]
fn a_parked_field_does_not_return_to_a_new_row_with_an_old_number() {
    let mut app = App::new();
    save!(app, { struct T { id: u8, title: String, done: bool } } Vec::new(), then |rows| {
        rows.extend([(1, "Milk"), (2, "Eggs")].map(|(id, it)| T { id, title: s(it), done: true }));
    });
    save!(app, { struct T { id: u8, title: String } } Vec::new(), then |rows| {
        rows.remove(0);
        rows.push(T { id: 1, title: s("Fresh") });
    });
    save!(app, { struct T { id: u8, title: String, done: bool } } Vec::<T>::new()).shows(
        "[T { id: 2, title: 'Eggs', done: true }, T { id: 1, title: 'Fresh', done: false }]",
    );
}

#[test]
fn an_entry_follows_a_mended_key_and_no_other() {
    let mut app = App::new();
    save!(app, {} BTreeMap::from([(s("aple"), 1), (s("item1"), 1)]),
        then |map| map.values_mut().for_each(|count| *count = 9));
    save!(app, {} BTreeMap::from([(s("apple"), 1), (s("item2"), 1)]))
        .shows("{'apple': 9, 'item2': 1}")
        .loses(&["[\"item1\"]"]);
}
