//! Fields for numbers and dates.

use devhost_view::{TestApp, prelude::*};

#[view]
fn fields() -> impl View {
    let byte = state(7_u8);
    let ratio = state(0.5_f32);
    let day = state(CalendarDate::new(2027, 3, 26));
    vstack![
        number_field("Byte", byte),
        number_field("Ratio", ratio),
        date_picker("Day", day),
        text(format!("{byte} {ratio} {:?}", day.get().map(|day| day.to_string()))),
    ]
}

#[test]
fn what_is_not_a_value_of_the_type_changes_nothing() {
    let mut app = TestApp::mount(fields());
    let wrong = [
        ("Byte", "256 -1 1.5 x"),
        ("Ratio", "NaN inf 1e39"),
        ("Day", "2027-02-29 26.03.2027 0000-01-01"),
    ];
    for (field, texts) in wrong {
        texts.split(' ').for_each(|text| app.type_text(field, text));
    }
    assert_eq!(app.texts(), ["7 0.5 Some(\"2027-03-26\")"]);
}

#[test]
fn values_are_set_and_an_optional_date_is_cleared() {
    let mut app = TestApp::mount(fields());
    app.type_text("Byte", "255");
    app.type_text("Ratio", "-0.1");
    app.send("Day", "input", ());
    assert_eq!(app.texts(), ["255 -0.1 None"]);
}

#[test]
fn a_date_picker_of_something_else_warns() {
    let app = TestApp::mount(date_picker("Day", Binding::constant(3)));
    assert!(app.warnings()[0].message.starts_with("`date_picker` cannot set a `i32`"));
}
