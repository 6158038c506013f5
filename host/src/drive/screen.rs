//! The rendered tree as a person meets it: what is within reach, and what stands around what.
//!
//! Its rules are those of the page's widgets in `preview-ui/render`.

use std::collections::HashMap;

use anyhow::Result;
use devhost_core::terminal::clean;
use devhost_core::values::shortened;
use devhost_protocol::{Element, ElementId, Patch, Tree, ViewId};
use serde_json::Value as Json;

const MAX_QUOTED: usize = 80;

/// How far into a row to look for its texts.
const MAX_ROW: usize = 200;

pub struct Screen {
    pub generation: u32,
    pub tree: Tree,
    /// The sheet or alert that covers all else.
    pub dialog: Option<ElementId>,
    views: HashMap<ViewId, String>,
}

/// Why a person could not use an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    Dialog,
    Page,
    Invisible,
    Disabled,
    NoHitTesting,
}

impl Obstacle {
    pub fn is_in_sight(self) -> bool {
        matches!(self, Self::Disabled | Self::NoHitTesting)
    }

    /// To follow "is".
    pub fn reason(self) -> &'static str {
        match self {
            Self::Dialog => "covered by a sheet or an alert",
            Self::Page => "on a page that another one covers",
            Self::Invisible => "invisible",
            Self::Disabled => "disabled",
            Self::NoHitTesting => "closed to clicks by `allows_hit_testing`",
        }
    }
}

impl Screen {
    pub fn new(
        generation: u32,
        elements: Vec<Element>,
        views: impl IntoIterator<Item = (ViewId, String)>,
    ) -> Result<Self> {
        let mut tree = Tree::default();
        tree.apply(&Patch::Insert { before: None, elements })?;
        let dialog = tree.elements().filter(|it| is(it, &["sheet", "alert"])).last();
        let dialog = dialog.map(|dialog| dialog.id);
        Ok(Self { generation, tree, dialog, views: views.into_iter().collect() })
    }

    /// What stands in place of a view that panicked.
    pub fn panicked_view(&self) -> Option<&Element> {
        self.tree.elements().find(|element| element.kind == "error")
    }

    /// The path of the view that drew an element.
    pub fn view(&self, element: &Element) -> &str {
        self.views.get(&element.view).map_or("", String::as_str)
    }

    pub fn children(&self, element: &Element) -> impl DoubleEndedIterator<Item = &Element> {
        self.tree.children(element.id).iter().filter_map(|id| self.tree.get(*id))
    }

    /// An element and those around it, nearest first.
    pub fn outwards<'a>(&'a self, from: &'a Element) -> impl Iterator<Item = &'a Element> {
        self.tree.outwards(from)
    }

    pub fn obstacle(&self, element: &Element) -> Option<Obstacle> {
        let around = || self.outwards(element);
        let is_covered_page = |page: &Element| {
            page.kind == "navigation_page"
                && self.tree.children(page.parent).last() != Some(&page.id)
        };
        let is_unseen = |it: &Element| {
            layers(it, "opacity").filter_map(Json::as_f64).any(|opacity| opacity <= 0.0)
                || layers(it, "scale").any(|scale| scale.as_f64() == Some(0.0))
        };
        if self.dialog.is_some_and(|dialog| around().all(|it| it.id != dialog)) {
            Some(Obstacle::Dialog)
        } else if around().any(is_covered_page) {
            Some(Obstacle::Page)
        } else if around().any(is_unseen) {
            Some(Obstacle::Invisible)
        } else {
            around().any(|it| flag(it, "disabled")).then_some(Obstacle::Disabled)
        }
    }

    /// The same for a pointer. Bars and menus are drawn apart from the views that they belong to.
    pub fn obstacle_to_click(&self, element: &Element) -> Option<Obstacle> {
        let around = self.outwards(element).take_while(|it| !is(it, &["bar_item", "menu_items"]));
        let ignores = around.flat_map(|it| layers(it, "hit_testing")).any(|it| *it == false);
        self.obstacle(element).or(ignores.then_some(Obstacle::NoHitTesting))
    }

    /// The texts of the nearest row that has any, which the element is or is in. Those of buttons and
    /// menus say nothing about a row.
    pub fn beside<'a>(&'a self, element: &'a Element) -> Vec<&'a str> {
        const ROWS: [&str; 6] =
            ["hstack", "grid_row", "row", "list_row", "table_row", "context_menu"];
        let texts = |row: &'a Element| {
            let says = |text: &&Element| {
                let mut around = self.outwards(text).take_while(|it| it.id != row.id);
                is(text, &["text", "label", "toggle", "navigation_link"])
                    && !around
                        .any(|it| it.id == element.id || is(it, &["button", "menu", "menu_items"]))
            };
            let inside = self.tree.descendants(row.id).take(MAX_ROW);
            Vec::from_iter(inside.filter(says).filter_map(Element::name))
        };
        let rows = self.outwards(element).filter(|it| is(it, &ROWS));
        rows.map(texts).find(|texts| !texts.is_empty()).unwrap_or_default()
    }

    /// Whether it is in the view, the section, the menu or the row that `place` names.
    pub fn is_in(&self, element: &Element, place: &str) -> bool {
        let names = |around: &Element| match around.kind.as_str() {
            "menu" => self.children(around).next().and_then(Element::name) == Some(place),
            _ => around.name() == Some(place),
        };
        let path = format!("/{}/", self.view(element));
        ["/", "[", "#"].iter().any(|end| path.contains(&format!("/{place}{end}")))
            || self.outwards(element).skip(1).any(names)
            || self.beside(element).contains(&place)
    }

    /// A line for each element that says or holds something, and that `other` does not have so.
    pub fn lines_not_in(&self, other: &Self) -> Vec<String> {
        let lines = self.tree.elements().filter_map(|element| {
            line(element)
                .filter(|own| other.tree.get(element.id).and_then(line).as_ref() != Some(own))
        });
        lines.collect()
    }
}

fn line(element: &Element) -> Option<String> {
    let name =
        element.name().filter(|name| !name.is_empty()).map(|name| format!(" {}", quoted(name)));
    let held = ["value", "selected", "disabled"].iter().filter_map(|prop| {
        let value = element.props.get(*prop)?;
        Some(format!(" {prop}={}", value.as_str().map_or_else(|| value.to_string(), quoted)))
    });
    let details: String = name.into_iter().chain(held).collect();
    (!details.is_empty()).then(|| format!("{}{details}", element.kind))
}

pub fn is(element: &Element, kinds: &[&str]) -> bool {
    kinds.contains(&element.kind.as_str())
}

pub fn flag(element: &Element, prop: &str) -> bool {
    element.props.get(prop).is_some_and(|value| *value == true)
}

pub fn text<'a>(element: &'a Element, prop: &str) -> Option<&'a str> {
    element.props.get(prop)?.as_str()
}

pub fn number(element: &Element, prop: &str) -> Option<f64> {
    element.props.get(prop)?.as_f64()
}

pub fn items<'a>(element: &'a Element, prop: &str) -> &'a [Json] {
    element.props.get(prop).and_then(Json::as_array).map_or(&[], Vec::as_slice)
}

/// The values of its modifiers of this name, the innermost first.
pub fn layers<'a>(element: &'a Element, name: &'a str) -> impl Iterator<Item = &'a Json> {
    items(element, "modifiers").iter().filter(move |layer| layer[0] == name).map(|layer| &layer[1])
}

pub fn has_layer(element: &Element, name: &str) -> bool {
    layers(element, name).next().is_some()
}

/// A text as `devhost tree` spells it, but short.
pub fn quoted(text: &str) -> String {
    clean(&Json::from(shortened(text, MAX_QUOTED)).to_string()).into_owned()
}
