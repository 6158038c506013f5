//! The page of one place.

use devhost_view::prelude::*;

use crate::editor::editor;
use crate::place::{Kind, Place};

const FEET_IN_A_METRE: f64 = 3.280_84;

#[view]
pub fn detail(place: Binding<Place>) -> impl View {
    let editing = state(false);
    let in_feet = app_storage("heights in feet", false);
    let Place { name, country, kind, metres, notes, favourite, visited, .. } = place.get();
    let height = match in_feet.get() {
        true => format!("{:.0} ft", f64::from(metres) * FEET_IN_A_METRE),
        false => format!("{metres} m"),
    };

    scroll_view(vstack![
        landscape(kind).height(180),
        form((
            text(notes),
            section(
                "Facts",
                (
                    fact(label("Country", "globe"), country),
                    fact(label("Height", "ruler"), height),
                    fact(
                        label("Visited", "calendar"),
                        visited.map_or("Not yet".into(), |day| day.to_string())
                    ),
                )
            ),
            section("", toggle(label("Heights in feet", "footprints"), in_feet)),
        ))
        .padding(16)
        .max_width(640),
    ])
    .navigation_title(name)
    .toolbar((
        button(
            label(
                if favourite { "Unstar" } else { "Star" },
                if favourite { "star.fill" } else { "star" },
            ),
            move || field!(place.favourite).set(!favourite),
        ),
        button(label("Edit place", "pencil"), move || editing.set(true)).keyboard_shortcut("mod+e"),
    ))
    .sheet("Edit", editing, move || editor(place.get(), move |edited| place.set(edited)))
}

fn fact(name: impl View, value: String) -> impl View {
    hstack![name, spacer(), text(value).foreground(Color::SECONDARY)].accessibility_element()
}

#[view]
fn landscape(kind: Kind) -> impl View {
    let sky = [kind.color().opacity(0.1), kind.color().opacity(0.45)];
    let ridge = match kind {
        Kind::Mountain => {
            path().lines([(0.0, 34.0), (24.0, 18.0), (36.0, 26.0), (55.0, 6.0), (100.0, 36.0)])
        }
        Kind::Water => path().move_to(0, 28).line_to(100, 28),
        Kind::Desert => path().move_to(0, 32).quad_curve_to(100, 34, Point { x: 60.0, y: 8.0 }),
    };

    ridge
        .line_to(100, 40)
        .line_to(0, 40)
        .close()
        .view_box(100, 40)
        .fill(kind.color())
        .background(linear_gradient(sky, Alignment::Top, Alignment::Bottom))
}

#[preview("Detail")]
fn sample() -> impl View {
    let place = state(crate::place::samples().remove(0));
    detail(place.binding())
}
