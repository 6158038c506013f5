//! The modifiers that configure and describe controls.

use super::{Setting, flag_layer, named, text_layer};
use crate::{AnyView, View};

named! {
    /// How a button is drawn.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let save = button("Save", || ()).button_style(ButtonStyle::BorderedProminent);
    /// ```
    ButtonStyle {
        /// In a box, which is the default.
        Bordered = "bordered",
        /// In a box of the accent colour.
        BorderedProminent = "bordered_prominent",
        /// As text of the accent colour.
        Borderless = "borderless",
        /// As ordinary text.
        Plain = "plain",
    }
}

named! {
    /// What pressing a button means.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let delete = button("Delete", || ()).role(ButtonRole::Destructive);
    /// ```
    ButtonRole {
        /// It destroys something, and is red.
        Destructive = "destructive",
        /// It backs out, and has the focus when its alert opens.
        Cancel = "cancel",
    }
}

named! {
    /// How a picker offers its options.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let style = PickerStyle::Segmented;
    /// ```
    PickerStyle {
        /// In a menu, which is the default.
        Menu = "menu",
        /// Side by side.
        Segmented = "segmented",
        /// In a list that scrolls.
        Inline = "inline",
    }
}

named! {
    /// The directions in which a scroll view or a list scrolls.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let map = scroll_view(image("Map", "map.png")).axes(Axes::Both);
    /// ```
    Axes {
        /// Up and down, which is the default.
        Vertical = "vertical",
        /// Sideways.
        Horizontal = "horizontal",
        /// Every way.
        Both = "both",
    }
}

/// The modifiers for controls. One that names a kind of control warns on any other view.
///
/// ```
/// # use devhost_view::prelude::*;
/// let close = button("×", || ()).button_style(ButtonStyle::Plain).accessibility_label("Close");
/// ```
pub trait ControlModifiers: View {
    /// Styles every button inside the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let tools = hstack![button("Cut", || ()), button("Paste", || ())];
    /// let quiet = tools.button_style(ButtonStyle::Borderless);
    /// ```
    fn button_style(self, style: ButtonStyle) -> AnyView {
        text_layer(self.into_any(), "button_style", style.name())
    }

    /// Says what a button means.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let keep = button("Keep", || ()).role(ButtonRole::Cancel);
    /// ```
    #[track_caller]
    fn role(self, role: ButtonRole) -> AnyView {
        ROLE.apply_text(self.into_any(), role.name())
    }

    /// Styles a picker.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let unit = picker("Unit", Binding::constant(1), [(1, "m"), (1000, "km")]);
    /// let compact = unit.picker_style(PickerStyle::Segmented);
    /// ```
    #[track_caller]
    fn picker_style(self, style: PickerStyle) -> AnyView {
        PICKER_STYLE.apply_text(self.into_any(), style.name())
    }

    /// Gives a field a hint to show while it is empty.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let email = text_field("Email", Binding::constant(String::new())).prompt("you@example.com");
    /// ```
    #[track_caller]
    fn prompt(self, prompt: impl Into<String>) -> AnyView {
        PROMPT.apply_text(self.into_any(), &prompt.into())
    }

    /// Sets the directions in which a scroll view or a list scrolls.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let strip = scroll_view(hstack![text("One"), text("Two")]).axes(Axes::Horizontal);
    /// ```
    #[track_caller]
    fn axes(self, axes: Axes) -> AnyView {
        AXES.apply_text(self.into_any(), axes.name())
    }

    /// Sets the space at the sides of each row of a list, and above and below it. The default is 16
    /// and 8.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let dense = list(0..100, |n| *n, |n| text(n.to_string())).list_row_insets(8, 2);
    /// ```
    #[track_caller]
    fn list_row_insets(self, horizontal: impl Into<f64>, vertical: impl Into<f64>) -> AnyView {
        row_insets(self.into_any(), horizontal.into(), vertical.into())
    }

    /// Resizes an image so that all of it shows in its frame.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let logo = image("Logo", "logo.svg").scaled_to_fit().frame(64, 64);
    /// ```
    #[track_caller]
    fn scaled_to_fit(self) -> AnyView {
        FIT.apply_text(self.into_any(), "fit")
    }

    /// Resizes an image so that it covers its frame.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let cover = image("", "hills.jpg").scaled_to_fill().height(120);
    /// ```
    #[track_caller]
    fn scaled_to_fill(self) -> AnyView {
        FILL.apply_text(self.into_any(), "fill")
    }

    /// Hides the labels of the controls inside the view. Screen readers still have them.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let done = toggle("Done", Binding::constant(true)).labels_hidden();
    /// ```
    fn labels_hidden(self) -> AnyView {
        flag_layer(self.into_any(), "labels_hidden", true)
    }

    /// Shows a tooltip while the pointer rests on the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let sync = button("Sync", || ()).help("Fetches new mail");
    /// ```
    fn help(self, tooltip: impl Into<String>) -> AnyView {
        text_layer(self.into_any(), "help", &tooltip.into())
    }

    /// Names the view for screen readers.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let add = button("+", || ()).accessibility_label("Add a row");
    /// ```
    fn accessibility_label(self, label: impl Into<String>) -> AnyView {
        text_layer(self.into_any(), "accessibility_label", &label.into())
    }

    /// Names the page of a [`navigation_stack`](crate::navigation_stack) that the view is on.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let page = text("Version 1.0").navigation_title("About");
    /// ```
    fn navigation_title(self, title: impl Into<String>) -> AnyView {
        text_layer(self.into_any(), "navigation_title", &title.into())
    }
}

impl<V: View> ControlModifiers for V {}

#[track_caller]
fn row_insets(view: AnyView, horizontal: f64, vertical: f64) -> AnyView {
    ROW_INSETS.apply(view, [horizontal, vertical].into())
}

macro_rules! settings {
    ($($name:ident: $modifier:literal sets $prop:literal on $meant_for:literal $kinds:expr;)*) => {$(
        static $name: Setting =
            Setting { modifier: $modifier, meant_for: $meant_for, kinds: &$kinds, prop: $prop };
    )*};
}

settings! {
    ROLE: "role" sets "role" on "a button" ["button"];
    PICKER_STYLE: "picker_style" sets "style" on "a picker" ["picker"];
    PROMPT: "prompt" sets "prompt" on "a field"
        ["text_field", "secure_field", "text_editor", "number_field"];
    AXES: "axes" sets "axes" on "a `scroll_view` or a `list`" ["scroll_view", "list"];
    ROW_INSETS: "list_row_insets" sets "row_insets" on "the list" ["list", "static_list", "table"];
    FIT: "scaled_to_fit" sets "content_mode" on "an image" ["image"];
    FILL: "scaled_to_fill" sets "content_mode" on "an image" ["image"];
}
