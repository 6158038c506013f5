//! The value that calling a `#[view]` function makes: its arguments, and a body to run later.

use std::any::Any;

use std::ops::Deref;
use std::panic::Location;

use super::{AnyView, Kind};
use crate::definition::Record;
use crate::edits;
use crate::erased::{Opaque, cast};
use crate::fault::Site;

pub(crate) struct Call {
    /// As it was compiled. It names the function, whichever patch replaces its body.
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

    /// Whether a call from before an edit would do in its place. The app's own equality may ignore code.
    pub fn is_as_good_as(&self, old: &Self) -> bool {
        !self.own_equality
            && Any::type_id(self.arguments.any()) == Any::type_id(old.arguments.any())
            && self.has_arguments_of(old)
    }

    /// The record of the body that runs.
    pub fn present_record(&self) -> Record {
        edits::replacement(self.record).map_or(self.record, |(record, _)| record)
    }

    pub fn run(&self) -> AnyView {
        self.body.run(&self.arguments, edits::replacement(self.record).map(|(_, body)| body))
    }
}

trait Body {
    fn run(&self, arguments: &Opaque, replacement: Option<&dyn Any>) -> AnyView;
    fn same(&self, old: &Opaque, new: &Opaque) -> bool;
}

impl Body for fn() -> AnyView {
    fn run(&self, _: &Opaque, replacement: Option<&dyn Any>) -> AnyView {
        replacement.map_or(self, cast)()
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
    fn run(&self, arguments: &Opaque, replacement: Option<&dyn Any>) -> AnyView {
        // `map_or` would be one more function to compile for each `A`.
        let body = match replacement {
            Some(body) => *cast(body),
            None => self.body,
        };
        body((self.clone)(arguments.get()))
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
