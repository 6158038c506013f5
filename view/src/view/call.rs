//! The value that calling a `#[view]` function makes: its arguments, and a body to run later.

use std::any::Any;

use std::ops::Deref;
use std::panic::Location;

use super::{AnyView, Kind};
use crate::definition::Record;
use crate::erased::Opaque;
use crate::fault::Site;

pub(crate) struct Call {
    pub record: Record,
    pub site: Site,
    /// Whether the app has said when arguments are equal. It may ignore the views among them.
    pub own_equality: bool,
    arguments: Opaque,
    body: Box<dyn Body>,
}

impl Call {
    fn view(
        record: Record,
        site: Site,
        own_equality: bool,
        arguments: &Opaque,
        body: Box<dyn Body>,
    ) -> AnyView {
        let arguments = arguments.clone();
        AnyView::of(Kind::Call(Self { record, site, own_equality, arguments, body }))
    }

    /// Whether both come from one call in the source, so that one may inherit the other's state.
    pub fn is_same_call(&self, other: &Self) -> bool {
        std::ptr::eq(self.record, other.record)
            && self.site == other.site
            && Any::type_id(self.arguments.any()) == Any::type_id(other.arguments.any())
    }

    pub fn has_arguments_of(&self, old: &Self) -> bool {
        self.body.same(&old.arguments, &self.arguments)
    }

    pub fn run(&self) -> AnyView {
        self.body.run(&self.arguments)
    }
}

trait Body {
    fn run(&self, arguments: &Opaque) -> AnyView;
    fn same(&self, old: &Opaque, new: &Opaque) -> bool;
}

impl Body for fn() -> AnyView {
    fn run(&self, _: &Opaque) -> AnyView {
        self()
    }

    fn same(&self, _: &Opaque, _: &Opaque) -> bool {
        true
    }
}

struct Typed<A> {
    clone: fn(&A) -> A,
    body: fn(A) -> AnyView,
    same: fn(&A, &A) -> bool,
}

impl<A: 'static> Body for Typed<A> {
    fn run(&self, arguments: &Opaque) -> AnyView {
        (self.body)((self.clone)(arguments.get()))
    }

    fn same(&self, old: &Opaque, new: &Opaque) -> bool {
        (self.same)(old.get(), new.get())
    }
}

/// Calls a view that takes no arguments.
#[doc(hidden)]
#[track_caller]
pub fn __view(record: Record, body: fn() -> AnyView) -> AnyView {
    Call::view(record, Location::caller(), false, &Opaque::new(()), Box::new(body))
}

/// Holds a tuple of arguments. Method lookup then finds the `view` that compares them if they can
/// be compared, and otherwise goes through `Deref` to the one that does not.
#[doc(hidden)]
pub fn __arguments<A: Clone + 'static>(arguments: A) -> Arguments<A> {
    Arguments(Incomparable(Opaque::new(arguments), A::clone))
}

pub struct Arguments<A>(Incomparable<A>);

pub struct Incomparable<A>(Opaque, fn(&A) -> A);

impl<A> Deref for Arguments<A> {
    type Target = Incomparable<A>;

    fn deref(&self) -> &Incomparable<A> {
        &self.0
    }
}

impl<A: PartialEq + 'static> Arguments<A> {
    #[track_caller]
    pub fn view(&self, record: Record, body: fn(A) -> AnyView) -> AnyView {
        self.0.call(record, body, A::eq, false)
    }
}

impl<A: 'static> Incomparable<A> {
    #[track_caller]
    pub fn view(&self, record: Record, body: fn(A) -> AnyView) -> AnyView {
        self.call(record, body, |_, _| false, false)
    }

    #[track_caller]
    pub fn view_if(
        &self,
        record: Record,
        body: fn(A) -> AnyView,
        same: fn(&A, &A) -> bool,
    ) -> AnyView {
        self.call(record, body, same, true)
    }

    #[track_caller]
    fn call(
        &self,
        record: Record,
        body: fn(A) -> AnyView,
        same: fn(&A, &A) -> bool,
        own_equality: bool,
    ) -> AnyView {
        let clone = self.1;
        let body = Box::new(Typed { clone, body, same });
        Call::view(record, Location::caller(), own_equality, &self.0, body)
    }
}
