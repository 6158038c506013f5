//! What a test does in place of the browser: addresses, keys, files and the clipboard.

use devhost_protocol::{BrowserAction, Element};
use serde_json::{Value as Json, json};

use super::TestApp;
use crate::base64;
use crate::modifiers::shortcut;

fn file(name: &str, content: &[u8]) -> Json {
    json!({"name": name, "data": base64::encode(content)})
}

impl TestApp {
    #[track_caller]
    fn first(&self, kind: &str) -> &Element {
        self.element(&self.nth_of_kind(kind, 0))
    }

    /// The first navigation stack's part of the page's address.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn shelf() -> impl View {
    ///     let path = state(Vec::<u32>::new());
    ///     navigation_stack(path, text("Shelf"), |volume| text(format!("Volume {volume}")))
    /// }
    ///
    /// let mut app = TestApp::mount(shelf());
    /// app.open_address("/2/7");
    /// app.go_back();
    /// assert_eq!(app.address(), "/2");
    /// ```
    #[track_caller]
    pub fn address(&self) -> String {
        let pages = self.tree.children(self.first("navigation_stack").id).iter();
        let segments =
            pages.filter_map(|page| self.tree.get(*page)?.props.get("address")?.as_str());
        format!("/{}", segments.collect::<Vec<_>>().join("/"))
    }

    /// Goes to an [`address`](Self::address). A bad one leads to the root page.
    #[track_caller]
    pub fn open_address(&mut self, address: &str) {
        let segments: Vec<_> = address.split('/').filter(|segment| !segment.is_empty()).collect();
        self.send_to(self.first("navigation_stack").id, "open", segments.into());
    }

    /// Leaves the top page of the first navigation stack.
    #[track_caller]
    pub fn go_back(&mut self) {
        let stack = self.first("navigation_stack").id;
        self.send_to(stack, "back", self.tree.children(stack).len().saturating_sub(2).into());
    }

    /// Presses a [`keyboard_shortcut`](crate::InputModifiers::keyboard_shortcut). Of several views
    /// that have it, the last is on top.
    #[track_caller]
    pub fn press(&mut self, keys: &str) {
        let spelt = Json::from(shortcut::spell(keys));
        let Some(view) =
            self.elements().filter(|it| it.modifier("shortcut") == Some(&spelt)).last()
        else {
            panic!("nothing has the shortcut {keys:?} in:\n{}", self.tree);
        };
        let is_control =
            |it: &&Element| matches!(&*it.kind, "button" | "toggle" | "navigation_link");
        let control = std::iter::once(view).chain(self.tree.descendants(view.id)).find(is_control);
        self.click_on(control.unwrap_or(view).id);
    }

    /// Gives a file to a [`file_importer`](crate::file_importer).
    #[track_caller]
    pub fn choose_file(&mut self, label: &str, name: &str, content: impl AsRef<[u8]>) {
        self.send(label, "file", file(name, content.as_ref()));
    }

    /// Drops a file on the last view with [`on_drop`](crate::InputModifiers::on_drop).
    #[track_caller]
    pub fn drop_file(&mut self, name: &str, content: impl AsRef<[u8]>) {
        let Some(target) = self.elements().filter(|it| it.modifier("drop").is_some()).last() else {
            panic!("nothing has `on_drop` in:\n{}", self.tree);
        };
        self.send_to(target.id, "drop", file(name, content.as_ref()));
    }

    /// Dispatches an event from a [`custom_element`](crate::custom_element).
    #[track_caller]
    pub fn raise(&mut self, label: &str, event: &str, detail: impl serde::Serialize) {
        self.send(label, "custom", json!({"name": event, "detail": detail}));
    }

    /// Gives the first [`geometry_reader`](crate::geometry_reader) this size.
    #[track_caller]
    pub fn resize(&mut self, width: u32, height: u32) {
        let size = json!({"width": width, "height": height});
        self.send_to(self.first("geometry_reader").id, "resize", size);
    }

    /// What the last step asked of the browser, as by [`open_url`](crate::open_url).
    pub fn browser_actions(&self) -> &[BrowserAction] {
        &self.step.frame.browser_actions
    }

    fn asked(&self, name: &'static str) -> impl Iterator<Item = &Json> {
        self.browser_actions().iter().filter(move |it| it.name == name).map(|action| &action.value)
    }

    /// What the last step gave to [`copy_to_clipboard`](crate::copy_to_clipboard).
    pub fn clipboard(&self) -> Option<&str> {
        self.asked("copy_to_clipboard").last()?.as_str()
    }

    /// The name and the content of each [`download`](crate::download) of the last step.
    pub fn downloads(&self) -> Vec<(String, Vec<u8>)> {
        let read = |file: &Json| {
            Some((file["name"].as_str()?.into(), base64::decode(file["data"].as_str()?)?))
        };
        self.asked("download").filter_map(read).collect()
    }
}
