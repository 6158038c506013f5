//! Turns the paths that people type into commands, which name views and entries by number.

use anyhow::{Result, ensure};
use devhost_core::advice::{Advice, nearest};
use devhost_core::api::{Command, Outcome, Presence, Report, StateView, Summary};
use devhost_core::values::part;
use devhost_protocol::ViewId;

use crate::connection::Connection;

pub fn reset(connection: &mut Connection, only: Option<&str>) -> Result<Command> {
    let Some(path) = only else {
        return Ok(Command::Reset { view: None, ordinal: None });
    };
    let (view, ordinal, part) = find(connection, path)?;
    ensure!(
        part.is_empty(),
        Advice::new(
            format!("`{path}` is a part of a value"),
            "reset the whole value, or `set` that part"
        )
    );
    Ok(Command::Reset { view: Some(view), ordinal })
}

pub fn set(connection: &mut Connection, path: &str, json: String) -> Result<Command> {
    let (view, ordinal, part) = find(connection, path)?;
    let ordinal = ordinal.ok_or_else(|| {
        Advice::new(format!("`{path}` is a view"), "name one of its values, as in `root.count`")
    })?;
    Ok(Command::Set { view, ordinal, json, part: Some(part.into()) })
}

pub fn restore(connection: &mut Connection, path: &str, reload: Option<u32>) -> Result<Command> {
    let Report { summary: Summary { reload, .. }, mut entries } =
        connection.ask(Command::Report { reload }, "report")?;
    // Of two entries with one name, the one that has something to give back to a declaration.
    entries.sort_by_key(|entry| (entry.before_text.is_none(), entry.outcome == Outcome::Parked));
    let named: Vec<_> = entries
        .iter()
        .map(|entry| (format!("{}.{}", entry.view, entry.name), entry.entry))
        .collect();
    let (entry, part) = look_up(path, &named, &format!("reload {reload}"))?;
    Ok(Command::Restore { reload, entry, part: Some(part.into()) })
}

/// Finds the latest guess about a value, however many reloads have followed.
pub fn decline(connection: &mut Connection, path: &str) -> Result<Command> {
    let reloads: Vec<Summary> = connection.ask(Command::Timeline, "reloads")?;
    let mut others = Vec::new();
    for &Summary { reload, .. } in reloads.iter().filter(|summary| summary.marks.guessed > 0) {
        let report: Report = connection.ask(Command::Report { reload: Some(reload) }, "report")?;
        for guess in report.entries.iter().filter(|entry| entry.guessed) {
            let name = format!("{}.{}", guess.view, guess.name);
            if name == path {
                return Ok(Command::Decline { reload, entry: guess.entry });
            }
            others.push(name);
        }
    }
    let help = nearest(path, others.iter().map(String::as_str)).map_or_else(
        || "`state reset --only PATH` gives any value its initial one".into(),
        |guess| format!("did you mean `{guess}`?"),
    );
    Err(Advice::new(format!("the history has no guess about `{path}`"), help).into())
}

/// The view, the value in it if the path names one, and the path on into that value.
fn find<'a>(
    connection: &mut Connection,
    path: &'a str,
) -> Result<(ViewId, Option<usize>, &'a str)> {
    let views: Vec<StateView> =
        connection.ask(Command::Outline { search: String::new(), open: Vec::new() }, "views")?;
    if let Some(view) = views.iter().find(|view| view.view == path) {
        return Ok((view.id, None, ""));
    }
    let values = views.iter().flat_map(|view| view.values.iter().map(move |value| (view, value)));
    // A declaration of a parked view is still known by its plain name.
    let named: Vec<_> = (values.map(|(view, value)| match view.presence {
        Presence::Parked if !path.contains("@parked") => {
            (format!("{}.{}", view.view, value.name), (view, value))
        }
        _ => (value.path.clone(), (view, value)),
    }))
    .collect();
    let ((view, value), part) = look_up(path, &named, "the state")?;
    ensure!(
        !(value.presence == Presence::Parked && path.starts_with(&value.path)),
        Advice::new(
            format!("`{}` is parked", value.path),
            "`state give` it to a declaration, or `state discard` it"
        )
    );
    Ok((view.id, Some(value.ordinal), part))
}

fn look_up<'a, T: Copy>(path: &'a str, known: &[(String, T)], place: &str) -> Result<(T, &'a str)> {
    let found = part::split(path, known.iter().map(|(name, item)| (name.as_str(), *item)));
    Ok(found.ok_or_else(|| {
        let guess = nearest(path, known.iter().map(|(name, _)| name.as_str()));
        let help = guess
            .map_or_else(|| "run the app first".into(), |guess| format!("did you mean `{guess}`?"));
        Advice::new(format!("{place} has no `{path}`"), help)
    })?)
}
