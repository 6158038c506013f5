//! SwiftUI-shaped views whose state survives a hot reload by `devhost`.
//!
//! ```
//! use devhost_view::prelude::*;
//!
//! #[view]
//! fn counter(label: String) -> impl View {
//!     let count = state(0);
//!
//!     hstack![
//!         text(format!("{label}: {count}")),
//!         button("Add", move || count.update(|n| *n += 1)),
//!     ]
//! }
//!
//! let mut app = devhost_view::TestApp::mount(counter("Apples".into()));
//! app.click("Add");
//! assert_eq!(app.texts(), ["Apples: 1"]);
//! ```

#![deny(unsafe_code)]
#![warn(missing_docs)]

// The macros' output names this crate, also where it is used inside it.
extern crate self as devhost_view;

// From the bottom up: each module uses only those in the paragraphs above its own.
mod address;
mod base64;
mod edits;

mod fault;
mod graph;
mod reactor;

mod channel;
mod definition;
mod erased;
mod key;

mod cell;

mod scope;

mod state;

mod advice;
mod view;

mod browser_action;
mod controls;
mod literal;
mod modifiers;
mod preview;
mod runtime;
mod structure;

mod session;

mod abi;
mod precompiled;
mod testing;

pub use devhost_protocol as protocol;
pub use tokio;

#[doc(hidden)]
pub use abi::__call;
#[doc(hidden)]
pub use advice::__condition;
#[doc(hidden)]
pub use devhost_view_macros::__preview_crates;
#[doc(hidden)]
pub use devhost_view_macros::__replacement;
#[doc(hidden)]
pub use edits::{__offer_body, __patch_loaded};
#[doc(hidden)]
pub use inventory::submit as __submit;
#[doc(hidden)]
pub use literal::{__literal, __text};
#[doc(hidden)]
pub use precompiled::__precompile;
pub use prelude::*;
#[doc(hidden)]
pub use preview::{__Preview, __Root};
#[doc(hidden)]
pub use state::{__fresh, __held, __helper, __steady};
#[doc(hidden)]
pub use structure::{__any, __branch, __group, __stack};
pub use testing::TestApp;
#[doc(hidden)]
pub use view::{__arguments, __view};

pub mod prelude;

// Only rustdoc's test run reads the files, so a copy of the crate without them still builds.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    mod readme {}
    #[doc = include_str!("../../docs/elements.md")]
    mod elements {}
    #[doc = include_str!("../../docs/guide.md")]
    mod guide {}
    #[doc = include_str!("../../docs/keying.md")]
    mod keying {}
    #[doc = include_str!("../../docs/lists.md")]
    mod lists {}
    #[doc = include_str!("../../docs/programs.md")]
    mod programs {}
    #[doc = include_str!("../../docs/testing.md")]
    mod testing {}
    #[doc = include_str!("../../docs/tutorial.md")]
    mod tutorial {}
    #[doc = include_str!("../../docs/web.md")]
    mod web {}
    #[doc = include_str!("../../docs/workbench.md")]
    mod workbench {}
}
