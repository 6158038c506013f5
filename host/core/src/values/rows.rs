//! Says which rows of one list are which rows of another.
//!
//! The lists may differ in their fields, since an edit may stand between them. It takes time by
//! their length.

use std::collections::{HashMap, HashSet, VecDeque};

use devhost_protocol::Value;

use super::compare::{digest, digest_of_fields, equivalent, is_empty};

const ID_FIELDS: [&str; 3] = ["id", "uuid", "key"];

/// How many pairs of rows are compared one by one, between two rows that are already paired.
pub(super) const MAX_COMPARISONS: usize = 10_000;

pub struct Rows<'a> {
    old: Vec<&'a Value>,
    new: Vec<&'a Value>,
    /// For each old row, the new one.
    pairs: Vec<Option<usize>>,
    taken: Vec<bool>,
}

/// For each old entry of a map, the new one with its key.
pub fn pair_keys(old: &[(Value, Value)], new: &[(Value, Value)]) -> Vec<Option<usize>> {
    let mut rows =
        Rows::of(old.iter().map(|it| &it.0).collect(), new.iter().map(|it| &it.0).collect());
    rows.pair_equal();
    rows.pairs
}

impl<'a> Rows<'a> {
    pub fn new(old: &'a [Value], new: &'a [Value]) -> Self {
        Self::of(old.iter().collect(), new.iter().collect())
    }

    fn of(old: Vec<&'a Value>, new: Vec<&'a Value>) -> Self {
        Self { pairs: vec![None; old.len()], taken: vec![false; new.len()], old, new }
    }

    /// For lists that a user may have rearranged: a row is paired only by what it holds.
    pub fn by_content(mut self) -> Vec<Option<usize>> {
        self.pair_by_content();
        self.pairs
    }

    /// For lists of which one was made from the other: what is left is paired by its place.
    pub fn by_content_or_place(mut self) -> Vec<Option<usize>> {
        self.pair_by_content();
        for (old, new) in self.gaps() {
            let is_grid = old.iter().all(|o| matches!(self.old[*o], Value::List(_)));
            if old.len() == new.len() || is_grid {
                for (o, n) in old.into_iter().zip(new) {
                    if !numbered_apart(self.old[o], self.new[n]) {
                        self.pair(o, n);
                    }
                }
            } else if old.len() * new.len() <= MAX_COMPARISONS {
                self.pair_best(&old, &new, |a, b| {
                    usize::from(!numbered_apart(a, b)) * (2 * agreement(a, b).0 + respelled(a, b))
                });
            }
        }
        self.pairs
    }

    /// Pairs the free rows that have equal keys, in order. A key is given a row and its index.
    pub fn pair_by(
        &mut self,
        old: impl Fn(&Value, usize) -> Option<u64>,
        new: impl Fn(&Value, usize) -> Option<u64>,
    ) {
        // Of equal rows, the one at the same index is the likeliest.
        for index in
            (0..self.old.len()).filter(|_| self.old.len() == self.new.len()).collect::<Vec<_>>()
        {
            let key = (self.pairs[index].is_none() && !self.taken[index])
                .then(|| old(self.old[index], index))
                .flatten();
            if key.is_some() && key == new(self.new[index], index) {
                self.pair(index, index);
            }
        }
        let mut waiting: HashMap<u64, VecDeque<usize>> = HashMap::new();
        for n in (0..self.new.len()).filter(|n| !self.taken[*n]) {
            if let Some(key) = new(self.new[n], n) {
                waiting.entry(key).or_default().push_back(n);
            }
        }
        for o in 0..self.old.len() {
            let key = self.pairs[o].is_none().then(|| old(self.old[o], o)).flatten();
            if let Some(n) = key.and_then(|key| waiting.get_mut(&key)?.pop_front()) {
                self.pair(o, n);
            }
        }
    }

    fn pair(&mut self, o: usize, n: usize) {
        (self.pairs[o], self.taken[n]) = (Some(n), true);
    }

    fn pair_equal(&mut self) {
        let [old, new] = [&self.old, &self.new].map(|rows| {
            let mut names = HashSet::new();
            rows.iter().for_each(|row| field_names(row, &mut names));
            names
        });
        let key = |row: &Value, _| {
            let is_shared = |name: &str| old.contains(name) && new.contains(name);
            let unrelated = matches!(row, Value::Struct(_, fields)
                if !fields.is_empty() && !fields.iter().any(|(name, _)| is_shared(name)));
            (!unrelated).then(|| digest_of_fields(row, &is_shared))
        };
        self.pair_by(key, key);
    }

    fn pair_by_content(&mut self) {
        self.pair_equal();
        let id = |row: &Value, _| id(row).map(digest);
        let are_distinct = |rows: &[&Value]| {
            let mut seen = HashSet::new();
            rows.iter().filter_map(|row| id(row, 0)).all(|id| seen.insert(id))
        };
        if are_distinct(&self.old) && are_distinct(&self.new) {
            self.pair_by(id, id);
            self.part_reused_ids();
        }
        self.pair_by_text();
        for (old, new) in self.gaps() {
            if old.len() * new.len() <= MAX_COMPARISONS {
                self.pair_best(&old, &new, |a, b| usize::from(resemble(a, b)) * agreement(a, b).0);
            }
        }
        // A blank row has nothing but its place, as long as the list keeps its length.
        for index in 0..self.old.len() {
            let is_free = self.old.len() == self.new.len()
                && self.pairs[index].is_none()
                && !self.taken[index];
            if is_free && are_blank(self.old[index], self.new[index]) {
                self.pair(index, index);
            }
        }
    }

    /// An app may give a deleted row's number to a new one. That row has nothing else in common with
    /// the old one, and stands elsewhere.
    fn part_reused_ids(&mut self) {
        let pairs = self.pairs.iter().enumerate().filter_map(|(o, n)| Some((o, (*n)?)));
        let (doubtful, sure): (Vec<_>, Vec<_>) =
            pairs.partition(|(o, n)| share_only_a_number(self.old[*o], self.new[*n]));
        for (o, n) in doubtful {
            let (before, after) = sure.split_at(sure.partition_point(|(other, _)| *other < o));
            if before.last().is_some_and(|it| it.1 > n) || after.first().is_some_and(|it| it.1 < n)
            {
                (self.pairs[o], self.taken[n]) = (None, false);
            }
        }
    }

    /// Pairs rows that resemble each other, and are the only free ones with some text.
    fn pair_by_text(&mut self) {
        let mut holders: HashMap<(&str, &str), [Vec<usize>; 2]> = HashMap::new();
        let old =
            (0..self.old.len()).filter(|o| self.pairs[*o].is_none()).map(|o| (0, o, self.old[o]));
        let new = (0..self.new.len()).filter(|n| !self.taken[*n]).map(|n| (1, n, self.new[n]));
        for (side, index, row) in old.chain(new) {
            for (name, field) in fields(row) {
                if let Value::Text(text) = field.unwrapped() {
                    holders.entry((name, text)).or_default()[side].push(index);
                }
            }
        }
        let only = |[old, new]: &[Vec<usize>; 2]| {
            (old.len() == 1 && new.len() == 1).then(|| (old[0], new[0]))
        };
        let mut found: Vec<_> = holders.values().filter_map(only).collect();
        found.sort();
        for (o, n) in found {
            if self.pairs[o].is_none() && !self.taken[n] && resemble(self.old[o], self.new[n]) {
                self.pair(o, n);
            }
        }
    }

    /// Pairs the rows that score higher with each other than with any other.
    fn pair_best(&mut self, old: &[usize], new: &[usize], score: impl Fn(&Value, &Value) -> usize) {
        let table: Vec<Vec<usize>> = old
            .iter()
            .map(|o| new.iter().map(|n| score(self.old[*o], self.new[*n])).collect())
            .collect();
        for (row, scores) in table.iter().enumerate() {
            let Some((column, best)) = scores.iter().enumerate().max_by_key(|(_, score)| **score)
            else {
                continue;
            };
            let rivals = scores.iter().chain(table.iter().map(|scores| &scores[column]));
            if *best > 0 && rivals.filter(|score| *score >= best).count() == 2 {
                self.pair(old[row], new[column]);
            }
        }
    }

    /// Each run of free old rows, with the free new rows that follow the same paired row.
    fn gaps(&self) -> Vec<(Vec<usize>, Vec<usize>)> {
        let mut gaps = Vec::new();
        let (mut start, mut o) = (0, 0);
        while o < self.old.len() {
            if let Some(n) = self.pairs[o] {
                (start, o) = (n + 1, o + 1);
                continue;
            }
            let old: Vec<_> =
                (o..self.old.len()).take_while(|o| self.pairs[*o].is_none()).collect();
            o += old.len();
            gaps.push((old, (start..self.new.len()).take_while(|n| !self.taken[*n]).collect()));
        }
        gaps
    }
}

pub(super) fn fields(row: &Value) -> &[(String, Value)] {
    match row {
        Value::Struct(_, fields) => fields,
        Value::Some(inner) | Value::Variant(_, inner) => fields(inner),
        _ => &[],
    }
}

fn field_names<'a>(value: &'a Value, names: &mut HashSet<&'a str>) {
    match value {
        Value::Struct(_, fields) => fields.iter().for_each(|(name, field)| {
            names.insert(name);
            field_names(field, names);
        }),
        Value::Some(inner) | Value::Variant(_, inner) => field_names(inner, names),
        Value::List(items) => items.iter().for_each(|item| field_names(item, names)),
        Value::Map(entries) => {
            entries.iter().flat_map(|(k, v)| [k, v]).for_each(|it| field_names(it, names))
        }
        _ => {}
    }
}

pub(super) fn id(row: &Value) -> Option<&Value> {
    id_field(row).map(|(_, id)| id)
}

pub fn id_field(row: &Value) -> Option<&(String, Value)> {
    let named = fields(row).iter().find(|(name, _)| ID_FIELDS.contains(&&**name));
    named.or(fields(row).first().filter(|(name, _)| name.ends_with("_id")))
}

fn shared<'a>(a: &'a Value, b: &'a Value) -> impl Iterator<Item = (&'a Value, &'a Value)> {
    fields(a).iter().filter_map(|(name, own)| {
        let (_, other) = fields(b).iter().find(|(other, _)| other == name)?;
        Some((own.unwrapped(), other.unwrapped()))
    })
}

/// Ids that are text do not tell rows apart for certain, since a seed row may draw a new one each run.
fn numbered_apart(a: &Value, b: &Value) -> bool {
    matches!((id(a), id(b)), (Some(Value::Int(a)), Some(Value::Int(b))) if a != b)
}

fn share_only_a_number(a: &Value, b: &Value) -> bool {
    let is_rewritten = |(own, other): (&Value, &Value)| {
        matches!(own, Value::Text(text) if !text.is_empty()) && !agree(own, other)
    };
    matches!(id(a), Some(Value::Int(_)))
        && shared(a, b).any(is_rewritten)
        && agreement(a, b).0 <= 1
        && respelled(a, b) == 0
}

/// Whether they are one row after a change. Texts say most, the first one above all; flags and
/// variants, which many rows share, say nothing.
fn resemble(a: &Value, b: &Value) -> bool {
    let mut texts =
        shared(a, b).filter(|(own, _)| matches!(own, Value::Text(_)) && id(a) != Some(*own));
    let (agreeing, differing) = agreement(a, b);
    let enough = match texts.next() {
        Some((own, other)) => agree(own, other) || agreeing > differing.max(1),
        None => agreeing >= differing.max(1),
    };
    enough && !numbered_apart(a, b)
}

/// How many of their texts differ by no more than a mended slip does.
fn respelled(a: &Value, b: &Value) -> usize {
    let is_close = |a: &str, b: &str| {
        a.len().max(b.len()) <= 200 && strsim::normalized_damerau_levenshtein(a, b) > 0.6
    };
    shared(a, b)
        .filter(|pair| matches!(pair, (Value::Text(a), Value::Text(b)) if a != b && is_close(a, b)))
        .count()
}

fn are_blank(a: &Value, b: &Value) -> bool {
    shared(a, b).next().is_some() && agreement(a, b) == (0, 0)
}

/// How many of the fields that may tell rows apart agree, and how many differ.
fn agreement(a: &Value, b: &Value) -> (usize, usize) {
    let telling =
        |value: &Value| !matches!(value, Value::Bool(_) | Value::Variant(..)) && !is_empty(value);
    let fields = shared(a, b).filter(|(own, other)| telling(own) || telling(other));
    fields.fold(
        (0, 0),
        |(yes, no), (own, other)| if agree(own, other) { (yes + 1, no) } else { (yes, no + 1) },
    )
}

/// Texts agree if one is the other with words added.
fn agree(a: &Value, b: &Value) -> bool {
    let (Value::Text(a), Value::Text(b)) = (a, b) else {
        return equivalent(a, b);
    };
    let padded = |text: &str| format!(" {} ", text.to_lowercase());
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    !short.is_empty() && (a == b || padded(long).contains(&padded(short)))
}
