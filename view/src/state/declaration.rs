//! Declares state: the functions that an app calls, and those that the macros put around them.
//!
//! `let count = state(0)` becomes `let count = if __fresh(0) { state(0) } else { __held(0) }`.

use std::any::type_name;
use std::ops::Deref;
use std::panic::Location;

use devhost_protocol::SlotId;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Binding;
use crate::cell::{Cell, Codec, Label};
use crate::erased::Opaque;
use crate::scope::Scope;

/// A value that a view owns. It has all the accessors of a [`Binding`].
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn counter() -> impl View {
///     let count: State<u32> = state(0);
///     button(format!("{count}"), move || count.set(count.get() + 1))
/// }
/// ```
pub struct State<T>(Binding<T>);

super::handle!(State);

impl<T> Deref for State<T> {
    type Target = Binding<T>;

    fn deref(&self) -> &Binding<T> {
        &self.0
    }
}

impl<T> From<State<T>> for Binding<T> {
    fn from(state: State<T>) -> Self {
        state.0
    }
}

/// Any type that serde can write and read.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be stored, so it cannot be state",
    label = "give it `#[derive(serde::Serialize, serde::Deserialize)]`",
    note = "for a value that a reload may start afresh, write `transient(..)`",
    note = "for a text, write `String::from(..)`"
)]
pub trait Storable: Serialize + DeserializeOwned + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned + 'static> Storable for T {}

/// Declares a value that belongs to the view and survives reloads.
///
/// Write it as `let name = state(..)`, in a `#[view]` or `#[dynamic_property]` function. The
/// initialiser runs once, when the view first reaches it.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn counter() -> impl View {
///     let count = state(0);
///     vstack![text(format!("{count}")), button("Add", move || count.update(|n| *n += 1))]
/// }
///
/// let mut app = TestApp::mount(counter());
/// app.click("Add");
/// app.reload();
/// assert_eq!(app.texts(), ["1"]);
/// ```
#[track_caller]
pub fn state<T: Storable>(initial: T) -> State<T> {
    let codec = Some(Codec::of::<T>());
    State::from_cell(declare(Opaque::new(initial), type_name::<T>(), codec))
}

/// Declares state of any type, such as a connection. Each reload starts it afresh.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn stopwatch() -> impl View {
///     let started = transient(None::<std::time::Instant>);
///     vstack![
///         text(if started.get().is_some() { "running" } else { "stopped" }),
///         button("Start", move || started.set(Some(std::time::Instant::now()))),
///     ]
/// }
///
/// let mut app = TestApp::mount(stopwatch());
/// app.click("Start");
/// app.reload();
/// assert_eq!(app.texts(), ["stopped"]);
/// ```
#[track_caller]
pub fn transient<T: 'static>(initial: T) -> State<T> {
    State::from_cell(declare(Opaque::new(initial), type_name::<T>(), None))
}

const MISPLACED: &str = "state must be declared as `let name = state(..)`, directly in a `#[view]` \
    or `#[dynamic_property]` function, and not in a loop, a closure or a handler";

#[track_caller]
fn declare(initial: Opaque, type_name: &str, codec: Option<Codec>) -> Cell {
    let declaring = Scope::current().declaring;
    let Some((ordinal, declaring)) = declaring.and_then(|d| Some((d.pending.take()?, d))) else {
        panic!("{MISPLACED}");
    };
    let instance = &declaring.instance;
    let view = instance.mounted.view;
    let slot = SlotId { view, ordinal };
    let label = Label::State(slot, instance.definition.clone());
    let former = codec.and_then(|_| instance.claim(ordinal, initial.any().type_id()));
    let cell = Cell::declare(&instance.channel, slot, initial, type_name, codec, former);
    let cell = cell.labelled(label);
    instance.slots.borrow_mut()[ordinal] = Some(cell);
    cell
}

/// Whether this declaration's initialiser has yet to run.
#[doc(hidden)]
#[track_caller]
pub fn __fresh(ordinal: usize) -> bool {
    let Some(declaring) = Scope::current().declaring else {
        panic!("{MISPLACED}");
    };
    let is_first = declaring.reach(Location::caller(), Some(ordinal));
    let slot = declaring.instance.slots.borrow().get(ordinal).copied();
    let Some(cell) = slot.filter(|_| is_first) else {
        panic!("{MISPLACED}");
    };
    declaring.pending.set(cell.is_none().then_some(ordinal));
    cell.is_none()
}

/// The handle that this declaration gave when it was first reached.
#[doc(hidden)]
pub fn __held<H: Declared>(ordinal: usize) -> H {
    H::from_cell(held(ordinal))
}

fn held(ordinal: usize) -> Cell {
    let declaring = Scope::current().declaring;
    let cell = declaring.and_then(|declaring| declaring.instance.slots.borrow()[ordinal]);
    cell.expect("`__fresh` has just found the declaration")
}

/// A handle that a declaration gives.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`#[view]` takes `let .. = state(..)`, `transient(..)` and `model(..)` as declarations",
    label = "this gives a `{Self}`",
    note = "if the function is your own, give it another name"
)]
pub trait Declared {
    fn from_cell(cell: Cell) -> Self;
}

impl<T> Declared for State<T> {
    fn from_cell(cell: Cell) -> Self {
        Self(Binding::from_cell(cell))
    }
}
