//! Elements that the app draws itself, in JavaScript.

use std::panic::Location;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use crate::fault::{self, Site};
use crate::view::element::Element;
use crate::{AnyView, View};

/// An element that a JavaScript module in `assets/` draws. The module's default export is a class
/// that extends `HTMLElement`. Each field of `props` is set as a property, and again when it changes.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[derive(serde::Serialize)]
/// struct Chart {
///     values: Vec<f64>,
/// }
///
/// #[view]
/// fn sales() -> impl View {
///     let picked = state(None::<usize>);
///     vstack![
///         custom_element("Sales", "chart.js", Chart { values: vec![3.0, 5.0] })
///             .on_event("pick", move |bar: usize| picked.set(Some(bar)))
///             .height(200),
///         text(format!("{picked:?}")),
///     ]
/// }
///
/// let mut app = TestApp::mount(sales());
/// app.raise("Sales", "pick", 1);
/// assert_eq!(app.texts(), ["Some(1)"]);
/// ```
#[track_caller]
pub fn custom_element(
    label: impl Into<String>,
    module: impl Into<String>,
    props: impl Serialize,
) -> CustomElement {
    CustomElement::new(label.into(), module.into(), serde_json::to_value(props))
}

/// What [`custom_element`] gives.
#[derive(Clone)]
#[must_use = "a view does nothing until it is placed in a body"]
pub struct CustomElement(AnyView);

impl CustomElement {
    #[track_caller]
    fn new(label: String, module: String, props: serde_json::Result<Json>) -> Self {
        let props = match props {
            Ok(props @ (Json::Object(_) | Json::Null)) => props,
            Ok(_) => panic!("the props of `{module}` must be a struct or a map, or `()` for none"),
            Err(error) => panic!("the props of `{module}` cannot be written as JSON: {error}"),
        };
        let element = Element::new("custom").prop("label", label).prop("module", module);
        Self(element.prop("props", props).view())
    }

    /// Runs an action with the `detail` of each `CustomEvent` of this name that the element
    /// dispatches. A detail of another type gets a warning instead.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let map = custom_element("Map", "map.js", ()).on_event("pan", |to: Point| println!("{to:?}"));
    /// ```
    #[track_caller]
    pub fn on_event<T: DeserializeOwned>(
        self,
        name: impl Into<String>,
        action: impl Fn(T) + 'static,
    ) -> Self {
        let action = Box::new(move |detail: &Json| T::deserialize(detail).map(&action));
        self.listen(name.into(), action, Location::caller())
    }

    fn listen(self, name: String, action: Box<Listener>, site: Site) -> Self {
        let listener = std::rc::Rc::new((name, action));
        Self(self.0.modify(move |mut element| {
            let names = element.props.entry("events".into()).or_insert_with(|| json!([]));
            names.as_array_mut().into_iter().for_each(|names| names.push(json!(listener.0)));
            let listener = listener.clone();
            element.on("custom", move |event| {
                let (name, action) = &*listener;
                if event["name"] == *name
                    && let Err(error) = action(&event["detail"])
                {
                    let message = format!("the detail of the event `{name}` does not fit: {error}");
                    fault::warn(message, "a custom element's event", site);
                }
            })
        }))
    }
}

type Listener = dyn Fn(&Json) -> serde_json::Result<()>;

impl View for CustomElement {
    fn into_any(self) -> AnyView {
        self.0
    }
}
