//! A save that changed only literals: the running app takes them in place, with no new runner.

use std::sync::Arc;

use devhost_protocol::Request;

use super::live::{Patch, Purpose};
use super::messages::Context;
use super::plan::Plan;
use super::state::{Preview, Shown, State};
use crate::api::Stage;
use crate::pipeline::SaveKind;

impl Preview {
    /// Shows the latest build, in the quickest way that gives what a whole reload would.
    pub(super) fn show_latest(&mut self, plan: Plan, cx: &mut Context) {
        let Some(build) = cx.builds.latest.clone() else { return };
        let same_library =
            self.shown.as_ref().is_some_and(|shown| Arc::ptr_eq(&shown.artifact, &build.artifact));
        let obstacle = match &mut self.state {
            _ if !same_library => "the library is another",
            _ if plan.save.kind != (SaveKind::Instant { in_place: true }) => {
                "literals in place would not give all that a reload does"
            }
            _ if self.fault.is_some() => "the running app has panicked",
            State::Running(live) if live.busy.is_none() => {
                tracing::info!("the running app takes the literals in place");
                let request = Request::Literals(build.image.literals.clone());
                let patch = Box::new(Patch { plan, build, sent: cx.now });
                return live.request(request, Purpose::Patch(patch), cx);
            }
            _ => "the app is busy or not running",
        };
        tracing::info!("starting a new runner: {obstacle}");
        self.begin(plan, build, cx);
    }

    /// A patch is sent only to an idle runner, so it is always the first request.
    pub(super) fn take_patch(&mut self) -> Option<Box<Patch>> {
        let pending = &mut self.live_mut()?.pending;
        match pending.pop_front()? {
            Purpose::Patch(patch) => Some(patch),
            other => {
                pending.push_front(other);
                None
            }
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
