//! What controls and modifiers are made of.
//!
//! - A control builds an [`Element`] and returns `element.view()`. It has `#[track_caller]`, as has
//!   each function on the way, so that the element knows the app's line.
//! - A control that shows a binding builds its element inside [`reader`], so that the body which
//!   made it does not depend on the binding. [`Element::bound`] does that for the usual case.
//! - A modifier calls [`AnyView::modify`] with a function from element to element. It is applied to
//!   each member, through groups and `#[view]` calls. It may set props, add handlers, or return
//!   [`Element::wrapped`]; children that it adds have their own state for each member.
//!
//! A modifier that apps of the first release could not call takes `&self`, and begins with
//! [`AnyView::of_ref`]. Such an app's own method of that name takes `self`, and so still wins.
//!
//! A public function should erase its generic arguments at once (`Into<String>`, `Action::new`,
//! `View::into_any`) and leave the rest to a function that is not generic.
//!
//! One that takes a closure should also be `#[inline(always)]`. Its copies then sit in the code
//! generation unit of the module that calls it. Otherwise all of an app's copies share one unit, and
//! adding one button anywhere compiles them all again. If it is long, it should hand the work to a
//! method of the closure, as `for_each` does, or each edit of a body in that module compiles it too.

use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::{Event, Props};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

use super::{AnyView, Kind, Member, View};
use crate::cell::Slot;
use crate::fault::Site;
use crate::key::Key;
use crate::state::Binding;

pub(crate) type Handler = Rc<dyn Fn(&Event)>;
pub(crate) type Modifier = Rc<dyn Fn(Element) -> Element>;

/// One thing on the screen, as a body describes it.
#[derive(Clone)]
pub(crate) struct Element {
    pub kind: &'static str,
    pub props: Props,
    pub handlers: Vec<(&'static str, Handler)>,
    pub children: Vec<Member>,
    pub standing: Standing,
    /// Whether a modifier put it around its first child.
    pub wraps: bool,
    /// The call that made it, which may be one in the library.
    pub written: Site,
    /// For a stack, the same. Its members are known by it.
    pub site: Option<Site>,
    /// For a row of a lazy container, the index of its item.
    pub item: Option<usize>,
    /// What a list's selection holds while this is selected, in place of its row's id.
    pub tag: Option<Key>,
}

/// Where a value was written that becomes an element later. It has no say in the value's equality.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Written(Site);

impl Written {
    #[track_caller]
    pub fn here() -> Self {
        Self(Location::caller())
    }

    pub fn element(self, kind: &'static str) -> Element {
        Element { written: self.0, ..Element::new(kind) }
    }
}

impl PartialEq for Written {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Where an element is shown. The modifiers around it apply only to one that is inline.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Standing {
    Inline,
    /// It has its place in the tree, and the page draws it in the nearest bar.
    Aside,
    /// As a child of the root.
    Hoisted,
}

impl Element {
    #[track_caller]
    pub fn new(kind: &'static str) -> Self {
        Self {
            kind,
            props: Props::new(),
            handlers: Vec::new(),
            children: Vec::new(),
            standing: Standing::Inline,
            wraps: false,
            written: Location::caller(),
            site: None,
            item: None,
            tag: None,
        }
    }

    /// Sets a prop. `null`, and so `None`, removes it.
    pub fn prop(mut self, name: &str, value: impl Into<Json>) -> Self {
        match value.into() {
            Json::Null => self.props.remove(name),
            value => self.props.insert(name.into(), value),
        };
        self
    }

    /// Adds a handler, which is given the event's value. That may have any shape.
    ///
    /// All the handlers for one event run in order, as one transaction. None runs while the element,
    /// or one around it, has the prop `disabled` set to `true`.
    pub fn on(self, event: &'static str, handler: impl Fn(&Json) + 'static) -> Self {
        self.on_event(event, move |event| handler(&event.value))
    }

    /// Adds a handler that also needs to know which tab the event came from.
    pub fn on_event(mut self, event: &'static str, handler: impl Fn(&Event) + 'static) -> Self {
        self.handlers.push((event, Rc::new(handler)));
        self
    }

    pub fn child(mut self, view: AnyView) -> Self {
        let key = Key::at(self.children.len());
        self.children.push(Member { key, view });
        self
    }

    /// A new element with this one as its first child.
    pub fn wrapped(self, kind: &'static str) -> Self {
        Self { wraps: true, tag: self.tag.clone(), ..Self::new(kind) }.child(self.view())
    }

    /// The element that modifiers have wrapped in this one, or else this one.
    pub fn innermost(&self) -> &Self {
        self.wrapped_element().map_or(self, Self::innermost)
    }

    /// Changes the element that [`innermost`](Self::innermost) gives.
    pub fn with_innermost(mut self, change: &dyn Fn(Self) -> Self) -> Self {
        let Some(inner) = self.wrapped_element().cloned() else { return change(self) };
        self.children[0].view = inner.with_innermost(change).view();
        self
    }

    fn wrapped_element(&self) -> Option<&Self> {
        match self.children.first().filter(|_| self.wraps)?.view.kind() {
            Kind::Element(inner) => Some(inner),
            _ => None,
        }
    }

    pub fn standing(self, standing: Standing) -> Self {
        Self { standing, ..self }
    }

    pub fn is_hoisted(&self) -> bool {
        self.standing == Standing::Hoisted
    }

    pub fn view(self) -> AnyView {
        AnyView::of(Kind::Element(self))
    }

    /// Shows a binding as the prop `value`, and sets it from each `input` event of the right type.
    /// The slots that the binding of a `secure_field` reads or fills are marked as secret.
    #[track_caller]
    pub fn bound<T: Serialize + DeserializeOwned + 'static>(self, binding: Binding<T>) -> AnyView {
        let site = Location::caller();
        let is_secure = self.kind == "secure_field";
        let element = self.on("input", move |input| {
            if let Ok(value) = T::deserialize(input) {
                binding.cell.set(crate::erased::Opaque::new(value), site);
                input.as_str().filter(|_| is_secure).into_iter().for_each(Slot::mark_holders_of);
            }
        });
        reader(move || {
            let value = binding.with(|value| serde_json::to_value(value).unwrap_or_default());
            if is_secure {
                binding.cell.mark_secret();
            }
            element.clone().prop("value", value).view()
        })
    }
}

/// A view that is built again, alone, when a value that it read changes.
#[track_caller]
pub(crate) fn reader(build: impl Fn() -> AnyView + 'static) -> AnyView {
    reader_at(Location::caller(), Box::new(build))
}

pub(crate) fn reader_at(site: Site, build: Box<dyn Fn() -> AnyView>) -> AnyView {
    AnyView::of(Kind::Reader(build, site))
}

impl AnyView {
    pub(crate) fn of_ref(view: &impl View) -> Self {
        view.clone().into_any()
    }

    /// Changes each element that the view puts in its container. The function must read no state.
    pub(crate) fn modify(self, modifier: impl Fn(Element) -> Element + 'static) -> Self {
        Self::of(Kind::Modified(self, Rc::new(modifier)))
    }
}
