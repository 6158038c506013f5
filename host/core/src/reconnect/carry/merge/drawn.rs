//! Tells a value that each run draws anew, such as the time or a random id, from one that was edited.
//!
//! It matters only inside code that was edited for another reason, as in `Task::new("Milk")`.

use devhost_protocol::Value;

use super::code::Maker;

/// In seconds since 1970, this is in 2001. A count that is typed by hand seldom comes near.
const EARLIEST_CLOCK: i128 = 1_000_000_000;

pub fn is_drawn(before: &Value, after: &Value, was: Maker<'_>, is: Maker<'_>) -> bool {
    let offset_edited = was.is_exact && is.is_exact && !was.literals().eq(is.literals());
    looks_drawn(before, was) && looks_drawn(after, is) && !offset_edited
}

fn looks_drawn(value: &Value, maker: Maker<'_>) -> bool {
    match value.unwrapped() {
        Value::Text(text) => (is_random_uuid(text) || is_instant(text)) && !maker.spells(text),
        Value::Int(int) => *int > EARLIEST_CLOCK && !maker.spells(&int.to_string()),
        Value::F64(float) => float.0 > EARLIEST_CLOCK as f64 && float.0.fract() != 0.0,
        Value::Struct(name, _) => name == "SystemTime",
        _ => false,
    }
}

fn is_random_uuid(text: &str) -> bool {
    let digits: Vec<char> = text.chars().filter(|letter| *letter != '-').take(33).collect();
    digits.len() == 32 && digits.iter().all(char::is_ascii_hexdigit) && "1467".contains(digits[12])
}

/// A time of day with a fraction of a second, which nobody types.
fn is_instant(text: &str) -> bool {
    let fits = |window: &[u8]| {
        window
            .iter()
            .zip(b"00:00:00.000")
            .all(|(own, form)| own == form || (*form == b'0' && own.is_ascii_digit()))
    };
    text.len() < 64 && text.as_bytes().windows(12).any(fits)
}
