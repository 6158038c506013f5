//! The list of `#[preview]` functions, which the linker gathers from all of an app's crates.

use std::collections::HashMap;

use devhost_protocol::Preview;

use crate::edits;
use crate::fault::{self, Site};
use crate::view::AnyView;

/// What `#[preview]` leaves for one function.
#[doc(hidden)]
pub struct __Preview {
    pub module: &'static str,
    pub name: &'static str,
    pub title: &'static str,
    pub site: Site,
    pub view: fn() -> AnyView,
}

inventory::collect!(__Preview);

/// What `app!` leaves for its crate's tests.
#[doc(hidden)]
pub struct __Root(pub Option<fn() -> AnyView>);

inventory::collect!(__Root);

pub(crate) fn root() -> Option<fn() -> AnyView> {
    inventory::iter::<__Root>().find_map(|root| root.0)
}

/// Each preview with its function, by module and then in source order.
pub(crate) fn all() -> Vec<(Preview, fn() -> AnyView)> {
    let mut registered: Vec<_> = inventory::iter::<__Preview>().collect();
    registered.sort_by_key(|preview| (preview.module, edits::site_now(preview.site)));
    // Functions inside other functions may share a path.
    let mut uses = HashMap::new();
    let describe = |preview: &__Preview| {
        let path = format!("{}::{}", preview.module, preview.name);
        let count = *uses.entry(path.clone()).and_modify(|count| *count += 1).or_insert(1);
        let described = Preview {
            id: if count == 1 { path } else { format!("{path}-{count}") },
            title: preview.title.into(),
            module: preview.module.into(),
            location: fault::location(preview.site),
        };
        (described, preview.view)
    };
    registered.into_iter().map(describe).collect()
}

pub(crate) fn find(id: &str) -> Option<fn() -> AnyView> {
    all().into_iter().find(|(preview, _)| preview.id == id).map(|(_, view)| view)
}
