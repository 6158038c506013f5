//! Bounds that only rename an `Into`, so that a first guess gets an error that says what to write.

use crate::state::Binding;

macro_rules! conversion {
    ($(#[$attribute:meta])* $name:ident: $target:ty) => {
        $(#[$attribute])*
        pub trait $name: Into<$target> {}

        #[diagnostic::do_not_recommend]
        impl<T: Into<$target>> $name for T {}
    };
}

conversion! {
    /// Anything that converts to a `String`.
    #[diagnostic::on_unimplemented(
        message = "`text` shows a string, and this is a `{Self}`",
        label = "write `text(format!(\"{{}}\", ..))`"
    )]
    IntoText: String
}

conversion! {
    /// A state or a binding of a `String`.
    #[diagnostic::on_unimplemented(
        message = "a text field edits a `State<String>` or a `Binding<String>`, and this is a `{Self}`",
        label = "for a number, write `number_field(label, value)`",
        note = "for a text, pass the state itself, without `.get()`"
    )]
    TextBinding: Binding<String>
}

conversion! {
    /// A state or a binding of a `usize`.
    #[diagnostic::on_unimplemented(
        message = "`tab_view` takes the index of the selected tab, and this is a `{Self}`",
        label = "declare it as `state(0)`",
        note = "to keep an enum, convert it with `Binding::new(move || .., move |index| ..)`"
    )]
    IndexBinding: Binding<usize>
}

#[diagnostic::on_unimplemented(
    message = "a condition is a `bool`, and this is a `{Self}`",
    label = "read it with `.get()`"
)]
pub trait Condition: Into<bool> {}

#[diagnostic::do_not_recommend]
impl Condition for bool {}

/// The macros put it around a condition that is only the name of a declaration.
#[doc(hidden)]
pub fn __condition(condition: impl Condition) -> bool {
    condition.into()
}
