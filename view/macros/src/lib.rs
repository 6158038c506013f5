//! The macros of `devhost-view`, which documents and tests them.
//!
//! They run on every save, so they walk token trees and parse no more than they need. What they do
//! not understand they pass on with its spans, for rustc and rust-analyzer to judge.

mod body;
mod branches;
mod function;
mod guesses;
mod literals;
mod normalise;
mod observable;
mod preview;
mod signature;
mod syntax;
mod tokens;
mod tree;

use proc_macro::TokenStream;

use tree::stream;

/// Makes a function a view: a call only makes a value, and the body runs when it is needed.
#[proc_macro_attribute]
pub fn view(options: TokenStream, item: TokenStream) -> TokenStream {
    stream(function::expand(&tree::list(options), tree::list(item), function::view))
}

/// Makes a function of no arguments a view, and lists it among the app's previews.
#[proc_macro_attribute]
pub fn preview(options: TokenStream, item: TokenStream) -> TokenStream {
    stream(preview::expand(&tree::list(options), tree::list(item)))
}

/// Lets a function declare state on behalf of the view that calls it.
#[proc_macro_attribute]
pub fn dynamic_property(options: TokenStream, item: TokenStream) -> TokenStream {
    stream(function::expand(&tree::list(options), tree::list(item), function::helper))
}

/// In a patch, turns a view into `fn __replacement()`, which gives its record and its body.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn __replacement(options: TokenStream, item: TokenStream) -> TokenStream {
    stream(function::expand(&tree::list(options), tree::list(item), function::replacement))
}

/// Gives a struct's model a binding for each field.
#[proc_macro_derive(Observable)]
pub fn derive_observable(item: TokenStream) -> TokenStream {
    stream(observable::derive(tree::list(item)).unwrap_or_else(tokens::Error::into_tokens))
}

/// Stacks views from top to bottom.
#[proc_macro]
pub fn vstack(members: TokenStream) -> TokenStream {
    stream(branches::container(Some("vstack"), tree::list(members)))
}

/// Stacks views from left to right.
#[proc_macro]
pub fn hstack(members: TokenStream) -> TokenStream {
    stream(branches::container(Some("hstack"), tree::list(members)))
}

/// Stacks views from back to front.
#[proc_macro]
pub fn zstack(members: TokenStream) -> TokenStream {
    stream(branches::container(Some("zstack"), tree::list(members)))
}

/// Puts views in a scrolling list, one to a row.
#[proc_macro]
pub fn list(members: TokenStream) -> TokenStream {
    stream(branches::container(Some("static_list"), tree::list(members)))
}

/// Joins views without putting an element around them.
#[proc_macro]
pub fn group(members: TokenStream) -> TokenStream {
    stream(branches::container(None, tree::list(members)))
}

/// The version of the rules by which `#[view]` wraps literals, or `None` if it wraps none.
#[doc(hidden)]
#[proc_macro]
pub fn __literal_rules(_: TokenStream) -> TokenStream {
    let rules = literals::ENABLED.then_some(devhost_literals::RULES);
    stream(tokens::parse(&format!("{rules:?}")))
}

/// Names the dependencies in which the host has seen previews, since rustc links no unnamed crate.
#[doc(hidden)]
#[proc_macro]
pub fn __preview_crates(_: TokenStream) -> TokenStream {
    let names = std::env::var("DEVHOST_PREVIEW_CRATES").unwrap_or_default();
    let names = names.split_whitespace().map(|name| format!("extern crate r#{name} as _;"));
    stream(tokens::parse(&names.collect::<String>()))
}
