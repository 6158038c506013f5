//! One text of a file, read no further than is needed.

use std::ops::Range;
use std::sync::OnceLock;

use devhost_literals::{Place, Text, as_rustc_reads};
use devhost_protocol::PATCH_MARGIN;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use unicode_width::UnicodeWidthChar;

use super::items::Items;

/// It is stored as its text.
pub struct Version {
    /// As rustc sees it, with no byte order mark or carriage return.
    pub text: String,
    lines: Vec<usize>,
    tokens: OnceLock<Option<Text>>,
    items: OnceLock<Option<Items>>,
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.text.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::of(&text))
    }
}

impl Version {
    pub fn of(text: &str) -> Self {
        let text = as_rustc_reads(text);
        let lines = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, lines, tokens: OnceLock::new(), items: OnceLock::new() }
    }

    pub(super) fn tokens(&self) -> Option<&Text> {
        self.tokens.get_or_init(|| Text::read(&self.text)).as_ref()
    }

    /// Where the tokens of a part begin.
    pub(super) fn places(&self, part: Range<Place>) -> impl Iterator<Item = Place> {
        self.tokens().into_iter().flat_map(move |text| text.places(text.between(part.clone())))
    }

    /// Whether some code stands so far to the right that it could be taken for a patch's.
    pub(super) fn reaches_the_margin(&self) -> bool {
        let widest = if self.has_wide_characters() { 2 } else { 1 };
        self.places((0, 0)..(u32::MAX, 0)).any(|(_, column)| column * widest > PATCH_MARGIN - 32)
    }

    /// None if it does not parse.
    pub(super) fn items(&self) -> Option<&Items> {
        self.items.get_or_init(|| super::read::items(&self.text)).as_ref()
    }

    /// The index of a place's first byte.
    pub(super) fn offset(&self, (line, column): Place) -> usize {
        let start = self.lines.get(line as usize - 1).copied().unwrap_or(self.text.len());
        let within = self.text[start..].char_indices().nth(column as usize - 1);
        within.map_or(self.text.len(), |(at, _)| start + at)
    }

    /// How many more columns than characters `#[track_caller]` counts before a place.
    pub(super) fn extra_width(&self, place: Place) -> i32 {
        let before = &self.text[self.offset((place.0, 1))..self.offset(place)];
        let width = |c: char| if c == '\t' { 4 } else { c.width().unwrap_or(1) as i32 };
        before.chars().map(|c| width(c) - 1).sum()
    }

    pub(super) fn has_wide_characters(&self) -> bool {
        !self.text.is_ascii() || self.text.contains('\t')
    }

    /// Whether a macro or a function in it may read the place of a call in another file.
    pub fn may_pass_places(&self) -> bool {
        ["macro_rules", "track_caller"].iter().any(|word| self.text.contains(word))
            && self.may_know_its_line()
    }

    /// Whether it may say where it stands, so that moving it changes what it does.
    pub(super) fn may_know_its_line(&self) -> bool {
        ["line!", "column!", "dbg!", "Location"].iter().any(|word| self.text.contains(word))
    }
}
