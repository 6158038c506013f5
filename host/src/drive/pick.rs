//! Finds the one target that a label means, or lists the candidates. It never guesses.

use std::fmt;

use devhost_core::terminal::clean;
use devhost_core::values::shortened;
use devhost_protocol::Element;
use serde::Serialize;

use super::arguments::Which;
use super::failure::Failure;
use super::screen::{Obstacle, Screen, is, number, quoted};
use super::targets::{FIELDS, Target};

const MAX_CANDIDATES: usize = 20;
const MAX_COMPARED: usize = 200;

/// A target as it is described to the user.
#[derive(Debug, Serialize)]
pub struct Candidate {
    /// What `--nth` would have to be, among those that match.
    pub nth: Option<usize>,
    pub kind: String,
    pub label: String,
    pub view: String,
    /// The first other text of its row.
    pub beside: Option<String>,
    /// Why it cannot be used.
    pub obstacle: Option<&'static str>,
}

impl Candidate {
    pub fn of(screen: &Screen, target: &Target) -> Self {
        let beside = screen.beside(target.element).into_iter().find(|text| *text != target.label());
        Self {
            nth: None,
            kind: target.kind.into(),
            label: target.label().into(),
            view: screen.view(target.element).into(),
            beside: beside.map(Into::into),
            obstacle: target.obstacle.map(Obstacle::reason),
        }
    }

    /// `button "Add" in root/counter`
    pub fn title(&self) -> String {
        let label = Some(&self.label).filter(|label| !label.is_empty());
        let label = label.map(|label| format!(" {}", quoted(label))).unwrap_or_default();
        let view = if self.view.is_empty() { String::new() } else { format!(" in {}", self.view) };
        clean(&format!("{}{label}{view}", self.kind)).into_owned()
    }
}

impl fmt::Display for Candidate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.nth.iter().try_for_each(|nth| write!(f, "{nth}. "))?;
        f.write_str(&self.title())?;
        self.beside.iter().try_for_each(|text| write!(f, ", beside {}", quoted(text)))?;
        self.obstacle.iter().try_for_each(|obstacle| write!(f, " ({obstacle})"))
    }
}

pub struct Search<'a> {
    pub screen: &'a Screen,
    /// What is looked for, to follow "no", such as "field".
    pub noun: &'a str,
    /// With none, any target matches.
    pub label: Option<&'a str>,
    pub which: &'a Which,
}

impl Search<'_> {
    pub fn among<'t>(&self, targets: Vec<Target<'t>>) -> anyhow::Result<Target<'t>> {
        let rank = |target: &Target| self.label.map(|label| target.rank(label));
        let (named, others): (Vec<_>, Vec<_>) =
            targets.into_iter().partition(|target| rank(target) != Some(None));
        if named.is_empty() {
            return Err(self.missing(others));
        }
        let place = self.which.place.as_deref();
        let (placed, elsewhere): (Vec<_>, Vec<_>) = (named.into_iter())
            .partition(|it| place.is_none_or(|place| self.screen.is_in(it.element, place)));
        let (mut matches, unseen): (Vec<_>, Vec<_>) = placed.into_iter().partition(is_in_sight);
        matches.sort_by_key(rank);

        let what = self.label.map_or(String::new(), |label| format!(" labelled {}", quoted(label)));
        let (noun, count) = (self.noun, matches.len());
        let target = match (self.which.nth, &matches[..]) {
            (_, []) => match unseen.into_iter().next() {
                Some(unseen) => unseen,
                None => {
                    let error = format!("no {noun}{what} is in {}", quoted(place.unwrap_or("")));
                    let help = "--in takes a view's path, a section's title or a text of a row";
                    return Err(self.failure(error, Some(help.into()), &elsewhere, false));
                }
            },
            (Some(nth), _) if nth as usize > count => {
                let error = format!("--nth is {nth}, and the last {noun}{what} is number {count}");
                return Err(self.failure(error, None, &matches, true));
            }
            (Some(nth), _) => matches.swap_remove(nth as usize - 1),
            (None, [first, second, ..]) if rank(first) == rank(second) => {
                let error = format!("there is more than one {noun}{what}");
                let help = "pick one with --nth N, or with --in and its view or a text beside it";
                return Err(self.failure(error, Some(help.into()), &matches, true));
            }
            (None, _) => matches.swap_remove(0),
        };
        let Some(obstacle) = target.obstacle else { return Ok(target) };
        let title = Candidate::of(self.screen, &target).title();
        let help = matches!(obstacle, Obstacle::Dialog | Obstacle::Page)
            .then(|| "`devhost back` leaves what is on top".into());
        Err(self.failure(format!("{title} is {}", obstacle.reason()), help, &[], false))
    }

    fn missing(&self, mut others: Vec<Target>) -> anyhow::Error {
        let Some(label) = self.label else {
            return self.failure(format!("there is no {}", self.noun), None, &[], false);
        };
        others.retain(|target| is_in_sight(target) && !target.label().is_empty());
        let wanted = shortened(label, MAX_COMPARED).to_lowercase();
        let distance = |name: &str| {
            let name = shortened(name, MAX_COMPARED).to_lowercase();
            (!name.contains(&wanted), strsim::levenshtein(&name, &wanted))
        };
        // Each is listed under the name that comes closest, if one contains the label.
        for target in &mut others {
            target.names.sort_by_cached_key(|(_, name)| distance(name).0);
        }
        others.sort_by_cached_key(|target| distance(target.label()));
        let error = format!("no {} is labelled {}", self.noun, quoted(label));
        self.failure(error, self.advice(label), &others, false)
    }

    fn advice(&self, label: &str) -> Option<String> {
        let screen = self.screen;
        let has = |targets: Vec<Target>| targets.iter().any(|it| it.rank(label).is_some());
        let has_more_rows = |list: &Element| {
            is(list, &["list", "table"])
                && number(list, "count") > Some(screen.tree.children(list.id).len() as f64)
        };
        let advice = if has(screen.of_kinds(&FIELDS)) {
            "that is the label of a field, which is for `devhost type`"
        } else if has(screen.of_kinds(&["picker"])) {
            "that is the label of a picker, which is for `devhost choose`"
        } else if has(screen.clickable()) {
            "that is the label of something for `devhost click`"
        } else if has(screen.double_tappable()) {
            "that takes a double tap: `devhost click --double`"
        } else if screen.tree.elements().any(|element| element.name() == Some(label)) {
            "that is on screen, but takes no input"
        } else if screen.tree.elements().any(has_more_rows) {
            "a list has only some of its rows on screen; `devhost scroll` brings others"
        } else {
            "a label must match in full; `devhost tree` shows the screen"
        };
        Some(advice.into())
    }

    fn failure(
        &self,
        error: String,
        help: Option<String>,
        targets: &[Target],
        numbered: bool,
    ) -> anyhow::Error {
        let describe = |(target, nth)| Candidate {
            nth: numbered.then_some(nth),
            ..Candidate::of(self.screen, target)
        };
        let candidates = targets.iter().zip(1..=MAX_CANDIDATES).map(describe).collect();
        let more = targets.len().saturating_sub(MAX_CANDIDATES);
        Failure { error, help, problem: None, candidates, more }.into()
    }
}

fn is_in_sight(target: &Target) -> bool {
    target.obstacle.is_none_or(Obstacle::is_in_sight)
}
