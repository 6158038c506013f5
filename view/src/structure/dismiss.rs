//! Lets a view close the sheet or the page that it is on, without being told which that is.

use std::panic::Location;

use super::Structure;
use crate::fault::{self, Site};
use crate::state::{Binding, EnvironmentKey, environment};
use crate::view::AnyView;
use crate::view::element::reader_at;

/// Whether the nearest sheet, alert or navigation page is shown.
struct Presented;

impl EnvironmentKey for Presented {
    type Value = Option<Binding<bool>>;

    fn default_value() -> Self::Value {
        None
    }
}

/// Content that setting `shown` to false closes. It is built inside its own environment, so that
/// the app's closure may call [`dismiss`] itself.
pub(crate) fn dismissible(
    shown: Binding<bool>,
    site: Site,
    content: Box<dyn Fn() -> AnyView>,
) -> AnyView {
    reader_at(site, content).environment::<Presented>(Some(shown))
}

/// Gives a closure that closes the sheet or the navigation page that the view is on.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn welcome() -> impl View {
///     let close = dismiss();
///     vstack![text("Hello"), button("Done", close)]
/// }
///
/// #[view]
/// fn home() -> impl View {
///     let is_new = state(true);
///     text("Home").sheet("Welcome", is_new, welcome)
/// }
///
/// let mut app = TestApp::mount(home());
/// app.click("Done");
/// assert_eq!(app.texts(), ["Home"]);
/// ```
#[track_caller]
#[must_use = "`dismiss()` only gives a closure; call that, or give it to a button"]
pub fn dismiss() -> impl Fn() + Copy + 'static {
    let (shown, site) = (environment::<Presented>(), Location::caller());
    move || close(shown, site)
}

fn close(shown: Option<Binding<bool>>, site: Site) {
    match shown {
        // A task may finish after the user has left by another way.
        Some(shown) if !shown.cell.is_alive() => {}
        Some(shown) => shown.set(false),
        None => {
            let message = "there is nothing to dismiss: call `dismiss()` in a view that is on a \
                           sheet or a pushed page, and not in the one that presents it";
            fault::warn(message.into(), "dismissing", site);
        }
    }
}
