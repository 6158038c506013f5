//! Paths and gradients.

use serde_json::{Value as Json, json};

use crate::view::element::{Element, Written};
use crate::{Alignment, AnyView, Color, Point, View};

/// An outline that is drawn step by step, in pixels from the top left corner of its frame. It is
/// filled with the foreground colour unless it is filled or stroked.
///
/// ```
/// # use devhost_view::prelude::*;
/// let triangle = path().move_to(0, 40).line_to(20, 0).line_to(40, 40).close().frame(40, 40);
/// ```
#[track_caller]
pub fn path() -> PathShape {
    PathShape { steps: Vec::new(), element: Element::new("path").view() }
}

/// What [`path`] gives.
#[derive(Clone)]
#[must_use = "a view does nothing until it is placed in a body"]
pub struct PathShape {
    steps: Vec<Json>,
    element: AnyView,
}

impl PathShape {
    /// The letters are those of SVG. A path begins at its first point.
    fn step(mut self, letter: &str, numbers: &[f64]) -> Self {
        if self.steps.is_empty() && letter != "M" {
            let start = if letter == "L" { numbers } else { &[0.0, 0.0] };
            self.steps.push(json!(["M", start]));
        }
        self.steps.push(json!([letter, numbers]));
        self
    }

    fn with(self, name: &'static str, value: Json) -> Self {
        let element = self.element.modify(move |element| element.prop(name, value.clone()));
        Self { element, steps: self.steps }
    }

    /// Goes to a point without drawing.
    pub fn move_to(self, x: impl Into<f64>, y: impl Into<f64>) -> Self {
        self.step("M", &[x.into(), y.into()])
    }

    /// Draws a straight line.
    pub fn line_to(self, x: impl Into<f64>, y: impl Into<f64>) -> Self {
        self.step("L", &[x.into(), y.into()])
    }

    /// Draws a straight line to each point.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let wave = (0..100).map(|x| (f64::from(x), 1.0 + (f64::from(x) / 8.0).sin()));
    /// let graph = path().lines(wave).view_box(100, 2).stroke(Color::ACCENT, 2).height(60);
    /// ```
    pub fn lines(self, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        points.into_iter().fold(self, |path, (x, y)| path.step("L", &[x, y]))
    }

    /// Draws a curve that bends towards one control point.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let arch = path().move_to(0, 30).quad_curve_to(60, 30, Point { x: 30.0, y: -30.0 });
    /// ```
    pub fn quad_curve_to(self, x: impl Into<f64>, y: impl Into<f64>, control: Point) -> Self {
        self.step("Q", &[control.x, control.y, x.into(), y.into()])
    }

    /// Draws a curve that bends towards two control points.
    pub fn curve_to(self, x: impl Into<f64>, y: impl Into<f64>, controls: [Point; 2]) -> Self {
        let [first, second] = controls;
        self.step("C", &[first.x, first.y, second.x, second.y, x.into(), y.into()])
    }

    /// Draws a line to a circle, and then along it. Degrees count clockwise from the right.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let slice = path().move_to(50, 50).arc(50, 50, 50, -90, 30).close().fill(Color::TEAL);
    /// ```
    pub fn arc(
        self,
        center_x: impl Into<f64>,
        center_y: impl Into<f64>,
        radius: impl Into<f64>,
        start_degrees: impl Into<f64>,
        end_degrees: impl Into<f64>,
    ) -> Self {
        let angles = [start_degrees.into(), end_degrees.into()];
        self.along_circle([center_x.into(), center_y.into()], radius.into(), angles)
    }

    fn along_circle(self, [x, y]: [f64; 2], radius: f64, [start, end]: [f64; 2]) -> Self {
        let at = |degrees: f64| {
            let (sine, cosine) = degrees.to_radians().sin_cos();
            [x + radius * cosine, y + radius * sine]
        };
        // In two halves, since SVG draws nothing for an arc that ends where it began.
        let half = (end - start).clamp(-360.0, 360.0) / 2.0;
        let clockwise = if half > 0.0 { 1.0 } else { 0.0 };
        [start + half, start + 2.0 * half].into_iter().fold(
            self.step("L", &at(start)),
            |path, to| {
                let [x, y] = at(to);
                path.step("A", &[radius, radius, 0.0, 0.0, clockwise, x, y])
            },
        )
    }

    /// Draws a straight line back to where the outline began.
    pub fn close(self) -> Self {
        self.step("Z", &[])
    }

    /// Stretches a drawing of this size to the frame. A stroke keeps its width.
    pub fn view_box(self, width: impl Into<f64>, height: impl Into<f64>) -> Self {
        self.with("view_box", [width.into(), height.into()].into())
    }

    /// Paints its inside.
    pub fn fill(self, color: Color) -> Self {
        self.with("fill", color.to_json())
    }

    /// Paints its inside with a gradient.
    pub fn fill_gradient(self, gradient: GradientFill) -> Self {
        self.with("gradient", gradient.to_json())
    }

    /// Draws a line of this width along it.
    pub fn stroke(self, color: Color, width: impl Into<f64>) -> Self {
        self.with("stroke", color.to_json()).with("line_width", width.into().into())
    }
}

impl View for PathShape {
    fn into_any(mut self) -> AnyView {
        let steps = std::mem::take(&mut self.steps);
        self.with("steps", steps.into()).element
    }
}

/// Colours that blend into one another. As a view it fills its frame, so it can be a background.
#[derive(Clone, Debug, PartialEq)]
#[must_use = "a view does nothing until it is placed in a body"]
pub struct GradientFill {
    colors: Vec<Color>,
    /// None for a radial one.
    line: Option<[Alignment; 2]>,
    written: Written,
}

impl GradientFill {
    pub(crate) fn to_json(&self) -> Json {
        let colors: Vec<Json> = self.colors.iter().map(|color| color.to_json()).collect();
        json!({"colors": colors, "line": self.line.map(|line| line.map(Alignment::to_json))})
    }
}

impl View for GradientFill {
    fn into_any(self) -> AnyView {
        self.written.element("shape").prop("gradient", self.to_json()).view()
    }
}

/// Evenly spaced colours from one edge or corner to another.
///
/// ```
/// # use devhost_view::prelude::*;
/// let dusk = linear_gradient([Color::ORANGE, Color::PURPLE], Alignment::Top, Alignment::Bottom);
/// let banner = text("Good evening").padding(24).background(dusk);
/// ```
#[track_caller]
pub fn linear_gradient(
    colors: impl IntoIterator<Item = Color>,
    start: Alignment,
    end: Alignment,
) -> GradientFill {
    GradientFill {
        colors: colors.into_iter().collect(),
        line: Some([start, end]),
        written: Written::here(),
    }
}

/// Evenly spaced colours from the centre out to the edges.
///
/// ```
/// # use devhost_view::prelude::*;
/// let sun = circle().fill_gradient(radial_gradient([Color::YELLOW, Color::ORANGE]));
/// ```
#[track_caller]
pub fn radial_gradient(colors: impl IntoIterator<Item = Color>) -> GradientFill {
    GradientFill { colors: colors.into_iter().collect(), line: None, written: Written::here() }
}
