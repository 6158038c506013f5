//! Changes the code of the running app, and reconnects the views that this reaches.

use std::sync::Arc;

use devhost_protocol::{Edit, Request, Response};

use super::app::App;
use super::patches::has_running_threads;
use super::wire::{FromRunner, Image, Update};
use crate::edit::Code;
use crate::ledger::{Change, ViewRecord};
use crate::reconnect::{self, Rules, Session};

/// Each takes a few pages for good, so after this many a new runner starts with only those in use.
const MOST_PATCHES: usize = 100;

/// Gives the answer, and the session that goes on. Without one, the app is of no further use.
pub fn edit(
    app: &mut App,
    session: Session,
    image: Image,
    code: Arc<Code>,
    rules: Rules,
) -> (FromRunner, Option<Session>) {
    let (old, new) = (app.revised(), image.revised.clone());
    let differs =
        |view: &ViewRecord| new.reach.differs(&old.reach, &view.location.file, &view.name);
    let edited = session.edited(&code, rules.keying, differs);
    let runs_once = |view: &ViewRecord| {
        [&old, &new].iter().any(|it| it.reach.runs_once(&view.location.file, &view.name))
    };
    let twice = |view: &ViewRecord| {
        format!("an initialiser in `{}` must not run twice in a process", view.name)
    };

    let obstacle =
        match edited.iter().filter_map(|id| session.ledger().get(*id)).find(|it| runs_once(it)) {
            Some(view) => Some(twice(view)),
            None if app.patch_count() >= MOST_PATCHES => {
                Some(format!("it had loaded {MOST_PATCHES} patches"))
            }
            None if !new.has_jumps_of(&old) && has_running_threads() => {
                Some("another thread was running".into())
            }
            None => None,
        };
    if let Some(reason) = obstacle {
        return (FromRunner::NotEdited { reason, is_broken: false }, Some(session));
    }
    let views = edited.iter().copied().collect();
    let session = session.for_edit(rules, code.clone(), edited);
    let holders = session.uncertain().filter(|view| view.may_hold_a_resource(code.skips_fields));
    let holders =
        holders.filter_map(|view| session.ledger().ancestry(view.id).find(|it| !it.helper));
    let edit = Edit {
        edits: new.edits.clone(),
        literals: image.literals.clone(),
        views,
        holders: holders.map(|it| it.id).collect(),
    };
    let edited = run(app, session, image, edit).and_then(|(session, update)| {
        let repeated = session.remounted().find(|view| runs_once(view)).map(twice);
        repeated.map_or(Ok((session, update)), Err)
    });
    match edited {
        Ok((session, update)) => (FromRunner::Edited(update, app.list_previews()), Some(session)),
        Err(reason) => (FromRunner::NotEdited { reason, is_broken: true }, None),
    }
}

fn run(
    app: &mut App,
    session: Session,
    image: Image,
    edit: Edit,
) -> Result<(Session, Update), String> {
    app.switch_to(image)?;
    let before = session.ledger().clone();
    let render = |session: &mut Session| match app
        .call(&Request::Edit(edit), &mut |it| session.answer(it))
    {
        Ok(Response::Frame(mut frame)) if !frame.needs_build => {
            Ok((std::mem::take(&mut frame.writes), frame))
        }
        Ok(Response::Refused(reason)) => Err(reason),
        Ok(_) => Err("it could not take a literal".into()),
        Err(_) => Err("the new code panicked".into()),
    };
    let (mut session, mut frame, mut progress) = session.first_render(render)?;
    progress
        .changes
        .retain(|it| !matches!(it, Change::Put(view) if before.get(view.id) == Some(view)));

    let cut_off = session.cut_off(&frame.work).unwrap_or_default();
    let (state, mut tasks) = reconnect::end_tasks(&cut_off, false);
    session.hear_work(std::mem::take(&mut frame.work), &mut progress);
    let undone = state.work().values().filter_map(|work| work.appearance.clone());
    reconnect::add_reruns(&mut tasks, session.ledger(), &app.resume(undone.collect()));
    progress.tasks = tasks;
    Ok((session, Update { frame, progress, panic: None }))
}
