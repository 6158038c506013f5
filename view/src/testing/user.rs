//! What a test does in place of a person. A `label` is one that [`TestApp::element`] finds.

use std::ops::Range;

use devhost_protocol::{ClientId, Element, ElementId, Event, Request};
use serde_json::{Value as Json, json};

use super::TestApp;

fn position_in(element: &Element, prop: &str, label: &str) -> Option<usize> {
    element.props.get(prop)?.as_array()?.iter().position(|known| known == label)
}

impl TestApp {
    /// Clicks a button or a link, or flips a toggle. Any text in its label finds it.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn lamp() -> impl View {
    ///     let lit = state(false);
    ///     vstack![toggle("Lamp", lit), text(format!("{lit}"))]
    /// }
    ///
    /// let mut app = TestApp::mount(lamp());
    /// app.click("Lamp");
    /// assert_eq!(app.texts(), ["true"]);
    /// ```
    #[track_caller]
    pub fn click(&mut self, label: &str) {
        let named = self.element(label);
        let is_labelled_by_views = |element: &&Element| element.props.contains_key("has_content");
        let control = self.tree.outwards(named).find(is_labelled_by_views).unwrap_or(named).id;
        self.click_on(control);
    }

    #[track_caller]
    pub(super) fn click_on(&mut self, id: ElementId) {
        let element = self.tree.get(id).expect("it was just found");
        match element.props.get("value").and_then(Json::as_bool) {
            Some(on) => self.send_to(element.id, "input", (!on).into()),
            None => self.send_to(element.id, "click", Json::Null),
        }
    }

    /// Replaces the text in a field.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn echo() -> impl View {
    ///     let words = state(String::new());
    ///     vstack![text_field("Words", words), text(words.get())]
    /// }
    ///
    /// let mut app = TestApp::mount(echo());
    /// app.type_text("Words", "Hello");
    /// assert_eq!(app.texts(), ["Hello"]);
    /// ```
    #[track_caller]
    pub fn type_text(&mut self, label: &str, text: &str) {
        self.send(label, "input", text);
    }

    /// Sends any event, with its value, to the element that has this label.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn volume() -> impl View {
    ///     let level = state(0.0);
    ///     vstack![slider("Volume", level, 0.0..=1.0), text(format!("{level}"))]
    /// }
    ///
    /// let mut app = TestApp::mount(volume());
    /// app.send("Volume", "input", 0.5);
    /// assert_eq!(app.texts(), ["0.5"]);
    /// ```
    #[track_caller]
    pub fn send(&mut self, label: &str, event: &str, value: impl Into<Json>) {
        self.send_to(self.element(label).id, event, value.into());
    }

    /// Sends an event whose value is written as JSON.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let mut app = TestApp::mount(list(0..1000, |n| *n, |n| text(n.to_string())));
    /// app.send_json(&app.nth_of_kind("list", 0), "viewport", r#"{"start": 7, "end": 8}"#);
    /// assert_eq!(app.texts(), ["7"]);
    /// ```
    #[track_caller]
    pub fn send_json(&mut self, label: &str, event: &str, json: &str) {
        self.send(label, event, json.parse::<Json>().expect("the value is not JSON"));
    }

    /// Presses Enter in a field that has [`on_submit`](crate::InputModifiers::on_submit), or is in a
    /// view that has.
    #[track_caller]
    pub fn submit(&mut self, label: &str) {
        self.send_to(self.listener(self.element(label), "submit"), "submit", Json::Null);
    }

    /// Closes a sheet or an alert, as Escape does.
    #[track_caller]
    pub fn dismiss(&mut self, label: &str) {
        self.send(label, "dismiss", ());
    }

    /// Chooses one of a picker's options.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn order() -> impl View {
    ///     let ounces = state(8);
    ///     vstack![picker("Size", ounces, [(8, "Small"), (16, "Large")]), text(format!("{ounces}"))]
    /// }
    ///
    /// let mut app = TestApp::mount(order());
    /// app.choose("Size", "Large");
    /// assert_eq!(app.texts(), ["16"]);
    /// ```
    #[track_caller]
    pub fn choose(&mut self, label: &str, option: &str) {
        let picker = self.element(label);
        let Some(index) = position_in(picker, "options", option) else {
            panic!("{option:?} is no option of: {picker}");
        };
        self.send_to(picker.id, "input", index.into());
    }

    /// Sends an event to an element that was found some other way, or has since gone.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let mut app = TestApp::mount(button("Go", || ()));
    /// let first = app.elements().next().unwrap().id;
    /// app.send_to(first, "click", ().into());
    /// ```
    #[track_caller]
    pub fn send_to(&mut self, element: ElementId, event: &str, value: Json) {
        self.request(Request::Event(Event {
            client: ClientId(0),
            element,
            name: event.into(),
            value,
        }));
    }

    /// Selects the tab that has this label.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn pages() -> impl View {
    ///     let page = state(0);
    ///     tab_view(page, [tab("One", text("1")), tab("Two", text("2"))])
    /// }
    ///
    /// let mut app = TestApp::mount(pages());
    /// app.select_tab("Two");
    /// assert_eq!(app.texts(), ["2"]);
    /// ```
    #[track_caller]
    pub fn select_tab(&mut self, label: &str) {
        let with_index =
            |element: &Element| Some((element.id, position_in(element, "tabs", label)?));
        let Some((element, index)) = self.elements().find_map(with_index) else {
            panic!("no tab is labelled {label:?} in:\n{}", self.tree);
        };
        self.send_to(element, "input", index.into());
    }

    /// Scrolls the first list or table so that these rows are in view.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let mut app = TestApp::mount(list(0..1000, |n| *n, |n| text(n.to_string())));
    /// app.scroll(998..1000);
    /// assert_eq!(app.texts(), ["998", "999"]);
    /// ```
    #[track_caller]
    pub fn scroll(&mut self, rows: Range<usize>) {
        let Some(list) = self.elements().find(|element| matches!(&*element.kind, "list" | "table"))
        else {
            panic!("there is no list in:\n{}", self.tree);
        };
        self.scroll_in(&super::labels::of(list), rows);
    }

    /// Scrolls one of several lists or tables.
    #[track_caller]
    pub fn scroll_in(&mut self, list: &str, rows: Range<usize>) {
        self.send(list, "viewport", json!({"start": rows.start, "end": rows.end}));
    }
}
