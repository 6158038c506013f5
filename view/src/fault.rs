//! Catches panics in the app's code, and collects faults and warnings until the frame is sent.
//!
//! It finds source lines through the panic hook, so it needs no debug info.

use std::any::Any;
use std::backtrace::{Backtrace, BacktraceStatus};
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use devhost_protocol::{Fault, Location, Mark};

use crate::edits;

/// A place in the app's source, from `#[track_caller]`.
pub(crate) type Site = &'static panic::Location<'static>;

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static QUIET: Cell<bool> = const { Cell::new(false) };
    static PANICKED_AT: RefCell<Option<Location>> = const { RefCell::new(None) };
    static FAULTS: RefCell<Vec<Fault>> = const { RefCell::new(Vec::new()) };
    static WARNINGS: RefCell<Vec<Fault>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn location(site: &panic::Location<'_>) -> Location {
    let (line, column) = edits::site_now(site);
    Location { file: site.file().into(), line, column }
}

pub(crate) fn mark(site: Site) -> Mark {
    let (line, column) = edits::site_now(site);
    Mark { line, column, ..Mark::default() }
}

/// Something that went wrong, before it is known what was running.
pub(crate) struct Failure {
    pub message: String,
    pub location: Option<Location>,
}

impl Failure {
    /// Makes it a fault. `nearest` stands in for a location that is not in the app's own source.
    pub fn during(self, during: String, nearest: Option<&Location>) -> Fault {
        let (message, location) = match (self.location, nearest) {
            (Some(at), Some(nearest)) if is_foreign(&at.file) => {
                (format!("{} (at {at})", self.message), Some(nearest.clone()))
            }
            (at, nearest) => (self.message, at.or_else(|| nearest.cloned())),
        };
        Fault { message, during, location }
    }
}

/// Whether a file is not the app's own.
pub(crate) fn is_foreign(file: &str) -> bool {
    let library = file!().trim_end_matches("fault.rs");
    let file_with_slashes = file.replace('\\', "/");
    file.starts_with(library)
        || ["/rustc/", "/rustlib/", "/registry/src/", "/git/checkouts/"]
            .iter()
            .any(|folder| file_with_slashes.contains(folder))
}

/// Stops caught panics on this thread from being printed, for a host that prints faults itself.
pub(crate) fn silence() {
    QUIET.set(true);
}

/// Drops a value after the last frame, so a panic in its `Drop` is printed.
pub(crate) fn discard_aloud<T>(value: T) {
    let quiet = QUIET.replace(false);
    discard(value);
    QUIET.set(quiet);
}

/// Runs some of the app's code.
pub(crate) fn catch<R>(run: impl FnOnce() -> R) -> Result<R, Failure> {
    install_hook();
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(run));
    CATCHING.set(outer);
    result.map_err(|payload| Failure {
        message: message(&*payload),
        location: PANICKED_AT.try_with(RefCell::take).ok().flatten(),
    })
}

/// Drops a value that may hold the app's own types, whose `Drop` may panic.
pub(crate) fn discard<T>(value: T) {
    if let Err(failure) = catch(|| drop(value)) {
        report(failure.during("a `Drop`".into(), None));
    }
}

fn install_hook() {
    static INSTALLED: Once = Once::new();
    // The hook cannot be changed while a panic unwinds.
    if INSTALLED.is_completed() || std::thread::panicking() {
        return;
    }
    INSTALLED.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if CATCHING.get() {
                let _ = PANICKED_AT.try_with(|at| at.replace(info.location().map(location)));
            }
            let has_moved = |at: &&panic::Location| edits::site_now(at) != (at.line(), at.column());
            match info.location().filter(has_moved) {
                _ if CATCHING.get() && QUIET.get() => {}
                Some(at) => {
                    eprintln!("panicked at {}:\n{}", location(at), message(info.payload()));
                    let trace = Backtrace::capture();
                    if trace.status() == BacktraceStatus::Captured {
                        eprintln!("{trace}");
                    }
                }
                None => previous(info),
            }
        }));
    });
}

fn message(payload: &dyn Any) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| payload.downcast_ref::<&str>().copied())
        .unwrap_or("a panic with no message")
        .into()
}

pub(crate) fn report(fault: Fault) {
    // A value dropped as the thread ends has no frame left to be reported in.
    let _ = FAULTS.try_with(|faults| add(&mut faults.borrow_mut(), fault));
}

pub(crate) fn warn(message: String, during: &str, site: Site) {
    let warning = Fault { message, during: during.into(), location: Some(location(site)) };
    let _ = WARNINGS.try_with(|warnings| add(&mut warnings.borrow_mut(), warning));
}

/// One mistake in a row's code would otherwise be told once for each row.
fn add(list: &mut Vec<Fault>, fault: Fault) {
    const MOST_IN_A_FRAME: usize = 100;
    if list.len() < MOST_IN_A_FRAME && !list.contains(&fault) {
        list.push(fault);
    }
}

pub(crate) fn take_faults() -> Vec<Fault> {
    FAULTS.take()
}

pub(crate) fn take_warnings() -> Vec<Fault> {
    WARNINGS.take()
}
