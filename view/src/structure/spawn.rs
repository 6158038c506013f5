//! Starts async work from a handler.

use crate::scope::{Future, Scope, Spawn};

/// Starts a task from a handler, an effect or another task. It ends when the view goes, unless
/// the handler that spawned it is what removes the view. A reload ends it, and reports that.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn saver() -> impl View {
///     let status = state(String::new());
///     let save = move || {
///         spawn(async move {
///             devhost_view::tokio::task::yield_now().await;
///             status.set("Saved".into());
///         })
///     };
///     vstack![text(status.get()), button("Save", save)]
/// }
///
/// let mut app = TestApp::mount(saver());
/// app.click("Save");
/// app.wait_until(|app| app.texts() == ["Saved"]);
/// ```
#[track_caller]
#[inline(always)]
pub fn spawn(task: impl std::future::Future<Output = ()> + 'static) {
    queue(Box::pin(task), false);
}

/// A [`spawn`] that outlives its view, as Swift's `Task` does. It can still use that view's state.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn uploader(sent: Binding<u32>) -> impl View {
///     button("Upload", move || spawn_detached(async move { sent.update(|n| *n += 1) }))
/// }
///
/// #[view]
/// fn page() -> impl View {
///     let shown = state(true);
///     let sent = state(0);
///     vstack![text(format!("{sent}")), toggle("Shown", shown), if shown.get() { uploader(sent.binding()) }]
/// }
///
/// let mut app = TestApp::mount(page());
/// app.click("Upload");
/// app.click("Shown");
/// app.wait_until(|app| app.texts() == ["1"]);
/// ```
#[track_caller]
#[inline(always)]
pub fn spawn_detached(task: impl std::future::Future<Output = ()> + 'static) {
    queue(Box::pin(task), true);
}

#[track_caller]
pub(super) fn queue(future: Future, detached: bool) {
    let Some(spawned) = Scope::current().spawned else {
        panic!("`spawn` belongs in a handler; in a body, use the `.task(..)` modifier");
    };
    spawned.borrow_mut().push(Spawn { future, site: std::panic::Location::caller(), detached });
}
