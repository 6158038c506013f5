//! Views and records that many tests look through.

use std::cell::RefCell;

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::{DropCause, Fault, Patch, Question};

thread_local! {
    static LOG: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

pub fn log(entry: impl Into<String>) {
    LOG.with_borrow_mut(|log| log.push(entry.into()));
}

/// The entries since the last call.
pub fn logged() -> Vec<String> {
    LOG.take()
}

/// Shows `label: count`, and a button with that label which adds one.
#[view]
pub fn counter(label: &str) -> impl View {
    let count = state(0);
    hstack![text(format!("{label}: {count}")), button(label, move || count.update(|n| *n += 1)),]
}

pub fn operations(app: &TestApp) -> Vec<&'static str> {
    let name = |patch: &Patch| match patch {
        Patch::Insert { .. } => "insert",
        Patch::Move { .. } => "move",
        Patch::Remove { .. } => "remove",
        Patch::Update { .. } => "update",
    };
    app.patches().iter().map(name).collect()
}

pub fn unmounts(app: &TestApp) -> Vec<DropCause> {
    let cause = |question: &Question| match question {
        Question::Unmount { cause, .. } => Some(*cause),
        _ => None,
    };
    app.questions().iter().filter_map(cause).collect()
}

/// The line of a test's own source that a fault points at.
#[track_caller]
pub fn blamed_line(fault: &Fault) -> String {
    let location = fault.location.as_ref().expect("the fault has a location");
    assert_eq!(location.file, std::panic::Location::caller().file());
    let name = std::path::Path::new(&location.file).file_name().unwrap();
    let source = std::fs::read_to_string(std::path::Path::new("tests/library").join(name)).unwrap();
    source.lines().nth(location.line as usize - 1).unwrap().trim().into()
}

pub fn first_fault(view: impl View) -> Fault {
    TestApp::try_mount(view).err().expect("the render fails")
}
