//! A save that the running app takes in place, with no new runner: literals, moved lines or a patch.

use std::sync::Arc;
use std::time::Instant;

use devhost_protocol::{Previews, Request};

use super::live::{Patch, Purpose};
use super::messages::{Context, Effect};
use super::plan::Plan;
use super::problems;
use super::reload::HANDLER_PATIENCE;
use super::state::{Preview, Shown, State};
use crate::api::{HostMessage, Stage};
use crate::pipeline::SaveKind;
use crate::runner::{ToRunner, Update};

impl Preview {
    /// Shows the latest build, in the quickest way that reconnects the state as a reload would.
    pub(super) fn show_latest(&mut self, mut plan: Plan, cx: &mut Context) {
        let Some(build) = cx.builds.latest.clone() else { return };
        plan.absorb(self.waiting.take());
        let shown =
            self.shown.as_ref().filter(|shown| Arc::ptr_eq(&shown.artifact, &build.artifact));
        let in_place =
            matches!(plan.save.kind, SaveKind::Instant { in_place: true } | SaveKind::Patched);
        let is_being_edited = self.is_being_edited();
        let obstacle = match (shown, &mut self.state) {
            (None, _) => "the library is another",
            _ if !in_place || plan.state.is_some() => "the edit needs the state to reconnect",
            (Some(shown), State::Running(live)) => {
                let (old, new) = (&shown.image.revised, &build.image.revised);
                let only_literals = Arc::ptr_eq(old, new);
                if is_being_edited || (live.started.is_none() && !only_literals) {
                    // Its effects have to run before other code may replace them.
                    return self.waiting = Some(plan);
                } else if let Some(obstacle) = new.reach.obstacle(&old.reach) {
                    obstacle
                } else {
                    tracing::info!("the running app takes the edit in place");
                    plan.rules = cx.permits.rules(plan.rules);
                    let message = match only_literals {
                        true => ToRunner::Request(Request::Literals(build.image.literals.clone())),
                        false => ToRunner::Edit {
                            image: build.image.clone(),
                            code: build.code().since(&live.code).into(),
                            rules: plan.rules,
                        },
                    };
                    let patch = Box::new(Patch {
                        plan,
                        build: build.clone(),
                        sent: cx.now,
                        is_edit: !only_literals,
                    });
                    return live.send(message, Purpose::Patch(patch), cx);
                }
            }
            _ => "the app is not running",
        };
        let obstacle = obstacle.to_string();
        self.begin_instead(plan, build, &obstacle, cx);
    }

    /// A save that came while the running app was taking the last one goes next.
    pub(super) fn show_waiting(&mut self, cx: &mut Context) {
        if let Some(plan) = self.waiting.take() {
            self.show_latest(plan, cx);
            self.advance_reload(cx);
        }
    }

    fn begin_instead(
        &mut self,
        mut plan: Plan,
        build: Arc<crate::pipeline::Build>,
        why: &str,
        cx: &mut Context,
    ) {
        tracing::info!("starting a new runner: {why}");
        if plan.save.kind == SaveKind::Patched {
            plan.save.why = Some(format!("the app was started anew, because {why}"));
        }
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

    /// How long a patch waits behind a handler or a task, or for a render that may never end.
    pub(super) fn patch_deadline(&self) -> Option<Instant> {
        let State::Running(live) = &self.state else { return None };
        let is_in_the_way = self.waiting.is_some() || live.polling;
        live.pending.iter().skip(usize::from(!is_in_the_way)).find_map(|purpose| match purpose {
            Purpose::Patch(patch) => Some(patch.sent + HANDLER_PATIENCE),
            _ => None,
        })
    }

    pub(super) fn patch_timed_out(&mut self, cx: &mut Context) {
        if let Some(patch) = self.take_patch() {
            self.patch_by_restart(*patch, "it was busy", cx);
        }
    }

    /// The running app has shown the literals.
    pub(super) fn finish_patch(&mut self, mut patch: Box<Patch>, cx: &Context) {
        patch.note_shown(cx.now);
        self.let_frame_out(Shown::Literals(patch), cx);
    }

    /// The running app has mounted the edited views again. As a reload's, its frame goes out before
    /// the commit.
    pub(super) fn show_edit(
        &mut self,
        update: Update,
        previews: Previews,
        purpose: Option<Purpose>,
        cx: &mut Context,
    ) {
        // Once it was given up on, nothing that this runner shows fits the screen.
        let Some(Purpose::Patch(mut patch)) = purpose.filter(|_| self.reload().is_none()) else {
            return self.drop_live(cx);
        };
        let (Update { frame, progress, .. }, generation) = (update, self.last_reload + 1);
        let patches = match self.screen.amend(generation, frame.patches) {
            Ok(patches) => patches,
            Err(error) => {
                return self.refuse_edit(*patch, &problems::unshowable(&error).title, true, cx);
            }
        };
        cx.effects.extend(cx.is_latest(&patch.build).then_some(Effect::Previews(previews)));
        let count = patches.len();
        cx.broadcast(HostMessage::Frame { generation, patches });
        cx.trace(Some(generation), frame.trace, count, patch.sent);
        patch.note_shown(cx.now);
        self.let_frame_out(Shown::Edit(patch, Box::new(progress), frame.warnings), cx);
    }

    pub(super) fn refuse_edit(
        &mut self,
        patch: Patch,
        why: &str,
        is_broken: bool,
        cx: &mut Context,
    ) {
        if is_broken {
            self.drop_live(cx);
        }
        self.patch_by_restart(patch, why, cx);
    }

    /// The app is of no further use. Unless a reload takes its place, its last code starts again.
    pub(super) fn drop_live(&mut self, cx: &mut Context) {
        self.retire_live("the app was started anew", cx);
        if let State::Down { restart_at } = &mut self.state {
            *restart_at = Some(cx.now);
        }
    }

    /// The running app could not take an edit in place. Gives whether a new runner will.
    pub(super) fn patch_by_restart(&mut self, patch: Patch, why: &str, cx: &mut Context) -> bool {
        let (mut plan, mut build) = (patch.plan, patch.build);
        if let Some((mut later, latest)) = self.waiting.take().zip(cx.builds.latest.clone()) {
            later.absorb(Some(plan));
            (plan, build) = (later, latest);
        }
        let wanted = cx.is_latest(&build) && self.reload().is_none();
        if wanted {
            self.begin_instead(plan, build, why, cx);
        }
        wanted
    }
}

impl Patch {
    fn note_shown(&mut self, now: Instant) {
        self.build.prove();
        self.plan.save.stages.push(Stage::between("render", self.sent, now));
        self.plan.shown = Some(now);
    }
}
