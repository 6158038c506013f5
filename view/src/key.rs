//! Tells siblings apart: by their place in the source, or by an id that the app gives.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use devhost_protocol::Value;
use devhost_protocol::value::{Error, id_text, to_value};
use serde::Serialize;

use crate::fault::{self, Site};

/// The identity of a child among its siblings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Key {
    /// A member's or a branch's number. For a row, how many before it have the same id.
    pub index: u32,
    pub id: Option<Rc<str>>,
    /// The id itself, unless it is a text or a whole number, which `id` spells exactly.
    value: Option<Rc<Value>>,
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && self.id == other.id
    }
}

impl Eq for Key {}

impl std::hash::Hash for Key {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        (self.index, &self.id).hash(hasher);
    }
}

impl Key {
    pub fn at(index: usize) -> Self {
        let index = index as u32;
        Self { index, id: None, value: None }
    }

    pub fn named(id: Rc<str>) -> Self {
        let id = Some(id);
        Self { index: 0, id, value: None }
    }

    pub fn text(&self) -> &str {
        self.id.as_deref().unwrap_or("")
    }

    /// The id itself, if it holds names that an edit can change or reorder.
    pub fn value_with_names(&self) -> Option<&Value> {
        self.value.as_deref().filter(|value| has_names(value))
    }

    /// The values that the id may have been. Only its type can tell `7` from `"7"`.
    pub fn readings(&self) -> Vec<Value> {
        match &self.value {
            Some(value) => vec![Value::clone(value)],
            None => {
                let number = self.text().parse().ok().map(Value::Int);
                number.into_iter().chain([Value::Text(self.text().into())]).collect()
            }
        }
    }

    /// The key for an id from the app. Its text is the same in every build.
    #[track_caller]
    pub fn of<K: Serialize + ?Sized>(id: &K) -> Self {
        Self::from_value(to_value(id))
    }

    #[track_caller]
    fn from_value(value: Result<Value, Error>) -> Self {
        match value {
            Ok(Value::Text(plain)) => Self::named(plain.into()),
            Ok(value) => {
                let named = Self::named(id_text(&value).into());
                Self { value: (!matches!(value, Value::Int(_))).then(|| value.into()), ..named }
            }
            Err(error) => panic!("this cannot be an id: {error}"),
        }
    }

    /// The key of a navigation page. One value may stand on the path twice.
    pub fn at_depth(&self, depth: usize) -> Self {
        let value =
            |value: &Value| Value::List(vec![Value::Int(depth as i128), value.clone()]).into();
        Self {
            value: self.value_with_names().map(value),
            ..Self::named(format!("{depth} {}", self.text()).into())
        }
    }
}

fn has_names(value: &Value) -> bool {
    match value {
        Value::Struct(..) | Value::Variant(..) => true,
        Value::Some(inner) => has_names(inner),
        Value::List(items) => items.iter().any(has_names),
        _ => false,
    }
}

/// The ids that none of these keys has, in whatever order an edit has left an id's fields.
pub(crate) fn absent(mut ids: Vec<String>, keys: &HashSet<Key>) -> Vec<String> {
    let letters = |id: &str| {
        let mut letters: Vec<char> = id.chars().filter(|c| !matches!(c, '(' | ')' | '"')).collect();
        letters.sort_unstable();
        letters
    };
    ids.retain(|id| !keys.contains(&Key::named(id.as_str().into())));
    if !ids.is_empty() {
        let named = keys.iter().filter(|key| key.value_with_names().is_some());
        let reordered: HashSet<_> = named.map(|key| letters(key.text())).collect();
        ids.retain(|id| !reordered.contains(&letters(id)));
    }
    ids
}

/// Numbers the rows that share an id, so that each has a key of its own.
pub(crate) struct Distinct {
    seen: HashMap<Key, u32>,
    site: Site,
}

impl Distinct {
    pub fn new(site: Site) -> Self {
        let seen = HashMap::new();
        Self { seen, site }
    }

    pub fn add(&mut self, key: Key) -> Key {
        let count = self.seen.entry(key.clone()).or_default();
        let index = *count;
        *count += 1;
        if index == 1 {
            let message = format!(
                "the id `{}` is used more than once, so those rows are told apart only by their order",
                key.text()
            );
            fault::warn(message, "listing rows", self.site);
        }
        Key { index, ..key }
    }
}
