//! Spells a value as the id of a row. The library and the host must agree on that text.

use super::Value;

/// Text that a person can read, and that is the same in every build and process.
pub fn id_text(id: &Value) -> String {
    let mut text = String::new();
    spell(id, &mut text);
    text
}

fn spell(value: &Value, text: &mut String) {
    fn several<'a>(values: impl IntoIterator<Item = &'a Value>, text: &mut String) {
        text.push('(');
        for (index, value) in values.into_iter().enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            spell(value, text);
        }
        text.push(')');
    }
    let mut show = |shown: &dyn std::fmt::Display| text.push_str(&shown.to_string());
    match value {
        Value::Unit | Value::Skipped => show(&"()"),
        Value::None => show(&"None"),
        Value::Bool(flag) => show(flag),
        Value::Int(number) => show(number),
        Value::Huge(number) => show(number),
        Value::F32(number) => show(number),
        Value::F64(number) => show(number),
        Value::Text(inner) => show(&format_args!("{inner:?}")),
        Value::Bytes(bytes) => bytes.iter().for_each(|b| show(&format_args!("{b:02x}"))),
        Value::Some(inner) => {
            show(&"Some");
            several([&**inner], text);
        }
        Value::Variant(name, content) => {
            show(name);
            if !matches!(**content, Value::Unit | Value::Skipped) {
                several([&**content], text);
            }
        }
        Value::List(items) => several(items, text),
        Value::Map(entries) => several(entries.iter().flat_map(|(k, v)| [k, v]), text),
        Value::Struct(_, fields) => several(fields.iter().map(|(_, value)| value), text),
    }
}
