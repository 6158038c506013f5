//! 7GUIs 3: a form whose controls constrain one another.

use devhost_view::prelude::*;

#[view]
pub fn booker() -> impl View {
    let returning = state(false);
    let depart = state(String::from("27.03.2027"));
    let back = state(String::from("27.03.2027"));
    let booked = state(false);

    let is_valid = match (date(&depart.get()), date(&back.get())) {
        (Some(depart), Some(back)) if returning.get() => depart <= back,
        (depart, _) => depart.is_some() && !returning.get(),
    };
    let confirmation = if returning.get() {
        format!("You leave on {depart} and return on {back}.")
    } else {
        format!("You have a one-way flight on {depart}.")
    };

    form((
        picker("Flight", returning, [(false, "One-way"), (true, "Return")]),
        date_field("Depart", depart.binding(), true),
        date_field("Return", back.binding(), returning.get()),
        button("Book", move || booked.set(true))
            .button_style(ButtonStyle::BorderedProminent)
            .disabled(!is_valid),
    ))
    .width(300)
    .alert("Booked", confirmation, booked, || ())
}

#[view]
fn date_field(label: &str, typed: Binding<String>, enabled: bool) -> impl View {
    let is_wrong = enabled && date(&typed.get()).is_none();

    vstack![
        text_field(label, typed)
            .foreground(if is_wrong { Color::RED } else { Color::PRIMARY })
            .disabled(!enabled),
        if is_wrong {
            text("Write a date as day.month.year").font(Font::Footnote).foreground(Color::RED)
        },
    ]
    .alignment(Alignment::Leading)
    .spacing(4)
}

/// Year, month and day, in the order that compares them.
fn date(typed: &str) -> Option<(u32, u32, u32)> {
    let parts: Option<Vec<u32>> = typed.trim().split('.').map(|part| part.parse().ok()).collect();
    let [day, month, year] = parts?[..] else {
        return None;
    };
    let days = match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return None,
    };
    (1..=days).contains(&day).then_some((year, month, day))
}

#[preview("Booking")]
fn booking() -> impl View {
    booker().padding(24)
}

#[preview("Wrong date")]
fn wrong_date() -> impl View {
    let typed = state(String::from("31.02.2027"));

    date_field("Depart", typed.binding(), true).padding(24)
}
