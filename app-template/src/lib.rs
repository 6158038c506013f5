//! Click and type in the browser, then edit this file and save. Your state stays.

use devhost_view::prelude::*;
use serde::{Deserialize, Serialize};

devhost_view::app!(root);

#[view]
fn root() -> impl View {
    form((
        // Change these words: that needs no compiler, so the page follows at once.
        text("My first app").font(Font::LargeTitle),
        section(
            "Today",
            group![
                // Swap these two lines: each count follows its label.
                counter("Coffees".into()),
                counter("Teas".into()),
            ],
        ),
        section("Profile", profile()),
        section("Basket", basket()),
    ))
    .padding(24)
}

#[view]
fn counter(label: String) -> impl View {
    // Change the 0. `tracked` takes that as a wish to see the new value, and can undo it.
    let count = state(0);

    hstack![
        text(format!("{label}: {count}")).monospaced_digit(),
        spacer(),
        button("Add", move || count.update(|n| *n += 1)),
    ]
}

#[view]
fn profile() -> impl View {
    // Fill in both fields, then swap these two lines. The report compares the keyings:
    // `tracked` keeps both values, `ordinal` crosses them, and `source-location` resets them.
    let name = state(String::new());
    let bio = state(String::new());
    let shout = state(false);

    form(group![
        text_field("Name", name),
        text_field("Bio", bio),
        toggle("Shout", shout),
        if name.with(String::is_empty) {
            text("Who are you?").foreground(Color::SECONDARY)
        } else if shout.get() {
            text(format!("HELLO, {}!", name.get().to_uppercase()))
        } else {
            text(format!("Hello, {name}"))
        },
    ])
}

// Add a field here. The stored fruit is migrated, and the report names the field.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Fruit {
    id: u32,
    name: String,
}

impl Fruit {
    fn new(id: u32) -> Self {
        let names = ["Apples", "Pears", "Plums", "Figs", "Limes"];
        let name = names[id as usize % names.len()].into();
        Self { id, name }
    }
}

#[view]
fn basket() -> impl View {
    let fruit = state(vec![Fruit::new(0), Fruit::new(1)]);

    form((
        // Comment this line out, save, and bring it back: the rows are parked, then restored.
        for_each(fruit.get(), |fruit| fruit.id, |fruit| row(fruit.name)),
        hstack![
            button("More fruit", move || {
                fruit.update(|all| all.push(Fruit::new(all.len() as u32)))
            }),
            button("Reverse", move || fruit.update(|all| all.reverse())),
        ],
    ))
}

#[view]
fn row(name: String) -> impl View {
    // Each row owns this, so it follows its row when the list is reversed.
    let kilos = state(1.0);

    hstack![
        slider(&name, kilos, 0.0..=5.0),
        text(format!("{:.1} kg", kilos.get())).monospaced_digit(),
    ]
}

// Each of these appears in the workbench's sidebar, and has state of its own.
#[preview("Profile form")]
fn profile_form() -> impl View {
    profile().padding(24)
}

#[preview("Fruit basket")]
fn fruit_basket() -> impl View {
    basket().padding(24)
}

#[preview("Long label")]
fn long_label() -> impl View {
    counter("Double espressos with oat milk and cinnamon".into()).padding(24)
}

#[cfg(test)]
mod tests {
    use devhost_view::TestApp;

    #[test]
    fn a_name_is_greeted() {
        let mut app = TestApp::mount(super::profile());
        app.type_text("Name", "Sam");
        assert_eq!(app.texts(), ["Hello, Sam"]);
    }
}
