//! The modifiers that size, space and move a view.

use serde_json::{Value as Json, json};

use super::{Setting, flag_layer, layer, named, number_layer};
use crate::{AnyView, View};

named! {
    /// A place in a box. A `vstack` uses its horizontal part, and an `hstack` its vertical part.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let address = vstack![text("Sam Lee"), text("1 High Street")].alignment(Alignment::Leading);
    /// ```
    Alignment {
        /// The top corner at which lines start.
        TopLeading = "top_leading",
        /// The middle of the top edge.
        Top = "top",
        /// The top corner at which lines end.
        TopTrailing = "top_trailing",
        /// The middle of the edge at which lines start.
        Leading = "leading",
        /// The middle, which is the default.
        Center = "center",
        /// The middle of the edge at which lines end.
        Trailing = "trailing",
        /// The bottom corner at which lines start.
        BottomLeading = "bottom_leading",
        /// The middle of the bottom edge.
        Bottom = "bottom",
        /// The bottom corner at which lines end.
        BottomTrailing = "bottom_trailing",
        /// In an `hstack`, with each member's first line of text on one line.
        FirstTextBaseline = "first_text_baseline",
    }
}

impl Alignment {
    pub(crate) fn to_json(self) -> Json {
        self.name().into()
    }
}

/// The modifiers for size and place. Lengths are in pixels. Order matters, as in SwiftUI.
///
/// ```
/// # use devhost_view::prelude::*;
/// let card = text("Hello").padding(16).width(200);
/// ```
pub trait LayoutModifiers: View {
    /// Adds space on every side.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let roomy = text("Hello").padding(16);
    /// ```
    fn padding(self, pixels: impl Into<f64>) -> AnyView {
        number_layer(self.into_any(), "padding", pixels.into())
    }

    /// Adds space on the left and the right.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let tag = text("New").padding_horizontal(8);
    /// ```
    fn padding_horizontal(self, pixels: impl Into<f64>) -> AnyView {
        let pixels = pixels.into();
        insets(self.into_any(), [0.0, pixels, 0.0, pixels])
    }

    /// Adds space above and below.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let rule = divider().padding_vertical(8);
    /// ```
    fn padding_vertical(self, pixels: impl Into<f64>) -> AnyView {
        let pixels = pixels.into();
        insets(self.into_any(), [pixels, 0.0, pixels, 0.0])
    }

    /// Adds a different space on each side.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let indented = text("Reply").padding_edges(0, 24, 0, 0);
    /// ```
    fn padding_edges(
        self,
        top: impl Into<f64>,
        leading: impl Into<f64>,
        bottom: impl Into<f64>,
        trailing: impl Into<f64>,
    ) -> AnyView {
        insets(self.into_any(), [top.into(), leading.into(), bottom.into(), trailing.into()])
    }

    /// Puts the view in a box of this size. The size modifiers that follow one another describe one
    /// box.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let tile = text("7").frame(44, 44);
    /// ```
    fn frame(self, width: impl Into<f64>, height: impl Into<f64>) -> AnyView {
        frame(frame(self.into_any(), "width", width.into()), "height", height.into())
    }

    /// Puts the view in a box of this width.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let column = text("A long line that wraps").width(120);
    /// ```
    fn width(self, pixels: impl Into<f64>) -> AnyView {
        frame(self.into_any(), "width", pixels.into())
    }

    /// Puts the view in a box of this height.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let bar = capsule().height(6);
    /// ```
    fn height(self, pixels: impl Into<f64>) -> AnyView {
        frame(self.into_any(), "height", pixels.into())
    }

    /// Puts the view in a box that is at least this wide.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let count = text("3").min_width(32);
    /// ```
    fn min_width(self, pixels: impl Into<f64>) -> AnyView {
        frame(self.into_any(), "min_width", pixels.into())
    }

    /// Puts the view in a box that is at least this tall.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let row = text("Milk").min_height(44);
    /// ```
    fn min_height(self, pixels: impl Into<f64>) -> AnyView {
        frame(self.into_any(), "min_height", pixels.into())
    }

    /// Puts the view in a box that grows to this width. `f64::INFINITY` takes all there is.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let banner = text("Offline").max_width(f64::INFINITY).background(Color::YELLOW);
    /// ```
    fn max_width(self, pixels: impl Into<f64>) -> AnyView {
        frame(self.into_any(), "max_width", pixels.into())
    }

    /// Puts the view in a box that grows to this height. `f64::INFINITY` takes all there is.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let centred = text("No mail").max_height(f64::INFINITY);
    /// ```
    fn max_height(self, pixels: impl Into<f64>) -> AnyView {
        frame(self.into_any(), "max_height", pixels.into())
    }

    /// Places the view within the box that the size modifiers before this one describe.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let price = text("€3").width(80).frame_alignment(Alignment::Trailing);
    /// ```
    fn frame_alignment(self, alignment: Alignment) -> AnyView {
        frame_alignment(self.into_any(), alignment)
    }

    /// Sets the gap between the members of a stack or a grid. The default is 8. In a stack, less
    /// than 0 overlaps them.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let tight = vstack![text("Sam"), text("Online")].spacing(2);
    /// ```
    #[track_caller]
    fn spacing(self, pixels: impl Into<f64>) -> AnyView {
        SPACING.apply_number(self.into_any(), pixels.into())
    }

    /// Lines up the members of a stack or a grid. The default is the centre.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let row = hstack![text("Notes"), text("a\nb")].alignment(Alignment::Top);
    /// ```
    #[track_caller]
    fn alignment(self, alignment: Alignment) -> AnyView {
        ALIGNMENT.apply_text(self.into_any(), alignment.name())
    }

    /// Keeps the view at the size that it would like, so that its text does not wrap.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let row = hstack![text("A long description that may wrap"), text("3 in stock").fixed_size()];
    /// ```
    fn fixed_size(&self) -> AnyView {
        flag_layer(AnyView::of_ref(self), "fixed_size", true)
    }

    /// Takes the width on offer, and the height that makes this ratio of width to height.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let screen = Color::BLACK.aspect_ratio(16.0 / 9.0);
    /// ```
    fn aspect_ratio(&self, ratio: impl Into<f64>) -> AnyView {
        number_layer(AnyView::of_ref(self), "aspect_ratio", ratio.into())
    }

    /// Draws the view away from its place, moving nothing else.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let raised = text("2").offset(0, -6);
    /// ```
    fn offset(self, x: impl Into<f64>, y: impl Into<f64>) -> AnyView {
        pair(self.into_any(), "offset", x.into(), y.into())
    }

    /// Takes all the room on offer, and centres the view on a point in it.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let map = zstack![Color::SURFACE, circle().frame(8, 8).position(30, 40)];
    /// ```
    fn position(self, x: impl Into<f64>, y: impl Into<f64>) -> AnyView {
        pair(self.into_any(), "position", x.into(), y.into())
    }

    /// Draws the view larger or smaller, moving nothing else.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let large = text("★").scale_effect(1.5);
    /// ```
    fn scale_effect(self, factor: impl Into<f64>) -> AnyView {
        number_layer(self.into_any(), "scale", factor.into())
    }

    /// Draws the view turned clockwise, moving nothing else.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let down = text("→").rotation_effect(90);
    /// ```
    fn rotation_effect(self, degrees: impl Into<f64>) -> AnyView {
        number_layer(self.into_any(), "rotation", degrees.into())
    }
}

impl<V: View> LayoutModifiers for V {}

fn insets(view: AnyView, edges: [f64; 4]) -> AnyView {
    layer(view, "padding", json!(edges))
}

fn pair(view: AnyView, name: &'static str, x: f64, y: f64) -> AnyView {
    layer(view, name, json!([x, y]))
}

static SPACING: Setting = Setting {
    modifier: "spacing",
    meant_for: "a stack or a grid",
    kinds: &["vstack", "hstack", "grid", "lazy_vgrid"],
    prop: "spacing",
};

static ALIGNMENT: Setting = Setting {
    modifier: "alignment",
    meant_for: "a stack or a grid, or use `.frame_alignment`",
    kinds: &["vstack", "hstack", "zstack", "grid", "lazy_vgrid"],
    prop: "alignment",
};

fn frame(view: AnyView, name: &'static str, pixels: f64) -> AnyView {
    let length = if pixels == f64::INFINITY { "infinity".into() } else { pixels.into() };
    extend_frame(view, name, length)
}

fn frame_alignment(view: AnyView, alignment: Alignment) -> AnyView {
    extend_frame(view, "alignment", alignment.to_json())
}

/// Adds to the outermost layer if that is a frame which says nothing of this yet, or starts a frame.
fn extend_frame(view: AnyView, name: &'static str, value: Json) -> AnyView {
    view.modify(move |mut element| match element.layers().last_mut() {
        Some(last) if last[0] == "frame" && last[1].get(name).is_none() => {
            last[1][name] = value.clone();
            element
        }
        _ => element.layer("frame", json!({ name: value })),
    })
}
