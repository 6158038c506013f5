//! Shapes, which fill the room that they are offered.

use super::GradientFill;
use crate::view::element::Written;
use crate::{AnyView, Color, View};

/// A figure that fills its frame, in the foreground colour unless it is filled or stroked.
///
/// ```
/// # use devhost_view::prelude::*;
/// let dot = circle().fill(Color::GREEN).frame(8, 8);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use = "a view does nothing until it is placed in a body"]
pub struct Shape {
    pub(crate) name: &'static str,
    pub(crate) corner_radius: Option<f64>,
    fill: Option<Color>,
    stroke: Option<(Color, f64)>,
    written: Written,
}

impl Shape {
    #[track_caller]
    fn new(name: &'static str) -> Self {
        Self { name, corner_radius: None, fill: None, stroke: None, written: Written::here() }
    }

    /// Paints its inside.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let bar = capsule().fill(Color::ACCENT);
    /// ```
    pub fn fill(self, color: Color) -> Self {
        Self { fill: Some(color), ..self }
    }

    /// Draws a line of this width just inside its edge.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let ring = circle().stroke(Color::RED, 2);
    /// ```
    pub fn stroke(self, color: Color, width: impl Into<f64>) -> Self {
        Self { stroke: Some((color, width.into())), ..self }
    }

    /// The same as [`stroke`](Self::stroke), under SwiftUI's name for a line inside the edge.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let outline = capsule().stroke_border(Color::SEPARATOR, 1);
    /// ```
    pub fn stroke_border(self, color: Color, width: impl Into<f64>) -> Self {
        self.stroke(color, width)
    }

    /// Paints its inside with a gradient.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let heat = linear_gradient([Color::BLUE, Color::RED], Alignment::Leading, Alignment::Trailing);
    /// let scale = capsule().fill_gradient(heat).height(8);
    /// ```
    pub fn fill_gradient(self, gradient: GradientFill) -> AnyView {
        self.into_any().modify(move |shape| shape.prop("gradient", gradient.to_json()))
    }
}

impl View for Shape {
    fn into_any(self) -> AnyView {
        self.written
            .element("shape")
            .prop("shape", self.name)
            .prop("corner_radius", self.corner_radius)
            .prop("fill", self.fill.map(Color::to_json))
            .prop("stroke", self.stroke.map(|(color, _)| color.to_json()))
            .prop("line_width", self.stroke.map(|(_, width)| width))
            .view()
    }
}

/// A rectangle.
///
/// ```
/// # use devhost_view::prelude::*;
/// let stripe = rectangle().height(4);
/// ```
#[track_caller]
pub fn rectangle() -> Shape {
    Shape::new("rectangle")
}

/// A rectangle whose corners have this radius.
///
/// ```
/// # use devhost_view::prelude::*;
/// let card = rounded_rectangle(12).fill(Color::SURFACE);
/// ```
#[track_caller]
pub fn rounded_rectangle(corner_radius: impl Into<f64>) -> Shape {
    Shape { corner_radius: Some(corner_radius.into()), ..rectangle() }
}

/// The largest circle that fits.
///
/// ```
/// # use devhost_view::prelude::*;
/// let ball = circle().frame(40, 40);
/// ```
#[track_caller]
pub fn circle() -> Shape {
    Shape::new("circle")
}

/// An ellipse that touches each side of its frame.
///
/// ```
/// # use devhost_view::prelude::*;
/// let egg = ellipse().frame(30, 40);
/// ```
#[track_caller]
pub fn ellipse() -> Shape {
    Shape::new("ellipse")
}

/// A rectangle whose short sides are half circles.
///
/// ```
/// # use devhost_view::prelude::*;
/// let tag = text("New").padding(4).background(capsule().fill(Color::YELLOW));
/// ```
#[track_caller]
pub fn capsule() -> Shape {
    Shape::new("capsule")
}
