//! 7GUIs 6: drawing, with a dialog and undo. A whole visit to the dialog is one step to undo.

use devhost_view::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Disc {
    center: Point,
    diameter: f64,
}

#[derive(Default, Serialize, Deserialize)]
struct Drawing {
    discs: Vec<Disc>,
    past: Vec<Vec<Disc>>,
    future: Vec<Vec<Disc>>,
}

impl Drawing {
    fn change(&mut self, change: impl FnOnce(&mut Vec<Disc>)) {
        let before = self.discs.clone();
        change(&mut self.discs);
        if self.discs != before {
            self.past.push(before);
            self.future.clear();
        }
    }

    fn undo(&mut self) {
        if let Some(discs) = self.past.pop() {
            self.future.push(std::mem::replace(&mut self.discs, discs));
        }
    }

    fn redo(&mut self) {
        if let Some(discs) = self.future.pop() {
            self.past.push(std::mem::replace(&mut self.discs, discs));
        }
    }

    /// Of the discs that cover a point, the one whose centre is nearest.
    fn disc_at(&self, point: Point) -> Option<usize> {
        let distance = |disc: &Disc| (disc.center.x - point.x).hypot(disc.center.y - point.y);
        (self.discs.iter().enumerate())
            .filter(|(_, disc)| distance(disc) <= disc.diameter / 2.0)
            .min_by(|(_, a), (_, b)| distance(a).total_cmp(&distance(b)))
            .map(|(index, _)| index)
    }
}

#[view]
pub fn drawer() -> impl View {
    let drawing = state(Drawing::default());
    let hovered = state(None::<usize>);
    let adjusted = state(None::<usize>);
    let diameter = state(0.0);

    let tap = move |center| match drawing.with(|drawing| drawing.disc_at(center)) {
        Some(index) => {
            adjusted.set(Some(index));
            diameter.set(drawing.with(|drawing| drawing.discs[index].diameter));
        }
        None => drawing.update(|d| d.change(|discs| discs.push(Disc { center, diameter: 40.0 }))),
    };
    let finish_adjusting = move |_| {
        if let Some(index) = adjusted.get() {
            drawing.update(|d| d.change(|discs| discs[index].diameter = diameter.get()));
        }
        adjusted.set(None);
    };
    let draw = |(index, disc): (usize, Disc)| {
        let size = if adjusted.get() == Some(index) { diameter.get() } else { disc.diameter };
        let is_selected = adjusted.get().or(hovered.get()) == Some(index);
        circle()
            .fill(if is_selected { Color::ACCENT.opacity(0.3) } else { Color::CLEAR })
            .stroke(Color::ACCENT, 2)
            .frame(size, size)
            .position(disc.center.x, disc.center.y)
    };
    let discs = drawing.with(|drawing| drawing.discs.clone());

    vstack![
        hstack![
            button("Undo", move || drawing.update(Drawing::undo))
                .disabled(drawing.with(|drawing| drawing.past.is_empty())),
            button("Redo", move || drawing.update(Drawing::redo))
                .disabled(drawing.with(|drawing| drawing.future.is_empty())),
            spacer(),
            text("Click to add a circle. Click a circle to resize it.")
                .foreground(Color::SECONDARY),
        ],
        zstack![Color::SURFACE, for_each(discs.into_iter().enumerate(), |(index, _)| *index, draw)]
            .corner_radius(12)
            .on_tap_gesture_at(tap)
            .on_continuous_hover(move |pointer| {
                hovered.set(pointer.and_then(|point| drawing.with(|d| d.disc_at(point))))
            })
            .accessibility_label("Canvas"),
    ]
    .sheet(
        "Adjust the circle",
        Binding::new(move || adjusted.get().is_some(), finish_adjusting),
        move || slider("Diameter", diameter, 10.0..=200.0).step(1),
    )
}
