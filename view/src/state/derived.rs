//! Values that are computed from others when they are read, and kept until those change.

use std::any::TypeId;
use std::marker::PhantomData;

use super::binding::local;
use crate::cell::{Cell, Formula, Label};
use crate::erased::{Opaque, Same};
use crate::scope::Scope;

/// A value that is computed from others. [`derived`] makes one.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn summary(total: Derived<u32>) -> impl View {
///     text(format!("Total: {total}"))
/// }
/// ```
pub struct Derived<T> {
    cell: Cell,
    value: PhantomData<*const T>,
}

super::handle!(Derived);

impl<T: 'static> Derived<T> {
    /// A copy of the value.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// assert_eq!(derived(|| 6 * 7).get(), 42);
    /// ```
    #[track_caller]
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.cell.read().get::<T>().clone()
    }

    /// Looks at the value without copying it.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// assert_eq!(derived(|| "ab".repeat(3)).with(String::len), 6);
    /// ```
    #[track_caller]
    #[inline(always)]
    pub fn with<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        look(self.cell.read().get())
    }
}

/// A value that is computed when it is first read, and again only after what it read has changed.
///
/// Its readers rerun only if the result differs. The closure must have no side effects. One that
/// captures a local variable of the body is also computed again after each run of that body.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn progress_note() -> impl View {
///     let steps = state(0);
///     let done = derived(move || steps.get() >= 2);
///     vstack![text(format!("{done}")), button("Step", move || steps.update(|n| *n += 1))]
/// }
///
/// let mut app = TestApp::mount(progress_note());
/// app.click("Step");
/// assert!(app.bodies_run().is_empty());
/// app.click("Step");
/// assert_eq!(app.texts(), ["true"]);
/// ```
#[track_caller]
#[inline(always)]
pub fn derived<T: PartialEq + 'static>(compute: impl Fn() -> T + 'static) -> Derived<T> {
    let compute = Box::new(move || Some(Opaque::new(compute())));
    Derived { cell: derive(compute, Opaque::same::<T>, TypeId::of::<T>()), value: PhantomData }
}

#[track_caller]
fn derive(compute: Box<dyn Fn() -> Option<Opaque>>, same: Same, value_type: TypeId) -> Cell {
    let declaring = Scope::current().declaring;
    let unchanged = declaring.is_some_and(|run| run.steady.take() && run.same_arguments);
    let formula = Formula { compute, same, writer: None };
    local(formula, value_type, unchanged, Label::Derived)
}

/// Says that the next derived value's closure captures only handles and the view's arguments.
#[doc(hidden)]
pub fn __steady() {
    if let Some(declaring) = Scope::current().declaring {
        declaring.steady.set(true);
    }
}
