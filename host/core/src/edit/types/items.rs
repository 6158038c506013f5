//! Says where the items of a tuple go, in a struct or in a tuple of another length.

use devhost_protocol::Value;

use super::edition::{Edition, Shape};

/// A field, or a place in a tuple.
pub struct Place<'a> {
    pub name: String,
    pub shape: Shape<'a>,
}

pub struct Placing {
    /// For each place, the item.
    pub items: Vec<Option<usize>>,
    /// Whether an item could have gone elsewhere, with nothing but the order against it.
    pub guessed: bool,
    /// Whether each item that holds anything has followed its uses, or is where it was.
    pub proven: bool,
}

/// An item goes where its uses went. The rest keep their order, as far as their types allow.
pub fn place(today: Edition<'_>, items: &[&Value], places: &[Place<'_>], resized: bool) -> Placing {
    let fits = |item: usize, place: usize| places[place].shape.accepts(today, items[item]);
    let mut placed = vec![None; places.len()];
    for item in 0..items.len() {
        let heir = today.types.heirs.of(&item.to_string());
        let place = places.iter().position(|place| Some(&*place.name) == heir);
        if let Some(place) = place.filter(|place| fits(item, *place)) {
            placed[place].get_or_insert(item);
        }
    }
    let free = |placed: &[Option<usize>]| -> [Vec<usize>; 2] {
        [
            (0..items.len()).filter(|item| !placed.contains(&Some(*item))).collect(),
            (0..places.len()).filter(|place| placed[*place].is_none()).collect(),
        ]
    };
    let [loose, open] = free(&placed);
    let (pairs, ways) = in_order(&loose, &open, &fits);
    pairs.iter().for_each(|(item, place)| placed[*place] = Some(*item));

    // Names can be put in any order, while a tuple that is resized seldom has its items swapped too.
    let could_swap = |(item, place): &(usize, usize)| {
        let is_rival = |(other, its): &(usize, usize)| {
            items[*other] != items[*item] && fits(*item, *its) && fits(*other, *place)
        };
        pairs.iter().any(is_rival)
    };
    let has_rival = |(item, place): &(usize, usize)| {
        loose.iter().any(|other| other != item && fits(*other, *place))
            || open.iter().any(|other| other != place && fits(*item, *other))
    };
    let mut guessed =
        (ways > 1 && pairs.iter().any(has_rival)) || (!resized && pairs.iter().any(could_swap));
    for item in free(&placed)[0].iter().copied() {
        let [left, open] = free(&placed);
        let fitting: Vec<_> = open.iter().filter(|place| fits(item, **place)).collect();
        // An item whose type changed too is left for its place to convert or refuse.
        let same_index = open.iter().find(|place| **place == item && left.len() == open.len());
        if let Some(place) = fitting.first().copied().or(same_index) {
            placed[*place] = Some(item);
            guessed |= fitting.len() > 1;
        }
    }
    let stays = |item: usize| resized && !guessed && placed.get(item) == Some(&Some(item));
    let proven = loose.iter().all(|item| today.is_neutral(items[*item]) || stays(*item));
    Placing { items: placed, guessed: guessed && !proven, proven }
}

/// The first of the longest pairings that keep the order, and how many there are.
fn in_order(
    items: &[usize],
    places: &[usize],
    fits: &dyn Fn(usize, usize) -> bool,
) -> (Vec<(usize, usize)>, usize) {
    // For each pair that fits, the same for the pairings that start with it.
    let mut best: Vec<(Vec<(usize, usize)>, usize)> = Vec::new();
    let longest_after = |best: &[(Vec<(usize, usize)>, usize)], pair: Option<(usize, usize)>| {
        let later = best.iter().filter(|(run, _)| {
            pair.is_none_or(|(item, place)| run[0].0 > item && run[0].1 > place)
        });
        let Some((run, _)) = later.clone().max_by_key(|(run, _)| run.len()) else {
            return (Vec::new(), 1);
        };
        let rivals = later.filter(|(other, _)| other.len() == run.len());
        (run.clone(), rivals.fold(0usize, |sum, (_, ways)| sum.saturating_add(*ways)))
    };
    for item in items.iter().rev().copied() {
        for place in places.iter().rev().copied().filter(|place| fits(item, *place)) {
            let (mut run, ways) = longest_after(&best, Some((item, place)));
            run.insert(0, (item, place));
            best.push((run, ways));
        }
    }
    longest_after(&best, None)
}
