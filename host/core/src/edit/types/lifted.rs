//! The names inside a lifted value.
//!
//! It is a [`Value`] in which a struct is named `#Type`, a variant and its fields' struct
//! `#Type::Variant`, and a field by its id. A tuple is a struct too, so that only rows are a list.
//! What has no `#` is of a type that the source does not show, and stays as it was written.

use devhost_protocol::Value;

const TUPLE: &str = "()";

/// Starts the id of a field that its struct's type has never had; the rest is its name.
pub const STRAY: char = '~';

/// Starts the id of a field that must go to no other.
pub const WITHHELD: char = '!';

pub fn struct_name(type_id: &str) -> String {
    format!("#{type_id}")
}

pub fn variant_name(type_id: &str, variant_id: &str) -> String {
    format!("#{type_id}::{variant_id}")
}

/// The ids of the type and the variant in a name.
pub fn ids(name: &str) -> Option<(&str, Option<&str>)> {
    let ids = name.strip_prefix('#')?;
    Some(ids.split_once("::").map_or((ids, None), |(ty, variant)| (ty, Some(variant))))
}

/// That of a struct or a variant of the app's.
pub fn type_id(value: &Value) -> Option<&str> {
    match value {
        Value::Struct(name, _) | Value::Variant(name, _) => Some(ids(name)?.0),
        _ => None,
    }
}

/// Whether it has been lifted, as far as its outside shows.
pub fn is_lifted(value: &Value) -> bool {
    type_id(value).is_some() || matches!(value, Value::Struct(name, _) if is_tuple(name))
}

pub fn tuple(items: impl IntoIterator<Item = Value>) -> Value {
    let fields = items.into_iter().enumerate().map(|(index, item)| (index.to_string(), item));
    sparse_tuple(fields.collect())
}

/// A tuple of the items that it has so far, each named by its index.
pub fn sparse_tuple(fields: Vec<(String, Value)>) -> Value {
    Value::Struct(TUPLE.into(), fields)
}

/// Whether a struct of this name stands for a tuple.
pub fn is_tuple(name: &str) -> bool {
    name == TUPLE
}

/// A value with each of its parts replaced.
pub fn map_parts(value: &Value, change: &mut dyn FnMut(&Value) -> Value) -> Value {
    match value {
        Value::Some(inner) => Value::Some(Box::new(change(inner))),
        Value::List(items) => Value::List(items.iter().map(change).collect()),
        Value::Map(entries) => {
            Value::Map(entries.iter().map(|(k, v)| (change(k), change(v))).collect())
        }
        Value::Struct(name, fields) => {
            let fields = fields.iter().map(|(name, value)| (name.clone(), change(value)));
            Value::Struct(name.clone(), fields.collect())
        }
        Value::Variant(name, content) => Value::Variant(name.clone(), Box::new(change(content))),
        _ => value.clone(),
    }
}
