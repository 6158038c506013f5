//! Structs whose fields are observed one by one. A model is one slot, and a binding for each field.

use std::ops::Deref;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::declaration::Declared;
use super::{Binding, state};
use crate::cell::Cell;

/// A struct that can be a [`Model`]. Derive it; each field must be `Clone` and `PartialEq`.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[derive(Observable, serde::Serialize, serde::Deserialize)]
/// struct Player {
///     name: String,
///     score: u32,
/// }
/// ```
pub trait Observable: Sized + 'static {
    /// A struct with a [`Binding`] for each field.
    type Fields: Copy;

    /// Projects a binding onto each field.
    fn fields(whole: Binding<Self>) -> Self::Fields;
}

/// A handle to an [`Observable`] struct, whose fields are bindings.
///
/// A body reruns only for the fields that it read. [`model`] declares one, and `Model::from` makes
/// one of any binding, such as a row's.
///
/// ```
/// # use devhost_view::prelude::*;
/// # #[derive(Observable)]
/// # struct Player { name: String, score: u32 }
/// #[view]
/// fn score(player: Model<Player>) -> impl View {
///     button(format!("{}", player.score), move || player.score.update(|n| *n += 1))
/// }
/// ```
pub struct Model<T: Observable> {
    // Any ordinary name here would hide the app's field of that name.
    __parts: (Binding<T>, T::Fields),
}

impl<T: Observable> Model<T> {
    /// A binding to the whole struct. A body that reads it reruns for any field.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// # #[derive(Observable, Default)]
    /// # struct Player { name: String, score: u32 }
    /// #[view]
    /// fn reset(player: Model<Player>) -> impl View {
    ///     button("Reset", move || player.binding().set(Player::default()))
    /// }
    /// ```
    pub fn binding(&self) -> Binding<T> {
        self.__parts.0
    }
}

impl<T: Observable> Clone for Model<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Observable> Copy for Model<T> {}

/// Models are equal when they lead to the same storage, whatever it holds.
impl<T: Observable> PartialEq for Model<T> {
    fn eq(&self, other: &Self) -> bool {
        self.binding() == other.binding()
    }
}

impl<T: Observable> Deref for Model<T> {
    type Target = T::Fields;

    fn deref(&self) -> &T::Fields {
        &self.__parts.1
    }
}

impl<T: Observable> From<Binding<T>> for Model<T> {
    fn from(whole: Binding<T>) -> Self {
        Self { __parts: (whole, T::fields(whole)) }
    }
}

impl<T: Observable> Declared for Model<T> {
    fn from_cell(cell: Cell) -> Self {
        Binding::from_cell(cell).into()
    }
}

/// Declares a [`Model`] that belongs to the view. It is stored as [`state`] is.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[derive(Observable, Default, serde::Serialize, serde::Deserialize)]
/// struct Player {
///     name: String,
///     score: u32,
/// }
///
/// #[view]
/// fn game() -> impl View {
///     let player = model(Player::default());
///     vstack![text_field("Name", player.name), text(format!("Score: {}", player.score))]
/// }
///
/// let mut app = TestApp::mount(game());
/// app.type_text("Name", "Sam");
/// assert!(app.bodies_run().is_empty());
/// ```
#[track_caller]
pub fn model<T: Observable + Serialize + DeserializeOwned>(initial: T) -> Model<T> {
    state(initial).binding().into()
}
