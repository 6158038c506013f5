//! What only the user can decide: that a guess was wrong, and what becomes of a parked value.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use devhost_protocol::{Value, ViewId};

use super::Commands;
use crate::advice::count_of;
use crate::api::{Outcome, Presence};
use crate::inspect::{Address, Addresses};
use crate::ledger::{Amendment, Paths};
use crate::preview::Action;
use crate::reconnect::Finding;

impl Commands<'_> {
    pub(super) fn decline(&self, reload: u32, entry: u32) -> Result<Action> {
        let guess = self.finding(reload, entry)?;
        let path = format!("{}.{}", guess.path, guess.name);
        ensure!(guess.guessed, "reload {reload} made no guess about `{path}`");
        let id = self.slot_of(&guess)?;
        let slot = self.ledger.slot(id).context("there is no such value")?;
        let holds_it = slot.stored.as_ref().is_some_and(|stored| {
            stored.value.is_some()
                && (stored.value != stored.initial || stored.value == guess.after)
        });
        ensure!(holds_it, "`{path}` no longer holds the value that was guessed");
        let reason =
            format!("it is not the same as reload {reload} guessed, so that value is parked");
        let finding = Finding {
            path: Paths::new(self.ledger).of(id.view),
            before: slot.value().cloned(),
            after: None,
            ..Finding::about(id.view, slot, Outcome::Reset, reason)
        };
        let title = format!("the guess about `{path}` declined");
        Ok(Action::Amend { title, amendment: Amendment::Decline(id), findings: vec![finding] })
    }

    /// `fit` is what the receiving type made of the value, once the app has been asked.
    pub(super) fn give(
        &self,
        from: &str,
        to: &str,
        fit: Option<&Result<Arc<Value>, String>>,
    ) -> Result<Action> {
        let addresses = Addresses::under(self.ledger, ViewId::APP);
        let (source, (target, part)) = (addresses.find_parked(from)?, addresses.locate(to)?);
        let (from, given, own) = (&source.path, source.slot(), target.slot());
        ensure!(part.is_empty(), "a value goes to a whole declaration, such as `{}`", target.path);
        ensure!(target.presence != Presence::Parked, "`{to}` is parked itself");
        ensure!(own.value().is_some(), "`{to}` is transient, so only the app can set it");
        let parked = given.value().context("it holds no value")?.clone();
        let [old_type, new_type] = [given, own].map(|slot| slot.type_name().unwrap_or_default());

        let value = match fit {
            Some(Ok(value)) => value.clone(),
            Some(Err(reason)) => {
                // The reason may quote the value.
                let reason = if given.is_secret() { "" } else { &format!(": {reason}") };
                bail!("`{from}` (`{old_type}`) does not fit `{to}` (`{new_type}`){reason}")
            }
            None if target.presence == Presence::Live => {
                return Ok(Action::Fit(target.id(), parked));
            }
            None if old_type == new_type => parked,
            None => bail!(
                "`{to}` is not on screen, so it cannot be checked that it takes a `{old_type}`"
            ),
        };
        let finding = Finding {
            path: Paths::new(self.ledger).of(target.view.id),
            before: own.value().cloned(),
            after: Some(value.clone()),
            secret: own.is_secret() || given.is_secret(),
            waiting: target.presence == Presence::Waiting,
            ..Finding::about(
                target.view.id,
                own,
                Outcome::Restored,
                format!("given `{from}` by hand"),
            )
        };
        Ok(Action::Amend {
            title: format!("`{from}` given to `{to}`"),
            amendment: Amendment::Give { from: Box::new(source.parked()), to: target.id(), value },
            findings: vec![finding],
        })
    }

    pub(super) fn discard(&self, path: Option<&str>) -> Result<Action> {
        let mut paths = Paths::new(self.ledger);
        let view = path.map_or(Some(ViewId::APP), |path| {
            self.ledger.views().map(|view| view.id).find(|view| paths.of(*view) == path)
        });
        let addresses = Addresses::under(self.ledger, view.unwrap_or(ViewId::APP));
        let doomed: Vec<&Address> = match path.filter(|_| view.is_none()) {
            Some(path) => vec![addresses.find_parked(path)?],
            None => addresses.0.iter().filter(|value| value.presence == Presence::Parked).collect(),
        };
        let title = match doomed[..] {
            [] => bail!(
                "nothing is parked{}",
                path.map(|path| format!(" in `{path}`")).unwrap_or_default()
            ),
            [only] => format!("`{}` discarded", only.path),
            _ => format!("{} discarded", count_of(doomed.len(), "parked value")),
        };
        let finding = |address: &&Address| {
            let (path, slot) = (paths.of(address.view.id), address.slot());
            Finding {
                // A live value may have the same plain name.
                name: address.path[path.len() + 1..].into(),
                path,
                before: slot.value().cloned(),
                after: None,
                ..Finding::about(address.view.id, slot, Outcome::Reset, "discarded by hand".into())
            }
        };
        let findings = doomed.iter().map(finding).collect();
        let amendment = Amendment::Discard(doomed.into_iter().map(Address::parked).collect());
        Ok(Action::Amend { title, amendment, findings })
    }
}
