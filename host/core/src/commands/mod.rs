//! Works out what each command of the inspector and the command line comes to.
//!
//! It reads the store, and writes only snapshots. Every change of state is an [`Action`] for the
//! preview.

mod decisions;
mod recall;
mod tasks;

use std::collections::VecDeque;

use anyhow::{Context, Result, anyhow, bail, ensure};
use devhost_protocol::SlotId;
use devhost_protocol::value::Source;

use crate::api::{Cause, Command, Keying, Line, Outcome, Reply, Status, Summary};
use crate::inspect;
use crate::ledger::Ledger;
use crate::permits::Permits;
use crate::pipeline::Builds;
use crate::preview::{Action, PendingCommand, Preview, Write};
use crate::reconnect::Rules;
use crate::store::Store;
use crate::values::{from_json, part};

pub struct Commands<'a> {
    pub preview: &'a Preview,
    pub ledger: &'a Ledger,
    pub store: &'a Store,
    pub builds: &'a Builds,
    pub output: &'a VecDeque<Line>,
    pub status: &'a dyn Fn() -> Status,
    /// The last reload at the time when a `wait` was last answered.
    pub awaited: u32,
    pub keying: Keying,
    pub permits: Permits,
}

fn done(message: String) -> Action {
    Action::Reply(Reply::Done { message, reload: None })
}

fn set_by_hand(slot: SlotId, path: Option<&str>, json: &str) -> Result<Action> {
    let value = from_json(json)
        .map_err(|error| anyhow!("this is not JSON ({error}); text needs double quotes"))?;
    Ok(Action::Write(Write {
        steps: part::steps(path.unwrap_or_default()).map_err(anyhow::Error::msg)?,
        source: Source::Typed,
        ..Write::stored(slot, value.into(), Outcome::Kept, "set by hand".into())
    }))
}

impl Commands<'_> {
    pub fn decide(&self, pending: &PendingCommand) -> Result<Action> {
        let rules = Rules::of(self.keying);
        let load = |title: String, state, rules| Action::Load {
            title,
            state,
            rules,
            findings: Vec::new(),
        };
        Ok(match &pending.command {
            Command::Timeline => Action::Reply(Reply::Timeline { reloads: self.store.timeline()? }),
            Command::Report { reload } => {
                let summary = self.summary(*reload)?;
                let findings = self.store.findings(summary.reload)?;
                Action::Reply(Reply::Report { report: inspect::report(summary, &findings).into() })
            }
            Command::State => Action::Reply(Reply::State { views: inspect::state(self.ledger) }),
            Command::Outline { search, open } => {
                Action::Reply(inspect::outline(self.ledger, search, open))
            }
            Command::Value { path } => {
                Action::Reply(Reply::Value { text: inspect::text_at(self.ledger, path)? })
            }
            Command::Dropped => Action::Reply(Reply::Dropped {
                dropped: self.store.dropped()?,
                advice: inspect::DROPPED_ADVICE.into(),
            }),
            Command::Snapshots => {
                Action::Reply(Reply::Snapshots { snapshots: self.store.snapshots()? })
            }
            Command::Visitors => Action::Reply(Reply::Visitors {
                visitors: self.store.visitors(self.permits.visitors)?,
            }),
            Command::SetKeying { .. } | Command::Reapply { .. }
                if !self.permits.replacing_values =>
            {
                bail!("a shipped app always uses `tracked`, since the other keyings lose values")
            }
            Command::Output => {
                Action::Reply(Reply::Output { lines: self.output.iter().cloned().collect() })
            }
            Command::Wait => {
                Action::Reply(Reply::Wait { status: (self.status)().into(), since: self.awaited })
            }
            Command::Graph => Action::Graph,
            Command::Source { element } => Action::Locate(*element),
            Command::Test => Action::CopyAsTest,
            Command::Tree => {
                ensure!(self.preview.shown().is_some(), self.preview.why_not_running(self.builds));
                Action::Reply(Reply::Tree {
                    generation: self.preview.screen().generation(),
                    elements: inspect::masked(self.preview.screen().elements()),
                })
            }
            Command::SetKeying { keying } => done(format!("later reloads use `{}`", keying.name())),
            Command::Reapply { keying } => {
                let reload = self.last_edit()?;
                load(
                    format!("reload {reload} again, under `{}`", keying.name()),
                    self.state_before(reload)?,
                    Rules::of(*keying),
                )
            }
            Command::Undo { reload } => {
                let Summary { reload: number, cause, .. } = self.summary(*reload)?;
                let state = self.state_before(number)?;
                let first_visit = cause == Cause::Start && state.value_count() == 0;
                ensure!(
                    self.permits.replacing_values || !first_visit || reload.is_some(),
                    "there is nothing to undo: no release or command has changed this state since the first visit"
                );
                load(format!("undo of reload {number}"), state, Rules::UNDO)
            }
            Command::Restore { reload, entry, part } => {
                self.restore(self.summary(Some(*reload))?.reload, *entry, part.as_deref())?
            }
            Command::Set { view, ordinal, json, part } => {
                set_by_hand(SlotId { view: *view, ordinal: *ordinal }, part.as_deref(), json)?
            }
            Command::Decline { reload, entry } => {
                self.decline(self.summary(Some(*reload))?.reload, *entry)?
            }
            Command::PutBack { reload, task } => self.put_back(*reload, *task)?,
            Command::Give { from, to } => self.give(from, to, pending.fit.as_ref())?,
            Command::Discard { path } => self.discard(path.as_deref())?,
            Command::Reset { view, ordinal } => self.reset(*view, *ordinal)?,
            Command::SaveSnapshot { name, replace } => {
                self.save_snapshot(name, self.ledger, *replace)?
            }
            Command::LoadSnapshot { name } => {
                load(format!("load of snapshot {name:?}"), self.snapshot(name)?, rules)
            }
            Command::DeleteSnapshot { name } => {
                self.snapshot(name)?;
                self.store.delete_snapshot(name.trim());
                done(format!("deleted snapshot {name:?}"))
            }
            Command::Export { name } => {
                let state = name
                    .as_deref()
                    .map_or_else(|| Ok(self.ledger.clone()), |name| self.snapshot(name))?;
                Action::Reply(Reply::Export { text: inspect::export(&state) })
            }
            Command::Import { name, text } => {
                let state = inspect::import(text).context("nothing was imported")?;
                match name {
                    Some(name) => self.save_snapshot(name, &state, false)?,
                    None => load("import of a file".into(), state, rules),
                }
            }
        })
    }
}
