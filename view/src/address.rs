//! Spells a value as one segment of a page's address, and reads it back.
//!
//! `7`, `About` and `Book:7` are a number, a text or a bare variant, and a variant with content.
//! Anything else is its JSON. It knows no type of an app.

use std::fmt::Write;

use serde_json::Value as Json;

/// The segment that says that nothing is selected, so no text may be spelt like it.
const NOTHING: &str = "-";

/// No type that a person would put in an address nests deeper.
const MOST_VARIANTS: usize = 16;

pub(crate) fn spell(value: &Json) -> String {
    match value {
        Json::Null => NOTHING.into(),
        Json::String(text) if is_plain(text) => escape(text),
        Json::Object(fields) if fields.len() == 1 => fields
            .iter()
            .map(|(name, value)| format!("{}:{}", escape(name), spell(value)))
            .collect(),
        other => escape(&other.to_string()),
    }
}

fn is_plain(text: &str) -> bool {
    !text.is_empty() && text != NOTHING && serde_json::from_str::<Json>(text).is_err()
}

pub(crate) fn read(segment: &str) -> Option<Json> {
    let mut parts = segment.rsplitn(MOST_VARIANTS, ':');
    let innermost = match unescape(parts.next()?)? {
        text if text == NOTHING => Json::Null,
        text => serde_json::from_str(&text).unwrap_or(Json::String(text)),
    };
    parts.try_fold(innermost, |inner, name| {
        Some(Json::Object([(unescape(name)?, inner)].into_iter().collect()))
    })
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte) {
            escaped.push(byte.into());
        } else {
            let _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped
}

fn unescape(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
