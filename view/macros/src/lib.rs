//! The macros of `devhost-view`, which documents and tests them.
//!
//! They run on every save, so they walk token trees and parse no more than they need. What they do
//! not understand they pass on with its spans, for rustc and rust-analyzer to judge.

mod body;
mod branches;
mod function;
mod literals;
mod normalise;
mod observable;
mod preview;
mod signature;
mod syntax;
mod tokens;

use proc_macro::TokenStream;

/// Makes a function a view: a call only makes a value, and the body runs when it is needed.
#[proc_macro_attribute]
pub fn view(options: TokenStream, item: TokenStream) -> TokenStream {
    function::expand(options, item, function::view)
}

/// Makes a function of no arguments a view, and lists it among the app's previews.
#[proc_macro_attribute]
pub fn preview(options: TokenStream, item: TokenStream) -> TokenStream {
    preview::expand(options, item)
}

/// Lets a function declare state on behalf of the view that calls it.
#[proc_macro_attribute]
pub fn dynamic_property(options: TokenStream, item: TokenStream) -> TokenStream {
    function::expand(options, item, function::helper)
}

/// Gives a struct's model a binding for each field.
#[proc_macro_derive(Observable)]
pub fn derive_observable(item: TokenStream) -> TokenStream {
    observable::derive(item).unwrap_or_else(tokens::Error::into_tokens)
}

/// Stacks views from top to bottom.
#[proc_macro]
pub fn vstack(members: TokenStream) -> TokenStream {
    branches::container(Some("vstack"), members)
}

/// Stacks views from left to right.
#[proc_macro]
pub fn hstack(members: TokenStream) -> TokenStream {
    branches::container(Some("hstack"), members)
}

/// Stacks views from back to front.
#[proc_macro]
pub fn zstack(members: TokenStream) -> TokenStream {
    branches::container(Some("zstack"), members)
}

/// Joins views without putting an element around them.
#[proc_macro]
pub fn group(members: TokenStream) -> TokenStream {
    branches::container(None, members)
}

/// The version of the rules by which `#[view]` wraps literals, or `None` if it wraps none.
#[doc(hidden)]
#[proc_macro]
pub fn __literal_rules(_: TokenStream) -> TokenStream {
    let rules = literals::ENABLED.then_some(devhost_literals::RULES);
    tokens::stream(tokens::parse(&format!("{rules:?}")))
}
