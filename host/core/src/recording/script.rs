//! Goes through a recording, and puts its test together.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::time::Instant;

use devhost_protocol::{Element, ElementId, FIRST_SCREENFUL, Traits, Tree};

use super::calls::{Call, FIELDS, Scene};
use super::volatile::{Volatile, is_secure};
use super::waits::Waits;
use super::{Log, Moment, Trigger, UserEvent, assertions, rust};
use crate::api::CopiedTest;

/// The page sends these as the pointer or the focus passes by.
const INCIDENTAL: [&str; 3] = ["hover", "continuous_hover", "focus"];
/// It sends these many times for one thing that the user does.
const CONTINUOUS: [&str; 3] = ["drag", "continuous_hover", "resize"];

struct Script<'a> {
    volatile: &'a Volatile,
    tree: Tree,
    waits: Waits<'a>,
    steps: Vec<Step>,
    /// Those that the test has so far, and the latest.
    traits: [Traits; 2],
    /// The rows that the test has scrolled each list to.
    viewports: HashMap<ElementId, Range<usize>>,
    used: HashSet<ElementId>,
    secrets: Vec<Secret>,
}

enum Step {
    Statement(String),
    /// Calls that differ only in their last argument, as those of typing do.
    Run(Box<Run>),
}

struct Run {
    element: ElementId,
    call: Call,
    /// The last arguments before that of `call`, as far as they left a trace.
    earlier: Vec<String>,
    /// How many values `call` wrote, if a later one can stand for it.
    light_writes: Option<usize>,
}

struct Secret {
    value: String,
    /// In lower case. The test reads it from the environment.
    variable: String,
}

pub fn write(log: &Log, preview: Option<&str>, now: Instant) -> Result<CopiedTest, String> {
    let volatile = Volatile::of(log, now);
    let mut script = Script {
        volatile: &volatile,
        tree: log.first_frame.clone(),
        waits: Waits::new(&volatile, log.began),
        steps: Vec::new(),
        traits: [log.traits; 2],
        viewports: HashMap::new(),
        used: HashSet::new(),
        secrets: Vec::new(),
    };
    script.scroll_lists()?;
    for (index, moment) in log.moments.iter().enumerate() {
        script.hear(moment, log.moments[index + 1..].iter().find_map(Moment::event))?;
    }
    script.catch_up(now)?;
    let assertions = assertions::write(&script.scene(), &log.first_frame, &script.used);
    if assertions.is_empty() {
        return Err("all that the screen says depends on a timer or a secret".into());
    }
    Ok(script.finish(log, preview, assertions))
}

impl Script<'_> {
    fn scene(&self) -> Scene<'_> {
        Scene { tree: &self.tree, volatile: self.volatile }
    }

    fn hear(&mut self, moment: &Moment, next: Option<&UserEvent>) -> Result<(), String> {
        let starts_a_task = moment.running_tasks > self.waits.running_tasks();
        let has_lasting_effect = starts_a_task || moment.writes > 0;
        let step = moment.event().filter(|event| match event.name.as_str() {
            // Only where a list ends up counts, unless rows did something as they went by.
            "viewport" => has_lasting_effect,
            name if INCIDENTAL.contains(&name) => has_lasting_effect || !moment.patches.is_empty(),
            _ => !self.is_part_of_secret(event, next),
        });
        let mut call = None;
        if let Some(event) = step {
            self.catch_up(moment.at)?;
            if !self.goes_on_typing(event) {
                self.steps.extend(self.waits.take_poll().map(Step::Statement));
            }
            call = self.call_for(event)?.map(|call| (event, call));
        }
        self.waits.hear(moment, &self.tree);
        moment.apply_to(&mut self.tree);
        match (call, &moment.trigger) {
            (Some((event, call)), _) => {
                let is_light = moment.is_light && !starts_a_task && !moment.has_panicked;
                self.add(event, call, is_light.then_some(moment.writes));
            }
            (None, Trigger::Traits(traits)) => self.traits[1] = *traits,
            (None, _) if step.is_some() => self.scroll_lists()?,
            (None, _) => {}
        }
        Ok(())
    }

    fn goes_on_typing(&self, event: &UserEvent) -> bool {
        let last = self.steps.last().filter(|_| event.name == "input");
        matches!(last, Some(Step::Run(run)) if run.element == event.element)
    }

    fn is_part_of_secret(&self, event: &UserEvent, next: Option<&UserEvent>) -> bool {
        let is_typing = |it: &UserEvent| it.name == "input" && it.element == event.element;
        is_typing(event)
            && next.is_some_and(is_typing)
            && self.tree.get(event.element).is_some_and(is_secure)
    }

    /// Brings the test to where the page was, apart from the user's own steps.
    fn catch_up(&mut self, now: Instant) -> Result<(), String> {
        let [had, latest] = self.traits;
        let change = rust::change_of_traits(had, latest);
        self.steps
            .extend(change.map(|change| Step::Statement(format!("app.set_traits({change});"))));
        self.traits[0] = latest;
        // A row that a task fills in must be in view first, and a list that it makes must be there.
        let wait = self.waits.take(&self.tree, now)?;
        if wait.is_some() && self.knows_every_list() {
            self.scroll_lists()?;
        }
        self.steps.extend(wait.map(Step::Statement));
        self.scroll_lists()
    }

    /// Whether every list was there before the tasks ran.
    fn knows_every_list(&self) -> bool {
        self.tree.elements().filter(|it| is_lazy(it)).all(|it| self.viewports.contains_key(&it.id))
    }

    fn scroll_lists(&mut self) -> Result<(), String> {
        let scene = Scene { tree: &self.tree, volatile: self.volatile };
        for list in self.tree.elements().filter(|it| is_lazy(it)) {
            let count = number(list, "count").unwrap_or_default();
            let rows = self.tree.children(list.id).iter().filter_map(|id| self.tree.get(*id));
            let rows: Vec<usize> = rows.filter_map(|row| number(row, "index")).collect();
            let viewport = self.viewports.entry(list.id).or_insert(0..FIRST_SCREENFUL);
            if rows.iter().copied().eq(viewport.start..viewport.end.min(count)) {
                continue;
            }
            *viewport =
                rows.first().zip(rows.last()).map_or(0..0, |(first, last)| *first..last + 1);
            if viewport.len() != rows.len() {
                return Err(
                    "several tabs or commands had different rows of one list in view".into()
                );
            }
            let rows = format!("{viewport:?}");
            let call = match scene.is_first(list, is_lazy) {
                true => Call::new("scroll", [rows]),
                false => Call::new("scroll_in", [scene.target_by_kind(list), rows]),
            };
            self.steps.push(Step::Statement(call.statement()));
        }
        Ok(())
    }

    fn call_for(&mut self, event: &UserEvent) -> Result<Option<Call>, String> {
        let Some(element) = self.tree.get(event.element).filter(|_| event.name != "viewport")
        else {
            return Ok(None);
        };
        if self.volatile.is_fleeting(element.id) {
            return Err(format!(
                "a `{}` went to something that a timer had put there or enabled",
                event.name
            ));
        }
        self.used.insert(element.id);
        let mut call = self.scene().call(element, event);
        let is_secret = |text: &&str| {
            self.volatile.holds_secret(text) || is_secure(element) && !text.is_empty()
        };
        if let Some(typed) = event.value.as_str().filter(is_secret)
            && call.method == "type_text"
        {
            let label = self.volatile.name(element).unwrap_or_default();
            call.last = Some(format!("&{}", variable_for(&mut self.secrets, label, typed)));
        }
        Ok(Some(call))
    }

    /// The tree is as the event left it.
    fn add(&mut self, event: &UserEvent, call: Call, light_writes: Option<usize>) {
        let element = self.tree.get(event.element);
        let is_edit = event.name == "input"
            && element.is_some_and(|it| match &*it.kind {
                "slider" | "number_field" => event.value.is_number(),
                kind => FIELDS.contains(&kind) && event.value.is_string(),
            });
        let is_motion = CONTINUOUS.contains(&&*event.name) && event.value.is_object();
        if !is_edit && !is_motion {
            return self.steps.push(Step::Statement(call.statement()));
        }
        // A field that refuses a text keeps the one before.
        let shown = element.and_then(|element| element.props.get("value"));
        let is_taken = shown.is_some_and(|shown| {
            *shown == event.value || shown.as_f64().is_some_and(|it| event.value == it)
        });
        let light_writes = light_writes.filter(|_| !is_edit || is_taken);
        let is_secret = |call: &Call| call.last.as_ref().is_some_and(|last| last.starts_with('&'));
        match self.steps.last_mut() {
            Some(Step::Run(run))
                if (run.element, run.call.method, &run.call.leading)
                    == (event.element, call.method, &call.leading) =>
            {
                let replaced = std::mem::replace(&mut run.call, call);
                let both = run.light_writes.zip(light_writes);
                if is_secret(&run.call) {
                    run.earlier.clear();
                } else if both.is_none_or(|(before, now)| now < before) && !is_secret(&replaced) {
                    run.earlier.extend(replaced.last);
                }
                run.light_writes = light_writes;
            }
            _ => {
                let run = Run { element: event.element, call, earlier: Vec::new(), light_writes };
                self.steps.push(Step::Run(run.into()));
            }
        }
    }

    fn finish(self, log: &Log, preview: Option<&str>, assertions: Vec<String>) -> CopiedTest {
        let statements: Vec<String> = self.steps.iter().map(Step::statement).collect();
        let secrets = self.secrets.iter().map(|secret| &secret.variable);
        let secrets: Vec<_> = secrets.filter(|it| uses(&statements, it)).collect();
        let variables =
            secrets.iter().map(|it| it.to_uppercase()).collect::<Vec<_>>().join(" and ");
        let has_panicked = log.moments.iter().any(|moment| moment.has_panicked);

        let view = match preview {
            Some(id) => format!("TestApp::preview_view({})", rust::text(id)),
            None => "TestApp::root_view()".into(),
        };
        let mount = match rust::change_of_traits(Traits::default(), log.traits) {
            Some(traits) => format!("TestApp::mount_with({view}, {traits})"),
            None => format!("TestApp::mount({view})"),
        };
        let binding = if statements.is_empty() { "app" } else { "mut app" };
        let faults = if has_panicked { ".allow_faults()" } else { "" };
        let mut body = vec!["use devhost_view::TestApp;".into(), String::new()];
        body.extend(secrets.iter().map(|variable| {
            let name = variable.to_uppercase();
            format!("let {variable} = std::env::var(\"{name}\").expect(\"set {name}\");")
        }));
        body.push(format!("let {binding} = {mount}{faults};"));
        let steps = statements.len();
        body.extend(statements.into_iter().chain([String::new()]).chain(assertions));

        let notes = [
            self.volatile.has_timer().then(|| {
                "A timer was running. The test does not wait for each tick, and leaves out what the timer shows.".into()
            }),
            (!secrets.is_empty()).then(|| {
                format!("Secrets are not copied. Set {variables}, and run the test with `--ignored`.")
            }),
            has_panicked.then(|| "The app panicked, so the test allows faults.".into()),
        ];
        let notes: Vec<String> = notes.into_iter().flatten().collect();
        let subject =
            rust::snake_case(preview.and_then(|id| id.rsplit("::").next()).unwrap_or(""), "app");

        let mut text: String = notes.iter().map(|note| format!("// {note}\n")).collect();
        text += "#[test]\n";
        if !secrets.is_empty() {
            text += &format!("#[ignore = \"needs {variables}\"]\n");
        }
        text += &format!("fn recorded_{subject}_{steps}() {{\n");
        for line in body.iter().flat_map(|lines| lines.split('\n')) {
            text += if line.is_empty() { "" } else { "    " };
            text.extend([line, "\n"]);
        }
        CopiedTest { text: text + "}\n", steps: steps as u32, notes }
    }
}

impl Step {
    fn statement(&self) -> String {
        match self {
            Self::Statement(statement) => statement.clone(),
            Self::Run(run) if run.earlier.is_empty() => run.call.statement(),
            Self::Run(run) => {
                let values: Vec<_> = run.earlier.iter().chain(&run.call.last).cloned().collect();
                let call = Call { last: Some("value".into()), ..run.call.clone() };
                format!("for value in {} {{\n    {}\n}}", rust::array(&values), call.statement())
            }
        }
    }
}

fn uses(statements: &[String], variable: &str) -> bool {
    statements.iter().any(|statement| statement.ends_with(&format!(", &{variable});")))
}

fn variable_for(secrets: &mut Vec<Secret>, label: &str, value: &str) -> String {
    if let Some(known) = secrets.iter().find(|secret| secret.value == value) {
        return known.variable.clone();
    }
    let stem = format!("test_{}", rust::snake_case(label, "secret"));
    let mut variable = stem.clone();
    for number in 2.. {
        if secrets.iter().all(|secret| secret.variable != variable) {
            break;
        }
        variable = format!("{stem}_{number}");
    }
    secrets.push(Secret { value: value.into(), variable: variable.clone() });
    variable
}

fn is_lazy(element: &Element) -> bool {
    matches!(&*element.kind, "list" | "table")
}

fn number(element: &Element, prop: &str) -> Option<usize> {
    usize::try_from(element.props.get(prop)?.as_u64()?).ok()
}
