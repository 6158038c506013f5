//! The modifiers for identity, environment, effects and presentation.

use std::fmt::Display;
use std::future::Future;
use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::DropCause;
use serde::Serialize;

use super::job::{self, AsyncJob, Work};
use super::presentation;
use crate::erased::{Action, Opaque};
use crate::key::Key;
use crate::state::{Binding, EnvironmentKey, Setting};
use crate::view::{AnyView, Effect, Group, Kind, Trigger, View, Watched};

/// The modifiers that concern a view's life. They apply to a group as a whole.
///
/// ```
/// # use devhost_view::prelude::*;
/// let greeting = text("Hello").id(1).on_appear(|| println!("shown"));
/// ```
pub trait Structure: View {
    /// Gives the view an identity. When the id changes, its state starts afresh.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// # #[view] fn editor() -> impl View { text("") }
    /// #[view]
    /// fn page() -> impl View {
    ///     let attempt = state(0);
    ///     vstack![
    ///         editor().id(attempt.get()),
    ///         button("Start over", move || attempt.update(|n| *n += 1)),
    ///     ]
    /// }
    /// ```
    #[track_caller]
    fn id(self, id: impl Serialize) -> AnyView {
        Group::single(Key::of(&id), self.into_any(), DropCause::IdChanged)
    }

    /// Sets what [`environment`](crate::environment) gives for a key in the views inside this one.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// struct Compact;
    ///
    /// impl EnvironmentKey for Compact {
    ///     type Value = bool;
    ///
    ///     fn default_value() -> bool {
    ///         false
    ///     }
    /// }
    ///
    /// # #[view] fn sidebar() -> impl View { text("") }
    /// let narrow = sidebar().environment::<Compact>(true);
    /// ```
    #[track_caller]
    fn environment<K: EnvironmentKey>(self, value: K::Value) -> AnyView {
        provide(self.into_any(), Setting::of::<K>(value))
    }

    /// Runs an action when the view appears. A reload runs it again only if what it set up is
    /// gone: it filled transient state, spawned a task that had not finished, or used no stored
    /// state and spawned nothing, as when it sets a static.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn visits() -> impl View {
    ///     let count = state(0);
    ///     text(format!("{count}")).on_appear(move || count.update(|n| *n += 1))
    /// }
    ///
    /// let mut app = TestApp::mount(visits());
    /// app.reload();
    /// assert_eq!(app.texts(), ["1"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn on_appear(self, action: impl Fn() + 'static) -> AnyView {
        on_appear(self.into_any(), Action::new(action))
    }

    /// Runs an action when the running app removes the view. A reload does not count.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn player(playing: Binding<bool>) -> impl View {
    ///     text("Now playing").on_disappear(move || playing.set(false))
    /// }
    /// ```
    #[track_caller]
    #[inline(always)]
    fn on_disappear(self, action: impl Fn() + 'static) -> AnyView {
        on_disappear(self.into_any(), Action::new(action))
    }

    /// Runs an action with the old and the new value, when a run of the body gives a different one.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn search() -> impl View {
    ///     let query = state(String::new());
    ///     let page = state(3);
    ///     vstack![text_field("Query", query), text(format!("Page {page}"))]
    ///         .on_change(query.get(), move |_old, _new| page.set(1))
    /// }
    ///
    /// let mut app = TestApp::mount(search());
    /// app.type_text("Query", "rust");
    /// assert_eq!(app.texts(), ["Page 1"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn on_change<T: PartialEq + 'static>(
        self,
        value: T,
        action: impl Fn(&T, &T) + 'static,
    ) -> AnyView {
        let action = Rc::new(move |old: &Opaque, new: &Opaque| action(old.get(), new.get()));
        effect(self.into_any(), Trigger::Change(Watched::new(value), action))
    }

    /// Runs async code while the view is shown. It is cancelled when the view goes, and a reload
    /// starts it again. It may use state and tokio; each stretch between awaits is one transaction.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// use devhost_view::tokio::time::{Duration, sleep};
    ///
    /// #[view]
    /// fn clock() -> impl View {
    ///     let ticks = state(0);
    ///     text(format!("{ticks}")).task(move || async move {
    ///         loop {
    ///             sleep(Duration::from_millis(1)).await;
    ///             ticks.update(|n| *n += 1);
    ///         }
    ///     })
    /// }
    ///
    /// TestApp::mount(clock()).wait_until(|app| app.texts() == ["3"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn task<F: Future<Output = ()> + 'static>(self, start: impl Fn() -> F + 'static) -> AnyView {
        self.task_id((), start)
    }

    /// A [`task`](Self::task) that is also cancelled and started again when its id changes.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// # async fn look_up(query: String) -> String { query.to_uppercase() }
    /// #[view]
    /// fn search() -> impl View {
    ///     let query = state(String::new());
    ///     let found = state(String::new());
    ///     vstack![text_field("Query", query), text(found.get())]
    ///         .task_id(query.get(), move || async move { found.set(look_up(query.get()).await) })
    /// }
    ///
    /// let mut app = TestApp::mount(search());
    /// app.type_text("Query", "rust");
    /// app.wait_until(|app| app.texts() == ["RUST"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn task_id<F: Future<Output = ()> + 'static>(
        self,
        id: impl PartialEq + 'static,
        start: impl Fn() -> F + 'static,
    ) -> AnyView {
        let start = Rc::new(move || Box::pin(start()) as crate::scope::Future);
        effect(self.into_any(), Trigger::Task(Watched::new(id), Some(start)))
    }

    /// Fetches a value into state, once: a reload does not fetch over what the user has changed
    /// since. `job` shows how it stands, and [`reset`](Binding::reset) makes it fetch again. A fetch
    /// that failed or was unfinished is tried again after a reload.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// # async fn fetch_name() -> std::io::Result<String> { Ok("Ada".into()) }
    /// #[view]
    /// fn profile() -> impl View {
    ///     let name = state(String::new());
    ///     let loading = state(AsyncJob::new());
    ///     vstack![if loading.is_running() { text("Loading") } else { text_field("Name", name) }]
    ///         .load(name, loading, fetch_name)
    /// }
    ///
    /// let mut app = TestApp::mount(profile());
    /// assert_eq!(app.texts(), ["Loading"]);
    /// app.wait_until(|app| app.texts().is_empty());
    /// app.type_text("Name", "Grace");
    /// app.reload();
    /// assert_eq!(app.element("Name").props["value"], "Grace");
    /// ```
    #[track_caller]
    #[inline(always)]
    fn load<T: 'static, E: Display, F: Future<Output = Result<T, E>> + 'static>(
        self,
        value: impl Into<Binding<T>>,
        job: impl Into<Binding<AsyncJob>>,
        fetch: impl Fn() -> F + 'static,
    ) -> AnyView {
        self.load_id((), value, job, fetch)
    }

    /// A [`load`](Self::load) that fetches again when its id changes, and drops the older fetch.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// # async fn look_up(query: String) -> std::io::Result<String> { Ok(query.to_uppercase()) }
    /// #[view]
    /// fn search() -> impl View {
    ///     let query = state(String::new());
    ///     let found = state(String::new());
    ///     let searching = state(AsyncJob::new());
    ///     vstack![text_field("Query", query), text(found.get())]
    ///         .load_id(query.get(), found, searching, move || look_up(query.get()))
    /// }
    ///
    /// let mut app = TestApp::mount(search());
    /// app.type_text("Query", "rust");
    /// app.wait_until(|app| app.texts() == ["RUST"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn load_id<T: 'static, E: Display, F: Future<Output = Result<T, E>> + 'static>(
        self,
        id: impl Serialize,
        value: impl Into<Binding<T>>,
        job: impl Into<Binding<AsyncJob>>,
        fetch: impl Fn() -> F + 'static,
    ) -> AnyView {
        let value = value.into();
        let fetch = Box::new(move || -> Work {
            let fetching = fetch();
            Box::pin(async move {
                match fetching.await {
                    Ok(fetched) => value.set(fetched),
                    Err(error) => return Err(job::describe(&error)),
                }
                Ok(())
            })
        });
        effect(
            self.into_any(),
            job.into().loader(Key::of(&id), value.cell, std::any::type_name::<T>(), fetch),
        )
    }

    /// Shows content above the whole app while `shown` is true. Closing it drops the content's state.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn home() -> impl View {
    ///     let help = state(false);
    ///     button("Help?", move || help.set(true)).sheet("Help", help, || text("Press things"))
    /// }
    ///
    /// let mut app = TestApp::mount(home());
    /// app.click("Help?");
    /// assert_eq!(app.texts(), ["Press things"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn sheet<V: View>(
        self,
        label: impl Into<String>,
        shown: impl Into<Binding<bool>>,
        content: impl Fn() -> V + 'static,
    ) -> AnyView {
        let content = Box::new(move || content().into_any());
        presentation::sheet(self.into_any(), label.into(), shown.into(), content)
    }

    /// Asks a question while `shown` is true. Each button closes it after running its action.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn trash() -> impl View {
    ///     let items = state(3);
    ///     let asking = state(false);
    ///     vstack![text(format!("{items}")), button("Empty", move || asking.set(true))].alert(
    ///         "Empty the trash?",
    ///         "This cannot be undone.",
    ///         asking,
    ///         move || (button("Yes", move || items.set(0)), button("No", || ())),
    ///     )
    /// }
    ///
    /// let mut app = TestApp::mount(trash());
    /// app.click("Empty");
    /// app.click("Yes");
    /// assert_eq!(app.texts(), ["0"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn alert<V: View>(
        self,
        title: impl Into<String>,
        message: impl Into<String>,
        shown: impl Into<Binding<bool>>,
        buttons: impl Fn() -> V + 'static,
    ) -> AnyView {
        let buttons = Box::new(move || buttons().into_any());
        presentation::alert(self.into_any(), title.into(), message.into(), shown.into(), buttons)
    }
}

impl<V: View> Structure for V {}

#[track_caller]
fn provide(view: AnyView, setting: Setting) -> AnyView {
    AnyView::of(Kind::Provider(view, setting, Location::caller()))
}

#[track_caller]
fn on_appear(view: AnyView, action: Action) -> AnyView {
    effect(view, Trigger::Appear(action))
}

#[track_caller]
fn on_disappear(view: AnyView, action: Action) -> AnyView {
    effect(view, Trigger::Disappear(action))
}

#[track_caller]
fn effect(view: AnyView, trigger: Trigger) -> AnyView {
    let site = Location::caller();
    AnyView::of(Kind::Effect(view, Effect { trigger, site }))
}
