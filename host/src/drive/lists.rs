//! `devhost previews` and `devhost output`.

use anyhow::Result;
use devhost_core::api::{Command, Line, Phase};
use devhost_core::permits::Mode;
use devhost_core::tabs::Scope;
use devhost_core::terminal::clean;
use serde_json::json;

use super::arguments::Options;
use super::failure::Failure;
use super::session::{Session, Standing, doubt, warn};
use crate::arguments::App;
use crate::connection::Connection;
use crate::{print, print_json};

/// With no host running, it builds the app to ask it.
pub fn previews(options: &Options) -> Result<()> {
    let app = App { folder: options.folder.clone(), ..App::default() };
    let Standing { status, doubtful } = {
        let connection = Connection::open(&app, Mode::Query)?;
        let is_remote = connection.is_remote();
        let mut standing = Session::of_app(connection).wait()?;
        // A query stores nothing, so it loses nothing.
        standing.doubtful.retain(|_| is_remote);
        standing
    };
    doubtful.iter().for_each(|summary| warn(&doubt(summary)));
    match status.problem.filter(|_| status.phase == Phase::Failed) {
        Some(problem) if status.previews.is_empty() => return Err(Failure::from(problem).into()),
        Some(problem) => warn(&format!("the list may be out of date, because {}", problem.title)),
        None => {}
    }
    let mut previews = status.previews;
    previews.retain(|it| options.preview.as_ref().is_none_or(|wanted| it.id.contains(wanted)));
    if options.json {
        return print_json(&json!({ "has_root": status.has_root, "previews": previews }));
    }
    if previews.is_empty() {
        return print(match options.preview {
            Some(_) => "no preview has that in its id",
            None => "there are no previews; mark a function with #[preview] to make one",
        });
    }
    (previews.iter())
        .try_for_each(|it| print(&clean(&format!("{}  {}  {}", it.id, it.title, it.location))))
}

pub fn output(options: &Options, last: usize) -> Result<()> {
    let mut connection = Connection::remote(&options.host()?, &Scope::default())?;
    let mut lines: Vec<Line> = connection.ask(Command::Output, "lines")?;
    lines.retain(|line| options.preview.is_none() || line.preview == options.preview);
    let earlier = lines.drain(..lines.len().saturating_sub(last)).count();
    if options.json {
        return print_json(&json!({ "lines": lines, "earlier": earlier }));
    }
    if earlier > 0 {
        eprintln!("{earlier} earlier lines are left out; a larger --last shows them");
    } else if lines.is_empty() {
        eprintln!("nothing has been printed");
    }
    lines.iter().try_for_each(|Line { preview, text, .. }| match preview {
        Some(preview) => print(&clean(&format!("[{preview}] {text}"))),
        None => print(&clean(text)),
    })
}
