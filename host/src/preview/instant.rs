//! A save that changed only literals: the running app takes them in place, with no new runner.

use std::sync::Arc;
use std::time::Instant;

use devhost_protocol::Request;

use super::live::{Patch, Purpose};
use super::messages::Context;
use super::plan::Plan;
use super::reload::HANDLER_PATIENCE;
use super::state::{Preview, Shown, State};
use crate::api::Stage;
use crate::pipeline::SaveKind;

impl Preview {
    /// Shows the latest build, in the quickest way that reconnects the state as a reload would.
    pub(super) fn show_latest(&mut self, plan: Plan, cx: &mut Context) {
        let Some(build) = cx.builds.latest.clone() else { return };
        let same_library =
            self.shown.as_ref().is_some_and(|shown| Arc::ptr_eq(&shown.artifact, &build.artifact));
        let obstacle = match &mut self.state {
            _ if !same_library => "the library is another",
            _ if plan.save.kind != (SaveKind::Instant { in_place: true }) => {
                "the edit needs the state to reconnect"
            }
            State::Running(live) => {
                tracing::info!("the running app takes the literals in place");
                let request = Request::Literals(build.image.literals.clone());
                let patch = Box::new(Patch { plan, build, sent: cx.now });
                return live.request(request, Purpose::Patch(patch), cx);
            }
            _ => "the app is not running",
        };
        tracing::info!("starting a new runner: {obstacle}");
        self.begin(plan, build, cx);
    }

    /// Gives up on every patch that is unanswered, and gives the latest.
    pub(super) fn take_patch(&mut self) -> Option<Box<Patch>> {
        let mut latest = None;
        for purpose in &mut self.live_mut()?.pending {
            match std::mem::replace(purpose, Purpose::Upkeep) {
                Purpose::Patch(patch) => latest = Some(patch),
                other => *purpose = other,
            }
        }
        latest
    }

    /// How long a patch waits behind a handler or a task.
    pub(super) fn patch_deadline(&self) -> Option<Instant> {
        let State::Running(live) = &self.state else { return None };
        live.pending.iter().skip(usize::from(!live.polling)).find_map(|purpose| match purpose {
            Purpose::Patch(patch) => Some(patch.sent + HANDLER_PATIENCE),
            _ => None,
        })
    }

    pub(super) fn patch_timed_out(&mut self, cx: &mut Context) {
        if let Some(patch) = self.take_patch() {
            self.patch_by_restart(*patch, cx);
        }
    }

    /// The running app has shown the literals.
    pub(super) fn finish_patch(&mut self, mut patch: Box<Patch>, cx: &Context) {
        patch.build.prove();
        patch.plan.save.stages.push(Stage::between("render", patch.sent, cx.now));
        patch.plan.shown = Some(cx.now);
        self.let_frame_out(Shown::Patch(patch), cx);
    }

    /// The running app could not take the literals in place. Gives whether a new runner will.
    pub(super) fn patch_by_restart(&mut self, patch: Patch, cx: &mut Context) -> bool {
        let wanted = cx.is_latest(&patch.build) && self.reload().is_none();
        if wanted {
            tracing::info!("starting a new runner: the running app cannot take the literals");
            self.begin(patch.plan, patch.build, cx);
        }
        wanted
    }
}
