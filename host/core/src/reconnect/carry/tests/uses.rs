//! What the code around a member says of it, with its name or against it.

use devhost_protocol::Value;

use super::{App, s};
use crate::api::Outcome::Migrated;

/// An app whose `P` has `a: "A"` and `b: "B"`.
fn with_two_fields(code: &'static str) -> App {
    let mut app = App::new();
    app.code = code;
    save!(app, { struct P { a: String, b: String } } None, then |p| *p = Some(P { a: s("A"), b: s("B") }));
    app
}

const FORM: &str = r#"fn f() { text_field("Street", p.a); text_field("Flat", p.b); }"#;

#[test]
fn captions_outrank_names_that_were_shifted() {
    let mut app = with_two_fields(FORM);
    app.code = r#"fn f() { text_field("Firm", p.a); text_field("Street", p.b); text_field("Flat", p.c); }"#;
    save!(app, { struct P { a: String, b: String, c: String } } None::<P>)
        .shows("Some(P { a: '', b: 'A', c: 'B' })")
        .is_calm();
    app.code = FORM;
    save!(app, { struct P { a: String, b: String } } None::<P>).shows("Some(P { a: 'A', b: 'B' })");
}

#[test]
fn a_caption_is_found_in_a_format_string_and_beside_a_control() {
    for code in [
        [
            r#"fn f() { format!("Name={}", p.a); }"#,
            r#"fn f() { format!("Firm={} Name={}", p.a, p.c); }"#,
        ],
        [
            r#"fn f() { row(text("Name"), text_field("", field!(p.a))); }"#,
            r#"fn f() { row(text("Name"), text_field("", field!(p.c))); text_field("Firm", p.a); }"#,
        ],
    ] {
        let mut app = with_two_fields(code[0]);
        app.code = code[1];
        save!(app, { struct P { c: String, a: String, b: String } } None::<P>)
            .shows("Some(P { c: 'A', a: '', b: 'B' })")
            .is_calm();
    }
}

#[test]
fn a_control_that_is_bound_to_another_field_moves_no_data() {
    let mut app = with_two_fields(FORM);
    app.code = r#"fn f() { text_field("Street", p.b); text_field("Flat", p.a); }"#;
    save!(app, { struct P { a: String, b: String } } None::<P>).is_kept();

    let mut app = with_two_fields(r#"fn f() { text_field("Name", p.a); greet(p.a); }"#);
    app.code = r#"fn f() { text_field("Name", p.draft); greet(p.a); }"#;
    save!(app, { struct P { a: String, b: String, draft: String } } None::<P>)
        .shows("Some(P { a: 'A', b: 'B', draft: '' })")
        .is_calm();
}

#[test]
fn a_secret_follows_its_secure_field_or_goes_nowhere() {
    let secret = |code| {
        let mut app = with_two_fields(r#"fn f() { secure_field("Password", p.b); }"#);
        app.stored.as_mut().unwrap().secret = true;
        app.code = code;
        save!(app, { struct P { a: String, c: String, b: String } } None::<P>)
    };
    secret(r#"fn f() { secure_field("Password", p.c); text_field("Pass", p.b); }"#)
        .shows("Some(P { a: 'A', c: 'B', b: '' })");
    secret(r#"fn f() { secure_field("PIN", p.c); text_field("Pass", p.b); }"#)
        .shows("Some(P { a: 'A', c: '', b: '' })")
        .loses(&["b"]);
}

#[test]
fn a_field_with_another_name_and_another_caption_is_another_field() {
    let mut app = with_two_fields(FORM);
    app.code = r#"fn f() { text_field("Street", p.a); text_field("City", p.city); }"#;
    save!(app, { struct P { a: String, city: String } } None::<P>)
        .shows("Some(P { a: 'A', city: '' })")
        .loses(&["b"]);

    let mut app = with_two_fields(FORM);
    app.code = r#"fn f() { text_field("Street", p.a); text_field("Flat number", p.door); }"#;
    save!(app, { struct P { a: String, door: String } } None::<P>)
        .shows("Some(P { a: 'A', door: 'B' })")
        .is_a_guess();
}

#[test]
fn a_variant_whose_uses_were_deleted_was_not_renamed() {
    let mut app = App::new();
    app.code = "fn f() { add(P::Low); add(P::Mid); }";
    save!(app, { enum P { Low, Mid } } Vec::new(), then |all| all.extend([P::Low, P::Mid]));
    app.code = "fn f() { add(P::Low); }";
    save!(app, { enum P { Low, Blocked } } Vec::<P>::new()).shows("[Low]").loses(&["[1]"]);
}

#[test]
fn names_that_only_their_order_shows_to_be_shifted_stay_as_a_guess() {
    let mut app = App::new();
    app.code = "fn f() { [P::Mid, P::High]; }";
    save!(app, { enum P { Mid, High } } Vec::new(), then |all| all.push(P::High));
    app.code = "fn f() { [P::High, P::Urgent]; }";
    save!(app, { enum P { High, Urgent } } Vec::<P>::new())
        .shows("[High]")
        .says(Migrated, "`High` stays, though the names may have shifted")
        .is_a_guess();
}

#[test]
fn a_type_is_renamed_along_with_all_its_fields() {
    let mut app = with_two_fields(FORM);
    app.code = r#"fn f() { text_field("Street", q.road); text_field("Flat", q.door); }"#;
    save!(app, { struct Home { door: String, road: String } } None::<Home>)
        .shows("Some(Home { door: 'B', road: 'A' })")
        .is_calm();
}

#[test]
fn a_field_is_renamed_as_it_is_nested_or_made_generic() {
    let mut app = with_two_fields(FORM);
    app.code = r#"fn f() { text_field("Street", p.a); text_field("Flat", p.at.door); }"#;
    save!(app, { struct At { door: String } struct P { a: String, at: At } } None::<P>)
        .shows("Some(P { a: 'A', at: At { door: 'B' } })")
        .is_calm();

    let mut app = with_two_fields("fn f() { show(p.b); }");
    app.code = "fn f() { show(p.door); }";
    save!(app, { struct P<T> { a: String, door: T } } None::<P<String>>)
        .shows("Some(P { a: 'A', door: 'B' })")
        .is_calm();
}

#[test]
fn a_field_is_renamed_by_adding_one_switching_to_it_and_deleting_the_other() {
    let mut app = with_two_fields("fn f() { show(p.b); }");
    save!(app, { struct P { a: String, b: String, door: String } } None::<P>);
    app.code = "fn f() { show(p.door); }";
    save!(app, { struct P { a: String, b: String, door: String } } None::<P>).is_kept();
    save!(app, { struct P { a: String, door: String } } None::<P>)
        .shows("Some(P { a: 'A', door: 'B' })")
        .is_a_guess();
}

#[test]
fn an_id_has_a_reading_for_each_enum_that_may_have_written_it() {
    let readings = |before: &str, after: &str| {
        let mut app = App::new();
        let derived = |text: &str| text.replace("enum", "#[derive(Serialize, Deserialize)] enum");
        app.read(&derived(before));
        let stamp = app.types.stamp();
        app.read(&derived(after));
        let id = Value::Variant(s("Mon"), Box::new(Value::Int(1)));
        let ids = app.types.read_id(&id, stamp).map_or(vec![id], |readings| readings.ids);
        ids.iter().map(devhost_protocol::value::id_text).collect::<Vec<_>>()
    };
    let day = "enum Day { Mon(u8) }";
    assert_eq!(readings(day, "enum Day { Mon(u8), Tue }"), ["Mon(1)"]);
    assert_eq!(readings(day, "enum Day { Monday(u8) }"), ["Monday(1)"]);
    assert_eq!(readings(day, &format!("#[serde(rename_all = \"lowercase\")] {day}")), ["mon(1)"]);
    assert_eq!(
        readings(
            "enum A { Mon(u8) } enum B { Mon(u8) }",
            "enum A { Mon(u8) } enum B { Monday(u8) }"
        ),
        ["Mon(1)", "Monday(1)"]
    );
}
