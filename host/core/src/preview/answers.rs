//! Tells the sender of an event what became of it.
//!
//! A tab learns the rest from frames and the status. The command line gets neither, so its reply
//! says all.

use devhost_protocol::{ClientId, Fault};

use super::messages::{Context, Effect, TabEvent};
use super::problems;
use crate::api::{HostMessage, Problem, Reply};
use crate::tabs::Role;

/// To the app, all commands are one client that never leaves. So the rows that one of them has
/// scrolled to are there for the next.
pub const COMMAND_LINE: ClientId = ClientId(0);

/// What a handler did besides changing the state.
pub struct Handled<'a> {
    pub panic: &'a Option<Problem>,
    pub warnings: &'a [Fault],
    pub skipped: Vec<String>,
}

impl TabEvent {
    pub(super) fn sender(&self) -> ClientId {
        if self.role == Role::Command { COMMAND_LINE } else { self.client }
    }

    pub(super) fn handled(&self, Handled { panic, warnings, skipped }: Handled, cx: &mut Context) {
        self.answer(cx, |id| {
            let warnings = warnings.iter().map(problems::warning).collect();
            HostMessage::Reply {
                id,
                reply: Reply::Event { panic: panic.clone(), warnings, skipped },
            }
        });
    }

    /// The running app has removed its target, which a tab can see for itself.
    pub(super) fn missed(&self, cx: &mut Context) {
        self.refuse("its target has left the screen", cx);
    }

    pub(super) fn dropped(&self, why: &str, cx: &mut Context) {
        // Tabs send these without the user doing anything to the app.
        if !matches!(self.name.as_str(), "viewport" | "hover" | "focus") {
            let text = format!("One {} event was dropped: {why}.", self.name);
            cx.emit(Effect::Tell(self.client, HostMessage::Notice { text }));
        }
        self.refuse(why, cx);
    }

    fn refuse(&self, why: &str, cx: &mut Context) {
        let reason = || format!("the {} event was dropped: {why}", self.name);
        self.answer(cx, |id| HostMessage::Refusal { id: Some(id), reason: reason() });
    }

    fn answer(&self, cx: &mut Context, reply: impl FnOnce(u32) -> HostMessage) {
        cx.emit(match self.role {
            Role::Tab => Effect::Acknowledge(self.client, self.sequence),
            Role::Command => Effect::Reply(self.client, reply(self.sequence)),
        });
    }
}
