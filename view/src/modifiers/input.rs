//! The modifiers that take input or withhold it: gestures, focus, submit and disabled.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{flag_layer, shortcut, text_layer};
use crate::controls::files;
use crate::erased::Action;
use crate::view::element::{Element, Handler, reader};
use crate::{AnyView, Binding, PickedFile, Shape, View};

/// A place in a view, in pixels from its top left corner, or the way between two places.
///
/// ```
/// # use devhost_view::prelude::*;
/// assert_eq!(Point::default(), Point { x: 0.0, y: 0.0 });
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Downwards.
    pub y: f64,
}

/// How far a drag has come. Its places are in the view as it stood when the drag began.
///
/// ```
/// # use devhost_view::prelude::*;
/// fn is_swipe(drag: Drag) -> bool {
///     drag.translation.x.abs() > 80.0
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drag {
    /// Where the pointer was pressed.
    pub start_location: Point,
    /// Where it is.
    pub location: Point,
    /// The way from the one to the other.
    pub translation: Point,
}

/// The modifiers for input. Controls inside a view keep their own clicks from its gestures.
///
/// ```
/// # use devhost_view::prelude::*;
/// let card = text("Hello").on_tap_gesture(|| println!("tapped"));
/// ```
pub trait InputModifiers: View {
    /// Greys out the controls inside the view, and stops them and its gestures from acting.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let mut app = TestApp::mount(button("Launch", || panic!()).disabled(true));
    /// app.click("Launch");
    /// ```
    fn disabled(self, disabled: bool) -> AnyView {
        disable(self.into_any(), disabled)
    }

    /// Runs an action when Enter is pressed in a one-line field inside the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn chat() -> impl View {
    ///     let draft = state(String::new());
    ///     text_field("Message", draft).on_submit(move || draft.set(String::new()))
    /// }
    /// ```
    #[inline(always)]
    fn on_submit(self, action: impl Fn() + 'static) -> AnyView {
        act(self.into_any(), "submit", Action::new(action))
    }

    /// Ties a flag to whether the keyboard's focus is inside the view. Setting it moves the focus.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn search() -> impl View {
    ///     let query = state(String::new());
    ///     let typing = state(false);
    ///     hstack![
    ///         text_field("Query", query).focused(typing),
    ///         button("Find", move || typing.set(true)),
    ///     ]
    /// }
    /// ```
    #[track_caller]
    fn focused(self, focused: impl Into<Binding<bool>>) -> AnyView {
        focus(self.into_any(), focused.into())
    }

    /// Like [`focused`](Self::focused), with one value that says which of several views has the
    /// focus.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn name(first: Binding<String>, last: Binding<String>) -> impl View {
    ///     let focus = state(Some(1));
    ///     vstack![
    ///         text_field("First", first).focused_equals(focus, 1).on_submit(move || focus.set(Some(2))),
    ///         text_field("Last", last).focused_equals(focus, 2),
    ///     ]
    /// }
    /// ```
    #[track_caller]
    fn focused_equals<T: Clone + PartialEq + 'static>(
        self,
        focus: impl Into<Binding<Option<T>>>,
        value: T,
    ) -> AnyView {
        let (focus, own) = (focus.into(), Some(value));
        let wanted = own.clone();
        let has_focus = move || focus.with(|focus| *focus == wanted);
        let set = move |focused| {
            if focused {
                focus.set(own.clone());
            } else if focus.with(|focus| *focus == own) {
                focus.set(None);
            }
        };
        self.focused(Binding::new(has_focus, set))
    }

    /// Runs an action on a click or a tap, or on Enter or Space while the view has the focus.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn coin() -> impl View {
    ///     let heads = state(true);
    ///     text(if heads.get() { "Heads" } else { "Tails" }).on_tap_gesture(move || heads.set(false))
    /// }
    ///
    /// let mut app = TestApp::mount(coin());
    /// app.send("Heads", "tap", ());
    /// assert_eq!(app.texts(), ["Tails"]);
    /// ```
    #[inline(always)]
    fn on_tap_gesture(self, action: impl Fn() + 'static) -> AnyView {
        act(self.into_any(), "tap", Action::new(action))
    }

    /// Runs an action with the place of a tap. From the keyboard, that is the view's centre.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let map = Color::SURFACE.on_tap_gesture_at(|place| println!("{place:?}"));
    /// ```
    #[inline(always)]
    fn on_tap_gesture_at(self, action: impl Fn(Point) + 'static) -> AnyView {
        tap_at(self.into_any(), Box::new(action))
    }

    /// Runs an action on a double click, or on Enter or Space while the view has the focus.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let file = text("notes.txt").on_double_tap_gesture(|| println!("open"));
    /// ```
    #[inline(always)]
    fn on_double_tap_gesture(self, action: impl Fn() + 'static) -> AnyView {
        act(self.into_any(), "double_tap", Action::new(action))
    }

    /// Runs an action with `true` as the pointer enters the view, and `false` as it leaves.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn hint() -> impl View {
    ///     let near = state(false);
    ///     text("Look").underline(near.get()).on_hover(move |inside| near.set(inside))
    /// }
    /// ```
    #[inline(always)]
    fn on_hover(self, action: impl Fn(bool) + 'static) -> AnyView {
        hover(self.into_any(), Box::new(action))
    }

    /// Runs an action with the pointer's place as it moves over the view, and `None` as it leaves.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let chart = Color::SURFACE.on_continuous_hover(|place| println!("{place:?}"));
    /// ```
    #[inline(always)]
    fn on_continuous_hover(self, action: impl Fn(Option<Point>) + 'static) -> AnyView {
        continuous_hover(self.into_any(), Box::new(action))
    }

    /// Runs one action as a drag that began on the view moves, and another as it ends.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn puck() -> impl View {
    ///     let pull = state(Point::default());
    ///     circle().frame(40, 40).offset(pull.get().x, pull.get().y).on_drag_gesture(
    ///         move |drag| pull.set(drag.translation),
    ///         move |_| pull.set(Point::default()),
    ///     )
    /// }
    /// ```
    #[inline(always)]
    fn on_drag_gesture(
        self,
        on_changed: impl Fn(Drag) + 'static,
        on_ended: impl Fn(Drag) + 'static,
    ) -> AnyView {
        drag(self.into_any(), Box::new(on_changed), Box::new(on_ended))
    }

    /// Runs an action with each file that is dropped on the view. `extensions` is as for
    /// [`file_importer`](crate::file_importer).
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn well() -> impl View {
    ///     let name = state(String::from("Drop a picture"));
    ///     text(name.get()).padding(40).on_drop("png, jpg", move |file| name.set(file.name))
    /// }
    ///
    /// let mut app = TestApp::mount(well());
    /// app.drop_file("cat.png", [0x89]);
    /// assert_eq!(app.texts(), ["cat.png"]);
    /// ```
    #[inline(always)]
    fn on_drop(&self, extensions: &str, action: impl Fn(PickedFile) + 'static) -> AnyView {
        drop_target(AnyView::of_ref(self), extensions, Box::new(action))
    }

    /// Presses the button, link or toggle in the view on keys such as `"mod+s"`, `"shift+enter"` or
    /// `"escape"`. `mod` is Command on Apple's systems and Control elsewhere.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn note() -> impl View {
    ///     let saved = state(false);
    ///     (text(format!("{saved}")), button("Save", move || saved.set(true)).keyboard_shortcut("mod+s"))
    /// }
    ///
    /// let mut app = TestApp::mount(note());
    /// app.press("mod+s");
    /// assert_eq!(app.texts(), ["true"]);
    /// ```
    #[track_caller]
    fn keyboard_shortcut(&self, keys: &str) -> AnyView {
        shortcut::apply(AnyView::of_ref(self), keys)
    }

    /// With `false`, lets the pointer through the view to what lies behind it.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let stamped = button("Pay", || ()).overlay(text("Draft").allows_hit_testing(false));
    /// ```
    fn allows_hit_testing(&self, allowed: bool) -> AnyView {
        flag_layer(AnyView::of_ref(self), "hit_testing", allowed)
    }

    /// Makes a shape in the view's frame take the pointer, where the view itself is empty too.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let row = hstack![text("Wi-Fi"), spacer()].content_shape(rectangle()).on_tap_gesture(|| ());
    /// ```
    fn content_shape(&self, shape: Shape) -> AnyView {
        text_layer(AnyView::of_ref(self), "content_shape", shape.name)
    }
}

impl<V: View> InputModifiers for V {}

/// Adds a layer that raises events, and their handlers.
fn listen(
    view: AnyView,
    layer: &'static str,
    value: Json,
    handlers: Vec<(&'static str, Handler)>,
) -> AnyView {
    view.modify(move |mut element| {
        // An event names an element and not a layer, so a second such layer needs its own element.
        if element.layers().iter().any(|known| known[0] == layer) {
            element = element.wrapped("zstack");
        }
        element.handlers.extend(handlers.iter().cloned());
        element.layer(layer, value.clone())
    })
}

/// Handles the events whose value `parse` can read.
fn handler<T: 'static>(parse: fn(&Json) -> Option<T>, action: Box<dyn Fn(T)>) -> Handler {
    Rc::new(move |event| parse(&event.value).into_iter().for_each(&action))
}

/// Adds a layer whose one event has the layer's name.
fn gesture(view: AnyView, name: &'static str, handler: Handler) -> AnyView {
    listen(view, name, true.into(), vec![(name, handler)])
}

fn act(view: AnyView, name: &'static str, action: Action) -> AnyView {
    gesture(view, name, Rc::new(move |_| action.call()))
}

fn tap_at(view: AnyView, action: Box<dyn Fn(Point)>) -> AnyView {
    gesture(view, "tap", handler(|value| Point::deserialize(value).ok(), action))
}

fn drop_target(view: AnyView, extensions: &str, action: Box<dyn Fn(PickedFile)>) -> AnyView {
    let (terms, handler) = files::receiver(extensions, action);
    listen(view, "drop", terms, vec![("drop", handler)])
}

fn hover(view: AnyView, action: Box<dyn Fn(bool)>) -> AnyView {
    gesture(view, "hover", handler(Json::as_bool, action))
}

fn continuous_hover(view: AnyView, action: Box<dyn Fn(Option<Point>)>) -> AnyView {
    gesture(view, "continuous_hover", handler(|value| Option::deserialize(value).ok(), action))
}

fn drag(view: AnyView, on_changed: Box<dyn Fn(Drag)>, on_ended: Box<dyn Fn(Drag)>) -> AnyView {
    fn parse(value: &Json) -> Option<Drag> {
        let point = |name| Point::deserialize(value.get(name)?).ok();
        let (start_location, location) = (point("start")?, point("location")?);
        let translation =
            Point { x: location.x - start_location.x, y: location.y - start_location.y };
        Some(Drag { start_location, location, translation })
    }
    let handlers =
        vec![("drag", handler(parse, on_changed)), ("drag_end", handler(parse, on_ended))];
    listen(view, "drag", true.into(), handlers)
}

#[track_caller]
fn focus(view: AnyView, focused: Binding<bool>) -> AnyView {
    let report = handler(Json::as_bool, Box::new(move |now| focused.set(now)));
    reader(move || {
        listen(view.clone(), "focused", focused.get().into(), vec![("focus", report.clone())])
    })
}

fn disable(view: AnyView, disabled: bool) -> AnyView {
    // The layer is always there, so that a change leaves the page's boxes as they are. The prop is
    // for the runtime, and `false` does not undo a `true` from further in.
    view.modify(move |element: Element| {
        let element = if disabled { element.prop("disabled", true) } else { element };
        element.layer("disabled", disabled.into())
    })
}
