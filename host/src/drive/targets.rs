//! What a person could act on, by which names, and the event that the page would then send.

use devhost_protocol::Element;
use serde_json::{Value as Json, json};

use super::screen::{Obstacle, Screen, flag, has_layer, is, items, layers, number, text};

pub const FIELDS: [&str; 8] = [
    "text_field",
    "secure_field",
    "search_field",
    "text_editor",
    "number_field",
    "date_picker",
    "slider",
    "stepper",
];

const BUTTONS: [&str; 7] =
    ["button", "navigation_link", "toggle", "link", "menu_button", "edit_button", "file_importer"];

/// As in `TestApp`, a label wins over a text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Label,
    Text,
    /// A prompt, a tooltip or the name of an icon.
    Hint,
}

pub struct Target<'a> {
    pub element: &'a Element,
    /// Its element's kind, or the part of that which it is, such as `tab`.
    pub kind: &'a str,
    /// The best first.
    pub names: Vec<(Rank, String)>,
    pub obstacle: Option<Obstacle>,
    /// What a click on it sends. With none, the app hears nothing of that.
    pub click: Option<(&'static str, Json)>,
}

impl Target<'_> {
    pub fn label(&self) -> &str {
        self.names.first().map_or("", |(_, name)| name)
    }

    pub fn rank(&self, label: &str) -> Option<Rank> {
        self.names.iter().find(|(_, name)| name == label).map(|(rank, _)| *rank)
    }
}

impl Screen {
    pub fn of_kinds(&self, kinds: &[&str]) -> Vec<Target<'_>> {
        let elements = self.tree.elements().filter(|element| is(element, kinds));
        elements.map(|it| Target { obstacle: self.obstacle(it), ..self.whole(it, None) }).collect()
    }

    pub fn clickable(&self) -> Vec<Target<'_>> {
        let own = |element| self.click_on(element).into_iter().chain(self.parts(element));
        self.tree.elements().flat_map(own).collect()
    }

    pub fn double_tappable(&self) -> Vec<Target<'_>> {
        let elements = self.tree.elements().filter(|element| has_layer(element, "double_tap"));
        elements.map(|element| self.whole(element, Some(("double_tap", corner())))).collect()
    }

    fn click_on<'a>(&'a self, element: &'a Element) -> Option<Target<'a>> {
        let click = match element.kind.as_str() {
            "button" | "navigation_link" => Some(("click", Json::Null)),
            "toggle" => Some(("input", (!flag(element, "value")).into())),
            _ if is(element, &BUTTONS) => None,
            _ if element.props.contains_key("selected") => {
                Some(("select", (!(flag(element, "several") && flag(element, "selected"))).into()))
            }
            _ if has_layer(element, "tap") => Some(("tap", corner())),
            _ => return None,
        };
        Some(self.whole(element, click))
    }

    /// The controls that the page draws for an element, which the tree has no elements for.
    pub fn parts<'a>(&'a self, element: &'a Element) -> Vec<Target<'a>> {
        let part = |kind, name: &str, event, value: Json| Target {
            element,
            kind,
            names: vec![(Rank::Text, name.into())],
            obstacle: self.obstacle_to_click(element),
            click: Some((event, value)),
        };
        let choices = |kind, prop| {
            let names = items(element, prop).iter().map(|name| name.as_str().unwrap_or_default());
            names.enumerate().map(|(at, name)| part(kind, name, "input", at.into())).collect()
        };
        let button = |name: &str, event| part("button", name, event, Json::Null);
        let label = element.name().unwrap_or_default();
        match element.kind.as_str() {
            "tab_view" => choices("tab", "tabs"),
            "picker" => choices("option", "options"),
            "stepper" => {
                let step = |verb, event, limit, past| {
                    let mut button = button(&format!("{verb} {label}"), event);
                    let both = number(element, "value").zip(number(element, limit));
                    let is_at_limit = both.is_some_and(|(now, it)| now == it || (now > it) == past);
                    button.obstacle = button.obstacle.or(is_at_limit.then_some(Obstacle::Disabled));
                    button
                };
                vec![
                    step("Decrease", "decrement", "min", false),
                    step("Increase", "increment", "max", true),
                ]
            }
            "table" => (items(element, "columns").iter())
                .filter(|column| column["sortable"] == true)
                .filter_map(|column| column["title"].as_str())
                .map(|title| part("heading", title, "sort", title.into()))
                .collect(),
            "alert" if self.children(element).next().is_none() => vec![button("OK", "dismiss")],
            "sheet" if self.has_close_button(element) => vec![button("Close", "dismiss")],
            "navigation_stack" => (self.children(element).count().checked_sub(2))
                .map(|depth| part("button", "Back", "back", depth.into()))
                .into_iter()
                .collect(),
            _ if flag(element, "deletable") => {
                let says =
                    |it: &&Element| is(it, &["text", "label"]) || it.props.contains_key("label");
                let words = self.tree.descendants(element.id).filter(says).find_map(Element::name);
                vec![button(&format!("Delete {}", words.unwrap_or("row")), "delete")]
            }
            _ => Vec::new(),
        }
    }

    /// Whether only its own buttons may close a sheet.
    pub fn keeps_open(&self, sheet: &Element) -> bool {
        let mut inner = self.tree.descendants(sheet.id).flat_map(|it| layers(it, "keeps_open"));
        flag(sheet, "keeps_open") || inner.any(|keeps| *keeps == true)
    }

    fn has_close_button(&self, sheet: &Element) -> bool {
        let keeps_open = self.keeps_open(sheet);
        let takes_its_place = |it: &Element| {
            text(it, "placement") == Some("cancel") || keeps_open && it.kind == "button"
        };
        !self.tree.descendants(sheet.id).any(takes_its_place)
    }

    fn whole<'a>(
        &'a self,
        element: &'a Element,
        click: Option<(&'static str, Json)>,
    ) -> Target<'a> {
        let mut names = Vec::from_iter(own_names(element));
        names.extend(self.wrappers(element).flat_map(own_names));
        if click.is_some() || flag(element, "has_content") {
            self.inner_names(element, &mut names);
        }
        names.sort_by_key(|(rank, _)| *rank);
        let obstacle = self.obstacle_to_click(element);
        Target { element, kind: &element.kind, names, obstacle, click }
    }

    /// The elements that modifiers have put around it, which carry the modifiers that came after.
    fn wrappers<'a>(&'a self, element: &'a Element) -> impl Iterator<Item = &'a Element> {
        let wraps = |(inner, outer): &(&Element, &Element)| {
            is(outer, &["overlay", "background", "context_menu", "menu", "bar_item"])
                && self.tree.children(outer.id).first() == Some(&inner.id)
        };
        let pairs = self.outwards(element).zip(self.outwards(element).skip(1));
        pairs.take_while(wraps).map(|(_, outer)| outer)
    }

    /// What is inside, except for that which takes clicks of its own.
    fn inner_names(&self, element: &Element, names: &mut Vec<(Rank, String)>) {
        let is_apart = |it: &Element| {
            is(it, &BUTTONS)
                || is(it, &FIELDS)
                || is(it, &["picker", "menu_items"])
                || it.props.contains_key("selected")
                || has_layer(it, "tap") && !has_layer(element, "double_tap")
        };
        let mut next = Vec::from_iter(self.children(element).rev());
        while let Some(inner) = next.pop() {
            if !is_apart(inner) {
                names.extend(own_names(inner).map(|(rank, name)| (rank.max(Rank::Text), name)));
                next.extend(self.children(inner).rev());
            }
        }
    }
}

fn own_names(element: &Element) -> impl Iterator<Item = (Rank, String)> {
    let layer = |name| layers(element, name).last().and_then(Json::as_str);
    let icon = text(element, "name").filter(|_| element.kind == "icon");
    let names = [
        (Rank::Label, layer("accessibility_label")),
        (Rank::Label, text(element, "label")),
        (Rank::Text, text(element, "text")),
        (Rank::Hint, text(element, "prompt")),
        (Rank::Hint, layer("help")),
        (Rank::Hint, icon),
    ];
    let names = names.into_iter().filter_map(|(rank, name)| Some((rank, name?.to_string())));
    names.filter(|(_, name)| !name.is_empty())
}

/// Where a tap lands. Nothing is laid out here, so no other point is known to be inside.
fn corner() -> Json {
    json!({ "x": 0, "y": 0 })
}
