//! What a test does in place of a person. Elements are found by their label, or else their text.

use std::ops::Range;

use devhost_protocol::{ClientId, Element, ElementId, Event, Request};
use serde_json::{Value as Json, json};

use super::TestApp;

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
        let control = self.outwards(named).find(is_labelled_by_views).unwrap_or(named).id;
        self.click_on(control);
    }

    /// An element and those around it, nearest first.
    pub(super) fn outwards<'a>(&'a self, from: &'a Element) -> impl Iterator<Item = &'a Element> {
        std::iter::successors(Some(from), |element| self.tree.get(element.parent))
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
        let with_index = |element: &Element| {
            let labels = element.props.get("tabs")?.as_array()?;
            Some((element.id, labels.iter().position(|tab| tab == label)?))
        };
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
        self.send_to(list.id, "viewport", json!({"start": rows.start, "end": rows.end}));
    }
}
