//! A save that changed only literals: the running app takes them in place, with no new runner.

use std::sync::Arc;
use std::time::Instant;

use devhost_protocol::Request;

use super::Preview;
use super::events::Errand;
use super::reload::Plan;
use crate::api::Stage;
use crate::coordinator::host::Host;
use crate::coordinator::pipeline::{Build, SaveKind};
use crate::reconnect;

/// Literals on their way to the running app.
pub struct Patch {
    pub plan: Plan,
    pub build: Arc<Build>,
    sent: Instant,
}

impl Preview {
    /// Shows the latest build, in the quickest way that gives what a whole reload would.
    pub(super) fn show_latest(&mut self, host: &mut Host, plan: Plan) {
        let Some(build) = host.build.clone() else {
            return;
        };
        let same_library =
            self.shown.as_ref().is_some_and(|shown| Arc::ptr_eq(&shown.artifact, &build.artifact));
        let untroubled = plan.save.kind == SaveKind::Instant { in_place: true }
            && same_library
            && self.attempt.is_none()
            && self.fault.is_none();
        match self.live.as_mut().filter(|live| untroubled && live.busy_since.is_none()) {
            Some(live) => {
                let request = Request::Literals(build.image.literals.clone());
                live.request(
                    request,
                    Errand::Patch(Box::new(Patch { plan, build, sent: Instant::now() })),
                );
            }
            None => self.begin(host, plan, Some(build)),
        }
    }

    pub(super) fn is_patching(&self) -> bool {
        self.live
            .iter()
            .flat_map(|live| &live.errands)
            .any(|errand| matches!(errand, Errand::Patch(_)))
    }

    /// A patch is sent only to an idle runner, so it is always the first errand.
    pub(super) fn take_patch(&mut self) -> Option<Patch> {
        let errands = &mut self.live.as_mut()?.errands;
        match errands.pop_front()? {
            Errand::Patch(patch) => Some(*patch),
            other => {
                errands.push_front(other);
                None
            }
        }
    }

    /// The running app has shown the literals.
    pub(super) fn finish_patch(&mut self, host: &mut Host, Patch { mut plan, build, sent }: Patch) {
        build.prove();
        plan.save.stages.push(Stage::since("render", sent));
        plan.shown = Some(Instant::now());
        self.rejection.take_if(|_| host.is_latest(&build));
        self.shown = Some(build);
        self.let_frame_out(host);
        host.save_lineage();
        let findings = reconnect::unchanged(&self.ledger, plan.rules.keying);
        self.record(host, &plan, findings, &self.ledger.clone(), &[]);
    }

    /// The running app could not take the literals in place.
    pub(super) fn patch_by_restart(&mut self, host: &mut Host, Patch { plan, build, .. }: Patch) {
        if host.is_latest(&build) && self.attempt.is_none() {
            self.begin(host, plan, Some(build));
        }
    }
}
