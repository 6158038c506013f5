//! Finds what a test must not quote: secrets, and what depends on the moment at which the user acted.
//!
//! A timer is known by its effect. Tasks change one place again and again, and are still at it when
//! the user does something.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use devhost_protocol::{Element, ElementId, Patch, Tree};

use super::{Log, Moment};

/// How late a tick may be on a busy machine.
const SLACK: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Volatile {
    /// All that a secure field held while the user was not typing in it.
    secrets: HashSet<String>,
    /// The elements that a timer changes.
    ticking: HashSet<ElementId>,
    /// Those that it puts on the screen, or enables.
    fleeting: HashSet<ElementId>,
    /// Texts with a number that a timer showed as they were made, such as the time of a lap.
    readings: HashSet<String>,
    has_timer: bool,
}

/// What tasks change: an element's props, or its children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Props(ElementId),
    Children(ElementId),
}

struct Beat {
    last: Instant,
    /// The longest time between two changes; none after the first.
    period: Option<Duration>,
}

impl Volatile {
    pub fn of(log: &Log, now: Instant) -> Self {
        let (mut found, mut tree) = (Self::default(), log.first_frame.clone());
        let (mut beats, mut timed) = (HashMap::<Place, Beat>::new(), HashSet::new());
        let mut inserted: Vec<(Place, ElementId)> = Vec::new();
        // Only the end shows which of the places that tasks have changed are a timer's.
        let (mut changed, mut copied) = (HashSet::new(), Vec::new());
        let mut running = 0;
        for moment in &log.moments {
            let places: HashSet<_> =
                moment.patches.iter().flat_map(|it| place(it, &tree)).collect();
            let mut numbers = Vec::new();
            if let Some(event) = moment.event().filter(|event| event.name != "viewport") {
                found.note_secrets(&tree, Some(event.element).filter(|_| event.name == "input"));
                timed.extend(still_beating(&beats, running, moment.at));
                numbers = numbers_shown(&tree, &changed);
            }
            if moment.is_of_tasks() {
                places.iter().for_each(|place| beat(&mut beats, *place, moment));
                changed.extend(places);
                for patch in &moment.patches {
                    let ids = made_usable(patch).into_iter();
                    inserted.extend(ids.filter_map(|id| Some((place(patch, &tree)?, id))));
                }
            } else if moment.running_tasks > running {
                // One answer to each of several requests is no timer.
                beats.clear();
            }
            moment.apply_to(&mut tree);
            running = moment.running_tasks;
            for name in moment.touched().filter_map(|id| tree.get(id)?.name()) {
                let sources =
                    numbers.iter().filter(|(_, shown)| numbers_in(name).any(|it| it == shown));
                copied.extend(sources.map(|(place, _)| (*place, name.to_string())));
            }
        }
        found.note_secrets(&tree, None);
        timed.extend(still_beating(&beats, running, now));

        let inserted = inserted.into_iter().filter(|(place, _)| timed.contains(place));
        found.fleeting = inserted.map(|(_, id)| id).collect();
        let copied = copied.into_iter().filter(|(place, _)| timed.contains(place));
        found.readings = copied.map(|(_, name)| name).collect();
        found.ticking = timed.iter().filter_map(Place::element).collect();
        found.has_timer = !timed.is_empty();
        found
    }

    fn note_secrets(&mut self, tree: &Tree, typed_in: Option<ElementId>) {
        let fields = tree.elements().filter(|it| is_secure(it) && Some(it.id) != typed_in);
        let values = fields.filter_map(|field| field.props.get("value")?.as_str());
        self.secrets.extend(values.filter(|value| !value.is_empty()).map(String::from));
    }

    pub fn has_timer(&self) -> bool {
        self.has_timer
    }

    pub fn holds_secret(&self, text: &str) -> bool {
        self.secrets.iter().any(|secret| text.contains(secret))
    }

    /// Whether it may be missing or disabled when a test gets to this point.
    pub fn is_fleeting(&self, element: ElementId) -> bool {
        self.fleeting.contains(&element)
    }

    pub fn is_timed(&self, element: ElementId) -> bool {
        self.is_fleeting(element) || self.ticking.contains(&element)
    }

    pub fn may_quote(&self, text: &str) -> bool {
        !self.readings.contains(text) && !self.holds_secret(text)
    }

    /// An element's label or text, if a test can rely on it.
    pub fn name<'a>(&self, element: &'a Element) -> Option<&'a str> {
        let name = element.name().filter(|name| !name.is_empty());
        name.filter(|name| !self.is_timed(element.id) && self.may_quote(name))
    }

    /// Likewise, what a control holds.
    pub fn value<'a>(&self, element: &'a Element) -> Option<&'a serde_json::Value> {
        let value = element.props.get("value")?;
        let is_hidden = is_secure(element) || value.as_str().is_some_and(|it| !self.may_quote(it));
        (!is_hidden && !self.is_timed(element.id)).then_some(value)
    }
}

impl Place {
    fn element(&self) -> Option<ElementId> {
        if let Self::Props(id) = self { Some(*id) } else { None }
    }
}

pub fn is_secure(element: &Element) -> bool {
    element.kind == "secure_field"
}

fn place(patch: &Patch, tree: &Tree) -> Option<Place> {
    Some(match patch {
        Patch::Update { id, .. } => Place::Props(*id),
        Patch::Insert { elements, .. } => Place::Children(elements.first()?.parent),
        Patch::Move { parent, .. } => Place::Children(*parent),
        Patch::Remove { id } => Place::Children(tree.get(*id)?.parent),
    })
}

fn made_usable(patch: &Patch) -> Vec<ElementId> {
    match patch {
        Patch::Insert { elements, .. } => elements.iter().map(|element| element.id).collect(),
        Patch::Update { id, props } if props.contains_key("disabled") => vec![*id],
        _ => Vec::new(),
    }
}

fn beat(beats: &mut HashMap<Place, Beat>, place: Place, moment: &Moment) {
    let period = beats.get(&place).and_then(|beat| beat.period.max(Some(moment.at - beat.last)));
    beats.insert(place, Beat { last: moment.at, period });
}

fn still_beating(beats: &HashMap<Place, Beat>, running_tasks: usize, now: Instant) -> Vec<Place> {
    let is_due = |beat: &Beat| beat.period.is_some_and(|it| now <= beat.last + 2 * it + SLACK);
    let beating = beats.iter().filter(|(_, beat)| running_tasks > 0 && is_due(beat));
    beating.map(|(place, _)| *place).collect()
}

fn numbers_shown(tree: &Tree, places: &HashSet<Place>) -> Vec<(Place, String)> {
    let names =
        places.iter().filter_map(|place| Some((*place, tree.get(place.element()?)?.name()?)));
    names.flat_map(|(place, name)| numbers_in(name).map(move |it| (place, it.into()))).collect()
}

fn numbers_in(text: &str) -> impl Iterator<Item = &str> {
    const JOINTS: [char; 3] = ['.', ':', ','];
    let runs = text.split(|c: char| !c.is_ascii_digit() && !JOINTS.contains(&c));
    runs.map(|run| run.trim_matches(JOINTS)).filter(|number| !number.is_empty())
}
