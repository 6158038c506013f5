//! Runs views under `cargo test`, through the same requests and questions that a real host uses.
//!
//! This file drives the app; `user`, `gestures`, `rows` and `browser` act on what `target` finds, and
//! `observe` reads it.

mod browser;
mod gestures;
mod labels;
mod memory;
mod observe;
mod rows;
mod user;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use devhost_protocol::{Fault, Frame, Question, Request, Response, Traits, Tree};

use crate::channel::Host;
use crate::preview;
use crate::session::Session;
use crate::view::{AnyView, View};
use memory::MemoryHost;

const PATIENCE: Duration = Duration::from_secs(30);

/// An app with no browser, for tests.
///
/// Each action is one step. What it caused can be read until the next one. A panic in the app fails
/// the test, unless the test [allows faults](Self::allow_faults).
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn counter() -> impl View {
///     let count = state(0);
///     hstack![text(format!("{count}")), button("Add", move || count.update(|n| *n += 1))]
/// }
///
/// let mut app = TestApp::mount(counter());
/// app.click("Add");
/// assert_eq!(app.tree(), "hstack\n  text \"1\"\n  button \"Add\"\n");
/// assert_eq!(app.bodies_run(), ["counter"]);
/// ```
pub struct TestApp {
    session: Session,
    host: Rc<RefCell<MemoryHost>>,
    woken: mpsc::Receiver<()>,
    tree: Tree,
    step: Step,
    running_tasks: usize,
    allows_faults: bool,
}

/// What the last action caused.
#[derive(Default)]
struct Step {
    frame: Frame,
    bodies: Vec<String>,
    questions: Vec<Question>,
}

#[track_caller]
fn fail(fault: &Fault) -> ! {
    let at = fault.location.as_ref().map(|location| format!(" at {location}"));
    panic!("{} failed{}: {}", fault.during, at.unwrap_or_default(), fault.message)
}

impl TestApp {
    /// Renders a view and runs its `on_appear` actions. Tasks run in [`wait_until`](Self::wait_until).
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// assert_eq!(TestApp::mount(text("Hello")).texts(), ["Hello"]);
    /// ```
    #[track_caller]
    pub fn mount(view: impl View) -> Self {
        Self::mount_with(view, |_| ())
    }

    /// Mounts a view on a screen that has other [traits](Self::set_traits) from the start.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn ruler() -> impl View {
    ///     let first_width = state(environment::<ScreenSize>().width);
    ///     text(format!("{first_width} px"))
    /// }
    ///
    /// assert_eq!(TestApp::mount_with(ruler(), |traits| traits.width = 390).texts(), ["390 px"]);
    /// ```
    #[track_caller]
    pub fn mount_with(view: impl View, traits: impl FnOnce(&mut Traits)) -> Self {
        let mut app = Self::new(view.into_any());
        traits(&mut app.session.traits);
        app.reload();
        app
    }

    /// The view that [`app!`](crate::app) names, for a test in any module of that crate.
    #[track_caller]
    pub fn root_view() -> AnyView {
        preview::root().expect("no `app!(..)` in this crate names a root view")()
    }

    /// The [preview](macro@crate::preview) that has this id, such as `shop::cart::empty`. It may be
    /// private to another module.
    #[track_caller]
    pub fn preview_view(id: &str) -> AnyView {
        let Some(view) = preview::find(id) else {
            let ids: Vec<_> = preview::all().into_iter().map(|(preview, _)| preview.id).collect();
            panic!("there is no preview `{id}` among {ids:?}");
        };
        view()
    }

    /// Mounts a view, or gives the fault that stopped its first frame.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn broken() -> impl View {
    ///     text(None::<String>.expect("no title"))
    /// }
    ///
    /// assert!(TestApp::try_mount(broken()).is_err_and(|fault| fault.message.contains("no title")));
    /// ```
    #[track_caller]
    pub fn try_mount(view: impl View) -> Result<Self, Fault> {
        let mut app = Self::new(view.into_any());
        app.render()?;
        Ok(app)
    }

    fn new(view: AnyView) -> Self {
        let memory = Rc::new(RefCell::new(MemoryHost::default()));
        let (wake, woken) = mpsc::sync_channel(1);
        let asked = memory.clone();
        let host = Host {
            takes_parts: false,
            ask: Rc::new(move |question| asked.borrow_mut().answer(question)),
            // One waiting wake-up is enough, and a timer may fire after the test has ended.
            wake: Arc::new(move || wake.try_send(()).unwrap_or(())),
        };
        Self {
            session: Session::new(Some(Box::new(move || view.clone())), host, true),
            host: memory,
            woken,
            tree: Tree::default(),
            step: Step::default(),
            running_tasks: 0,
            allows_faults: false,
        }
    }

    /// Lets the app go on after a panic, as it does under `devhost watch`. See [`faults`](Self::faults).
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let mut app = TestApp::mount(button("Crash", || panic!("no"))).allow_faults();
    /// app.click("Crash");
    /// assert_eq!(app.faults().len(), 1);
    /// ```
    #[must_use]
    pub fn allow_faults(mut self) -> Self {
        self.allows_faults = true;
        self
    }

    /// Throws the running app away and renders it again from its stored state, as a reload does.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn note() -> impl View {
    ///     let words = state(String::new());
    ///     text_field("Note", words)
    /// }
    ///
    /// let mut app = TestApp::mount(note());
    /// app.type_text("Note", "Buy milk");
    /// app.reload();
    /// assert_eq!(app.element("Note").props["value"], "Buy milk");
    /// ```
    #[track_caller]
    pub fn reload(&mut self) {
        if let Err(fault) = self.render() {
            fail(&fault);
        }
    }

    #[track_caller]
    fn render(&mut self) -> Result<(), Fault> {
        self.step = Step::default();
        let undone = self.host.borrow_mut().take_undone();
        for request in [Request::Render, Request::Resume(undone), Request::Start] {
            if let Response::Failed(fault) = self.exchange(request) {
                return Err(fault);
            }
        }
        Ok(())
    }

    /// Runs tasks until a condition holds. The test fails if that takes 30 seconds.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn loader() -> impl View {
    ///     let loaded = state(false);
    ///     text(format!("{loaded}")).task(move || async move { loaded.set(true) })
    /// }
    ///
    /// TestApp::mount(loader()).wait_until(|app| app.texts() == ["true"]);
    /// ```
    #[track_caller]
    pub fn wait_until(&mut self, condition: impl Fn(&Self) -> bool) {
        self.step = Step::default();
        let deadline = Instant::now() + PATIENCE;
        while !condition(self) {
            let left = deadline.checked_duration_since(Instant::now());
            let woken = left.is_some_and(|left| self.woken.recv_timeout(left).is_ok());
            assert!(woken, "the condition never held for:\n{}", self.tree);
            self.exchange_or_fail(Request::Poll);
        }
    }

    /// Runs each task that is ready, up to its next wait. A host does so at once for a new one.
    #[track_caller]
    pub fn poll_tasks(&mut self) {
        self.request(Request::Poll);
    }

    /// Runs tasks until none is left. The test fails if that takes 30 seconds.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let mut app = TestApp::mount(button("Go", || spawn(async {})));
    /// app.click("Go");
    /// assert_eq!(app.running_tasks(), 1);
    /// app.finish_tasks();
    /// assert_eq!(app.running_tasks(), 0);
    /// ```
    #[track_caller]
    pub fn finish_tasks(&mut self) {
        self.wait_until(|app| app.running_tasks == 0);
    }

    /// Changes the screen's colour scheme, size, text scale or layout direction.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn ruler() -> impl View {
    ///     text(format!("{} px", environment::<ScreenSize>().width))
    /// }
    ///
    /// let mut app = TestApp::mount(ruler());
    /// app.set_traits(|traits| traits.width = 390);
    /// assert_eq!(app.texts(), ["390 px"]);
    /// ```
    #[track_caller]
    pub fn set_traits(&mut self, change: impl FnOnce(&mut Traits)) {
        let mut traits = self.session.traits;
        change(&mut traits);
        self.request(Request::Traits(traits));
    }

    /// Makes any request that a host could, as one step.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// use devhost_view::protocol::{ClientId, Request, Response};
    ///
    /// let response = TestApp::mount(text("Hello")).request(Request::ClientGone(ClientId(1)));
    /// assert_eq!(response, Response::Frame(Default::default()));
    /// ```
    #[track_caller]
    pub fn request(&mut self, request: Request) -> Response {
        self.step = Step::default();
        self.exchange_or_fail(request)
    }

    #[track_caller]
    fn exchange_or_fail(&mut self, request: Request) -> Response {
        match self.exchange(request) {
            Response::Failed(fault) => fail(&fault),
            response => response,
        }
    }

    #[track_caller]
    fn exchange(&mut self, request: Request) -> Response {
        if request == Request::Render {
            self.host.borrow_mut().begin_reload();
            self.tree = Tree::default();
        }
        let response = self.session.respond(request);
        let mut host = self.host.borrow_mut();
        self.step.bodies.extend(self.session.take_bodies_run());
        self.step.questions.append(&mut host.questions);
        if let Response::Frame(frame) = response.clone() {
            if let Some(fault) = frame.faults.first().filter(|_| !self.allows_faults) {
                fail(fault);
            }
            for patch in &frame.patches {
                self.tree.apply(patch).expect("the library's patches fit its tree");
            }
            for write in &frame.writes {
                host.store(write.slot, write.value.clone());
            }
            frame.work.into_iter().for_each(|event| host.hear_work(event));
            self.running_tasks = frame.running_tasks;
            let all = &mut self.step.frame;
            all.patches.extend(frame.patches);
            all.writes.extend(frame.writes);
            all.browser_actions.extend(frame.browser_actions);
            all.faults.extend(frame.faults);
            all.warnings.extend(frame.warnings);
        }
        response
    }
}
