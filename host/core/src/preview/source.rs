//! From the page back to code: the line that drew an element, and the events so far as a test.

use devhost_protocol::{ElementId, Location};

use super::live::Purpose;
use super::messages::Context;
use super::plan::PendingCommand;
use super::state::Preview;
use crate::api::{CopiedTest, Phase, Reply};
use crate::recording::{Trigger, UserEvent};
use crate::runner::ToRunner;
use crate::screen::Aim;

impl Preview {
    pub(super) fn locate(
        &mut self,
        command: &PendingCommand,
        element: ElementId,
        cx: &mut Context,
    ) -> Result<(), String> {
        let view = self.screen.tree().get(element).ok_or("that has left the screen")?.view;
        let of_view = self.ledger.get(view).map(|view| view.location.clone());
        match (self.screen.aim(element, self.screen.generation()), self.live_mut()) {
            (Aim::Hit(element), Some(live)) => {
                live.send(ToRunner::Locate(element), Purpose::Locate(command.clone(), of_view), cx)
            }
            _ => answer(command, of_view, cx),
        }
        Ok(())
    }

    pub(super) fn as_test(&self, cx: &Context) -> Result<CopiedTest, String> {
        let refusal = |reason: &str, help: &str| format!("no test was copied: {reason}; {help}");
        if self.phase(cx.builds) != Phase::Live {
            let reason = "the page does not show the code on disk";
            return Err(refusal(reason, "try again when it does"));
        }
        // `TestApp` learnt what a copied test calls in the release that brought edits.
        if !self.shown.as_ref().is_some_and(|build| build.artifact.takes_edits) {
            return Err(refusal("the app's view library is too old", "run `devhost upgrade`"));
        }
        let test = self.recording.as_test(self.id.as_deref(), cx.now);
        test.map_err(|reason| refusal(&reason, "reset the state, and do the steps again"))
    }
}

pub(super) fn answer(command: &PendingCommand, location: Option<Location>, cx: &mut Context) {
    match location {
        Some(location) => cx.answer(command, Reply::Source { location }),
        None => cx.refuse(command, "no line of the app's is known to have drawn that"),
    }
}

/// What led to a frame. One that answers no request comes from tasks.
pub(super) fn trigger(purpose: Option<&Purpose>) -> Trigger {
    match purpose {
        None => Trigger::Tasks,
        Some(Purpose::Traits(traits)) => Trigger::Traits(*traits),
        Some(Purpose::Event(event)) => Trigger::Event(UserEvent {
            element: event.element,
            name: event.name.clone(),
            value: event.value.clone(),
        }),
        Some(_) => Trigger::Host,
    }
}
