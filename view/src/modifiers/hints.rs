//! The modifiers that tell the browser and screen readers what a view is. They draw nothing.

use super::{flag_layer, named, text_layer};
use crate::{AnyView, View};

named! {
    /// The keyboard that a touch screen shows for a field.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let keys = KeyboardType::PhonePad;
    /// ```
    KeyboardType {
        /// Letters.
        Default = "text",
        /// Digits.
        NumberPad = "numeric",
        /// Digits and a decimal point.
        DecimalPad = "decimal",
        /// A telephone's keys.
        PhonePad = "tel",
        /// Letters, with `@` at hand.
        EmailAddress = "email",
        /// Letters, with `/` at hand.
        Url = "url",
        /// Letters, with a key to search.
        WebSearch = "search",
    }
}

named! {
    /// What a field is for, so that the browser can fill it in.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let purpose = TextContentType::EmailAddress;
    /// ```
    TextContentType {
        /// A whole name.
        Name = "name",
        /// A first name.
        GivenName = "given-name",
        /// A last name.
        FamilyName = "family-name",
        /// An email address.
        EmailAddress = "email",
        /// A telephone number.
        TelephoneNumber = "tel",
        /// A street address.
        FullStreetAddress = "street-address",
        /// A postal code.
        PostalCode = "postal-code",
        /// A web address.
        Url = "url",
        /// An account's name.
        Username = "username",
        /// An account's password.
        Password = "current-password",
        /// A password to be set.
        NewPassword = "new-password",
        /// A code from a message.
        OneTimeCode = "one-time-code",
    }
}

named! {
    /// Which letters the keyboard of a touch screen makes capitals.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let capitals = Autocapitalization::Words;
    /// ```
    Autocapitalization {
        /// None.
        Never = "none",
        /// The first of each word.
        Words = "words",
        /// The first of each sentence.
        Sentences = "sentences",
        /// All.
        Characters = "characters",
    }
}

/// The modifiers for hints. Those for fields apply to all the fields inside the view.
///
/// ```
/// # use devhost_view::prelude::*;
/// let rule = divider().accessibility_hidden(true);
/// ```
pub trait HintModifiers: View {
    /// Chooses the keyboard of a touch screen.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let pin = |pin: Binding<String>| text_field("PIN", pin).keyboard_type(KeyboardType::NumberPad);
    /// ```
    fn keyboard_type(&self, keyboard: KeyboardType) -> AnyView {
        text_layer(AnyView::of_ref(self), "keyboard_type", keyboard.name())
    }

    /// Lets the browser fill the field in.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let name = |it: Binding<String>| text_field("Name", it).text_content_type(TextContentType::Name);
    /// ```
    fn text_content_type(&self, purpose: TextContentType) -> AnyView {
        text_layer(AnyView::of_ref(self), "content_type", purpose.name())
    }

    /// Says which letters a touch screen's keyboard makes capitals.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let code = text_field("Code", Binding::constant(String::new()));
    /// let loud = code.text_input_autocapitalization(Autocapitalization::Characters);
    /// ```
    fn text_input_autocapitalization(&self, capitals: Autocapitalization) -> AnyView {
        text_layer(AnyView::of_ref(self), "capitals", capitals.name())
    }

    /// Makes the views inside one group for screen readers, named by their words unless it has an
    /// [`accessibility_label`](crate::ControlModifiers::accessibility_label).
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let wind = hstack![text("Wind"), text("12 km/h")].accessibility_element();
    /// ```
    fn accessibility_element(&self) -> AnyView {
        flag_layer(AnyView::of_ref(self), "accessibility_element", true)
    }

    /// Hides the view from screen readers.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let flourish = text("~").accessibility_hidden(true);
    /// ```
    fn accessibility_hidden(&self, hidden: bool) -> AnyView {
        flag_layer(AnyView::of_ref(self), "accessibility_hidden", hidden)
    }
}

impl<V: View> HintModifiers for V {}
