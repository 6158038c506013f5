//! 7GUIs 2: two fields that convert into each other. Text that is no number leaves the other alone.

use devhost_view::prelude::*;

#[view]
pub fn converter() -> impl View {
    let celsius = state(String::new());
    let fahrenheit = state(String::new());

    hstack![
        text_field("Celsius", linked(celsius, fahrenheit, |c| c * 9.0 / 5.0 + 32.0)),
        text("="),
        text_field("Fahrenheit", linked(fahrenheit, celsius, |f| (f - 32.0) * 5.0 / 9.0)),
    ]
}

/// A binding to `own` that also writes the converted number to `other`.
fn linked(own: State<String>, other: State<String>, convert: fn(f64) -> f64) -> Binding<String> {
    Binding::new(
        move || own.get(),
        move |typed| {
            if let Some(degrees) = typed.trim().parse().ok().filter(|n: &f64| n.is_finite()) {
                let rounded = (convert(degrees) * 100.0).round() / 100.0;
                other.set(rounded.to_string());
            }
            own.set(typed);
        },
    )
}
