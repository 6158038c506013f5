//! Parts that have no name: the items of a tuple, and a bare value that a struct comes to hold.

use super::{App, s};
use crate::api::Outcome::{Migrated, Reset};

#[test]
fn an_item_goes_to_the_field_that_has_its_uses() {
    let mut app = App::new();
    app.code = "fn f() { width(v.0); height(v.1); }";
    save!(app, {} None, then |v| *v = Some((1u32, 2u32)));
    app.code = "fn f() { width(v.w); height(v.h); }";
    save!(app, { struct S { h: u32, w: u32 } } None::<S>).shows("Some(S { h: 2, w: 1 })").is_calm();
}

#[test]
fn items_of_different_types_find_their_fields_in_any_order() {
    let mut app = App::new();
    save!(app, {} None, then |v| *v = Some((1u32, s("a"))));
    save!(app, { struct S { name: String, n: u32 } } None::<S>)
        .shows("Some(S { name: 'a', n: 1 })")
        .is_calm();
}

#[test]
fn a_secret_is_not_placed_by_its_position() {
    let mut app = App::new();
    save!(app, {}(s(""), 0u8), then | v | v.0 = s("hunter2"));
    app.stored.as_mut().unwrap().secret = true;
    let seen = save!(app, { struct L { user: String, n: u8 } } L { user: s(""), n: 0 });
    assert_eq!(seen.shows("L { user: '', n: 0 }").outcome, Some(Reset));
    save!(app, {}(s(""), s(""), 0u8)).shows("('', '', 0)");
    save!(app, {}(s(""), 0u8)).shows("('hunter2', 0)");
}

#[test]
fn a_tuple_that_loses_an_item_keeps_the_order_of_the_others() {
    let mut app = App::new();
    save!(app, { struct S(u32, String, u32); } None, then |v| *v = Some(S(1, s("s"), 2)));
    assert!(!save!(app, { struct S(String, u32); } None::<S>).shows("Some(S('s', 2))").guessed);
    save!(app, { struct S(u32, String, u32); } None::<S>).shows("Some(S(1, 's', 2))");
}

#[test]
fn a_bare_row_goes_into_the_only_field_that_can_hold_it() {
    let mut app = App::new();
    save!(app, {} Vec::new(), then |rows| rows.extend([s("a"), s("")]));
    save!(app, { struct Row { title: String, done: bool } } Vec::<Row>::new())
        .shows("[Row { title: 'a', done: false }, Row { title: '', done: false }]")
        .is_a_guess();
}

#[test]
fn a_narrower_float_is_rounded_and_its_digits_return() {
    let mut app = App::new();
    save!(app, { struct S { x: f64 } } S { x: 0.0 }, then |v| v.x = 0.123456789012);
    save!(app, { struct S { x: f32 } } S { x: 0.0 })
        .shows("S { x: 0.12345679 }")
        .says(Migrated, "rounded `x`");
    save!(app, { struct S { x: f64 } } S { x: 0.0 }).shows("S { x: 0.123456789012 }");
}
