//! Holds the app's values and closures without their types.
//!
//! Dropping one is a single call into this crate. So an app compiles no drop glue for what is inside,
//! and a `Drop` that panics becomes a fault wherever it happens.

use std::any::Any;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use crate::fault;

/// A shared pointer that must be released by hand, from a `Drop` that is not generic.
pub(crate) struct Shared<T: ?Sized>(ManuallyDrop<Option<Rc<T>>>);

impl<T: ?Sized> Shared<T> {
    pub fn new(value: Rc<T>) -> Self {
        Self(ManuallyDrop::new(Some(value)))
    }

    pub fn get(&self) -> &Rc<T> {
        self.0.as_ref().expect("only a drop releases the pointer")
    }

    pub fn release(&mut self) {
        if let Some(last) = self.0.take().filter(|value| Rc::strong_count(value) == 1) {
            fault::discard(last);
        }
    }
}

/// Defines a type around a [`Shared`], whose `Clone` and `Drop` are compiled in this crate.
macro_rules! erased {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident($inside:ty);) => {
        $(#[$attribute])*
        $visibility struct $name($crate::erased::Shared<$inside>);

        impl Clone for $name {
            #[inline(never)]
            fn clone(&self) -> Self {
                Self($crate::erased::Shared::new(self.0.get().clone()))
            }
        }

        impl Drop for $name {
            #[inline(never)]
            fn drop(&mut self) {
                self.0.release();
            }
        }
    };
}
pub(crate) use erased;

erased! {
    /// A value of any type.
    pub(crate) struct Opaque(dyn Any);
}

/// Compares two values of one type.
pub(crate) type Same = fn(&Opaque, &Opaque) -> bool;

impl Opaque {
    pub fn new<T: 'static>(value: T) -> Self {
        Self::from_box(Box::new(value))
    }

    fn from_box(value: Box<dyn Any>) -> Self {
        Self(Shared::new(value.into()))
    }

    pub fn any(&self) -> &dyn Any {
        &**self.0.get()
    }

    pub fn get<T: 'static>(&self) -> &T {
        match self.any().downcast_ref() {
            Some(value) => value,
            None => wrong_type(),
        }
    }

    pub fn is_shared(&self) -> bool {
        Rc::strong_count(self.0.get()) > 1
    }

    /// The value, which must not be shared.
    pub fn get_mut<T: 'static>(&mut self) -> &mut T {
        match self.any_mut().downcast_mut() {
            Some(value) => value,
            None => wrong_type(),
        }
    }

    pub fn any_mut(&mut self) -> &mut dyn Any {
        let unique = self.0.0.as_mut().and_then(Rc::get_mut);
        unique.expect("a value is changed in place only while nothing else holds it")
    }

    pub fn same<T: PartialEq + 'static>(&self, other: &Self) -> bool {
        *self.get::<T>() == *other.get::<T>()
    }

    pub fn duplicate<T: Clone + 'static>(&self) -> Self {
        Self::new(self.get::<T>().clone())
    }
}

pub(crate) fn cast<T: 'static>(value: &dyn Any) -> &T {
    match value.downcast_ref() {
        Some(value) => value,
        None => wrong_type(),
    }
}

pub(crate) fn cast_mut<T: 'static>(value: &mut dyn Any) -> &mut T {
    match value.downcast_mut() {
        Some(value) => value,
        None => wrong_type(),
    }
}

pub(crate) fn copy<T: Clone + 'static>(value: &dyn Any) -> Opaque {
    Opaque::new(cast::<T>(value).clone())
}

pub(crate) fn assign<T: Clone + 'static>(to: &mut dyn Any, from: &dyn Any) {
    cast_mut::<T>(to).clone_from(cast(from));
}

fn wrong_type() -> ! {
    unreachable!("a handle's type is that of the value that it was made for")
}

/// `dyn Fn()` has three methods for an app to compile for each closure, and this has one.
pub(crate) trait Callable {
    fn call(&self);
}

impl<F: Fn()> Callable for F {
    fn call(&self) {
        self();
    }
}

erased! {
    /// A callback from the app that takes nothing.
    pub(crate) struct Action(dyn Callable);
}

impl Action {
    #[inline(always)]
    pub fn new(action: impl Fn() + 'static) -> Self {
        Self::from_box(Box::new(action))
    }

    pub fn from_box(action: Box<dyn Callable>) -> Self {
        Self(Shared::new(action.into()))
    }

    pub fn call(&self) {
        self.0.get().call();
    }
}
