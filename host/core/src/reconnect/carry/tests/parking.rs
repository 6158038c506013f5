//! Parts that a type loses its place for, and what added fields hold.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use chrono::{DateTime, NaiveDate, Utc};
use uuid::Uuid;

use super::{App, s};
use crate::api::Outcome::{Migrated, Reset, Restored};
use crate::reconnect::Rules;

#[test]
fn a_dropped_field_returns_to_its_own_row_whatever_the_user_did_to_the_rows() {
    let mut app = App::new();
    save!(app, { struct Row { title: String, note: String, done: bool } } Vec::new(), then |rows| {
        let notes = [("Milk", "oat"), ("Rent", ""), ("Eggs", "six"), ("Tea", "green")];
        rows.extend(notes.map(|(title, note)| Row { title: s(title), note: s(note), done: false }));
    });
    save!(app, { struct Row { title: String, done: bool } } Vec::<Row>::new(), then |rows| {
        rows[2] = Row { title: s("Bread"), done: false };
        rows[0].done = true;
        rows.swap(0, 3);
    })
    .says(Migrated, "dropped `note` in 4 rows")
    .loses(&["[0].note", "[2].note", "[3].note"]);
    save!(app, { struct Row { name: String, done: bool } } Vec::<Row>::new())
        .says(Migrated, "`title` renamed to `name` in 4 rows")
        .is_calm();
    save!(app, { struct Row { name: String, done: bool } } Vec::<Row>::new()).is_kept();
    save!(app, { struct Row { name: String, note: String, done: bool } } Vec::<Row>::new())
        .shows("[Row { name: 'Tea', note: 'green', done: false }, Row { name: 'Rent', note: '', done: false }, \
            Row { name: 'Bread', note: '', done: false }, Row { name: 'Milk', note: 'oat', done: true }]")
        .says(Restored, "added `note`; brought back `note` in 3 rows");
    assert_eq!(app.stored.unwrap().past, None);
}

#[test]
fn a_dropped_field_that_the_user_never_changed_is_no_loss_and_follows_its_initialiser() {
    let mut app = App::new();
    save!(app, { struct U { a: u8, b: bool } } U { a: 1, b: false }, then |u| u.b = true);
    save!(app, { struct U { b: bool } } U { b: false }).says(Migrated, "dropped `a`").is_calm();
    save!(app, { struct U { a: u8, b: bool } } U { a: 2, b: false })
        .shows("U { a: 2, b: true }")
        .is_calm();
}

#[test]
fn a_removed_variant_costs_one_field_or_one_element_until_it_is_back() {
    let mut app = App::new();
    save!(app, {
        #[derive(Eq, PartialOrd, Ord)] enum S { Open, Done }
        struct M { rows: Vec<(u8, S)>, log: Vec<S>, counts: BTreeMap<S, u8> }
    } None, then |m| {
        let counts = [(S::Open, 1), (S::Done, 2)].into();
        *m = Some(M { rows: vec![(1, S::Done), (2, S::Open)], log: vec![S::Open, S::Done, S::Open], counts });
    });
    save!(app, {
        #[derive(Eq, PartialOrd, Ord)] enum S { Open }
        struct M { rows: Vec<(u8, S)>, log: Vec<S>, counts: BTreeMap<S, u8> }
    } None::<M>)
    .shows("Some(M { rows: [(1, Open), (2, Open)], log: [Open, Open], counts: {Open: 1} })")
    .loses(&["rows[0][1]", "log[1]", "counts[\"Done\"]"]);
    save!(app, {
        #[derive(Eq, PartialOrd, Ord)] enum S { Open, Done }
        struct M { rows: Vec<(u8, S)>, log: Vec<S>, counts: BTreeMap<S, u8> }
    } None::<M>)
    .shows("Some(M { rows: [(1, Done), (2, Open)], log: [Open, Done, Open], counts: {Open: 1, Done: 2} })")
    .is_calm();
}

#[test]
fn a_field_of_another_type_returns_with_its_type_unless_the_user_has_changed_it() {
    let mut app = App::new();
    save!(app, { struct U { a: u8, b: u8, c: u8 } } U { a: 0, b: 0, c: 0 }, then |u| *u = U { a: 1, b: 2, c: 3 });
    save!(app, { struct U { a: String, b: String, c: u8 } } U { a: s("?"), b: s(""), c: 0 })
        .shows("U { a: '?', b: '', c: 3 }")
        .says(Migrated, "reset `a`, `b`, which the new type cannot hold")
        .loses(&["a", "b"]);
    save!(app, { struct U { a: String, b: String, c: u8 } } U { a: s("?"), b: s(""), c: 0 }, then |u| u.b = s("x")).is_kept();
    save!(app, { struct U { a: u8, b: u8, c: u8 } } U { a: 0, b: 0, c: 0 })
        .shows("U { a: 1, b: 0, c: 3 }")
        .loses(&["b"]);
}

#[test]
fn a_whole_value_that_does_not_convert_returns_with_its_type() {
    let mut app = App::new();
    save!(app, {} Vec::new(), then |rows| rows.push(7u8));
    save!(app, {} BTreeMap::<u8, u8>::new())
        .says(Reset, "`Vec<u8>` does not convert to `BTreeMap<u8, u8>`");
    save!(app, {} BTreeMap::<u8, u8>::new()).is_kept();
    save!(app, {} Vec::<u8>::new()).shows("[7]").is_calm();

    save!(app, { struct Todo { id: u8 } } Vec::<Todo>::new()).shows("[Todo { id: 7 }]");
    let seen = save!(app, { struct Bill { total: u8, paid: bool } } Vec::<Bill>::new());
    assert_eq!(seen.shows("[]").loses(&["[0]"]).outcome, Some(Reset));
    save!(app, { struct Todo { id: u8 } } Vec::<Todo>::new()).shows("[Todo { id: 7 }]").is_calm();
}

#[test]
fn what_only_the_library_can_refuse_is_lost_once_and_returns_too() {
    let mut app = App::new();
    save!(app, {} Vec::new(), then |rows| rows.extend([3u32, 300, 1, 3]));
    save!(app, {} BTreeSet::<u8>::new()).shows("{1, 3}").loses(&["[1]", "[3]"]);
    save!(app, {} BTreeSet::<u8>::new(), then |set| set.retain(|n| *n != 3)).is_kept();
    save!(app, {} BTreeSet::<u8>::new()).shows("{1}").is_kept();
    save!(app, {} BTreeSet::<u32>::new()).shows("{1, 300}").is_calm();
}

#[test]
fn a_hash_set_is_kept_in_whatever_order_it_comes() {
    let mut app = App::new();
    save!(app, {}(0..50).collect::<HashSet<u8>>(), then | set | set.retain(|n| n % 2 == 0));
    save!(app, {}(0..50).collect::<HashSet<u8>>()).is_kept();
    save!(app, {} HashSet::<u8>::from_iter(0..50)).is_kept();
}

#[test]
fn an_added_field_takes_its_own_seed_rows_value_or_a_neutral_one() {
    let mut app = App::new();
    save!(app, { struct T { done: bool, title: String } }
        vec![T { done: false, title: s("Milk") }, T { done: false, title: s("Rent") }],
        then |rows| *rows = vec![T { done: true, title: s("Rent") }, T { done: false, title: s("Mine") }]);
    save!(app, { struct T { done: bool, title: String, cost: u16 } }
        vec![T { done: false, title: s("Milk"), cost: 2 }, T { done: false, title: s("Rent"), cost: 900 }])
    .shows("[T { done: true, title: 'Rent', cost: 900 }, T { done: false, title: 'Mine', cost: 0 }]")
    .says(Migrated, "added `cost` in 2 rows");
}

#[test]
fn ids_and_dates_have_neutral_values_inside_tagged_enums_too() {
    let mut app = App::new();
    save!(app, { #[serde(tag = "t")] enum E { A { n: u8 } } } Vec::new(), then |rows| rows.push(E::A { n: 1 }));
    save!(app, {
        #[derive(Default)] enum Size { Small, #[default] Medium }
        #[serde(tag = "t")] enum E { A { n: u8, id: Uuid, at: DateTime<Utc>, on: NaiveDate, size: Size, ip: std::net::Ipv4Addr } }
    } Vec::<E>::new())
    .shows("[A { n: 1, id: 00000000-0000-0000-0000-000000000000, at: 1970-01-01T00:00:00Z, on: 1970-01-01, size: Medium, ip: 0.0.0.0 }]")
    .is_calm();
}

#[test]
fn an_added_field_with_no_neutral_value_gets_advice_and_its_rows_wait() {
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    #[serde(try_from = "u8")]
    struct Seven(u8);
    impl TryFrom<u8> for Seven {
        type Error = &'static str;

        fn try_from(number: u8) -> Result<Self, Self::Error> {
            if number == 7 { Ok(Self(7)) } else { Err("not seven") }
        }
    }
    fn seven() -> Seven {
        Seven(7)
    }
    let mut app = App::new();
    save!(app, { struct T { n: u8 } } Vec::new(), then |rows| rows.push(T { n: 1 }));
    let seen = save!(app, { struct T { n: u8, luck: Seven } } Vec::<T>::new());
    assert!(
        seen.loses(&["[0]"])
            .reason
            .ends_with("if `luck` has no neutral value, give it `#[serde(default = \"..\")]`")
    );
    save!(app, { struct T { n: u8, #[serde(default = "seven")] luck: Seven } } Vec::<T>::new())
        .shows("[T { n: 1, luck: Seven(7) }]")
        .is_calm();
}

#[test]
fn undo_brings_back_what_fits_and_names_the_rest() {
    let mut app = App::new();
    save!(app, { struct U { name: String, age: u8, level: u8 } } U { name: s(""), age: 0, level: 1 },
        then |u| *u = U { name: s("Sam"), age: 30, level: 5 });
    let before = app.stored.clone();
    save!(app, { struct U { full_name: String, age: bool, level: u8 } } U { full_name: s(""), age: false, level: 2 })
        .loses(&["level", "age"]);
    (app.stored, app.rules) = (before, Rules::UNDO);
    save!(app, { struct U { full_name: String, age: bool, level: u8 } } U { full_name: s(""), age: false, level: 2 })
        .shows("U { full_name: 'Sam', age: false, level: 5 }")
        .loses(&["age"]);
    app.rules = App::new().rules;
    save!(app, { struct U { name: String, age: u8, level: u8 } } U { name: s(""), age: 0, level: 1 })
        .shows("U { name: 'Sam', age: 30, level: 5 }")
        .is_calm();
}

#[test]
fn twenty_thousand_rows_each_get_their_own_field_back() {
    let mut app = App::new();
    save!(app, { struct R { title: String, n: u32, size: u32 } } Vec::new(),
        then |rows| rows.extend((0..20_000).map(|n| R { title: format!("row {n}"), n, size: n + 1 })));
    let seen = save!(app, { struct R { name: String, n: u32 } } Vec::<R>::new(), then |rows| rows.reverse());
    seen.says(Migrated, "`title` renamed to `name` in 20000 rows; dropped `size` in 20000 rows");
    save!(app, { struct R { name: String, n: u32, size: u32 } } Vec::<R>::new(),
        then |rows| assert!(rows[0].n == 19_999 && rows.iter().all(|row| row.size == row.n + 1)));
}
