//! Where a view stands, in terms that an edit leaves alone: the calls that lead to it from the root.

use std::hash::{DefaultHasher, Hash, Hasher};

use devhost_protocol::{Value, ViewId};
use serde::{Deserialize, Serialize};

use super::record::is_default;
use crate::edit::{Collection, Stamp, Tag};

/// It follows the source and not the tree: a view that is passed to another as content is its caller's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Address {
    /// The lineage that gave the tags. To any other they mean nothing.
    pub lineage: u32,
    pub steps: Vec<Step>,
    /// The view's own function.
    pub view: Tag,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The function that the call stood in.
    pub owner: Tag,
    pub call: Tag,
    #[serde(default, skip_serializing_if = "is_default")]
    pub rows: Vec<Row>,
    /// Whether the source does not show where its ids come from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub untraced: bool,
    /// Where the source does not tell the view from its siblings: the view itself, and a hash of the
    /// code that made them. `call` is then only a hint.
    #[serde(default, skip_serializing_if = "is_default")]
    pub twin: Option<(ViewId, u64)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub id: String,
    /// The id itself, if it holds a struct or a variant.
    #[serde(default, skip_serializing_if = "is_default")]
    pub value: Option<Value>,
    /// The version of the app's types that wrote `value`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stamp: Option<Stamp>,
    /// What else today's types may write for `value`.
    #[serde(skip)]
    pub readings: Vec<Value>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub of: Option<Collection>,
}

/// A hash of an address, without what an edit may change about the same view. Of those with one key,
/// [`Address::has_ids_of`] picks the right ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(u64);

impl Address {
    /// The function that its first call stands in: `app!`, or a preview.
    pub fn origin(&self) -> Tag {
        self.steps.first().map_or(self.view, |step| step.owner)
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.steps.iter().flat_map(|step| &step.rows)
    }

    /// Whether the source tells the view from its siblings.
    pub fn is_exact(&self) -> bool {
        self.steps.last().is_none_or(|step| step.twin.is_none())
    }

    /// The key of each of its beginnings, from that of no step to its own.
    pub fn keys(&self) -> impl Iterator<Item = Key> {
        let (mut calls, mut ids) = (DefaultHasher::new(), DefaultHasher::new());
        self.origin().hash(&mut calls);
        let key = |calls: &DefaultHasher, ids: &DefaultHasher| {
            Key(calls.finish() ^ ids.finish().rotate_left(1))
        };
        let first = key(&calls, &ids);
        let rest = self.steps.iter().map(move |step| {
            step.twin.map(|(view, _)| view).ok_or(step.call).hash(&mut calls);
            step.rows
                .iter()
                .filter(|row| row.is_one_of_many())
                .for_each(|row| row.scalars().hash(&mut ids));
            key(&calls, &ids)
        });
        [first].into_iter().chain(rest)
    }

    pub fn key(&self) -> Key {
        self.keys().last().expect("there is always the first")
    }

    /// Whether two addresses of one key have the same ids. An `.id(..)` or a page that an edit added
    /// or removed makes no difference.
    pub fn has_ids_of(&self, other: &Self) -> bool {
        let many = |row: &&Row| row.is_one_of_many();
        let single = |row: &&Row| row.of == Some(Collection::Single);
        let same = |(own, other): (&Row, &Row)| {
            let read = |id: &Value| Row { value: Some(id.clone()), ..Row::default() };
            own.is_same(other) || own.readings.iter().any(|id| read(id).is_same(other))
        };
        self.rows().filter(many).zip(other.rows().filter(many)).all(same)
            && (self.rows().filter(single).count() != other.rows().filter(single).count()
                || self.rows().filter(single).zip(other.rows().filter(single)).all(same))
    }
}

impl Row {
    /// Whether its id is all that tells it from other rows of the same call.
    pub fn is_one_of_many(&self) -> bool {
        matches!(self.of, None | Some(Collection::Rows { .. }))
    }

    /// The numbers and texts in it, sorted, so that the order of fields plays no part.
    fn scalars(&self) -> Vec<String> {
        let mut scalars: Vec<String> = match &self.value {
            Some(value) => parts(value)
                .into_iter()
                .filter(|part| !part.is_variant)
                .map(|part| part.text)
                .collect(),
            None if self.id.starts_with('(') => {
                let parts = self.id.split(", ").map(|part| part.trim_matches(['(', ')', '"']));
                parts.map(String::from).collect()
            }
            None => vec![self.id.clone()],
        };
        scalars.sort();
        scalars
    }

    /// Fields of one name must agree. The rest were renamed, and must agree in order.
    fn is_same(&self, other: &Self) -> bool {
        let (Some(own), Some(others)) =
            (self.value.as_ref().map(parts), other.value.as_ref().map(parts))
        else {
            let bare = |row: &Self| row.id.replace(['(', ')', '"'], "");
            return self.id == other.id
                || (self.value.is_some() != other.value.is_some() && bare(self) == bare(other));
        };
        let namesake = |part: &Part, among: &'_ [Part]| {
            among.iter().find(|other| other.path == part.path).map(|other| other.text == part.text)
        };
        let renamed = |side: &'_ [Part], among: &[Part]| -> Vec<String> {
            side.iter()
                .filter(|part| namesake(part, among).is_none())
                .map(|part| part.text.clone())
                .collect()
        };
        own.iter().all(|part| namesake(part, &others) != Some(false))
            && renamed(&own, &others) == renamed(&others, &own)
    }
}

/// A number, a text or a variant's name in an id.
struct Part {
    path: String,
    text: String,
    is_variant: bool,
}

fn parts(id: &Value) -> Vec<Part> {
    fn collect(value: &Value, path: String, parts: &mut Vec<Part>) {
        let text = match value {
            Value::Struct(_, fields) => {
                return fields
                    .iter()
                    .for_each(|(name, field)| collect(field, format!("{path}.{name}"), parts));
            }
            Value::List(items) => {
                return items
                    .iter()
                    .zip(0..)
                    .for_each(|(item, at)| collect(item, format!("{path}.{at}"), parts));
            }
            Value::Some(inner) => return collect(inner, path, parts),
            Value::Variant(name, content) => {
                parts.push(Part { path: path.clone(), text: name.clone(), is_variant: true });
                return collect(content, format!("{path}:"), parts);
            }
            Value::Unit => return,
            Value::Text(text) => text.clone(),
            Value::Int(number) => number.to_string(),
            Value::Bool(flag) => flag.to_string(),
            other => format!("{other:?}"),
        };
        parts.push(Part { path, text, is_variant: false });
    }
    let mut parts = Vec::new();
    collect(id, String::new(), &mut parts);
    parts
}
