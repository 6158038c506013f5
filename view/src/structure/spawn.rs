//! Starts async work from a handler.

use crate::scope::{Future, Scope};

/// Starts a task from a handler, an effect or another task. It ends when the view goes, and a reload
/// does not restart it.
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
    #[track_caller]
    fn queue(task: Future) {
        let Some(spawned) = Scope::current().spawned else {
            panic!("`spawn` belongs in a handler; in a body, use the `.task(..)` modifier");
        };
        spawned.borrow_mut().push(task);
    }
    queue(Box::pin(task));
}
