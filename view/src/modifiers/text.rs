//! The modifiers that style the text inside a view.

use super::{flag_layer, named, number_layer, text_layer};
use crate::{AnyView, View};

named! {
    /// A size and weight of the system font, named for its use.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let heading = text("Inbox").font(Font::Title);
    /// ```
    Font {
        /// 32 pixels, bold.
        LargeTitle = "large_title",
        /// 26 pixels, semibold.
        Title = "title",
        /// 21 pixels, semibold.
        Title2 = "title2",
        /// 18 pixels, semibold.
        Title3 = "title3",
        /// 15 pixels, semibold.
        Headline = "headline",
        /// 15 pixels, which is the default.
        Body = "body",
        /// 14 pixels.
        Callout = "callout",
        /// 13.5 pixels.
        Subheadline = "subheadline",
        /// 13 pixels.
        Footnote = "footnote",
        /// 12 pixels.
        Caption = "caption",
    }
}

named! {
    /// Where the lines of a text stand when it has several.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let verse = text("One\nand two").multiline_text_alignment(TextAlignment::Center);
    /// ```
    TextAlignment {
        /// At the edge where lines start.
        Leading = "leading",
        /// In the middle.
        Center = "center",
        /// At the edge where lines end.
        Trailing = "trailing",
    }
}

/// How heavy letters are.
///
/// ```
/// # use devhost_view::prelude::*;
/// let name = text("Sam").font_weight(FontWeight::Medium);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum FontWeight {
    /// CSS weight 300.
    Light = 300,
    /// CSS weight 400.
    Regular = 400,
    /// CSS weight 500.
    Medium = 500,
    /// CSS weight 600.
    Semibold = 600,
    /// CSS weight 700.
    Bold = 700,
    /// CSS weight 800.
    Heavy = 800,
}

/// The modifiers for text. Each applies to all the text inside the view, and the nearest wins.
///
/// ```
/// # use devhost_view::prelude::*;
/// let credits = vstack![text("Sam"), text("Alex")].font(Font::Caption).italic();
/// ```
pub trait TextModifiers: View {
    /// Sets the size and the default weight.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let heading = text("Inbox").font(Font::Headline);
    /// ```
    fn font(self, font: Font) -> AnyView {
        text_layer(self.into_any(), "font", font.name())
    }

    /// Sets the size in pixels.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let clock = text("12:00").font_size(64);
    /// ```
    fn font_size(self, pixels: impl Into<f64>) -> AnyView {
        number_layer(self.into_any(), "font", pixels.into())
    }

    /// Sets the weight.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let thin = text("21°").font_weight(FontWeight::Light);
    /// ```
    fn font_weight(self, weight: FontWeight) -> AnyView {
        number_layer(self.into_any(), "font_weight", weight as u16 as f64)
    }

    /// Makes text bold.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let total = text("Total").bold();
    /// ```
    fn bold(self) -> AnyView {
        self.font_weight(FontWeight::Bold)
    }

    /// Slants text.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let title = text("Middlemarch").italic();
    /// ```
    fn italic(self) -> AnyView {
        flag_layer(self.into_any(), "italic", true)
    }

    /// Gives every character one width.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let code = text("cargo run").monospaced();
    /// ```
    fn monospaced(self) -> AnyView {
        flag_layer(self.into_any(), "monospaced", true)
    }

    /// Gives every digit one width, so that a changing number holds still.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let elapsed = text("1:11").monospaced_digit();
    /// ```
    fn monospaced_digit(self) -> AnyView {
        flag_layer(self.into_any(), "monospaced_digit", true)
    }

    /// Draws a line through text.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let done = text("Buy milk").strikethrough(true);
    /// ```
    fn strikethrough(self, active: bool) -> AnyView {
        flag_layer(self.into_any(), "strikethrough", active)
    }

    /// Draws a line under text.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let stressed = text("today").underline(true);
    /// ```
    fn underline(self, active: bool) -> AnyView {
        flag_layer(self.into_any(), "underline", active)
    }

    /// Cuts text off with an ellipsis after this many lines.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let summary = text("It is a truth universally acknowledged").line_limit(1);
    /// ```
    fn line_limit(self, lines: u32) -> AnyView {
        number_layer(self.into_any(), "line_limit", lines as f64)
    }

    /// Aligns the lines of a text, or the content of a field.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let sum = text("7\n12").multiline_text_alignment(TextAlignment::Trailing);
    /// ```
    fn multiline_text_alignment(self, alignment: TextAlignment) -> AnyView {
        text_layer(self.into_any(), "text_alignment", alignment.name())
    }
}

impl<V: View> TextModifiers for V {}
