//! Views whose members the source fixes: stacks, groups, tuples, options and branches.

use std::panic::Location;

use devhost_protocol::DropCause;

use crate::key::Key;
use crate::view::element::Element;
use crate::view::{AnyView, Group, Member, View};

/// A view that shows nothing.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// assert_eq!(TestApp::mount(empty_view()).tree(), "");
/// ```
pub fn empty_view() -> AnyView {
    Group::fixed(Vec::new())
}

impl View for () {
    fn into_any(self) -> AnyView {
        empty_view()
    }
}

impl<V: View> View for Option<V> {
    fn into_any(self) -> AnyView {
        match self {
            Some(view) => __branch(view, 0),
            None => __branch((), 1),
        }
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[allow(non_snake_case)]
        #[diagnostic::do_not_recommend]
        impl<$first: View, $($rest: View),*> View for ($first, $($rest),*) {
            fn into_any(self) -> AnyView {
                let ($first, $($rest),*) = self;
                tuple(&[$first.into_any(), $($rest.into_any()),*])
            }
        }
        tuples!($($rest)*);
    };
}
tuples!(A B C D E F G H I J K L);

#[doc(hidden)]
pub fn __any(view: impl View) -> AnyView {
    view.into_any()
}

#[doc(hidden)]
pub fn __branch(view: impl View, number: usize) -> AnyView {
    fn build(view: AnyView, number: usize) -> AnyView {
        Group::single(Key::at(number), view, DropCause::BranchFlipped)
    }
    build(view.into_any(), number)
}

fn tuple(members: &[AnyView]) -> AnyView {
    Group::fixed(members.to_vec())
}

#[doc(hidden)]
#[track_caller]
pub fn __group(members: &[AnyView]) -> AnyView {
    Group::written(Member::numbered(members.iter().cloned()), None, Some(Location::caller()))
}

#[doc(hidden)]
#[track_caller]
pub fn __stack(members: &[AnyView], kind: &'static str) -> AnyView {
    let mut stack = Element::new(kind);
    stack.children = Member::numbered(members.iter().cloned());
    stack.site = Some(Location::caller());
    stack.view()
}
