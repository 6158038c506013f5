//! Values as the JSON that people read and type.
//!
//! It is the JSON that `serde_json` would write for the Rust value. Where that has no spelling,
//! NaN and the infinities are strings, and a map with compound keys is a list of pairs.

use std::collections::BTreeMap;

use devhost_protocol::Value;
use devhost_protocol::value::Float;
use serde::ser::{Serialize, Serializer};
use serde_json::value::RawValue;

/// What stands for a secret, as JSON text.
pub const MASK: &str = "\"••••••••\"";

pub fn to_json(value: &Value) -> String {
    serde_json::to_string(&Plain(value)).expect("keys that JSON cannot hold become pairs")
}

/// The start of the value's JSON text, at a cost that ignores the rest, and whether there is more.
pub fn abridged(value: &Value, bytes: usize) -> (String, bool) {
    let mut start = std::io::Cursor::new(vec![0; bytes].into_boxed_slice());
    let is_cut = serde_json::to_writer(&mut start, &Plain(value)).is_err();
    let written = &start.get_ref()[..start.position() as usize];
    (written.utf8_chunks().next().map_or("", |chunk| chunk.valid()).into(), is_cut)
}

/// The value as JSON text, or the mask if it is a secret.
pub fn shown(value: &Value, secret: bool) -> String {
    if secret { MASK.into() } else { to_json(value) }
}

/// The start of a text, with an ellipsis if there is more.
pub fn shortened(text: &str, characters: usize) -> String {
    text.char_indices()
        .nth(characters)
        .map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// Parses JSON text, keeping integers of any size exact.
pub fn from_json(text: &str) -> Result<Value, serde_json::Error> {
    // This pass finds syntax errors with their true positions, and bounds the nesting.
    serde_json::from_str::<serde_json::Value>(text)?;
    parse(text.trim())
}

fn parse(text: &str) -> Result<Value, serde_json::Error> {
    Ok(match text.as_bytes()[0] {
        b'n' => Value::Unit,
        b't' | b'f' => Value::Bool(text == "true"),
        b'"' => Value::Text(serde_json::from_str(text)?),
        b'[' => {
            let items: Vec<&RawValue> = serde_json::from_str(text)?;
            Value::List(items.iter().map(|item| parse(item.get())).collect::<Result<_, _>>()?)
        }
        b'{' => {
            let entries: BTreeMap<String, &RawValue> = serde_json::from_str(text)?;
            let mut entries: Vec<_> = entries.into_iter().collect();
            // Each raw value is a slice of the text, so its address gives the order as typed.
            entries.sort_by_key(|(_, value)| value.get().as_ptr());
            let entry =
                |(key, value): (String, &RawValue)| Ok((Value::Text(key), parse(value.get())?));
            Value::Map(entries.into_iter().map(entry).collect::<Result<_, _>>()?)
        }
        _ => match (text.parse(), text.parse()) {
            (Ok(int), _) => Value::Int(int),
            (_, Ok(int)) => Value::Huge(int),
            _ => Value::F64(Float(serde_json::from_str(text)?)),
        },
    })
}

struct Plain<'a>(&'a Value);

impl Serialize for Plain<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Unit | Value::None | Value::Skipped => to.serialize_none(),
            Value::Bool(flag) => to.serialize_bool(*flag),
            Value::Int(int) => to.serialize_i128(*int),
            Value::Huge(int) => to.serialize_u128(*int),
            Value::F32(Float(float)) if float.is_finite() => to.serialize_f32(*float),
            Value::F64(Float(float)) if float.is_finite() => to.serialize_f64(*float),
            Value::F32(float) => to.collect_str(float),
            Value::F64(float) => to.collect_str(float),
            Value::Text(text) => to.serialize_str(text),
            Value::Bytes(bytes) => to.collect_seq(bytes),
            Value::Some(inner) => Plain(inner).serialize(to),
            Value::List(items) => to.collect_seq(items.iter().map(Plain)),
            Value::Map(entries) => {
                let pairs = entries.iter().map(|(key, value)| (Plain(key), Plain(value)));
                if entries.iter().all(|(key, _)| fits_a_key(key)) {
                    to.collect_map(pairs)
                } else {
                    to.collect_seq(pairs)
                }
            }
            Value::Struct(_, fields) => {
                let written = fields.iter().filter(|(_, value)| *value != Value::Skipped);
                to.collect_map(written.map(|(name, value)| (name, Plain(value))))
            }
            Value::Variant(name, content) if **content == Value::Unit => to.serialize_str(name),
            Value::Variant(name, content) => to.collect_map([(name, Plain(content))]),
        }
    }
}

fn fits_a_key(key: &Value) -> bool {
    match key {
        Value::Text(_) | Value::Int(_) | Value::Bool(_) => true,
        Value::Variant(_, content) => **content == Value::Unit,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use devhost_protocol::value::{Source, from_value, to_value};

    use super::*;

    #[test]
    fn what_is_shown_can_be_typed_back() {
        type Awkward =
            (u128, i128, [f64; 2], BTreeMap<(u8, u8), Option<f32>>, BTreeMap<u8, Result<(), char>>);
        let value: Awkward = (
            u128::MAX,
            i128::MIN,
            [f64::NEG_INFINITY, 0.1],
            [((1, 2), Some(0.1)), ((3, 4), None)].into(),
            [(7, Err('x'))].into(),
        );
        let text = to_json(&to_value(&value).unwrap());
        assert_eq!(
            text,
            r#"[340282366920938463463374607431768211455,-170141183460469231731687303715884105728,["-inf",0.1],[[[1,2],0.1],[[3,4],null]],{"7":{"Err":"x"}}]"#
        );
        let typed = from_json(&text).unwrap();
        assert_eq!(from_value::<Awkward>(&typed, None, Source::Typed).unwrap(), value);
    }

    #[test]
    fn typed_fields_keep_their_order() {
        assert_eq!(to_json(&from_json(r#" {"b": 1, "a": [ 2 ]} "#).unwrap()), r#"{"b":1,"a":[2]}"#);
        assert!(from_json("").is_err());
    }
}
