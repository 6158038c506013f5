//! A way to read and write a value that is owned elsewhere.

use std::any::{Any, TypeId};
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::cell::{Cell, Copier, Formula, Label, Reach, Way, Writer};
use crate::erased::{Opaque, assign, cast, cast_mut, copy};
use crate::fault::Site;
use crate::scope::{Origin, Scope};

/// Reads and writes a value that is owned elsewhere.
///
/// A body depends on a binding only if it reads it. Passing one on, or writing to it, costs nothing.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn add(count: Binding<i32>) -> impl View {
///     button("Add", move || count.update(|n| *n += 1))
/// }
///
/// #[view]
/// fn total() -> impl View {
///     let count = state(0);
///     vstack![text(format!("Total: {count}")), add(count.binding())]
/// }
///
/// let mut app = TestApp::mount(total());
/// app.click("Add");
/// assert_eq!(app.texts(), ["Total: 1"]);
/// assert_eq!(app.bodies_run(), ["total"]);
/// ```
pub struct Binding<T> {
    pub(crate) cell: Cell,
    // A cell belongs to its thread, so a handle must not be `Send`.
    value: PhantomData<*const T>,
}

super::handle!(Binding);

impl<T> Binding<T> {
    pub(crate) fn from_cell(cell: Cell) -> Self {
        let value = PhantomData;
        Self { cell, value }
    }
}

impl<T: 'static> Binding<T> {
    /// A value that the library keeps for the running reader, and that is not stored.
    pub(crate) fn internal(initial: T, name: &'static str, site: Site) -> Self {
        let origin = Origin { site, value_type: TypeId::of::<T>(), source: None };
        let make = || Cell::stored(Opaque::new(initial), site).labelled(Label::Internal(name));
        Self::from_cell(Scope::current().local(origin, |known| known.unwrap_or_else(make)))
    }

    /// A copy of the value.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// assert_eq!(Binding::constant(3).get(), 3);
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
    /// assert_eq!(Binding::constant(vec![1, 2]).with(Vec::len), 2);
    /// ```
    #[track_caller]
    #[inline(always)]
    pub fn with<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        look(self.cell.read().get())
    }

    /// Replaces the value. Setting an equal value reruns nothing.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn door() -> impl View {
    ///     let status = state(String::from("shut"));
    ///     vstack![text(status.get()), button("Open", move || status.set("open".into()))]
    /// }
    ///
    /// let mut app = TestApp::mount(door());
    /// app.click("Open");
    /// assert_eq!(app.texts(), ["open"]);
    /// ```
    #[track_caller]
    pub fn set(&self, value: T) {
        self.cell.set(Opaque::new(value), Location::caller());
    }

    /// Changes the value in place. What the closure returns is ignored.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn pile() -> impl View {
    ///     let cards = state(vec![1, 2, 3]);
    ///     vstack![text(format!("{cards:?}")), button("Draw", move || cards.update(Vec::pop))]
    /// }
    ///
    /// let mut app = TestApp::mount(pile());
    /// app.click("Draw");
    /// assert_eq!(app.texts(), ["[1, 2]"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) {
        let mut edit = self.cell.edit(Location::caller());
        if let Some(value) = edit.value() {
            change(value);
        }
        edit.finish();
    }

    /// The same handle as a plain binding, to pass to a child.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn settings() -> impl View {
    ///     let sound = state(true);
    ///     sound_switch(sound.binding())
    /// }
    ///
    /// #[view]
    /// fn sound_switch(sound: Binding<bool>) -> impl View {
    ///     toggle("Sound", sound)
    /// }
    /// ```
    pub fn binding(&self) -> Self {
        *self
    }

    /// A binding to a part of the value. Its readers rerun only when that part changes.
    ///
    /// [`field!`](crate::field) writes both functions from a field's name. Prefer it for a large
    /// value: a write through it stores only the field, and one through `project` the whole.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let point = Binding::constant([3, 4]);
    /// assert_eq!(point.project(|p| &p[1], |p| &mut p[1]).get(), 4);
    /// ```
    #[track_caller]
    pub fn project<U: Clone + PartialEq + 'static>(
        &self,
        look: fn(&T) -> &U,
        reach: fn(&mut T) -> &mut U,
    ) -> Binding<U> {
        self.__field("", look, reach)
    }

    /// A projection that has a name in traces, such as `.score`.
    #[doc(hidden)]
    #[track_caller]
    pub fn __field<U: Clone + PartialEq + 'static>(
        &self,
        name: &'static str,
        look: fn(&T) -> &U,
        reach: fn(&mut T) -> &mut U,
    ) -> Binding<U> {
        let way = if name.is_empty() { Way::Projection } else { Way::Field };
        let key = (look as usize, TypeId::of::<U>());
        let reach = || -> Rc<dyn Reach> { Rc::new(Field { look, reach }) };
        Binding::from_cell(self.cell.part(key, name, way, Binding::<U>::COPIER, &reach))
    }
}

struct Field<T, U> {
    look: fn(&T) -> &U,
    reach: fn(&mut T) -> &mut U,
}

impl<T: 'static, U: 'static> Reach for Field<T, U> {
    fn look<'a>(&self, whole: &'a dyn Any, _: usize) -> Option<&'a dyn Any> {
        Some((self.look)(cast(whole)))
    }

    fn reach<'a>(&self, whole: &'a mut dyn Any, _: usize) -> Option<&'a mut dyn Any> {
        Some((self.reach)(cast_mut(whole)))
    }
}

impl<T: Clone + PartialEq + 'static> Binding<T> {
    pub(super) const COPIER: Copier =
        Copier { copy: copy::<T>, assign: assign::<T>, same: Opaque::same::<T> };

    /// A binding made of a getter and a setter.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn shout() -> impl View {
    ///     let words = state(String::new());
    ///     let loud = Binding::new(move || words.get(), move |new| words.set(new.to_uppercase()));
    ///     vstack![text_field("Words", loud), text(words.get())]
    /// }
    ///
    /// let mut app = TestApp::mount(shout());
    /// app.type_text("Words", "hey");
    /// assert_eq!(app.texts(), ["HEY"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    pub fn new(get: impl Fn() -> T + 'static, set: impl Fn(T) + 'static) -> Self {
        let set = Box::new(move |value: Opaque| set(value.get::<T>().clone()));
        let formula = Formula {
            compute: Box::new(move || Some(Opaque::new(get()))),
            same: Opaque::same::<T>,
            writer: Some(Writer::Setter { copy: copy::<T>, set }),
        };
        Self::from_cell(local(formula, TypeId::of::<T>(), false, Label::Binding))
    }

    /// A binding that always has this value and ignores writes, as for a preview or a test.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let mut app = TestApp::mount(toggle("Locked", Binding::constant(true)));
    /// app.click("Locked");
    /// assert!(app.patches().is_empty());
    /// ```
    #[track_caller]
    pub fn constant(value: T) -> Self {
        Self::new(move || value.clone(), drop)
    }
}

/// The computed cell for the caller's place in the running body. It takes the new formula, whose
/// captures may differ from the last run's, unless it is known to be `unchanged`.
#[track_caller]
pub(super) fn local(
    mut formula: Formula,
    value_type: TypeId,
    unchanged: bool,
    label: Label,
) -> Cell {
    let scope = Scope::current();
    let inner = Scope { environment: scope.environment.clone(), ..Scope::default() };
    let compute = formula.compute;
    formula.compute = Box::new(move || {
        let _entered = inner.clone().enter();
        compute()
    });
    let site = Location::caller();
    let origin = Origin { site, value_type, source: None };
    scope.local(origin, |known| match known {
        Some(cell) if unchanged => cell,
        Some(cell) => {
            cell.redefine(formula);
            cell
        }
        None => Cell::computed(formula, site).labelled(label),
    })
}

/// A [`Binding`] to a field of the value behind a state, a model or another binding.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[derive(Default, serde::Serialize, serde::Deserialize)]
/// struct Profile {
///     name: String,
/// }
///
/// #[view]
/// fn editor() -> impl View {
///     let profile = state(Profile::default());
///     vstack![
///         text_field("Name", field!(profile.name)),
///         text(profile.with(|profile| profile.name.clone())),
///     ]
/// }
///
/// let mut app = TestApp::mount(editor());
/// app.type_text("Name", "Sam");
/// assert_eq!(app.texts(), ["Sam"]);
/// ```
#[macro_export]
macro_rules! field {
    ($handle:ident $(. $field:tt)+) => {
        $handle.__field(
            concat!($(".", stringify!($field)),+),
            |whole| &whole$(.$field)+,
            |whole| &mut whole$(.$field)+,
        )
    };
}
