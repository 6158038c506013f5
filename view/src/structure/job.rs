//! Loading and submitting: async work whose progress a view can show.
//!
//! Only what was loaded is stored. That it is running is held by the work itself, so it ends with it.

use std::fmt::Display;
use std::future::Future;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::{Arc, Weak};

use serde::{Deserialize, Serialize};

use super::spawn::queue;
use crate::cell::Cell;
use crate::key::Key;
use crate::state::Binding;
use crate::view::{Trigger, Watched};

/// How some async work stands. Declare it as state, and give it work with
/// [`load`](crate::Structure::load) or [`submit`](Binding::submit).
///
/// It cannot stay running once its work has gone, be that by a panic, a reload or a restart.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// # async fn post(_: String) -> Result<(), String> { Err("offline".into()) }
/// #[view]
/// fn composer() -> impl View {
///     let draft = state(String::new());
///     let sending = state(AsyncJob::new());
///     vstack![
///         text_field("Message", draft),
///         button("Send", move || sending.submit(post(draft.get()))).disabled(sending.is_running()),
///         text(sending.error().unwrap_or_default()),
///     ]
/// }
///
/// let mut app = TestApp::mount(composer());
/// app.click("Send");
/// app.wait_until(|app| app.texts() == ["offline"]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct AsyncJob {
    /// The id for which a value was loaded.
    loaded: Option<String>,
    /// The type that it was loaded as.
    #[serde(default)]
    loaded_as: String,
    /// Whether that was since the last reload.
    #[serde(skip)]
    is_fresh: bool,
    #[serde(skip)]
    running: Vec<Pulse>,
    /// How the last work ended.
    #[serde(skip)]
    outcome: Option<Result<(), String>>,
    #[serde(skip)]
    resets: usize,
}

/// It dies with its work, so even an old copy of the job cannot say that the work goes on.
#[derive(Clone, Debug)]
struct Pulse(Weak<()>);

impl PartialEq for Pulse {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

impl AsyncJob {
    /// A job that has not run.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// assert!(!Binding::constant(AsyncJob::new()).is_running());
    /// ```
    pub fn new() -> Self {
        Self::default()
    }
}

/// Work with its types erased. It gives the text of its error.
pub(super) type Work = Pin<Box<dyn Future<Output = Result<(), String>>>>;

/// `{:#}` has an `anyhow` error name its causes too.
pub(super) fn describe(error: &dyn Display) -> String {
    format!("{error:#}")
}

impl Binding<AsyncJob> {
    /// Runs work from a handler. As with [`spawn_detached`](crate::spawn_detached), it runs to its
    /// end even if its view goes. The work sets any value that it gets.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// # async fn place_order() -> std::io::Result<u32> { Ok(7) }
    /// #[view]
    /// fn checkout() -> impl View {
    ///     let number = state(0);
    ///     let ordering = state(AsyncJob::new());
    ///     let order = move || {
    ///         ordering.submit(async move { place_order().await.map(|placed| number.set(placed)) })
    ///     };
    ///     vstack![button("Order", order), if ordering.is_done() { text(format!("Order {number}")) }]
    /// }
    ///
    /// let mut app = TestApp::mount(checkout());
    /// app.click("Order");
    /// app.wait_until(|app| app.texts() == ["Order 7"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    pub fn submit<E: Display>(&self, work: impl Future<Output = Result<(), E>> + 'static) {
        self.submit_erased(Box::pin(async move {
            match work.await {
                Ok(()) => Ok(()),
                Err(error) => Err(describe(&error)),
            }
        }));
    }

    #[track_caller]
    fn submit_erased(&self, work: Work) {
        queue(self.track(work, None), true);
    }

    /// Whether its work is under way.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn spinner(job: Binding<AsyncJob>) -> impl View {
    ///     text(if job.is_running() { "Working" } else { "" })
    /// }
    /// ```
    #[track_caller]
    pub fn is_running(&self) -> bool {
        self.with(|job| job.running.iter().any(|pulse| pulse.0.strong_count() > 0))
    }

    /// Whether its last work succeeded, and none is under way. A reload forgets this of a `submit`.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// assert!(!Binding::constant(AsyncJob::new()).is_done());
    /// ```
    #[track_caller]
    pub fn is_done(&self) -> bool {
        !self.is_running()
            && self.with(|job| job.outcome.as_ref().map_or(job.loaded.is_some(), Result::is_ok))
    }

    /// Why its last work failed. New work clears it, and so does a reload.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// assert_eq!(Binding::constant(AsyncJob::new()).error(), None);
    /// ```
    #[track_caller]
    pub fn error(&self) -> Option<String> {
        self.with(|job| job.outcome.clone()?.err())
    }

    /// Forgets how its work ended. A [`load`](crate::Structure::load) then fetches again.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn refresh(loading: Binding<AsyncJob>) -> impl View {
    ///     button("Refresh", move || loading.reset())
    /// }
    /// ```
    #[track_caller]
    pub fn reset(&self) {
        self.update(|job| (job.loaded, job.outcome, job.resets) = (None, None, job.resets + 1));
    }

    /// Counts as running from now until the result is finished or dropped.
    #[track_caller]
    fn track(&self, work: Work, loads: Option<(String, &'static str)>) -> crate::scope::Future {
        let running = Running(*self, Arc::new(()));
        self.update(|job| {
            job.running.push(running.pulse());
            job.outcome = None;
        });
        Box::pin(async move {
            let outcome = work.await;
            running.update(|job| {
                if let Some((id, type_name)) = loads.filter(|_| outcome.is_ok()) {
                    (job.loaded, job.loaded_as, job.is_fresh) = (Some(id), type_name.into(), true);
                }
                job.outcome = Some(outcome);
            });
        })
    }

    /// What starts a fetch, whenever the value for this id has yet to be loaded.
    #[track_caller]
    pub(super) fn loader(
        self,
        id: Key,
        value: Cell,
        type_name: &'static str,
        fetch: Box<dyn Fn() -> Work>,
    ) -> Trigger {
        let id = id.text().to_string();
        value.note_loader(self.cell, Rc::new(move || self.reset()));
        let (is_fresh, has_new_type) = self.with(|job| (job.is_fresh, job.loaded_as != type_name));
        // What was loaded into transient state, or into a value that a reload reset, is gone.
        let is_held = is_fresh || value.is_filled(has_new_type);
        let (is_loaded, resets) =
            self.with(|job| (is_held && job.loaded.as_ref() == Some(&id), job.resets));
        let watched = Watched::new((id.clone(), is_loaded, resets));
        let start = move || {
            if !is_held {
                self.update(|job| job.loaded = None);
            }
            self.track(fetch(), Some((id.clone(), type_name)))
        };
        Trigger::Task(watched, if is_loaded { None } else { Some(Rc::new(start)) })
    }
}

struct Running(Binding<AsyncJob>, Arc<()>);

impl Running {
    fn pulse(&self) -> Pulse {
        Pulse(Arc::downgrade(&self.1))
    }

    /// The work may outlive the view that owns the job.
    fn update(&self, change: impl FnOnce(&mut AsyncJob)) {
        if self.0.cell.is_alive() {
            self.0.update(change);
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.update(|job| job.running.retain(|pulse| *pulse != self.pulse()));
    }
}
