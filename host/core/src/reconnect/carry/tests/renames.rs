//! Fields, variants and types that change their names or their places.

use std::collections::BTreeMap;

use super::{App, s};
use crate::api::Outcome::Migrated;

#[test]
fn a_rename_is_followed_in_rows_options_and_map_keys_and_said_once() {
    let mut app = App::new();
    save!(app, {
        #[derive(Eq, PartialOrd, Ord)] enum Status { Open, Done }
        struct Task { title: String }
    } BTreeMap::<Status, Vec<Option<Task>>>::new(), then |map| {
        let task = |title| Some(Task { title: s(title) });
        map.extend([(Status::Open, vec![None]), (Status::Done, vec![task("a"), task("b")])]);
    });
    save!(app, {
        #[derive(Eq, PartialOrd, Ord)] enum Status { Open, Finished }
        struct Task { heading: String }
    } BTreeMap::<Status, Vec<Option<Task>>>::new())
    .shows("{Open: [None], Finished: [Some(Task { heading: 'a' }), Some(Task { heading: 'b' })]}")
    .says(Migrated, "`Done` renamed to `Finished`; `title` renamed to `heading` in 2 rows")
    .is_calm();
}

#[test]
fn a_rename_goes_with_other_changes() {
    let mut app = App::new();
    save!(app, { struct Todo { id: u32, title: String, due: u8 } } Vec::new(),
        then |rows| rows.push(Todo { id: 1, title: s("a"), due: 3 }));
    save!(app, { struct Task { id: u64, text: String, done: bool, due_day: Option<u16> } } Vec::<Task>::new())
        .shows("[Task { id: 1, text: 'a', done: false, due_day: Some(3) }]")
        .is_calm();
}

#[test]
fn a_rename_that_changes_the_type_too_is_a_guess() {
    let mut app = App::new();
    save!(app, { struct User { age: u8 } } User { age: 0 }, then |user| user.age = 30);
    let seen = save!(app, { struct User { years: f64 } } User { years: 0.0 });
    assert!(seen.shows("User { years: 30.0 }").guessed);
}

#[test]
fn an_equal_type_alone_is_no_rename() {
    let mut app = App::new();
    save!(app, { struct User { note: String, age: u8 } } User { note: s(""), age: 0 }, then |user| user.note = s("n"));
    save!(app, { struct User { age: u8, city: String } } User { age: 0, city: s("") })
        .shows("User { age: 0, city: '' }")
        .says(Migrated, "added `city`; dropped `note`")
        .loses(&["note"]);
}

#[test]
fn names_that_swap_take_their_lines_data_and_lines_that_swap_keep_their_own() {
    let mut app = App::new();
    app.code = r#"fn f() { field("Given", p.a); field("Family", p.b); }"#;
    save!(app, { struct P { a: String, b: String } } None, then |p| *p = Some(P { a: s("given"), b: s("family") }));
    save!(app, { struct P { b: String, a: String } } None::<P>)
        .shows("Some(P { b: 'family', a: 'given' })")
        .is_kept();
    app.code = r#"fn f() { field("Given", p.b); field("Family", p.a); }"#;
    save!(app, { struct P { a: String, b: String } } None::<P>)
        .shows("Some(P { a: 'family', b: 'given' })")
        .is_calm();

    let mut app = App::new();
    save!(app, { struct P { a: u8, b: String } } None, then |p| *p = Some(P { a: 1, b: s("x") }));
    save!(app, { struct P { b: u8, a: String } } None::<P>)
        .shows("Some(P { b: 1, a: 'x' })")
        .is_calm();
}

#[test]
fn fields_that_are_reordered_or_inserted_along_with_their_uses_keep_their_data() {
    let mut app = App::new();
    app.code = r#"fn f() { P { a: 0, b: 0 }; text(p.a); text(p.b); format!("{} {}", p.a, p.b); pick("S", [S::X, S::Y]); }"#;
    save!(app, { enum S { X, Y } struct P { a: u8, b: u8 } } None, then |p| *p = Some((P { a: 1, b: 2 }, S::X)));
    app.code = r#"fn f() { P { b: 0, a: 0 }; text(p.b); text(p.a); format!("{} {}", p.b, p.a); pick("S", [S::Y, S::X]); }"#;
    save!(app, { enum S { Y, X } struct P { b: u8, a: u8 } } None::<(P, S)>)
        .shows("Some((P { b: 2, a: 1 }, X))")
        .is_kept();
    app.code = r#"fn f() { P { c: 0, b: 0, a: 0 }; text(p.c); text(p.b); pick("S", [S::Z, S::Y, S::X]); }"#;
    save!(app, { enum S { Z, Y, X } struct P { c: u8, b: u8, a: u8 } } None::<(P, S)>)
        .shows("Some((P { c: 0, b: 2, a: 1 }, X))")
        .is_calm();
}

#[test]
fn a_field_that_takes_anothers_place_with_other_uses_is_a_guess() {
    let mut app = App::new();
    app.code = r#"fn f() { T { done: false }; toggle("Done", t.done); }"#;
    save!(app, { struct T { done: bool } } None, then |t| *t = Some(T { done: true }));
    app.code = r#"fn f() { T { starred: false }; toggle("Star", t.starred); }"#;
    let seen = save!(app, { struct T { starred: bool } } None::<T>);
    assert!(
        seen.says(Migrated, "`done` renamed to `starred`, going by its place and type").guessed
    );
}

#[test]
fn a_name_that_another_field_gives_up_does_not_take_its_data() {
    let mut app = App::new();
    app.code = "fn f() { large(p.title); small(p.subtitle); }";
    save!(app, { struct P { title: String, subtitle: String } } None,
        then |p| *p = Some(P { title: s("large"), subtitle: s("small") }));
    app.code = "fn f() { large(p.heading); small(p.title); }";
    save!(app, { struct P { heading: String, title: String } } None::<P>)
        .shows("Some(P { heading: 'large', title: 'small' })")
        .is_calm();
}

#[test]
fn a_value_that_slept_through_several_edits_fares_as_one_that_did_not() {
    let mut app = App::new();
    save!(app, { struct Todo { id: u8, title: String } } Vec::new(), then |rows| rows.push(Todo { id: 1, title: s("a") }));
    let derive = "#[derive(Serialize, Deserialize)]";
    app.read(&format!("{derive} struct Todo {{ id: u8, text: String }}"));
    app.read(&format!("{derive} struct Task {{ id: u8, text: String, title: String }}"));
    app.read_files(&[
        ("src/lib.rs", ""),
        ("src/a.rs", &format!("{derive} struct Task {{ id: u8, name: String, title: String }}")),
    ]);
    app.read_files(&[("src/a.rs", "")]);
    save!(app, { struct Task { id: u8, name: String, title: String } } Vec::<Task>::new())
        .shows("[Task { id: 1, name: 'a', title: '' }]")
        .is_calm();
}

#[test]
fn fields_move_into_and_out_of_a_nested_struct() {
    let mut app = App::new();
    save!(app, { struct User { name: String, age: u8, home_city: String } } Vec::new(),
        then |rows| rows.push(User { name: s("Sam"), age: 30, home_city: s("Oslo") }));
    save!(app, {
        struct Bio { age: u8 }
        struct Place { city: String }
        struct User { name: String, score: u8, bio: Option<Bio>, home: Place, work: Place }
    } Vec::<User>::new())
    .shows("[User { name: 'Sam', score: 0, bio: Some(Bio { age: 30 }), home: Place { city: 'Oslo' }, work: Place { city: '' } }]")
    .says(Migrated, "`age` moved to `bio.age`; `home_city` moved to `home.city`; added `score`, `work`")
    .is_calm();
    save!(app, { struct User { name: String, age: u8, home_city: String } } Vec::<User>::new())
        .shows("[User { name: 'Sam', age: 30, home_city: 'Oslo' }]")
        .is_calm();
}

#[test]
fn a_value_is_wrapped_and_unwrapped() {
    let mut app = App::new();
    save!(app, {} vec![1u8], then |rows| rows.push(2));
    save!(app, { struct Model { rows: Vec<u8>, on: bool } } Model { rows: vec![1], on: true })
        .shows("Model { rows: [1, 2], on: true }")
        .is_calm();

    let mut app = App::new();
    save!(app, { struct P(u8, u8); enum E { A(P) } } None, then |e| *e = Some(E::A(P(1, 2))));
    save!(app, { struct P { x: u8, y: u8 } enum E { A { at: P } } } None::<E>)
        .shows("Some(A { at: P { x: 1, y: 2 } })")
        .is_a_guess();
    save!(app, { struct P(u8, u8); enum E { A(P) } } None::<E>).shows("Some(A(P(1, 2)))").is_calm();
    save!(app, { struct P(bool, u8, u8); enum E { A(P) } } None::<E>)
        .shows("Some(A(P(false, 1, 2)))")
        .is_calm();
    save!(app, { struct P(bool, u8, u8, u8); enum E { A(P) } } None::<E>)
        .shows("Some(A(P(false, 1, 2, 0)))")
        .is_a_guess();
}

#[test]
fn generic_types_and_aliases_are_seen_through() {
    type Many<T> = Vec<Box<T>>;
    let mut app = App::new();
    app.code = "type Many<T> = Vec<Box<T>>;";
    save!(app, { enum Mark { Good } struct Log<T> { all: Many<T> } } Log { all: vec![] },
        then |log| log.all.push(Box::new(Mark::Good)));
    save!(app, { enum Mark { Fine } struct Log<T> { all: Many<T> } } Log::<Mark> { all: vec![] })
        .shows("Log { all: [Fine] }")
        .is_calm();
}

#[test]
fn types_of_one_name_are_told_apart_by_their_modules() {
    macro_rules! items {
        ($app:ident, $shop:ident, $todo:ident) => {
            mod shop {
                #[derive(Debug, serde::Serialize, serde::Deserialize)]
                pub struct Item {
                    pub $shop: u8,
                }
            }
            mod todo {
                #[derive(Debug, serde::Serialize, serde::Deserialize)]
                pub struct Item {
                    pub $todo: u8,
                }
            }
            let file =
                |field| format!("#[derive(Serialize, Deserialize)] struct Item {{ {field}: u8 }}");
            $app.read_files(&[
                ("src/shop.rs", &file(stringify!($shop))),
                ("src/todo/mod.rs", &file(stringify!($todo))),
            ]);
        };
    }
    let mut app = App::new();
    {
        items!(app, count, count);
        let (value, _) = app.mount("None", None);
        app.change(value, |pair| *pair = Some((shop::Item { count: 1 }, todo::Item { count: 2 })));
    }
    items!(app, count, days);
    let (_, seen) = app.mount("None", None::<(shop::Item, todo::Item)>);
    seen.shows("Some((Item { count: 1 }, Item { days: 2 }))").is_calm();
}

#[test]
fn a_secret_does_not_go_to_a_field_that_only_took_its_place() {
    let mut app = App::new();
    app.code = r#"fn f() { Form { password: new() }; secure_field("Password", f.password); }"#;
    save!(app, { struct Form { password: String, pin: u16 } } None,
        then |form| *form = Some(Form { password: s("hunter2"), pin: 1234 }));
    app.stored.as_mut().unwrap().secret = true;
    app.code = r#"fn f() { Form { query: new() }; text_field("Query", f.query); }"#;
    save!(app, { struct Form { query: String, pin_code: u16 } } None::<Form>)
        .shows("Some(Form { query: '', pin_code: 1234 })")
        .loses(&["password"]);
    save!(app, { struct Form { query: String, pin_code: u32 } } None::<Form>)
        .shows("Some(Form { query: '', pin_code: 1234 })")
        .is_kept();
}

#[test]
fn a_value_with_no_stamp_of_this_store_is_read_by_its_names() {
    let mut app = App::new();
    save!(app, { #[serde(tag = "t")] enum E { A { x: u8 } } } None, then |e| *e = Some(E::A { x: 1 }));
    let mut other = App::new();
    other.read("#[derive(Serialize, Deserialize)] struct Other { a: u8 }");
    other.stored = app.stored.clone();
    save!(other, { #[serde(tag = "t")] enum E { A { x: u8 } } } None::<E>)
        .shows("Some(A { x: 1 })")
        .is_kept();

    app.stored.as_mut().unwrap().stamp = None;
    save!(app, { #[serde(tag = "t")] enum E { B { y: u8 } } } None::<E>)
        .shows("Some(B { y: 1 })")
        .is_calm();
}

#[test]
fn the_history_of_the_types_stays_bounded() {
    let mut app = App::new();
    let mut size_after = |edits: std::ops::Range<u32>| {
        for n in edits {
            let derive = "#[derive(Serialize, Deserialize)]";
            let text = format!(
                "{derive} struct Kept {{ a: [u8; 1], f{n}: T{n} }} {derive} struct T{n}(u8);"
            );
            app.types
                .read(&[("src/lib.rs", &super::FileTypes::of(&syn::parse_file(&text).unwrap()))]);
        }
        devhost_protocol::encode(&app.types).len()
    };
    let (first, second) = (size_after(1000..2100), size_after(2100..2600));
    assert!(second < first + first / 50, "{first} bytes grew to {second}");
}

#[test]
fn a_value_can_be_rewritten_for_todays_types_outside_a_reload() {
    let mut app = App::new();
    save!(app, { struct Key { name: String } } Key { name: s("a") });
    app.read("#[derive(Serialize, Deserialize)] struct Key { label: String }");
    let stored = app.stored.unwrap();
    let rewritten = app.types.rewrite(&stored.value.unwrap(), "Key", stored.stamp, "Key");
    assert_eq!(crate::values::to_json(&rewritten.unwrap()), r#"{"label":"a"}"#);
    assert!(app.types.has_field("Key", "label") && !app.types.has_field("Key", "name"));
}

#[test]
fn a_field_that_is_copied_in_one_save_and_deleted_in_the_next_has_probably_moved() {
    let mut app = App::new();
    save!(app, { struct User { age: u8 } } None, then |user| *user = Some(User { age: 30 }));
    save!(app, { struct Bio { age: u8 } struct User { age: u8, bio: Bio } } None::<User>).is_calm();
    let seen = save!(app, { struct Bio { age: u8 } struct User { bio: Bio } } None::<User>);
    assert!(seen.shows("Some(User { bio: Bio { age: 30 } })").guessed);

    let mut app = App::new();
    save!(app, { struct Pet { age: u8 } struct User { age: u8, pet: Pet } } None,
        then |user| *user = Some(User { age: 30, pet: Pet { age: 0 } }));
    save!(app, { struct Pet { age: u8 } struct User { pet: Pet } } None::<User>)
        .shows("Some(User { pet: Pet { age: 0 } })")
        .loses(&["age"]);
}

#[test]
fn a_type_that_contains_itself_is_followed_to_its_full_depth() {
    let mut app = App::new();
    save!(app, { struct Node { name: String, size: u8, below: Vec<Node> } } Vec::new(), then |top| {
        *top = (0..60).fold(Vec::new(), |below, size| vec![Node { name: s("n"), size, below }]);
    });
    let seen = save!(app, { struct Node { label: String, children: Vec<Node>, up: Option<Box<Node>> } } Vec::<Node>::new());
    assert_eq!(seen.shown.matches("label: \"n\"").count(), 60);
    assert_eq!(seen.shown.matches("up: None").count(), 60);
    let seen =
        save!(app, { struct Node { name: String, size: u8, below: Vec<Node> } } Vec::<Node>::new());
    assert!(seen.is_calm().shown.contains("size: 1, below: [Node { name: \"n\", size: 0"));
}

#[test]
fn a_type_of_the_standard_library_is_not_taken_for_the_apps_of_that_name() {
    let mut app = App::new();
    save!(app, { struct Range { low: u8 } struct M { a: Range, b: std::ops::Range<u8> } } None,
        then |m| *m = Some(M { a: Range { low: 1 }, b: 2..3 }));
    save!(app, { struct Range { start: u8 } struct M { a: Range, b: std::ops::Range<u8> } } None::<M>)
        .shows("Some(M { a: Range { start: 1 }, b: 2..3 })")
        .is_calm();
}
