//! Spells values as Rust. Whatever a text holds, it stays a literal.

use devhost_protocol::Traits;
use serde_json::Value as Json;

/// For what stands on one line beside some code.
const WIDEST: usize = 64;

pub fn text(text: &str) -> String {
    let is_plain = |c: char| c == ' ' || c.is_ascii_graphic();
    match text.contains('"') && !text.contains("\"#") && text.chars().all(is_plain) {
        true => format!("r#\"{text}\"#"),
        false => format!("{text:?}"),
    }
}

pub fn bytes(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| format!("b\"{}\"", bytes.escape_ascii()), text)
}

/// None for a value that has parts.
pub fn scalar(value: &Json) -> Option<String> {
    Some(match value {
        Json::Null => "()".into(),
        Json::Bool(flag) => flag.to_string(),
        Json::String(words) => text(words),
        Json::Number(number) => match number.as_i64().map(i32::try_from) {
            Some(Ok(small)) => small.to_string(),
            _ => float(value)?,
        },
        Json::Array(_) | Json::Object(_) => return None,
    })
}

pub fn float(value: &Json) -> Option<String> {
    Some(format!("{:?}", value.as_f64()?))
}

pub fn array(items: &[String]) -> String {
    let line = items.join(", ");
    match line.len() <= WIDEST {
        true => format!("[{line}]"),
        false => format!("[\n    {},\n]", items.join(",\n    ")),
    }
}

/// A closure that turns one set of traits into another; none if they are the same.
pub fn change_of_traits(old: Traits, new: Traits) -> Option<String> {
    let fields = |traits: Traits| {
        let Traits { color_scheme, width, height, text_scale, layout_direction } = traits;
        [
            format!("color_scheme = devhost_view::ColorScheme::{color_scheme:?}"),
            format!("width = {width}"),
            format!("height = {height}"),
            format!("text_scale = {text_scale:?}"),
            format!("layout_direction = devhost_view::LayoutDirection::{layout_direction:?}"),
        ]
    };
    let changed = fields(old).into_iter().zip(fields(new)).filter(|(old, new)| old != new);
    let lines: String = changed.map(|(_, new)| format!("    traits.{new};\n")).collect();
    (!lines.is_empty()).then(|| format!("|traits| {{\n{lines}}}"))
}

/// Some words as part of an identifier; `fallback` if they have no letter or digit of ASCII.
pub fn snake_case(words: &str, fallback: &str) -> String {
    let words = words.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let joined = words.take(6).collect::<Vec<_>>().join("_").to_ascii_lowercase();
    if joined.is_empty() { fallback.into() } else { joined }
}
