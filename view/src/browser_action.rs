//! What a handler asks of the browser: to animate, copy, download or open something.
//!
//! A browser action is part of its transaction, so a handler that panics has asked for nothing.

use std::cell::RefCell;
use std::panic::Location;

use devhost_protocol::{BrowserAction, ClientId};
use serde_json::{Value as Json, json};

use crate::scope::Scope;
use crate::{Animation, base64, fault};

/// As base64, it must fit in what the host holds for a slow tab.
const LARGEST_DOWNLOAD: usize = 8 << 20;

thread_local! {
    static ASKED: RefCell<Vec<BrowserAction>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn count() -> usize {
    ASKED.with_borrow(Vec::len)
}

/// Forgets all but the first so many.
pub(crate) fn truncate(count: usize) {
    ASKED.with_borrow_mut(|asked| asked.truncate(count));
}

/// The actions for a frame. An animation of no change would be taken for the next frame's.
pub(crate) fn take(has_patches: bool) -> Vec<BrowserAction> {
    let mut asked = ASKED.take();
    asked.retain(|action| has_patches || action.name != "animate");
    asked
}

fn ask(client: Option<ClientId>, name: &str, value: Json) {
    ASKED.with_borrow_mut(|asked| asked.push(BrowserAction { client, name: name.into(), value }));
}

#[track_caller]
fn handler_scope(function: &str) -> Scope {
    let scope = Scope::current();
    assert!(
        scope.spawned.is_some(),
        "`{function}` belongs in a handler, such as a button's action"
    );
    scope
}

/// Asks the tab whose user set the running code off.
#[track_caller]
fn ask_tab(function: &str, value: Json) {
    match handler_scope(function).client {
        Some(client) => ask(Some(client), function, value),
        None => {
            let message = format!("`{function}` did nothing, as no user's action led to it");
            fault::warn(message, "asking the browser", Location::caller());
        }
    }
}

/// Animates all that a change does to the screen, including the views that it inserts, removes and
/// moves. [`transition`](crate::StyleModifiers::transition) says how one comes and goes.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn details() -> impl View {
///     let open = state(false);
///     vstack![
///         button("More", move || with_animation(Animation::default(), || open.set(true))),
///         if open.get() { text("The rest").transition(Transition::Scale) },
///     ]
/// }
///
/// let mut app = TestApp::mount(details());
/// app.click("More");
/// assert_eq!(app.browser_actions()[0].name, "animate");
/// ```
#[track_caller]
#[inline(always)]
pub fn with_animation<R>(animation: Animation, change: impl FnOnce() -> R) -> R {
    animate(animation);
    change()
}

#[track_caller]
fn animate(animation: Animation) {
    handler_scope("with_animation");
    ask(None, "animate", animation.to_json());
}

/// Puts text on the user's clipboard.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let mut app = TestApp::mount(button("Copy", || copy_to_clipboard("GB33 BUKB")));
/// app.click("Copy");
/// assert_eq!(app.clipboard(), Some("GB33 BUKB"));
/// ```
#[track_caller]
pub fn copy_to_clipboard(text: impl Into<String>) {
    ask_tab("copy_to_clipboard", text.into().into());
}

/// Opens an `http`, `https`, `mailto` or `tel` address in a new tab.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let mut app = TestApp::mount(button("Help", || open_url("https://doc.rust-lang.org/")));
/// app.click("Help");
/// assert_eq!(app.browser_actions()[0].value, "https://doc.rust-lang.org/");
/// ```
#[track_caller]
pub fn open_url(url: impl Into<String>) {
    ask_tab("open_url", url.into().into());
}

/// Has the browser save a file of up to 8 MiB. Of a larger one, the user is told instead.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let mut app = TestApp::mount(button("Export", || download("notes.txt", "Buy milk")));
/// app.click("Export");
/// assert_eq!(app.downloads(), [("notes.txt".into(), b"Buy milk".into())]);
/// ```
#[track_caller]
pub fn download(name: impl Into<String>, content: impl AsRef<[u8]>) {
    send_file(name.into(), content.as_ref());
}

#[track_caller]
fn send_file(name: String, content: &[u8]) {
    let data = (content.len() <= LARGEST_DOWNLOAD).then(|| base64::encode(content));
    ask_tab("download", json!({"name": name, "data": data, "limit": LARGEST_DOWNLOAD}));
}
