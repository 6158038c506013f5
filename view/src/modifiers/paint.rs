//! The modifiers that colour, decorate and animate a view.

use serde::Serialize;
use serde_json::json;

use super::{Alignment, Animation, Color, layer, number_layer, text_layer};
use crate::key::Key;
use crate::view::Kind;
use crate::view::element::Element;
use crate::{AnyView, Shape, View};

/// The modifiers for a view's looks. Each paints what came before it, padding included.
///
/// ```
/// # use devhost_view::prelude::*;
/// let card = text("Hello").padding(12).background(Color::SURFACE).corner_radius(8);
/// ```
pub trait PaintModifiers: View {
    /// Colours the text and shapes inside the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let note = text("Optional").foreground(Color::SECONDARY);
    /// ```
    fn foreground(self, color: Color) -> AnyView {
        colored(self.into_any(), "foreground", color)
    }

    /// The same as [`foreground`](Self::foreground), under SwiftUI's name.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let warning = text("Low battery").foreground_style(Color::RED);
    /// ```
    fn foreground_style(&self, color: Color) -> AnyView {
        colored(AnyView::of_ref(self), "foreground", color)
    }

    /// Blurs the view by this many pixels.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let spoiler = text("The butler did it").blur(4);
    /// ```
    fn blur(&self, radius: impl Into<f64>) -> AnyView {
        number_layer(AnyView::of_ref(self), "blur", radius.into())
    }

    /// Sets the accent colour of the controls inside the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let battery = progress("Battery", 0.1).tint(Color::RED);
    /// ```
    fn tint(self, color: Color) -> AnyView {
        colored(self.into_any(), "tint", color)
    }

    /// Puts a colour or another view behind this one, at this one's size. On a group, each member
    /// gets a copy with its own state.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let plain = text("New").background(Color::YELLOW);
    /// let rounded = text("New").background(capsule().fill(Color::YELLOW));
    /// ```
    fn background(self, behind: impl View) -> AnyView {
        background(self.into_any(), behind.into_any())
    }

    /// Puts another view in front of this one, at this one's size. On a group, each member gets a
    /// copy with its own state.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let badge = circle().fill(Color::RED).frame(24, 24).overlay(text("3"));
    /// ```
    fn overlay(self, front: impl View) -> AnyView {
        decorate(self.into_any(), "overlay", Alignment::Center, front.into_any())
    }

    /// An [`overlay`](Self::overlay) at an edge or a corner.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let unread = text("Inbox").overlay_aligned(Alignment::TopTrailing, circle().frame(6, 6));
    /// ```
    fn overlay_aligned(self, alignment: Alignment, front: impl View) -> AnyView {
        decorate(self.into_any(), "overlay", alignment, front.into_any())
    }

    /// Draws a line just inside the view's edge. It takes no room.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let boxed = text("Total").padding(4).border(Color::SEPARATOR, 1);
    /// ```
    fn border(self, color: Color, width: impl Into<f64>) -> AnyView {
        border(self.into_any(), color, width.into())
    }

    /// Rounds the view's corners, cutting off what lies outside them.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let tile = Color::TEAL.frame(40, 40).corner_radius(8);
    /// ```
    fn corner_radius(self, pixels: impl Into<f64>) -> AnyView {
        number_layer(self.into_any(), "corner_radius", pixels.into())
    }

    /// Cuts off what lies outside a shape.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let avatar = image("Sam", "sam.png").clip_shape(circle());
    /// ```
    fn clip_shape(self, shape: Shape) -> AnyView {
        clip(self.into_any(), shape)
    }

    /// Casts a soft shadow on every side.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let card = Color::SURFACE.frame(80, 50).shadow(4);
    /// ```
    fn shadow(self, radius: impl Into<f64>) -> AnyView {
        shadow(self.into_any(), SHADE, radius.into(), 0.0, 0.0)
    }

    /// Casts a shadow of this colour, moved by this much.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let lifted = circle().shadow_with(Color::BLUE.opacity(0.4), 6, 0, 3);
    /// ```
    fn shadow_with(
        self,
        color: Color,
        radius: impl Into<f64>,
        x: impl Into<f64>,
        y: impl Into<f64>,
    ) -> AnyView {
        shadow(self.into_any(), color, radius.into(), x.into(), y.into())
    }

    /// Fades the view, from 0 for invisible to 1.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let faint = text("Draft").opacity(0.5);
    /// ```
    fn opacity(self, opacity: f64) -> AnyView {
        number_layer(self.into_any(), "opacity", opacity)
    }

    /// Animates what changes inside the view whenever `value` changes. The body runs once, and the
    /// browser interpolates sizes, places, colours and opacity.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn star() -> impl View {
    ///     let large = state(false);
    ///     button("★", move || large.set(!large.get()))
    ///         .scale_effect(if large.get() { 2 } else { 1 })
    ///         .animation(Animation::spring(0.5), large.get())
    /// }
    /// ```
    fn animation(self, animation: Animation, value: impl Serialize) -> AnyView {
        animation.apply(self.into_any(), Key::of(&value))
    }
}

impl<V: View> PaintModifiers for V {}

const SHADE: Color = Color::BLACK.opacity(0.33);

fn colored(view: AnyView, name: &'static str, color: Color) -> AnyView {
    layer(view, name, color.to_json())
}

fn background(view: AnyView, behind: AnyView) -> AnyView {
    match behind.kind() {
        // A bare colour needs no element of its own.
        Kind::Element(color) if color.kind == "color" => {
            layer(view, "background", color.props["fill"].clone())
        }
        _ => decorate(view, "background", Alignment::Center, behind),
    }
}

fn decorate(view: AnyView, kind: &'static str, alignment: Alignment, with: AnyView) -> AnyView {
    let decoration = Element::new("decoration").prop("alignment", alignment.to_json());
    let decoration = decoration.child(with).view();
    view.modify(move |element| element.wrapped(kind).child(decoration.clone()))
}

fn border(view: AnyView, color: Color, width: f64) -> AnyView {
    layer(view, "border", json!({"color": color.to_json(), "width": width}))
}

fn clip(view: AnyView, shape: Shape) -> AnyView {
    match shape.corner_radius {
        Some(radius) => number_layer(view, "corner_radius", radius),
        None => text_layer(view, "clip_shape", shape.name),
    }
}

fn shadow(view: AnyView, color: Color, radius: f64, x: f64, y: f64) -> AnyView {
    layer(view, "shadow", json!({"color": color.to_json(), "radius": radius, "x": x, "y": y}))
}
