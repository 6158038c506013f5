//! Lists the smallest parts in which one lifted value differs from another that was made from it.

use std::collections::HashSet;

use devhost_protocol::Value;

use crate::edit::types::{Edition, Lowering, Ty};
use crate::values::{Rows, equivalent, is_empty, pair_keys, to_json};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Added,
    Dropped,
    Replaced,
    /// A number has fewer digits.
    Rounded,
    /// An element of a list, or an entry of a map, is gone.
    RowDropped,
}

pub struct Change {
    pub kind: Kind,
    /// Such as `tasks[2].title`, in the value that had the part.
    pub path: String,
    /// Such as `tasks.title`, which all rows share.
    pub name: String,
    /// Whether the part that went was the user's own.
    pub by_user: bool,
}

/// A place in a value.
#[derive(Clone, Default)]
pub struct Path {
    exact: String,
    general: String,
}

impl Path {
    pub fn field(&self, today: Edition<'_>, owner: &str, id: &str) -> Self {
        let general = format!("{}.{}", self.general, today.field_name(owner, id));
        Self { general, ..self.then(&today.path_step(owner, id)) }
    }

    pub fn row(&self, index: usize) -> Self {
        self.then(&format!("[{index}]"))
    }

    pub fn entry(&self, today: Edition<'_>, key: &Value, secret: bool) -> Self {
        let written = Lowering::new(today).lower(key, &Ty::Unknown, None);
        let written = written.or_else(|| match key {
            Value::Variant(name, _) => Some(Value::Text(today.variant_name(name))),
            _ => None,
        });
        self.then(&format!(
            "[{}]",
            written.filter(|_| !secret).map_or("…".into(), |key| to_json(&key))
        ))
    }

    pub fn then(&self, step: &str) -> Self {
        Self { exact: format!("{}{step}", self.exact), general: self.general.clone() }
    }

    pub fn exact(&self) -> String {
        self.exact.trim_start_matches('.').into()
    }

    pub fn general(&self) -> String {
        let named =
            self.general.strip_prefix('.').filter(|rest| !rest.starts_with(char::is_numeric));
        named.unwrap_or(&self.general).into()
    }
}

/// Whether a path is one of these, or lies below one.
pub fn is_within(path: &str, others: &HashSet<&str>) -> bool {
    let ends = path.match_indices(['.', '[']).map(|(end, _)| end);
    ends.chain([0, path.len()]).any(|end| others.contains(&path[..end]))
}

/// `base` is the initial value that `from` grew from. The keys of a secret stay out of the paths.
pub fn changes(
    today: Edition<'_>,
    from: &Value,
    to: &Value,
    base: Option<&Value>,
    secret: bool,
) -> Vec<Change> {
    let mut walk = Walk { today, secret, found: Vec::new() };
    walk.part(from, to, base, &Path::default());
    walk.found
}

struct Walk<'a> {
    today: Edition<'a>,
    secret: bool,
    found: Vec<Change>,
}

impl Walk<'_> {
    fn note(&mut self, kind: Kind, path: &Path, part: &Value, base: Option<&Value>) {
        let by_user = match base {
            _ if matches!(kind, Kind::Added | Kind::Rounded) => false,
            Some(base) => !equivalent(base, part),
            None => kind == Kind::RowDropped || !self.today.is_neutral(part),
        };
        self.found.push(Change { kind, path: path.exact(), name: path.general(), by_user });
    }

    fn part(&mut self, from: &Value, to: &Value, base: Option<&Value>, path: &Path) {
        let (from, to, base) = (from.unwrapped(), to.unwrapped(), base.map(Value::unwrapped));
        match (from, to) {
            _ if from == to => {}
            (Value::Skipped, _) => {}
            (_, Value::Skipped) if is_empty(from) => {}
            (Value::Struct(owner, fields), Value::Struct(other, all))
                if owner == other || fields.iter().any(|(id, _)| to.field(id).is_some()) =>
            {
                for (id, field) in fields.iter().filter(|(id, field)| to.field(id) != Some(field)) {
                    let (path, base) =
                        (path.field(self.today, owner, id), base.and_then(|it| it.field(id)));
                    match to.field(id) {
                        Some(other) => self.part(field, other, base, &path),
                        None => self.note(Kind::Dropped, &path, field, base),
                    }
                }
                for (id, field) in all.iter().filter(|(id, _)| from.field(id).is_none()) {
                    self.note(Kind::Added, &path.field(self.today, other, id), field, None);
                }
            }
            (Value::List(rows), Value::List(others)) => {
                let seeds = if let Some(Value::List(seeds)) = base { &seeds[..] } else { &[] };
                let places = Rows::new(rows, others).by_content_or_place();
                let in_base = Rows::new(rows, seeds).by_content();
                for (index, row) in rows.iter().enumerate() {
                    let base = in_base[index].map(|at| &seeds[at]);
                    match places[index].map(|at| &others[at]) {
                        Some(other) if other == row => {}
                        Some(other) => self.part(row, other, base, &path.row(index)),
                        None => self.note(Kind::RowDropped, &path.row(index), row, base),
                    }
                }
            }
            (Value::Map(entries), Value::Map(others)) => {
                let seeds = if let Some(Value::Map(seeds)) = base { &seeds[..] } else { &[] };
                let places = pair_keys(entries, others).into_iter().zip(pair_keys(entries, seeds));
                for (entry @ (key, value), (place, in_base)) in entries.iter().zip(places) {
                    if place.is_some_and(|at| others[at] == *entry) {
                        continue;
                    }
                    let (path, base) =
                        (path.entry(self.today, key, self.secret), in_base.map(|at| &seeds[at]));
                    let Some((other_key, other)) = place.map(|at| &others[at]) else {
                        self.note(Kind::RowDropped, &path, value, base.map(|it| &it.1));
                        continue;
                    };
                    self.part(key, other_key, base.map(|it| &it.0), &path);
                    self.part(value, other, base.map(|it| &it.1), &path);
                }
            }
            (Value::Variant(name, content), Value::Variant(other, other_content))
                if name == other =>
            {
                let base = match base {
                    Some(Value::Variant(own, content)) if own == name => Some(&**content),
                    _ => None,
                };
                self.part(content, other_content, base, path);
            }
            _ if equivalent(from, to) => {}
            (Value::Variant(name, content), Value::Text(text))
                if name == text && **content == Value::Unit => {}
            (Value::F64(wide), Value::F32(narrow)) if wide.0 as f32 == narrow.0 => {
                self.note(Kind::Rounded, path, from, base)
            }
            (Value::Unit, _) => self.note(Kind::Added, path, to, None),
            _ => self.note(Kind::Replaced, path, from, base),
        }
    }
}
