//! What each control shows, and what its events do to the state behind it.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::Question;
use serde_json::{Value as Json, json};

fn value(app: &TestApp, label: &str) -> Json {
    app.element(label).props.get("value").cloned().unwrap_or_default()
}

#[test]
fn containers_hold_the_members_of_their_content() {
    let app = TestApp::mount(form((
        section("Prices", grid((grid_row((text("Tea"), text("2"))), divider()))),
        scroll_view((link("Home", "https://example.com"), spacer())).axes(Axes::Both),
    )));
    let expected = r#"form
  section "Prices"
    grid
      grid_row
        text "Tea"
        text "2"
      divider
  scroll_view axes="both"
    link "Home" url="https://example.com"
    spacer
"#;
    assert_eq!(app.tree(), expected);
}

#[test]
fn pictures_describe_themselves() {
    let app = TestApp::mount((
        image("Logo", "logo.svg").scaled_to_fit(),
        rounded_rectangle(4).fill(Color::RED.opacity(0.5)).stroke(Color::rgb(1, 2, 3), 2),
        Color::TEAL,
    ));
    let expected = r#"image "Logo" content_mode="fit" source="logo.svg"
shape corner_radius=4.0 fill=["red",0.5] line_width=2.0 shape="rectangle" stroke=[1,2,3,1.0]
color fill="teal"
"#;
    assert_eq!(app.tree(), expected);
}

#[test]
fn progress_stays_between_nothing_and_all() {
    let app =
        TestApp::mount((progress("Over", 1.5), progress("NaN", f64::NAN), progress("Busy", None)));
    assert_eq!(
        ["Over", "NaN", "Busy"].map(|bar| value(&app, bar)),
        [json!(1.0), Json::Null, Json::Null]
    );
}

#[test]
fn only_a_secure_field_marks_its_slot_as_secret() {
    #[view]
    fn sign_in() -> impl View {
        let notes = state(String::new());
        let password = state(String::new());
        (text_editor("Notes", notes), secure_field("Password", password))
    }
    let app = TestApp::mount(sign_in());
    let secrets = app.questions().iter().filter_map(|question| match question {
        Question::Secret(slot) => Some(slot.ordinal),
        _ => None,
    });
    assert_eq!(secrets.collect::<Vec<_>>(), [1]);
}

#[test]
fn a_secret_is_marked_where_only_a_setter_puts_it() {
    #[view]
    fn sign_in() -> impl View {
        let hint = state(String::new());
        let login = state((1, None::<String>));
        let shown = login.get().1.unwrap_or_default();
        let set = move |typed: String| {
            hint.set("a little short".into());
            login.set((1, Some(typed)));
        };
        secure_field("Password", Binding::new(move || shown.clone(), set))
    }
    let mut app = TestApp::mount(sign_in());
    app.type_text("Password", "a");
    let secrets = app.questions().iter().filter_map(|question| match question {
        Question::Secret(slot) => Some(slot.ordinal),
        _ => None,
    });
    assert_eq!(secrets.collect::<Vec<_>>(), [1]);
}

#[test]
fn a_picker_sets_the_value_of_the_chosen_option_and_ignores_any_other_index() {
    #[view]
    fn chooser() -> impl View {
        let choice = state(None);
        picker("Pet", choice, [(Some('c'), "Cat"), (Some('d'), "Dog")])
    }
    let mut app = TestApp::mount(chooser());
    assert_eq!(value(&app, "Pet"), Json::Null);
    app.send("Pet", "input", 1);
    assert!(app.bodies_run().is_empty());
    for index in [json!(2), json!(-1), json!("0")] {
        app.send("Pet", "input", index);
    }
    app.reload();
    assert_eq!(value(&app, "Pet"), 1);
}

#[test]
fn a_slider_keeps_its_number_whole_and_in_range() {
    #[view]
    fn dial() -> impl View {
        let level = state(5_u8);
        (slider("Level", level, 1..=10), text(format!("{level}")))
    }
    let mut app = TestApp::mount(dial());
    assert_eq!(app.element("Level").props["step"], 1.0);
    for (sent, shown) in
        [(json!(6.7), "7"), (json!(900), "10"), (json!(-3), "1"), (json!("4"), "1")]
    {
        app.send("Level", "input", sent);
        assert_eq!(app.texts(), [shown]);
    }
}

#[test]
fn a_stepper_counts_in_clean_decimals_and_stops_at_its_bounds() {
    #[view]
    fn dose() -> impl View {
        let grams = state(0.0);
        (stepper("Grams", grams, 0.0..=0.35).step(0.1), text(format!("{grams}")))
    }
    let mut app = TestApp::mount(dose());
    app.send("Grams", "decrement", ());
    for expected in ["0.1", "0.2", "0.3", "0.35"] {
        app.send("Grams", "increment", ());
        assert_eq!(app.texts(), [expected]);
    }
}

#[view]
fn floor(number: u32) -> impl View {
    let knocks = state(0);
    (
        text(format!("{number}: {knocks}")),
        button(format!("Knock on {number}"), move || knocks.update(|n| *n += 1)),
        navigation_link(format!("Leave {number}"), number + 1),
    )
}

#[view]
fn building() -> impl View {
    let path = state(Vec::<u32>::new());
    navigation_stack(path, floor(0), floor)
}

#[test]
fn a_covered_page_keeps_its_state_and_a_page_that_is_left_loses_it() {
    let mut app = TestApp::mount(building());
    for label in ["Knock on 0", "Leave 0", "Knock on 1"] {
        app.click(label);
    }
    app.reload();
    assert_eq!(app.texts(), ["0: 1", "1: 1"]);

    let stack = app.elements().next().unwrap().id;
    app.send_to(stack, "back", json!(0));
    assert_eq!(app.texts(), ["0: 1"]);
    app.click("Leave 0");
    assert_eq!(app.texts(), ["0: 1", "1: 0"]);
}

#[test]
fn a_second_click_on_a_link_pushes_nothing() {
    let mut app = TestApp::mount(building());
    app.click("Leave 0");
    app.click("Leave 0");
    assert_eq!(app.texts(), ["0: 0", "1: 0"]);
}

#[test]
fn a_link_with_no_stack_of_its_type_says_so() {
    let mut app = TestApp::mount(navigation_link("Lost", 1_i64));
    app.click("Lost");
    assert!(app.warnings()[0].message.contains("path of `i64`"));
}
