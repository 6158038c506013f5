//! Random refactors of random apps, in which every value is a marker whose true place is known.
//!
//! The real `edit` reads each save's real source. `library` stands in for rustc and the build, and
//! `tests/refactors.test.js` shows that it does so faithfully, by playing a sample through both.

mod app;
mod generator;
mod library;
mod refactors;

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::sync::Arc;

use devhost_protocol::{Value, Write};
use serde_json::json;

use self::app::Source;
use self::generator::Generator;
use self::library::{Library, Shown};
use super::{Finding, Rules, first_render};
use crate::api::{Keying, Outcome, Presence};
use crate::edit::{self, Code, Lineage, Outline, Sources};
use crate::ledger::Ledger;

#[derive(Debug, Default)]
struct Tally {
    /// Of the markers that have a place at the end of a case: all, and those there with no guess.
    placed: usize,
    carried: usize,
    guessed: usize,
    /// The seeds of the cases with a wrong result that no report mentioned, or with a value that
    /// was not in exactly one place with exactly one entry.
    silently_wrong: BTreeSet<u64>,
    unaccounted: BTreeSet<u64>,
}

/// What a case is played with.
#[derive(Clone, Copy)]
struct Setting {
    keying: Keying,
    /// Whether the app may have tabs, sheets and rows off screen.
    hides: bool,
    /// Whether the library is the first release's, which does not say where a view was called.
    old_library: bool,
    /// Whether each save is read by a new lineage, as a state from another store is.
    forgets: bool,
}

const USUAL: Setting =
    Setting { keying: Keying::Tracked, hides: true, old_library: false, forgets: false };

struct Case {
    setting: Setting,
    seed: u64,
    generator: Generator,
    lineage: Lineage,
    sources: Sources,
    ledger: Ledger,
    guessed: BTreeSet<String>,
    /// Each save, with what it showed.
    steps: Vec<serde_json::Value>,
}

fn marker(value: Option<&Arc<Value>>) -> Option<String> {
    match value.map(Arc::as_ref) {
        Some(Value::Text(text)) if !text.is_empty() => Some(text.clone()),
        _ => None,
    }
}

/// Each marker in a ledger, as often as it is there.
fn holdings(ledger: &Ledger) -> Vec<(String, Presence)> {
    let mut found = Vec::new();
    for view in ledger.views() {
        for (index, slot) in view.all_slots().enumerate() {
            let own = if slot.waiting {
                Presence::Waiting
            } else if index < view.slots.len() {
                Presence::Live
            } else {
                Presence::Parked
            };
            found.extend(
                marker(slot.value()).map(|marker| (marker, own.max(ledger.presence(view.id)))),
            );
        }
    }
    found.sort();
    found
}

impl Case {
    fn play(seed: u64, setting: Setting, tally: &mut Tally) -> Vec<serde_json::Value> {
        let (generator, lineage) =
            (Generator::new(seed, setting.hides), Lineage::from_parts(1, Vec::new()));
        let mut case = Self {
            setting,
            seed,
            generator,
            lineage,
            sources: Sources::new(),
            ledger: Ledger::default(),
            guessed: BTreeSet::new(),
            steps: Vec::new(),
        };
        case.save(&[], true, tally);
        let start = (case.generator.app.clone(), case.generator.truth.clone());

        let (count, together) = (1 + case.generator.below(5), case.generator.below(3));
        let undoes = case.generator.below(5) == 0;
        let mut names = Vec::new();
        for left in (0..count).rev() {
            names.push(case.generator.refactor());
            if left > 0 && (together == 0 || (together == 1 && case.generator.below(2) == 0)) {
                case.save(&std::mem::take(&mut names), false, tally);
            }
        }
        if case.generator.clipboard.is_some() {
            case.save(&std::mem::take(&mut names), false, tally);
            names.extend(case.generator.paste().map(|()| "paste the call"));
        }
        if undoes {
            case.save(
                &std::mem::replace(&mut names, vec!["put the first source back"]),
                false,
                tally,
            );
            (case.generator.app, case.generator.truth) = start;
        }
        for Shown { path, text, .. } in case.save(&names, true, tally) {
            if let Some((marker, _)) = case.generator.truth.iter().find(|(_, home)| **home == path)
            {
                let is_guess = case.guessed.contains(marker);
                tally.placed += 1;
                tally.carried += usize::from(text == *marker && !is_guess);
                tally.guessed += usize::from(text == *marker && is_guess);
                if std::env::var_os("SEED").is_some() && (text != *marker || is_guess) {
                    println!("{marker} was not plainly carried");
                }
            }
        }
        case.steps
    }

    fn read(&mut self, source: &Source) -> Arc<Code> {
        let is_new = |(name, text): &(&String, &String)| {
            let digest = xxhash_rust::xxh3::xxh3_64(text.as_bytes());
            self.sources.get(name.as_str()).is_none_or(|known| known.outline.digest != digest)
        };
        let (names, texts): (Vec<&String>, Vec<&str>) =
            source.files.iter().filter(is_new).map(|(name, text)| (name, text.as_str())).unzip();
        for (name, outline) in names.into_iter().zip(Outline::of(&texts)) {
            self.sources.insert(
                name.as_str().into(),
                edit::Source { outline: outline.into(), compiled: None },
            );
        }
        if self.setting.forgets {
            self.lineage = Lineage::from_parts(self.steps.len() as u32, Vec::new());
        }
        self.lineage.read(&self.sources);
        Code::of(&self.lineage, &self.sources).into()
    }

    /// Reloads and checks the laws. With `reveal`, everything is then brought on screen. The first
    /// save gives each value its marker.
    fn save(&mut self, refactors: &[&str], reveal: bool, tally: &mut Tally) -> Vec<Shown> {
        let (app, tall) = (self.generator.app.clone(), !self.generator.hides);
        let source = Source::of(&app);
        let (code, before) = (self.read(&source), holdings(&self.ledger));
        let render = |session: &mut _| {
            Ok::<_, Infallible>(Library::render(&app, &source, self.setting, session))
        };
        let Ok((mut session, mut library, progress)) =
            first_render(Rules::of(self.setting.keying), &code, &self.ledger, render);
        progress.changes.iter().for_each(|change| self.ledger.apply(change));
        let mut findings = progress.findings;
        let mut is_accounted = accounts_for(&before, &findings, &holdings(&self.ledger));

        while reveal && library.reveal(&mut session) {
            let progress = session.finish(Vec::new());
            progress.changes.iter().for_each(|change| self.ledger.apply(change));
            super::amend(&mut findings, progress.findings);
            is_accounted &= accounts_for(&before, &findings, &holdings(&self.ledger));
        }
        let guesses = findings.iter().filter(|finding| finding.guessed);
        self.guessed.extend(guesses.filter_map(|finding| marker(finding.before.as_ref())));

        let truth = &self.generator.truth;
        let is_misplaced = |shown: &Shown| {
            !shown.text.is_empty()
                && truth[&shown.text] != shown.path
                && !self.guessed.contains(&shown.text)
        };
        // An older library does not say which of two like calls a tab or a sheet hides.
        let waits_for_nothing = !self.setting.old_library
            && reveal
            && holdings(&self.ledger).iter().any(|(_, presence)| *presence == Presence::Waiting);
        let guessed_a_secret = findings.iter().any(|finding| finding.guessed && finding.secret);
        if library.shown.iter().any(is_misplaced) || waits_for_nothing || guessed_a_secret {
            tally.silently_wrong.insert(self.seed);
        }
        tally.unaccounted.extend((!is_accounted).then_some(self.seed));
        if std::env::var_os("SEED").is_some() {
            explain(
                refactors,
                &source,
                &findings,
                library.shown.iter().filter(|shown| is_misplaced(shown)),
            );
        }

        if self.steps.is_empty() {
            let writes = library.shown.iter_mut().zip(1..).map(|(shown, number)| {
                shown.text = format!("m{number}");
                self.generator.truth.insert(shown.text.clone(), shown.path.clone());
                Write {
                    slot: shown.slot,
                    route: Vec::new(),
                    value: Value::Text(shown.text.clone()),
                }
            });
            session
                .finish(writes.collect())
                .changes
                .iter()
                .for_each(|change| self.ledger.apply(change));
        }
        let mut paths = crate::ledger::Paths::new(&self.ledger);
        let mut name = |shown: &Shown| {
            format!(
                "{}.{}",
                paths.of(shown.slot.view),
                self.ledger.slot(shown.slot).map_or("", |slot| slot.name())
            )
        };
        let values: BTreeMap<_, _> =
            library.shown.iter().filter(|_| tall).map(|shown| (name(shown), &shown.text)).collect();
        self.steps.push(json!({ "refactors": refactors, "files": source.files, "values": values }));
        self.generator.recounted.clear();
        library.shown
    }
}

/// Whether each marker is still held once, and has one true entry unless it stayed parked.
fn accounts_for(
    before: &[(String, Presence)],
    findings: &[Finding],
    after: &[(String, Presence)],
) -> bool {
    before.len() == after.len()
        && before.iter().zip(after).all(|((marker_before, was), (marker_after, is))| {
            let mut entries = findings
                .iter()
                .filter(|finding| marker(finding.before.as_ref()).as_ref() == Some(marker_before));
            let said = entries.next().map(|entry| match entry.outcome {
                Outcome::Parked => Presence::Parked,
                _ if entry.waiting => Presence::Waiting,
                _ => Presence::Live,
            });
            marker_before == marker_after
                && entries.next().is_none()
                && said
                    .map_or((*was, *is) == (Presence::Parked, Presence::Parked), |said| said == *is)
        })
}

fn explain<'a>(
    refactors: &[&str],
    source: &Source,
    findings: &[Finding],
    misplaced: impl Iterator<Item = &'a Shown>,
) {
    println!("======== {refactors:?}\n{}", source.files.values().cloned().collect::<String>());
    for finding in findings
        .iter()
        .filter(|finding| finding.outcome != Outcome::New && finding.reason != "same name")
    {
        let Finding { outcome, path, name, reason, before, guessed, .. } = finding;
        println!(
            "{outcome:?} {path}.{name} {:?} guessed={guessed}: {reason}",
            marker(before.as_ref())
        );
    }
    misplaced.for_each(|shown| println!("{} is misplaced", shown.text));
}

/// `SEED=7 cargo test NAME -- --nocapture` plays one case, and prints its saves and reports.
fn play(cases: u64, setting: Setting) -> Tally {
    let number = |name| std::env::var(name).ok().and_then(|number| number.parse::<u64>().ok());
    let seeds = number("SEED").map_or(0..number("CASES").unwrap_or(cases), |seed| seed..seed + 1);
    let mut tally = Tally::default();
    seeds.for_each(|seed| drop(Case::play(seed, setting, &mut tally)));
    println!("{tally:?}: {:.2}% carried with no guess", tally.share());
    tally
}

impl Tally {
    fn share(&self) -> f64 {
        100.0 * self.carried as f64 / self.placed as f64
    }

    fn is_lawful(&self) -> bool {
        self.silently_wrong.is_empty() && self.unaccounted.is_empty()
    }
}

#[test]
fn refactors_keep_the_laws() {
    let tally = play(1000, USUAL);
    assert!(tally.is_lawful() && tally.share() >= 95.0, "{tally:?}");
}

#[test]
fn an_older_library_keeps_them_too() {
    let tally = play(500, Setting { old_library: true, ..USUAL });
    assert!(tally.is_lawful() && tally.share() >= 90.0, "{tally:?}");
}

#[test]
fn a_state_from_another_store_is_accounted_for() {
    let tally = play(500, Setting { forgets: true, ..USUAL });
    assert!(tally.unaccounted.is_empty() && tally.share() >= 75.0, "{tally:?}");
}

/// `UPDATE=1 cargo test sample` writes it.
#[test]
fn the_sample_for_real_builds_is_current() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/refactors.jsonl");
    let case = |seed| {
        format!(
            "{}\n",
            json!({ "seed": seed, "steps": Case::play(seed, Setting { hides: false, ..USUAL }, &mut Tally::default()) })
        )
    };
    let sample: String = (0..16).map(case).collect();
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(file, &sample).unwrap();
    }
    assert!(
        std::fs::read_to_string(file).is_ok_and(|kept| kept == sample),
        "run `UPDATE=1 cargo test sample`"
    );
}
