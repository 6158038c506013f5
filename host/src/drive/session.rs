//! A connection to one preview of the running host: waits for it, reads its screen, sends it events.

use std::time::{Duration, Instant};

use anyhow::Result;
use console::style;
use devhost_core::advice::{Advice, nearest};
use devhost_core::api::{
    Cause, ClientMessage, Command, Outcome, Phase, Problem, ProblemKind, StateView, Status, Summary,
};
use devhost_core::store::Address;
use devhost_core::tabs::Scope;
use devhost_core::terminal::{clean, headline};
use devhost_protocol::{Element, ElementId};
use serde::Deserialize;

use super::arguments::Options;
use super::failure::Failure;
use super::screen::Screen;
use crate::connection::{Connection, running_host};
use crate::shell_word;

/// `devhost watch & devhost wait` must work, whichever starts first.
const HOST_PATIENCE: Duration = Duration::from_secs(1);

const MAX_RELOADS: usize = 5;

pub struct Session {
    pub connection: Connection,
    preview: Option<String>,
}

/// How things stand once the host has caught up with the disk.
pub struct Standing {
    pub status: Status,
    /// The latest reloads that lost, parked or guessed a value since a command last waited, the
    /// oldest first.
    pub doubtful: Vec<Summary>,
}

#[derive(Default, Deserialize)]
pub struct Handled {
    pub panic: Option<Problem>,
    pub warnings: Vec<String>,
    pub skipped: Vec<String>,
}

impl Options {
    pub fn scope(&self) -> Scope {
        Scope { preview: self.preview.clone().filter(|id| !id.is_empty()), instance: None }
    }

    pub fn host(&self) -> Result<Address> {
        let (project, began) = (self.folder.project()?, Instant::now());
        while began.elapsed() < HOST_PATIENCE {
            if let Some(address) = running_host(&project) {
                return Ok(address);
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        let help = format!("start one with `devhost watch {}`", shell_word(self.folder.path()));
        Err(Advice::new(format!("no host is running for {}", project.name), help).into())
    }
}

impl Session {
    pub fn open(host: &Address, scope: &Scope) -> Result<Self> {
        Ok(Self { connection: Connection::remote(host, scope)?, preview: scope.preview.clone() })
    }

    pub fn of_app(connection: Connection) -> Self {
        Self { connection, preview: None }
    }

    pub fn wait(&mut self) -> Result<Standing> {
        #[derive(Deserialize)]
        struct Waited {
            status: Status,
            since: u32,
        }
        let Waited { status, since } = self.connection.ask_whole(Command::Wait)?;
        self.check_preview(&status)?;
        let mut doubtful: Vec<Summary> = self.connection.ask(Command::Timeline, "reloads")?;
        doubtful.retain(|summary| summary.reload > since && is_doubtful(summary));
        doubtful.truncate(MAX_RELOADS);
        doubtful.reverse();
        Ok(Standing { status, doubtful })
    }

    /// Waits, and gives the screen with all that its user should know. As a person can, a command
    /// may use the last code that worked.
    pub fn settle(&mut self) -> Result<(Status, Screen, Vec<String>)> {
        let Standing { status, doubtful } = self.wait()?;
        let problem = status.problem.clone().filter(|_| status.phase == Phase::Failed);
        let screen = match (self.screen(), &problem) {
            (Err(_), Some(problem)) => return Err(Failure::from(problem.clone()).into()),
            (screen, _) => screen?,
        };
        let stale = problem.map(|Problem { title, .. }| {
            format!("this is the last code that worked, because {title}; `devhost wait` says more")
        });
        Ok((status, screen, doubtful.iter().map(doubt).chain(stale).collect()))
    }

    pub fn screen(&mut self) -> Result<Screen> {
        #[derive(Deserialize)]
        struct Tree {
            generation: u32,
            elements: Vec<Element>,
        }
        let Tree { generation, elements } = self.connection.ask_whole(Command::Tree)?;
        let outline = Command::Outline { search: String::new(), open: Vec::new() };
        let views: Vec<StateView> = self.connection.ask(outline, "views")?;
        Screen::new(generation, elements, views.into_iter().map(|view| (view.id, view.view)))
    }

    /// Returns once the event is committed.
    pub fn send(
        &mut self,
        screen: &Screen,
        element: ElementId,
        name: &str,
        value: serde_json::Value,
    ) -> Result<Handled> {
        let (generation, name) = (screen.generation, name.into());
        let event =
            ClientMessage::Event { generation, sequence: 1, element, name, value, edit: None };
        self.connection.request(event).map_err(|error| {
            // It may have been the end of the app, and then only the status says how.
            let Ok(Standing { status, doubtful }) = self.wait() else { return error };
            doubtful.iter().for_each(|summary| warn(&doubt(summary)));
            match status.problem {
                Some(crash) if crash.kind == ProblemKind::Crash => {
                    let error = format!("{error:#}; {}", crash.title);
                    Failure { error, ..crash.into() }.into()
                }
                _ => error,
            }
        })
    }

    fn check_preview(&self, status: &Status) -> Result<(), Advice> {
        let ids = || status.previews.iter().map(|preview| preview.id.as_str());
        let failed_to_load = status.problem.as_ref().is_some_and(|it| it.kind == ProblemKind::Load);
        let Some(id) = self.preview.as_ref().filter(|id| ids().all(|known| known != *id)) else {
            return Ok(());
        };
        let short = |known: &&str| known.ends_with(&format!("::{id}"));
        let guess = (status.renamed_previews.get(id).map(String::as_str))
            .or_else(|| ids().find(short).or_else(|| nearest(id, ids())));
        match guess.filter(|_| failed_to_load) {
            Some(guess) => Err(Advice::new(
                format!("there is no preview `{id}`"),
                format!("did you mean `{guess}`? `devhost previews` lists them"),
            )),
            None => Ok(()),
        }
    }
}

fn is_doubtful(summary: &Summary) -> bool {
    let parks = summary.counts.iter().any(|count| count.outcome == Outcome::Parked);
    // Whoever gave a command has had its report.
    summary.cause != Cause::Command && (parks || summary.marks.losses + summary.marks.guessed > 0)
}

pub fn doubt(summary: &Summary) -> String {
    let headline = headline(summary);
    let headline = console::strip_ansi_codes(&headline);
    format!("{headline}; see `devhost report --reload {}`", summary.reload)
}

pub fn warn(text: &str) {
    let text = text.lines().map(clean).collect::<Vec<_>>().join("\n");
    eprintln!("{}: {text}", style("warning").yellow().bold().for_stderr());
}
