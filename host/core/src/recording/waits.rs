//! Says how a test waits for what tasks did between two of the user's steps.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use devhost_protocol::{Element, ElementId, Patch, Tree};

use super::volatile::{Volatile, is_secure};
use super::{Moment, rust};

/// `TestApp` waits for 30 seconds, and may run on a slower machine.
const LONGEST: Duration = Duration::from_secs(20);

pub struct Waits<'a> {
    volatile: &'a Volatile,
    running_tasks: usize,
    /// When the app last had no task.
    idle_at: Instant,
    stepped_at: Instant,
    /// The elements that a timer has changed, so that what they say is no longer sure.
    ticked: HashSet<ElementId>,
    /// Whether a task may have started that the test has yet to poll.
    owes_a_poll: bool,
    pause: Option<Pause>,
}

/// What tasks have done since the last step.
#[derive(Default)]
struct Pause {
    names_before: Vec<(ElementId, String)>,
    lines_before: HashSet<String>,
    /// For each frame, the elements that it touched and no timer does.
    frames: Vec<Vec<ElementId>>,
    /// What an element said before a timer first changed it.
    before_first_tick: Option<String>,
    has_ended_a_task: bool,
    has_written: bool,
    /// When it last did something to wait for.
    until: Option<Instant>,
}

impl<'a> Waits<'a> {
    pub fn new(volatile: &'a Volatile, began: Instant) -> Self {
        let (running_tasks, ticked, owes_a_poll, pause) = Default::default();
        Self {
            volatile,
            running_tasks,
            idle_at: began,
            stepped_at: began,
            ticked,
            owes_a_poll,
            pause,
        }
    }

    pub fn running_tasks(&self) -> usize {
        self.running_tasks
    }

    /// `tree` is as it was before the moment.
    pub fn hear(&mut self, moment: &Moment, tree: &Tree) {
        if self.running_tasks == 0 {
            self.idle_at = moment.at;
        }
        let before = std::mem::replace(&mut self.running_tasks, moment.running_tasks);
        self.owes_a_poll |= moment.running_tasks > before;
        if !moment.is_of_tasks() || before == 0 {
            return;
        }
        let volatile = self.volatile;
        let pause = self.pause.get_or_insert_with(|| Pause {
            names_before: tree
                .elements()
                .filter_map(|it| Some((it.id, it.name()?.into())))
                .collect(),
            lines_before: tree.elements().map(Element::to_string).collect(),
            ..Pause::default()
        });
        let (timed, steady): (Vec<_>, Vec<_>) =
            moment.touched().partition(|id| volatile.is_timed(*id));
        for id in timed.into_iter().filter(|id| self.ticked.insert(*id)) {
            let name = tree.get(id).and_then(Element::name).filter(|it| volatile.may_quote(it));
            pause.before_first_tick = pause.before_first_tick.take().or(name.map(String::from));
        }
        let removes = |it: &Patch| matches!(it, Patch::Remove { id } if !volatile.is_timed(*id));
        let ends_a_task = moment.running_tasks < before;
        if ends_a_task || !steady.is_empty() || moment.patches.iter().any(removes) {
            pause.until = Some(moment.at);
            pause.frames.push(steady);
        }
        pause.has_ended_a_task |= ends_a_task;
        pause.has_written |=
            moment.writes > 0 && moment.patches.is_empty() && !volatile.has_timer();
    }

    /// A new task may read what the next step changes, so it must have begun by then.
    pub fn take_poll(&mut self) -> Option<String> {
        let is_due = std::mem::take(&mut self.owes_a_poll) && self.running_tasks > 0;
        is_due.then(|| "app.poll_tasks();".into())
    }

    /// The statement that a test needs before a step at this time, if any.
    pub fn take(&mut self, tree: &Tree, now: Instant) -> Result<Option<String>, String> {
        let stepped_at = std::mem::replace(&mut self.stepped_at, now);
        let Some(pause) = self.pause.take() else { return Ok(None) };
        let are_done = self.running_tasks == 0 && pause.has_ended_a_task;
        let since = if are_done { self.idle_at } else { stepped_at };
        if let Some(took) = pause.until.map(|until| until - since).filter(|took| *took > LONGEST) {
            let took = took.as_secs();
            return Err(format!("a task took {took} s, which is longer than a test can wait"));
        }
        if are_done {
            return Ok(Some("app.finish_tasks();".into()));
        }
        let is_gone = |name: &&String| tree.named(name).is_empty();
        let mut conditions: Vec<String> = [
            pause
                .has_ended_a_task
                .then(|| format!("app.running_tasks() <= {}", self.running_tasks)),
            self.last_change(&pause, tree),
            pause.before_first_tick.as_ref().filter(is_gone).map(|name| lacks(name)),
        ]
        .into_iter()
        .flatten()
        .collect();
        if conditions.is_empty() && pause.has_written {
            conditions.push("!app.writes().is_empty()".into());
        }
        let all = conditions.join(" && ");
        self.owes_a_poll &= all.is_empty();
        Ok((!all.is_empty()).then(|| format!("app.wait_until(|app| {all});")))
    }

    /// A condition that held only after the last frame which left a trace.
    fn last_change(&self, pause: &Pause, tree: &Tree) -> Option<String> {
        let names: HashSet<&str> = pause.names_before.iter().map(|(_, name)| &**name).collect();
        let by_name = |element: &Element| {
            let name = self.volatile.name(element).filter(|name| !names.contains(name))?;
            Some(format!("app.shows({})", rust::text(name)))
        };
        let by_props = |element: &Element| {
            let mut texts = element.props.values().filter_map(|value| value.as_str());
            let line = element.to_string();
            let is_fit = !is_secure(element) && texts.all(|text| self.volatile.may_quote(text));
            (is_fit && !pause.lines_before.contains(&line) && !self.volatile.holds_secret(&line))
                .then(|| format!("app.tree().contains({})", rust::text(&(line + "\n"))))
        };
        let appeared = pause.frames.iter().rev().find_map(|ids| {
            let elements = || ids.iter().filter_map(|id| tree.get(*id));
            elements().find_map(by_name).or_else(|| elements().find_map(by_props))
        });
        appeared.or_else(|| {
            let now: HashSet<&str> = tree.elements().filter_map(Element::name).collect();
            let mut sure = pause
                .names_before
                .iter()
                .filter(|(id, name)| !self.volatile.is_timed(*id) && self.volatile.may_quote(name));
            sure.find(|(_, name)| !now.contains(&**name)).map(|(_, name)| lacks(name))
        })
    }
}

fn lacks(name: &str) -> String {
    format!("!app.shows({})", rust::text(name))
}
