//! Serde's attributes: changing one changes no data, and what it cannot store is said once.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::{App, s};
use crate::api::Outcome::Kept;

/// Goes from each set of attributes to the next, and from the last to the first.
macro_rules! each_in_turn {
    ($app:ident, $shown:expr, $save:ident: $first:tt $($others:tt)*) => {
        $save!($first);
        $($save!($others).shows($shown).is_kept();)*
        $save!($first).shows($shown).is_kept();
    };
}

#[test]
fn an_enum_keeps_its_data_from_each_representation_to_the_next() {
    let mut app = App::new();
    macro_rules! with {
        ([$($attribute:tt)*]) => {
            save!(app, {
                struct Size { line_width: u8 }
                #[serde($($attribute)*)]
                enum Shape { HTTPDot, Circle { outer_radius: u8, ok: Result<(), u8> }, Line(Size), Many(BTreeMap<String, u8>) }
            } Vec::<Shape>::new(), then |all| {
                let (circle, line) = (Shape::Circle { outer_radius: 3, ok: Ok(()) }, Shape::Line(Size { line_width: 2 }));
                *all = vec![Shape::HTTPDot, circle, line, Shape::Many([(s("k"), 1)].into())];
            })
        };
    }
    let shown = "[HTTPDot, Circle { outer_radius: 3, ok: Ok(()) }, Line(Size { line_width: 2 }), Many({'k': 1})]";
    each_in_turn!(app, shown, with:
        [] [tag = "type"] [tag = "kind", rename_all = "snake_case"] [tag = "t", content = "c"]
        [tag = "t", content = "data", rename_all = "SCREAMING-KEBAB-CASE"] [untagged]
        [rename_all = "camelCase", rename_all_fields = "PascalCase"] [rename_all = "lowercase", deny_unknown_fields]
        [untagged, rename_all_fields = "camelCase"] [rename = "Figure", rename_all = "UPPERCASE"]
    );
}

#[test]
fn a_struct_keeps_its_data_from_each_set_of_attributes_to_the_next() {
    let mut app = App::new();
    macro_rules! with {
        ([($($outer:tt)*) ($($name:tt)*) ($($bio:tt)*) ($($inner:tt)*)]) => {
            save!(app, {
                #[serde($($inner)*)] struct Bio { age_in_years: u8 }
                #[serde($($outer)*)]
                struct User { #[serde($($name)*)] full_name: String, r#type: Option<u8>, #[serde($($bio)*)] bio: Bio }
            } Vec::<User>::new(), then |all| {
                *all = vec![User { full_name: s("Sam"), r#type: Some(1), bio: Bio { age_in_years: 30 } }];
            })
        };
    }
    each_in_turn!(app, "[User { full_name: 'Sam', type: Some(1), bio: Bio { age_in_years: 30 } }]", with:
        [() () () ()]
        [(rename_all = "camelCase") () () (rename_all = "kebab-case")]
        [() (rename = "n") (flatten) ()]
        [(rename_all = "SCREAMING_SNAKE_CASE") (default) (flatten) (rename_all = "PascalCase")]
        [(deny_unknown_fields) (alias = "name") (rename = "full_name2") (transparent)]
        [(tag = "is") (skip_serializing_if = "String::is_empty") () (rename = "Life")]
        [() (rename(serialize = "out", deserialize = "in")) () ()]
        [() (rename(serialize = "out", deserialize = "in")) () ()]
        [() (rename = "bio") (rename = "full_name") ()]
    );
}

#[test]
fn a_flattened_map_and_enum_come_through_a_change_beside_them() {
    let mut app = App::new();
    save!(app, {
        #[serde(tag = "t")] enum Kind { A { x: u8 } }
        struct Tagged { #[serde(flatten)] kind: Kind, n: u8 }
        struct Open { #[serde(skip_serializing_if = "Option::is_none")] n: Option<u8>, #[serde(flatten)] rest: BTreeMap<String, u8> }
    } None, then |pair| *pair = Some((Tagged { kind: Kind::A { x: 1 }, n: 2 }, Open { n: None, rest: [(s("k"), 3)].into() })));
    save!(app, {
        #[serde(tag = "t")] enum Kind { A { x: u8, y: String } }
        struct Tagged { #[serde(flatten)] kind: Kind, count: u8 }
        struct Open { n: Option<u8>, rest: BTreeMap<String, u8> }
    } None::<(Tagged, Open)>)
    .shows("Some((Tagged { kind: A { x: 1, y: '' }, count: 2 }, Open { n: None, rest: {'k': 3} }))")
    .is_calm();
}

#[test]
fn one_field_of_a_tagged_variant_goes_alone() {
    let mut app = App::new();
    save!(app, { #[serde(tag = "t")] enum E { A { a: u8, b: u32, c: u8 } } } Vec::new(), then |all| all.push(E::A { a: 1, b: 300, c: 3 }));
    save!(app, { #[serde(tag = "t")] enum E { A { a: String, b: u8, c: u8 } } } Vec::<E>::new())
        .shows("[A { a: '', b: 0, c: 3 }]")
        .loses(&["[0].a", "[0].b"]);
}

#[test]
fn an_alias_says_where_a_field_came_from() {
    let mut app = App::new();
    save!(app, { struct U { nick: Option<u8>, on: bool } } U { nick: Some(1), on: true }, then |u| u.nick = Some(9));
    save!(app, { struct U { on: bool, #[serde(alias = "nick")] code: Option<u8> } } U { on: true, code: Some(1) })
        .shows("U { on: true, code: Some(9) }")
        .is_calm();
}

#[test]
fn raw_json_comes_back_to_the_letter() {
    let mut app = App::new();
    let raw = |text| RawValue::from_string(s(text)).unwrap();
    save!(app, {} vec![raw("1")], then |all| all.push(raw("[ 1.50 ]")));
    save!(app, {} vec![raw("1")]).shows("[RawValue(1), RawValue([ 1.50 ])]").is_kept();
    save!(app, {} vec![raw("2")]).shows("[RawValue(2), RawValue([ 1.50 ])]").is_calm();
}

#[test]
fn what_serde_cannot_store_is_said_once() {
    let mut app = App::new();
    macro_rules! reload {
        () => {
            save!(app, {
                #[serde(untagged)] enum Contact { Email(String), Phone(String), Ext(u8) }
                struct U { #[serde(skip)] draft: String, contacts: Vec<Contact> }
            } U { draft: s(""), contacts: vec![] }, then |u| u.contacts = vec![Contact::Ext(1), Contact::Phone(s("5"))])
        };
    }
    reload!();
    let reason = "`draft` cannot be stored, since serde skips it, so each reload starts it afresh; \
        `Phone` cannot be stored, since serde reads it back as `Email`; give the enum a tag";
    reload!().says(Kept, reason).loses(&["draft", "contacts[1]"]);
    reload!().is_kept();
}

#[test]
fn a_field_that_was_left_out_for_being_empty_stays_empty_in_a_flattened_struct_too() {
    let mut app = App::new();
    macro_rules! reload {
        () => {
            save!(app, {
                struct Bio { age: u8 }
                struct U { #[serde(skip_serializing_if = "Vec::is_empty")] tags: Vec<u8>, #[serde(flatten)] bio: Bio }
            } U { tags: vec![1], bio: Bio { age: 0 } }, then |u| u.tags.clear())
        };
    }
    reload!();
    reload!().shows("U { tags: [], bio: Bio { age: 0 } }").is_kept();
}
