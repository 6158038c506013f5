//! Reconnects one stored state as a visitor's next visit would, and judges each of its values.
//!
//! Only a view that mounts can read its values. So it selects each tab and scrolls through each list
//! while any value waits. Those that wait even then are judged by what the source shows.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use devhost_core::api::{Outcome, Presence};
use devhost_core::edit::Code;
use devhost_core::ledger::{Ledger, Stored, ViewRecord};
use devhost_core::reconnect::{Finding, recall};
use devhost_core::runner::ToRunner;
use devhost_core::screen::Aim;
use devhost_protocol::{
    ClientId, ColorScheme, Element, ElementId, Event, Location, Request, ViewId,
};
use serde_json::{Value as Json, json};

use super::mounted::{Built, Checked, Mounted};
use super::results::{Fate, Verdict};

const ROWS_AT_ONCE: u64 = 500;
/// A list may grow for as long as it is scrolled.
const MOST_STOPS: usize = 400;

/// What today's code declares, as far as any view that mounted has shown.
#[derive(Default)]
pub struct Declarations(HashMap<String, Stored>);

/// The values of one state that did not simply come through.
pub struct Visit(Vec<Open>);

struct Open {
    finding: Finding,
    /// Without the ids of rows, which are the visitor's data.
    path: String,
    /// Its key in [`Declarations`].
    declaration: String,
    /// Only of a value that still waits.
    stored: Option<Stored>,
    is_changed: bool,
}

impl Declarations {
    pub fn learn(&mut self, ledger: &Ledger) {
        for view in ledger.views().filter(|view| ledger.presence(view.id) == Presence::Live) {
            for slot in view.slots.iter().filter(|slot| !slot.waiting) {
                if let Some(stored) = &slot.stored {
                    let key = key(view, &slot.declaration.location, slot.name());
                    self.0.entry(key).or_insert_with(|| stored.clone());
                }
            }
        }
    }
}

fn key(view: &ViewRecord, location: &Location, name: &str) -> String {
    match view.is_app_storage() {
        true => view.ids.concat(),
        false => format!("{}:{} {name}", location.file, location.line),
    }
}

pub fn reconnect(
    built: &Built,
    preview: Option<&str>,
    code: &Arc<Code>,
    stored: &Ledger,
    declarations: &mut Declarations,
) -> Checked<Visit> {
    let mut mounted = built.mount(preview, code, stored.clone(), ColorScheme::Light)?;
    let mut places = HashMap::new();
    let mut stops = HashMap::new();
    for _ in 0..MOST_STOPS {
        declarations.learn(&mounted.ledger);
        // Leaving a tab may drop its views.
        for finding in mounted.findings.iter().filter(|finding| !is_plainly_kept(finding)) {
            if mounted.ledger.get(finding.view).is_some() {
                places.entry(finding.view).or_insert_with(|| path(&mounted.ledger, finding.view));
            }
        }
        let waits = |finding: &Finding| finding.waiting && finding.outcome == Outcome::Kept;
        if !mounted.findings.iter().any(waits) || !go_on(&mut mounted, &mut stops)? {
            break;
        }
    }

    let open = |finding: &Finding| {
        let (view, index) = finding.origin?;
        let record = stored.get(view)?;
        let slot = record.all_slots().nth(index).filter(|slot| slot.value().is_some())?;
        let place = places.get(&finding.view).cloned().unwrap_or_else(|| path(stored, view));
        let mut finding = Finding { before: None, after: None, ..finding.clone() };
        // The sources of a published crate, whose paths are absolute, have not been read.
        let is_own_key = record.is_app_storage() && Path::new(&finding.location.file).is_relative();
        if is_own_key && finding.waiting && !built.keys.may_use(&record.ids.concat()) {
            (finding.outcome, finding.waiting) = (Outcome::Parked, false);
            finding.reason = "no `app_storage` has this key any more".into();
        }
        Some(Open {
            path: format!("{place}.{}", finding.name),
            declaration: key(record, &finding.location, &finding.name),
            stored: slot.stored.clone().filter(|_| finding.waiting),
            is_changed: slot.is_changed(),
            finding,
        })
    };
    Ok(Visit(mounted.findings.iter().filter(|it| !is_plainly_kept(it)).filter_map(open).collect()))
}

/// An export has only the marks of its secrets.
pub fn secrets_of(export: &Ledger) -> Vec<Verdict> {
    let of_view = |view: &ViewRecord| {
        Vec::from_iter(view.slots.iter().filter(|slot| slot.is_secret()).map(|slot| Verdict {
            value: format!("{}.{}", path(export, view.id), slot.name()),
            location: slot.declaration.location.clone(),
            fate: Fate::Unchecked,
            reason: "an export leaves out secrets; check against the store".into(),
            lost: Default::default(),
        }))
    };
    export.views().flat_map(|view| of_view(view)).collect()
}

fn is_plainly_kept(finding: &Finding) -> bool {
    finding.outcome > Outcome::Parked
        && !finding.waiting
        && !finding.guessed
        && finding.lost.is_empty()
}

/// Brings more on screen, the innermost first. `stops` counts the parts that each element has
/// shown. Gives false if all has been seen.
fn go_on(mounted: &mut Mounted, stops: &mut HashMap<ElementId, u64>) -> Checked<bool> {
    let screen = &mounted.screen;
    let next_stop = |element: &Element| {
        let done = stops.get(&element.id).copied().unwrap_or_default();
        let (name, value) = stop(element, done)?;
        Some((element.id, name, value))
    };
    let Some((id, name, value)) = screen.tree().elements().filter_map(next_stop).last() else {
        return Ok(false);
    };
    *stops.entry(id).or_default() += 1;
    if let Aim::Hit(element) = screen.aim(id, screen.generation()) {
        let event = Event { client: ClientId(0), element, name: name.into(), value };
        mounted.ask(ToRunner::Request(Request::Event(event)), "showing a tab or more rows")?;
    }
    Ok(true)
}

/// The event that shows one part of a container, if it has so many.
fn stop(element: &Element, number: u64) -> Option<(&'static str, Json)> {
    match &*element.kind {
        "tab_view" => {
            let tabs = element.props.get("tabs")?.as_array()?.len() as u64;
            (number < tabs).then(|| ("input", number.into()))
        }
        "list" | "table" => {
            let (start, count) = (number * ROWS_AT_ONCE, element.props.get("count")?.as_u64()?);
            (start < count)
                .then(|| ("viewport", json!({"start": start, "end": start + ROWS_AT_ONCE})))
        }
        _ => None,
    }
}

fn path(ledger: &Ledger, view: ViewId) -> String {
    let segment = |view: &Arc<ViewRecord>| match view.ids.is_empty() {
        true => view.name.clone(),
        false if view.is_app_storage() => format!("{}[{}]", view.name, view.ids.concat()),
        false => format!("{}[*]", view.name),
    };
    let mut segments: Vec<_> = ledger.ancestry(view).map(segment).collect();
    segments.reverse();
    segments.join("/")
}

impl Visit {
    pub fn verdicts(self, code: &Code, declarations: &Declarations) -> Vec<Verdict> {
        self.0.into_iter().filter_map(|open| open.verdict(code, declarations)).collect()
    }
}

impl Open {
    fn verdict(mut self, code: &Code, declarations: &Declarations) -> Option<Verdict> {
        let is_unchecked =
            self.stored.take().is_some_and(|old| !self.foresee(&old, code, declarations));
        let Finding { outcome, reason, guessed, lost, location, .. } = self.finding;
        let fate = match outcome {
            _ if !self.is_changed && (outcome <= Outcome::Parked || guessed) => Fate::Untouched,
            Outcome::Crossed | Outcome::Reset => Fate::Reset,
            Outcome::Parked => Fate::Parked,
            _ if !lost.is_empty() => Fate::PartsLost,
            _ if guessed => Fate::Guessed,
            _ if is_unchecked && self.is_changed => Fate::Unchecked,
            _ => return None,
        };
        let lost = lost.iter().map(|part| without_rows(part)).collect();
        Some(Verdict { value: self.path, location, fate, reason, lost })
    }

    /// Works out what a waiting value will lose. Gives whether its declaration's type is known.
    fn foresee(&mut self, old: &Stored, code: &Code, declarations: &Declarations) -> bool {
        let known = declarations.0.get(&self.declaration);
        // Otherwise it may well have the type that it had, if the app still has that.
        let now = known.or(code.types.has_a_say_in(&old.type_name).then_some(old));
        let Some(now) = now else { return false };
        let mut fail = |why: String| {
            self.finding.reason = format!("it is off screen, and {why}");
            self.finding.outcome = Outcome::Reset;
        };
        match recall(&code.types, old, now) {
            _ if now.initial.is_none() => fail("is transient now".into()),
            None => fail(format!("`{}` cannot hold what was stored", now.type_name)),
            Some(recalled) if recalled.lost.is_empty() => {
                // The library alone knows which of its own types convert.
                return known.is_some() && now.type_name == old.type_name;
            }
            Some(recalled) => {
                self.finding.reason =
                    format!("it is off screen, and `{}` has changed", now.type_name);
                self.finding.lost = recalled.lost;
            }
        }
        true
    }
}

/// `[2].tags["tea"]` becomes `[*].tags[*]`.
fn without_rows(part: &str) -> String {
    let (mut plain, mut depth, mut is_quoted) = (String::new(), 0_usize, false);
    let mut characters = part.chars();
    while let Some(c) = characters.next() {
        match c {
            '\\' if is_quoted => _ = characters.next(),
            '"' if depth > 0 => is_quoted = !is_quoted,
            '[' if !is_quoted => {
                plain += if depth == 0 { "[*]" } else { "" };
                depth += 1;
            }
            ']' if !is_quoted => depth = depth.saturating_sub(1),
            _ if depth == 0 => plain.push(c),
            _ => {}
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_part_is_named_without_the_keys_in_it() {
        assert_eq!(super::without_rows(r#"[2].tags["a\"]b"].x[[1,2]]"#), "[*].tags[*].x[*]");
    }
}
