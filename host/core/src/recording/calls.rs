//! Spells an event as the call of `TestApp` that sends it to the same element.
//!
//! Each has the plainest form that finds that element on the screen as it then was.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use devhost_protocol::{Element, Tree};
use serde_json::Value as Json;

use super::volatile::Volatile;
use super::{UserEvent, rust};

pub const FIELDS: [&str; 4] = ["text_field", "secure_field", "text_editor", "search_field"];
const NUMBERS: [&str; 3] = ["slider", "stepper", "number_field"];

/// A call's last argument stands apart, so that a row of calls can become a loop.
#[derive(Clone)]
pub struct Call {
    pub method: &'static str,
    pub leading: Vec<String>,
    pub last: Option<String>,
}

impl Call {
    pub fn new(method: &'static str, arguments: impl Into<Vec<String>>) -> Self {
        let mut leading = arguments.into();
        Self { method, last: leading.pop(), leading }
    }

    pub fn statement(&self) -> String {
        let arguments: Vec<&str> = self.leading.iter().chain(&self.last).map(|it| &**it).collect();
        format!("app.{}({});", self.method, arguments.join(", "))
    }
}

pub struct Scene<'a> {
    pub tree: &'a Tree,
    pub volatile: &'a Volatile,
}

impl Scene<'_> {
    /// An expression that finds an element.
    pub fn target(&self, element: &Element) -> String {
        let is_kin = |other: &Element| other.kind == element.kind;
        let has_kin = || self.tree.elements().filter(|other| is_kin(other)).nth(1).is_some();
        let held = || has_kin().then(|| self.inner(element, 1, is_kin))?;
        self.by_name(element)
            .or_else(|| Some(format!("&app.around({}, {})", held()?, rust::text(&element.kind))))
            .unwrap_or_else(|| self.target_by_kind(element))
    }

    /// One that does not depend on what the element holds.
    pub fn target_by_kind(&self, element: &Element) -> String {
        let kin = self.tree.elements().filter(|other| other.kind == element.kind);
        let index = kin.take_while(|other| other.id != element.id).count();
        format!("&app.nth_of_kind({}, {index})", rust::text(&element.kind))
    }

    fn by_name(&self, element: &Element) -> Option<String> {
        let name = self.volatile.name(element)?;
        let namesakes = self.tree.named(name);
        let index = namesakes.iter().position(|other| other.id == element.id)?;
        Some(match namesakes.len() {
            1 => rust::text(name),
            _ => format!("&app.nth({}, {index})", rust::text(name)),
        })
    }

    /// The name of something in an element that nothing else has, and from which a search outwards,
    /// after skipping so many, ends at that element.
    fn inner(&self, top: &Element, skip: usize, fits: impl Fn(&Element) -> bool) -> Option<String> {
        const MOST_TRIED: usize = 20;
        let within = std::iter::once(top).chain(self.tree.descendants(top.id));
        let named = within.filter_map(|element| Some((element, self.volatile.name(element)?)));
        let (_, name) = named.take(MOST_TRIED).find(|(element, name)| {
            let found = self.tree.outwards(element).skip(skip).find(|around| fits(around));
            found.is_some_and(|found| found.id == top.id)
                && matches!(self.tree.named(name)[..], [only] if only.id == element.id)
        })?;
        Some(rust::text(name))
    }

    /// A target for a method that searches outwards from it.
    fn within(&self, element: &Element, fits: impl Fn(&Element) -> bool) -> Option<String> {
        fits(element).then(|| self.inner(element, 0, &fits).unwrap_or_else(|| self.target(element)))
    }

    pub fn is_first(&self, element: &Element, fits: impl Fn(&Element) -> bool) -> bool {
        self.tree.elements().find(|other| fits(other)).is_some_and(|first| first.id == element.id)
    }

    pub fn call(&self, element: &Element, event: &UserEvent) -> Call {
        self.own_method(element, event).unwrap_or_else(|| {
            let (target, name) = (self.target(element), rust::text(&event.name));
            let number = rust::float(&event.value).filter(|_| NUMBERS.contains(&&*element.kind));
            match number.or_else(|| rust::scalar(&event.value)) {
                Some(value) => Call::new("send", [target, name, value]),
                None => {
                    Call::new("send_json", [target, name, rust::text(&event.value.to_string())])
                }
            }
        })
    }

    fn own_method(&self, element: &Element, event: &UserEvent) -> Option<Call> {
        let UserEvent { name, value, .. } = event;
        let target = || self.target(element);
        let listener = || self.within(element, |it| it.modifier(name).is_some());
        let row = |prop: &str| self.within(element, |it| it.props.contains_key(prop));
        Some(match (name.as_str(), element.kind.as_str()) {
            ("click", _) | ("input", "toggle") if self.is_what_a_click_sends(element, value) => {
                Call::new("click", [target()])
            }
            ("input", kind) if FIELDS.contains(&kind) => {
                Call::new("type_text", [target(), rust::text(value.as_str()?)])
            }
            ("input", "picker") => {
                Call::new("choose", [target(), rust::text(self.choice(element, "options", value)?)])
            }
            ("input", "tab_view") => {
                let tab = self.choice(element, "tabs", value)?;
                let has_it = |other: &Element| items(other, "tabs").iter().any(|it| it == tab);
                self.is_first(element, has_it)
                    .then(|| Call::new("select_tab", [rust::text(tab)]))?
            }
            ("back" | "open", "navigation_stack") => self.navigation(element, value)?,
            ("dismiss", _) => Call::new("dismiss", [target()]),
            ("submit", _) => Call::new("submit", [listener()?]),
            ("double_tap", _) => Call::new("double_tap", [listener()?]),
            ("hover", _) => Call::new("hover", [listener()?, value.as_bool()?.to_string()]),
            ("tap", _) => {
                let at = format!("({}, {})", rust::float(&value["x"])?, rust::float(&value["y"])?);
                Call::new("tap", [listener()?, at])
            }
            ("select", _) if *value == selects(element) => {
                Call::new("select_row", [row("selected")?])
            }
            ("delete", _) => Call::new("delete_row", [row("deletable")?]),
            ("move", _) => Call::new("move_row", [row("movable")?, value.as_i64()?.to_string()]),
            ("sort", _) => {
                let sorts = |column: &Json| column["title"] == *value && column["sortable"] == true;
                let has_it = |other: &Element| items(other, "columns").iter().any(sorts);
                let title = rust::text(value.as_str()?);
                self.is_first(element, has_it).then(|| Call::new("sort_by", [title]))?
            }
            ("file", _) => Call::new("choose_file", [&[target()], &file(value)?[..]].concat()),
            ("drop", _) => {
                let last =
                    self.tree.elements().filter(|it| it.modifier("drop").is_some()).last()?;
                Call::new("drop_file", file(value).filter(|_| last.id == element.id)?)
            }
            _ => return None,
        })
    }

    fn is_what_a_click_sends(&self, element: &Element, value: &Json) -> bool {
        let control = self.tree.outwards(element).find(|it| it.props.contains_key("has_content"));
        let flipped = element.props.get("value").and_then(Json::as_bool).map(|on| !on);
        control.is_none_or(|control| control.id == element.id) && *value == Json::from(flipped)
    }

    /// The label at an index, unless an earlier one is the same.
    fn choice<'e>(&self, element: &'e Element, prop: &str, index: &Json) -> Option<&'e str> {
        let (labels, index) = (items(element, prop), usize::try_from(index.as_u64()?).ok()?);
        let label = labels.get(index).filter(|label| !labels[..index].contains(label))?;
        label.as_str().filter(|label| self.volatile.may_quote(label))
    }

    fn navigation(&self, stack: &Element, value: &Json) -> Option<Call> {
        if !self.is_first(stack, |other| other.kind == stack.kind) {
            return None;
        }
        let Some(segments) = value.as_array() else {
            let below_top = self.tree.children(stack.id).len().saturating_sub(2);
            return (*value == below_top).then(|| Call::new("go_back", []));
        };
        let is_whole = |segment: &&str| !segment.is_empty() && !segment.contains('/');
        let segments: Option<Vec<_>> =
            segments.iter().map(|it| it.as_str().filter(is_whole)).collect();
        Some(Call::new("open_address", [rust::text(&format!("/{}", segments?.join("/")))]))
    }
}

fn items<'a>(element: &'a Element, prop: &str) -> &'a [Json] {
    element.props.get(prop).and_then(Json::as_array).map_or(&[], Vec::as_slice)
}

/// Whether `select_row` would select a row, as opposed to deselecting it.
fn selects(row: &Element) -> bool {
    !(row.props.contains_key("several") && row.props.get("selected") == Some(&true.into()))
}

fn file(value: &Json) -> Option<[String; 2]> {
    let content = STANDARD.decode(value["data"].as_str()?).ok()?;
    Some([rust::text(value["name"].as_str()?), rust::bytes(&content)])
}
