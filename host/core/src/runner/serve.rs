//! The life of a runner process: passes the host's requests to the library, and the library's
//! questions to `reconnect`.

use std::fs::File;
use std::io::{self, BufReader};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, mpsc};
use std::thread;

use devhost_protocol::{Request, Response, Traits, Write};
use filedescriptor::{FileDescriptor, StdioDescriptor};

use super::app::App;
use super::wire::{self, Failure, FromRunner, Image, ToRunner, Update};
use crate::edit::Code;
use crate::ledger::{Change, Ledger};
use crate::platform;
use crate::reconnect::{self, Finding, Rules, Session};

/// Unoptimised view bodies have large frames. Only the part in use takes memory.
const STACK: usize = 64 << 20;

enum Job {
    Host(Box<ToRunner>),
    Poll,
}

type Jobs = (mpsc::Sender<Job>, std::sync::Mutex<mpsc::Receiver<Job>>);

// The ABI's `wake` takes no context, so what it touches is static.
static JOBS: LazyLock<Jobs> = LazyLock::new(|| {
    let (sender, receiver) = mpsc::channel();
    (sender, receiver.into())
});
static POLL_QUEUED: AtomicBool = AtomicBool::new(false);

extern "C" fn wake() {
    if !POLL_QUEUED.swap(true, Ordering::AcqRel) {
        let _ = JOBS.0.send(Job::Poll);
    }
}

/// Serves the host on the standard streams until it goes away.
pub fn serve() -> anyhow::Result<()> {
    // The app gets nothing to read, and all that it prints goes the way of its errors.
    let from_host = FileDescriptor::redirect_stdio(
        &File::open(platform::NULL_DEVICE)?,
        StdioDescriptor::Stdin,
    )?;
    let mut to_host = FileDescriptor::redirect_stdio(&io::stderr(), StdioDescriptor::Stdout)?;

    thread::Builder::new().name("app".into()).stack_size(STACK).spawn(move || {
        let mut state = State::default();
        let jobs = JOBS.1.lock().expect("only this thread takes jobs");
        let _ = jobs.iter().try_for_each(|job| {
            if matches!(job, Job::Poll) {
                wire::send(&mut to_host, &FromRunner::Polling)?;
            }
            wire::send(&mut to_host, &state.work(job).unwrap_or_else(FromRunner::Failed))
        });
    })?;
    let mut from_host = BufReader::new(from_host);
    while let Ok(message) = wire::receive(&mut from_host) {
        JOBS.0.send(Job::Host(message)).map_err(|_| anyhow::anyhow!("the app's thread ended"))?;
    }
    Ok(())
}

#[derive(Default)]
struct State {
    app: Option<App>,
    code: Arc<Code>,
    session: Option<Session>,
    /// The findings of the first render, until they have been compared.
    reload: Option<Vec<Finding>>,
}

impl State {
    fn work(&mut self, job: Job) -> Result<FromRunner, Failure> {
        match job {
            Job::Poll => {
                POLL_QUEUED.store(false, Ordering::Release);
                self.request(&Request::Poll, FromRunner::Polled)
            }
            Job::Host(message) => match *message {
                ToRunner::Load { image, code, preview } => {
                    self.code = code;
                    let app = self.app.insert(App::load(image, preview, wake)?);
                    Ok(FromRunner::Loaded(app.list_previews()))
                }
                ToRunner::Render { ledger, rules, traits, tracing } => {
                    self.render(ledger, rules, traits, tracing)
                }
                ToRunner::Edit { image, code, rules } => {
                    Ok(self.edit(image, self.code.with(*code).into(), rules))
                }
                ToRunner::Stop => {
                    // An older library fails at this, and is ended as it stands.
                    let _ = self.app.as_ref().map(|app| app.tell(&Request::Stop));
                    std::process::exit(0)
                }
                ToRunner::Compare => Ok(FromRunner::Compared(self.compare().unwrap_or_default())),
                ToRunner::Request(request) => self.request(&request, FromRunner::Answered),
                ToRunner::EditPart(edit) => {
                    match self
                        .running()
                        .and_then(|(app, session)| edit.request(app, session.ledger()))
                    {
                        Ok(request) => self.request(&request, FromRunner::Answered),
                        Err(reason) => Ok(FromRunner::Refused(reason)),
                    }
                }
                ToRunner::Locate(element) => {
                    Ok(FromRunner::Located(self.app.as_ref().and_then(|app| app.locate(element))))
                }
                ToRunner::Fit(slot, value) => {
                    let held =
                        self.running().and_then(|(app, _)| super::edit::fit(app, slot, &value));
                    Ok(held.map_or_else(FromRunner::Refused, FromRunner::Fits))
                }
            },
        }
    }

    fn running(&self) -> Result<(&App, &Session), String> {
        self.app
            .as_ref()
            .zip(self.session.as_ref())
            .ok_or_else(|| "the app has not rendered yet".into())
    }

    fn render(
        &mut self,
        stored: Ledger,
        rules: Rules,
        traits: Traits,
        tracing: bool,
    ) -> Result<FromRunner, Failure> {
        let Some(app) = &self.app else {
            return Ok(FromRunner::Refused("the app is not loaded".into()));
        };
        app.prepare(traits, tracing)?;
        let (state, mut tasks) = reconnect::end_tasks(&stored, rules.puts_back);
        let render = |session: &mut Session| app.render(session, rules.is_start);
        let (session, mut frame, mut progress) =
            reconnect::first_render(rules, &self.code, &state, render)?;
        frame.writes.clear();
        progress.changes.retain(
            |change| !matches!(change, Change::Put(view) if state.get(view.id) == Some(view)),
        );
        if !tasks.is_empty() {
            progress.changes.splice(..0, state.changes_since(&stored));
        }
        let undone = state.work().values().filter_map(|work| work.appearance.clone());
        reconnect::add_reruns(&mut tasks, session.ledger(), &app.resume(undone.collect()));
        progress.tasks = tasks;
        self.session = Some(session);
        self.reload = Some(progress.findings.clone());
        Ok(FromRunner::Rendered(Update { frame, progress, panic: None }))
    }

    fn edit(&mut self, image: Image, code: Arc<Code>, rules: Rules) -> FromRunner {
        let Some((app, session)) = self.app.as_mut().zip(self.session.take()) else {
            return FromRunner::NotEdited { reason: "it has not rendered".into(), is_broken: true };
        };
        let (answer, session) = super::editing::edit(app, session, image, code.clone(), rules);
        if let FromRunner::Edited(update, _) = &answer {
            (self.code, self.reload) = (code, Some(update.progress.findings.clone()));
        }
        self.session = session;
        answer
    }

    fn compare(&mut self) -> Option<reconnect::Comparison> {
        let (app, findings) = (self.app.as_ref()?, self.reload.take()?);
        Some(reconnect::compare(self.session.as_mut()?, &findings, |slot, value| {
            match app.tell(&Request::Read { slot, value }) {
                Ok(Response::Read(value)) => Ok(value),
                Ok(Response::Refused(reason)) => Err(reason),
                _ => Err("reading it panicked".into()),
            }
        }))
    }

    fn request(
        &mut self,
        request: &Request,
        reply: fn(Update) -> FromRunner,
    ) -> Result<FromRunner, Failure> {
        let (Some(app), Some(session)) = (&self.app, &mut self.session) else {
            return Ok(FromRunner::Refused("the app has not rendered yet".into()));
        };
        Ok(match app.call(request, &mut |question| session.answer(question))? {
            Response::Frame(mut frame) => {
                frame.writes.iter().try_for_each(|write| check_route(session.ledger(), write))?;
                let mut progress = session.finish(std::mem::take(&mut frame.writes));
                if *request == Request::Start {
                    progress.changes.extend(session.forget_old_work());
                }
                session.hear_work(std::mem::take(&mut frame.work), &mut progress);
                reply(Update { panic: app.panics(&frame), frame, progress })
            }
            Response::Graph(graph) => FromRunner::Graph(graph),
            Response::Restart(_) => FromRunner::NeedsRestart,
            Response::Refused(reason) => FromRunner::Refused(reason),
            _ => FromRunner::Refused("the library's answer does not fit the request".into()),
        })
    }
}

/// A part that has no place in the stored value would be shown, and never saved.
fn check_route(ledger: &Ledger, write: &Write) -> Result<(), Failure> {
    match ledger
        .slot(write.slot)
        .filter(|slot| slot.value().is_some_and(|whole| !whole.has(&write.route)))
    {
        Some(slot) => Err(Failure::Load {
            message: format!(
                "a write to a part of `{}` does not fit its stored value",
                slot.name()
            ),
            help: "the last change was not stored; please report this as a fault in devhost".into(),
        }),
        None => Ok(()),
    }
}
