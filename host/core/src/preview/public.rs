//! What a visitor of `devhost run` may learn: nothing of the source, and nothing of the machine.

use devhost_protocol::{Element, Patch};

use crate::api::{Problem, Status};
use crate::screen::Screen;

pub fn status(status: Status) -> Status {
    let vague = |problem: Problem| Problem {
        title: "the app ran into a problem".into(),
        diagnostics: Vec::new(),
        help: Some("your data is kept; the server's log has the details".into()),
        reset_helps: false,
        ..problem
    };
    Status {
        root: String::new(),
        editor: String::new(),
        problem: status.problem.map(vague),
        warnings: Vec::new(),
        previews: Vec::new(),
        ..status
    }
}

/// A view that panicked shows as an `error` element, with the panic's message and place.
pub fn hide_panics(screen: &Screen, patches: &mut [Patch]) {
    let is_error = |element: &Element| element.kind == "error";
    let mut inserted = Vec::new();
    for patch in patches {
        match patch {
            Patch::Insert { elements, .. } => {
                for element in elements.iter_mut().filter(|element| is_error(element)) {
                    element.props =
                        [("text".into(), "This part of the app ran into a problem.".into())].into();
                    inserted.push(element.id);
                }
            }
            Patch::Update { id, props }
                if inserted.contains(id) || screen.of_runner(*id).is_some_and(is_error) =>
            {
                props.clear()
            }
            _ => {}
        }
    }
}
