//! The modifiers that choose among the looks which the page has for a kind of view, or add the app's.
//!
//! Each applies to all the views of its kind inside, and the nearest wins.

use super::{named, number_layer, text_layer};
use crate::{AnyView, View};

named! {
    /// What a [`label`](crate::label) shows. Screen readers always have its title.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let style = LabelStyle::IconOnly;
    /// ```
    LabelStyle {
        /// Both, which is the default.
        TitleAndIcon = "title_and_icon",
        /// Its title.
        TitleOnly = "title_only",
        /// Its icon.
        IconOnly = "icon_only",
    }
}

named! {
    /// How large icons are beside their text.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let scale = ImageScale::Large;
    /// ```
    ImageScale {
        /// A little smaller.
        Small = "small",
        /// The default.
        Medium = "medium",
        /// A little larger.
        Large = "large",
    }
}

named! {
    /// How icons are drawn.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let variant = SymbolVariant::Fill;
    /// ```
    SymbolVariant {
        /// As their names say.
        None = "none",
        /// As if each name ended in `.fill`.
        Fill = "fill",
    }
}

named! {
    /// How large buttons, fields and pickers are.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let size = ControlSize::Small;
    /// ```
    ControlSize {
        /// 20 pixels tall.
        Mini = "mini",
        /// 26 pixels tall.
        Small = "small",
        /// 32 pixels tall, which is the default.
        Regular = "regular",
        /// 44 pixels tall.
        Large = "large",
    }
}

named! {
    /// How a list is drawn.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let style = ListStyle::Sidebar;
    /// ```
    ListStyle {
        /// From edge to edge, with lines between rows, which is the default.
        Plain = "plain",
        /// With its rows on cards.
        InsetGrouped = "inset_grouped",
        /// With no lines, and a rounded selection.
        Sidebar = "sidebar",
    }
}

named! {
    /// How a form is drawn.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let style = FormStyle::Columns;
    /// ```
    FormStyle {
        /// With each section on a card, which is the default.
        Grouped = "grouped",
        /// As labels and controls alone.
        Columns = "columns",
    }
}

named! {
    /// How a view comes and goes while a change is animated.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let transition = Transition::MoveBottom;
    /// ```
    Transition {
        /// It fades, which is the default.
        Opacity = "opacity",
        /// It grows from nothing, and shrinks away.
        Scale = "scale",
        /// It comes from the leading side, and leaves by the trailing one.
        Slide = "slide",
        /// It comes from above, and goes back there.
        MoveTop = "top",
        /// It comes from below, and goes back there.
        MoveBottom = "bottom",
        /// It comes from the leading side, and goes back there.
        MoveLeading = "leading",
        /// It comes from the trailing side, and goes back there.
        MoveTrailing = "trailing",
        /// It comes and goes at once.
        Identity = "identity",
    }
}

/// The modifiers for styles.
///
/// ```
/// # use devhost_view::prelude::*;
/// let add = button(label("Add", "plus"), || ()).label_style(LabelStyle::IconOnly);
/// ```
pub trait StyleModifiers: View {
    /// Puts the view in a box with these CSS classes, for the style sheets in the app's `assets/`.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let notice = text("Saved").class("card good");
    /// ```
    fn class(&self, names: impl Into<String>) -> AnyView {
        text_layer(AnyView::of_ref(self), "class", &names.into())
    }

    /// Says what the labels inside the view show.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let compact = label("Share", "share").label_style(LabelStyle::IconOnly);
    /// ```
    fn label_style(&self, style: LabelStyle) -> AnyView {
        text_layer(AnyView::of_ref(self), "label_style", style.name())
    }

    /// Sizes the icons inside the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let bell = icon("bell").image_scale(ImageScale::Large);
    /// ```
    fn image_scale(&self, scale: ImageScale) -> AnyView {
        text_layer(AnyView::of_ref(self), "image_scale", scale.name())
    }

    /// Fills the icons inside the view, or does not.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let liked = icon("heart").symbol_variant(SymbolVariant::Fill);
    /// ```
    fn symbol_variant(&self, variant: SymbolVariant) -> AnyView {
        text_layer(AnyView::of_ref(self), "symbol_variant", variant.name())
    }

    /// Sizes the controls inside the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let buy = button("Buy", || ()).control_size(ControlSize::Large);
    /// ```
    fn control_size(&self, size: ControlSize) -> AnyView {
        text_layer(AnyView::of_ref(self), "control_size", size.name())
    }

    /// Styles the lists inside the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let folders = list![text("Inbox"), text("Sent")].list_style(ListStyle::Sidebar);
    /// ```
    fn list_style(&self, style: ListStyle) -> AnyView {
        text_layer(AnyView::of_ref(self), "list_style", style.name())
    }

    /// Styles the forms inside the view.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let about = form(section("About", text("1.0"))).form_style(FormStyle::Columns);
    /// ```
    fn form_style(&self, style: FormStyle) -> AnyView {
        text_layer(AnyView::of_ref(self), "form_style", style.name())
    }

    /// Shows the text inside the view at this scale, in place of the user's. 1 is the usual size.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let badge = text("3").dynamic_type_size(1.0);
    /// ```
    fn dynamic_type_size(&self, scale: impl Into<f64>) -> AnyView {
        number_layer(AnyView::of_ref(self), "text_scale", scale.into())
    }

    /// Says how the view comes and goes under [`with_animation`](crate::with_animation), or inside
    /// an [`animation`](crate::PaintModifiers::animation) whose value changes.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let toast = text("Saved").transition(Transition::MoveBottom);
    /// ```
    fn transition(&self, transition: Transition) -> AnyView {
        text_layer(AnyView::of_ref(self), "transition", transition.name())
    }

    /// Says how the view's new words come in, when an animated change replaces its old ones.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let score = text("12").content_transition(Transition::MoveTop);
    /// ```
    fn content_transition(&self, transition: Transition) -> AnyView {
        text_layer(AnyView::of_ref(self), "content_transition", transition.name())
    }
}

impl<V: View> StyleModifiers for V {}
