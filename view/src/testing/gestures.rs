//! What a test does with the pointer. A gesture goes to the nearest view that takes it, from the
//! target outwards.

use devhost_protocol::{Element, ElementId};
use serde_json::{Value as Json, json};

use super::TestApp;

fn point((x, y): (f64, f64)) -> Json {
    json!({"x": x, "y": y})
}

impl TestApp {
    #[track_caller]
    pub(super) fn listener(&self, inner: &Element, event: &str) -> ElementId {
        let Some(found) = self.tree.outwards(inner).find(|it| it.modifier(event).is_some()) else {
            panic!("nothing takes a `{event}` at {inner} in:\n{}", self.tree);
        };
        found.id
    }

    /// Taps a view, so far from its top left corner.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let map = vstack![text("Map")].on_tap_gesture_at(|at| copy_to_clipboard(at.x.to_string()));
    /// let mut app = TestApp::mount(map);
    /// app.tap("Map", (12.0, 8.0));
    /// assert_eq!(app.clipboard(), Some("12"));
    /// ```
    #[track_caller]
    pub fn tap(&mut self, label: &str, at: (f64, f64)) {
        self.send_to(self.listener(self.element(label), "tap"), "tap", point(at));
    }

    /// Taps a view that has [`on_double_tap_gesture`](crate::InputModifiers::on_double_tap_gesture).
    #[track_caller]
    pub fn double_tap(&mut self, label: &str) {
        self.send_to(self.listener(self.element(label), "double_tap"), "double_tap", Json::Null);
    }

    /// Moves the pointer onto a view that has [`on_hover`](crate::InputModifiers::on_hover), or off it.
    #[track_caller]
    pub fn hover(&mut self, label: &str, is_over: bool) {
        self.send_to(self.listener(self.element(label), "hover"), "hover", is_over.into());
    }
}
