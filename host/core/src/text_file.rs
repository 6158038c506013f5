//! Reads a text file that a person saved, whichever tool they saved it with.

use std::path::Path;

use anyhow::{Context, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::advice::Advice;

pub fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(decode(&bytes, &path.display().to_string())?)
}

/// Accepts UTF-8 and UTF-16, with or without a byte-order mark, and any line ending. A legacy code
/// page is refused, because nothing says which one it is.
pub fn decode(bytes: &[u8], name: &str) -> Result<String, Advice> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        // Our files start with an ASCII character, and hold no NUL.
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if malformed || text.contains('\0') {
        let line =
            text.split('\n').position(|line| line.contains(['\u{FFFD}', '\0'])).unwrap_or(0) + 1;
        return Err(Advice::new(
            format!("{name}:{line}: this is not UTF-8 or UTF-16 text"),
            "save the file as UTF-8",
        ));
    }
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_encodings_read_as_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        for bytes in [
            "\u{FEFF}a = \"é\"\r\n".as_bytes().to_vec(),
            utf16("\u{FEFF}a = \"é\"\r\n", u16::to_le_bytes),
            utf16("\u{FEFF}a = \"é\"\r", u16::to_be_bytes),
            utf16("a = \"é\"\n", u16::to_le_bytes),
        ] {
            assert_eq!(decode(&bytes, "f").unwrap(), "a = \"é\"\n");
        }
    }

    #[test]
    fn a_legacy_code_page_is_refused_with_its_line() {
        assert_eq!(
            decode(b"a = 1\nb = \"\xE9\"", "f").unwrap_err().message,
            "f:2: this is not UTF-8 or UTF-16 text"
        );
    }
}
