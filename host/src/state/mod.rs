//! `devhost state` and its subcommands.

mod arguments;
mod paths;
mod shipped;

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use console::style;
use devhost_core::advice::{Advice, count_of};
use devhost_core::api::{Command, Dropped, Presence, Report, Snapshot, StateView};
use devhost_core::inspect::DROPPED_ADVICE;
use devhost_core::permits::Mode;
use devhost_core::terminal::clean;
use devhost_core::text_file;
use devhost_protocol::DropCause;
use serde::Serialize;

use arguments::Action;
pub use arguments::State;

use super::arguments::{App, Folder};
use super::connection::Connection;
use super::report::{ago, is_notable, print_report};
use super::{print, print_json};

pub fn run(State { app, json, action }: State) -> Result<()> {
    let open = |inner: App| Connection::open(&inner.or(&app), Mode::Command);
    let open_running = |inner: App| Connection::open_running(&inner.or(&app));
    let Some(action) = action else {
        return show(&mut open(App::default())?, json);
    };
    let (mut connection, command) = match action {
        Action::Dropped(app) => return list_dropped(&mut open(app)?, json),
        Action::Snapshots(app) => return list_snapshots(&mut open(app)?, json),
        Action::Visitors(inner) => return shipped::list_visitors(inner.or(&app), json),
        Action::Backups(inner) => return shipped::list_backups(inner.or(&app), json),
        Action::Recover { number, app: inner } => {
            return shipped::recover(inner.or(&app), number, json);
        }
        Action::Export { file, app, snapshot } => {
            let (file, app) = file_and_app(file, app);
            let text: String = open(app)?.ask(Command::Export { name: snapshot }, "text")?;
            return match file.filter(|file| file != Path::new("-")) {
                Some(file) => std::fs::write(&file, text)
                    .with_context(|| format!("cannot write {}", file.display())),
                None => print(&devhost_core::terminal::clean_json(text.trim_end())),
            };
        }
        Action::Import { file, app, snapshot } => {
            let (file, app) = file_and_app(Some(file), app);
            let text = read_import(file.as_deref().unwrap_or(Path::new("-")))?;
            (open(app)?, Command::Import { name: snapshot, text })
        }
        Action::Get { path, app } => {
            let text: String = open(app)?.ask(Command::Value { path }, "text")?;
            return print(&devhost_core::terminal::clean_json(&text));
        }
        Action::Reset { app, only } => {
            let mut connection = open(app)?;
            let command = paths::reset(&mut connection, only.as_deref())?;
            (connection, command)
        }
        Action::Set { path, value, app } => {
            let mut connection = open_running(app)?;
            let command = paths::set(&mut connection, &path, value)?;
            (connection, command)
        }
        Action::Restore { path, app, reload } => {
            // Before the app starts, which is a reload of its own.
            let command = paths::restore(&mut open(app.clone())?, &path, reload)?;
            (open_running(app)?, command)
        }
        Action::Decline { path, app } => {
            let mut connection = open(app)?;
            let command = paths::decline(&mut connection, &path)?;
            (connection, command)
        }
        Action::Give { from, to, app } => (open_running(app)?, Command::Give { from, to }),
        Action::Discard { path, app, all } => {
            // With --all, the only word that can follow is the folder.
            let (path, folder) = if all { (None, path.map(PathBuf::from)) } else { (path, None) };
            let folder = Folder { dir: app.folder.dir.or(folder) };
            (open(App { folder, ..app })?, Command::Discard { path })
        }
        Action::Keying { keying, app } => {
            let connection = open(app)?;
            anyhow::ensure!(
                connection.is_remote(),
                Advice::new(
                    "no host is running",
                    "pass --keying to `devhost watch`, or set `keying` in devhost.toml"
                )
            );
            (connection, Command::SetKeying { keying })
        }
        Action::Undo { app, reload } => (open(app)?, Command::Undo { reload }),
        Action::PutBack { app, reload } => (open(app)?, Command::PutBack { reload, task: None }),
        Action::Reapply { keying, app } => (open(app)?, Command::Reapply { keying }),
        Action::Save { name, app, force } => {
            (open(app)?, Command::SaveSnapshot { name, replace: force })
        }
        Action::Load { name, app } => (open(app)?, Command::LoadSnapshot { name }),
        Action::Delete { name, app } => (open(app)?, Command::DeleteSnapshot { name }),
    };
    change(&mut connection, command, json)
}

/// `export` and `import` take a file and a folder; either order is plain from which is a folder.
fn file_and_app(file: Option<PathBuf>, app: App) -> (Option<PathBuf>, App) {
    match file {
        Some(folder) if folder.is_dir() => {
            (app.folder.dir, App { folder: Folder { dir: Some(folder) }, ..app })
        }
        file => (file, app),
    }
}

fn read_import(file: &Path) -> Result<String> {
    if file != Path::new("-") {
        return text_file::read(file);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    Ok(text_file::decode(&bytes, "standard input")?)
}

fn change(connection: &mut Connection, command: Command, json: bool) -> Result<()> {
    #[derive(Serialize, serde::Deserialize)]
    struct Done {
        message: String,
        reload: Option<u32>,
    }
    let done: Done = connection.ask_whole(command)?;
    match done.reload {
        _ if json => print_json(&done),
        None => print(&clean(&done.message)),
        reload => {
            let mut report: Report = connection.ask(Command::Report { reload }, "report")?;
            report.entries.retain(is_notable);
            print_report(&report, false)
        }
    }
}

fn show(connection: &mut Connection, json: bool) -> Result<()> {
    #[derive(Serialize)]
    struct Row<'a> {
        view: &'a str,
        #[serde(flatten)]
        value: &'a devhost_core::api::StateValue,
    }
    let views: Vec<StateView> = connection.ask(Command::State, "views")?;
    let mut rows: Vec<Row<'_>> = views
        .iter()
        .flat_map(|view| view.values.iter().map(|value| Row { view: &view.view, value }))
        .collect();
    rows.sort_by_key(|row| row.value.presence);
    if json {
        return print_json(&std::collections::BTreeMap::from([("values", rows)]));
    }
    if rows.is_empty() {
        return print("no state is stored");
    }
    rows.iter().try_for_each(|Row { value, .. }| {
        let note = match value.presence {
            Presence::Live => "",
            Presence::Waiting => "  (waiting)",
            Presence::Parked => "  (parked)",
        };
        let text = value.text.as_deref().unwrap_or("(transient)");
        let line = format!("{}: {} = {text}", value.path, value.type_name);
        print(&format!("{}{}", clean(&line), style(note).yellow()))
    })
}

fn list_dropped(connection: &mut Connection, json: bool) -> Result<()> {
    let dropped: Vec<Dropped> = connection.ask(Command::Dropped, "dropped")?;
    if json {
        return print_json(&serde_json::json!({ "dropped": dropped, "advice": DROPPED_ADVICE }));
    }
    for Dropped { time, view, name, text, cause, task, location, .. } in dropped.iter().rev() {
        let cause = match cause {
            DropCause::BranchFlipped => "branch flipped",
            DropCause::IdChanged => "id changed",
            DropCause::RowRemoved => "row removed",
            DropCause::TabDeselected => "tab deselected",
            DropCause::Dismissed => "dismissed",
            DropCause::LeftScreen => "left the screen",
        };
        let what = match task {
            true => format!("{view}: the task from {location} was cancelled"),
            false => format!("{view}.{name} = {text}"),
        };
        print(&clean(&format!("{what}  {cause}, {}", ago(*time))))?;
    }
    print(if dropped.is_empty() { "the running app has dropped nothing" } else { DROPPED_ADVICE })
}

fn list_snapshots(connection: &mut Connection, json: bool) -> Result<()> {
    let snapshots: Vec<Snapshot> = connection.ask(Command::Snapshots, "snapshots")?;
    if json {
        return print_json(&serde_json::json!({ "snapshots": snapshots }));
    }
    if snapshots.is_empty() {
        return print("there are no snapshots; make one with `devhost state save NAME`");
    }
    snapshots.iter().try_for_each(|Snapshot { name, time, values }| {
        print(&format!("{}  {}, {}", clean(name), count_of(*values as usize, "value"), ago(*time)))
    })
}
