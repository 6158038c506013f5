//! Carries a file's bytes in JSON. A crate for it would be one more for every app to build.

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// Writes no padding, which browsers do not need.
pub(crate) fn encode(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() / 3 * 4 + 4);
    let (mut bits, mut count) = (0_usize, 0);
    for &byte in bytes {
        (bits, count) = (bits << 8 | byte as usize, count + 8);
        while count >= 6 {
            count -= 6;
            text.push(DIGITS[bits >> count & 63] as char);
        }
    }
    if count > 0 {
        text.push(DIGITS[bits << (6 - count) & 63] as char);
    }
    text
}

pub(crate) fn decode(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len() / 4 * 3 + 2);
    let (mut bits, mut count) = (0_usize, 0);
    for &digit in text.trim_end_matches('=').as_bytes() {
        let value = match digit {
            b'A'..=b'Z' => digit - b'A',
            b'a'..=b'z' => digit - b'a' + 26,
            b'0'..=b'9' => digit - b'0' + 52,
            b'+' => 62,
            b'/' => 63,
            _ => return None,
        };
        (bits, count) = (bits << 6 | value as usize, count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    Some(bytes)
}
