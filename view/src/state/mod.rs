//! The typed handles through which an app holds, shares and derives its values.
//!
//! Each is a thin shell over a cell, because whatever is generic is compiled again on every save.

mod app_storage;
mod binding;
mod declaration;
mod derived;
mod environment;
mod helper;
mod model;
mod rows;
mod traits;

pub use app_storage::app_storage;
pub use binding::Binding;
pub use declaration::{__fresh, __held, State, state, transient};
pub use derived::{__steady, Derived, derived};
pub(crate) use environment::Setting;
pub use environment::{EnvironmentKey, environment};
pub use helper::__helper;
pub use model::{Model, Observable, model};
pub(crate) use rows::Rows;
pub(crate) use traits::settings;
pub use traits::{ScreenSize, SizeClass, TextScale};

/// Gives a handle, which is a cell and a type, what every handle has.
macro_rules! handle {
    ($name:ident $(: $bound:path)?) => {
        impl<T $(: $bound)?> Clone for $name<T> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<T $(: $bound)?> Copy for $name<T> {}

        /// Handles are equal when they lead to the same storage, whatever it holds.
        impl<T $(: $bound)?> PartialEq for $name<T> {
            fn eq(&self, other: &Self) -> bool {
                self.cell == other.cell
            }
        }

        impl<T: std::fmt::Display + 'static $(+ $bound)?> std::fmt::Display for $name<T> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.cell.read().get::<T>().fmt(f)
            }
        }

        impl<T: std::fmt::Debug + 'static $(+ $bound)?> std::fmt::Debug for $name<T> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.cell.read().get::<T>().fmt(f)
            }
        }
    };
}
use handle;
