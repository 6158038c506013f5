//! The subcommands that only a shipped store has: its visitors and its backups.

use anyhow::{Context, Result};
use devhost_core::advice::Advice;
use devhost_core::api::Visitor;
use devhost_core::store::{Claim, backups};
use serde_json::json;

use crate::arguments::App;
use crate::connection::{Connection, claim};
use crate::report::ago;
use crate::{print, print_json, shell_word};

pub fn list_visitors(app: App, json: bool) -> Result<()> {
    let visitors: Vec<Visitor> = Connection::visitors(&App { shipped: true, ..app }.place()?)?;
    if json {
        return print_json(&json!({ "visitors": visitors }));
    }
    if visitors.is_empty() {
        return print("there are no visitors");
    }
    visitors.iter().try_for_each(|Visitor { id, present, left }| {
        let seen = match (present, left) {
            (true, _) => "here now".into(),
            (false, Some(time)) => format!("left {}", ago(*time)),
            (false, None) => "here when the server stopped".into(),
        };
        print(&format!("{id}  {seen}"))
    })
}

pub fn list_backups(app: App, json: bool) -> Result<()> {
    let backups = backups::list(&App { shipped: true, ..app }.place()?.store);
    let time = |backup: &backups::Backup| {
        let made = backup.file.metadata().and_then(|file| file.modified()).ok();
        let since = made.and_then(|made| made.duration_since(std::time::UNIX_EPOCH).ok());
        since.map_or(0, |since| since.as_millis() as u64)
    };
    if json {
        let rows = backups.iter().map(|backup| {
            json!({ "number": backup.number, "time": time(backup), "file": backup.file.to_string_lossy() })
        });
        return print_json(&json!({ "backups": rows.collect::<Vec<_>>() }));
    }
    if backups.is_empty() {
        return print("there are no backups; one is made when another release first starts");
    }
    backups.iter().try_for_each(|backup| {
        print(&format!("{}  {}  {}", backup.number, ago(time(backup)), shell_word(&backup.file)))
    })
}

pub fn recover(app: App, number: u32, json: bool) -> Result<()> {
    anyhow::ensure!(
        app.visitor.is_none(),
        Advice::new(
            "a backup replaces the data of every visitor",
            "for one visitor, run `state export` with a copy of the backup as --store, and import that"
        )
    );
    let store = App { shipped: true, ..app }.place()?.store;
    let _lock = match claim(&store) {
        Claim::Ours(lock) => lock,
        Claim::Theirs(host) => {
            let help = format!("stop it first (process {})", host.pid);
            return Err(Advice::new("the app is being served from this store", help).into());
        }
    };
    let found = backups::list(&store).into_iter().find(|backup| backup.number == number);
    let backup = found.ok_or_else(|| {
        Advice::new(format!("there is no backup {number}"), "`state backups` lists them")
    })?;
    let replaced = backups::recover(&store, &backup).context("nothing was recovered")?;
    let kept = replaced.map(|backup| format!("; what it held is backup {}", backup.number));
    let message = format!("the store is as it was in backup {number}{}", kept.unwrap_or_default());
    if json { print_json(&json!({ "message": message, "reload": null })) } else { print(&message) }
}
