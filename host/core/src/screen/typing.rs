//! Makes a key count once, when the app changed a field while the key was on its way.
//!
//! A tab sends its field's whole text, with the edit that led to it. If the app has meanwhile cleared
//! or tidied the field, that text is out of date, and the edit is made to the app's text instead.

use devhost_protocol::{ClientId, ElementId};

use crate::api::TextEdit;

/// One tab's field.
pub type Field = (ClientId, ElementId);

/// Remembers the last edit that had to be moved, so that a run of keys stays together.
#[derive(Default)]
pub struct Typing(Option<Trail>);

/// How a tab's text lines up with what the app got for it.
struct Trail {
    field: Field,
    typed: String,
    given: Vec<char>,
    /// For each place between the characters of `typed`, its place in `given`.
    places: Vec<usize>,
}

impl Typing {
    /// The text for the app, whose own is `current`. With none, `typed` is that text.
    pub fn merge(
        &mut self,
        field: Field,
        typed: &str,
        edit: &TextEdit,
        current: &str,
    ) -> Option<String> {
        let trail = self.0.take_if(|trail| trail.field == field);
        let (head, rest) = typed.split_at(byte_of(typed, edit.at as usize)?);
        let tail = rest.strip_prefix(&edit.inserted)?;
        let before = [head, &edit.removed, tail].concat();
        let replaces_all = !before.is_empty() && before == edit.removed;
        if before == current || replaces_all {
            return None;
        }
        let (given, mut places) = match trail.filter(|trail| trail.typed == before) {
            Some(trail) => (trail.given, trail.places),
            None => (before.chars().collect(), (0..=before.chars().count()).collect()),
        };
        let mut text: Vec<char> = current.chars().collect();
        let change = Change::between(&given, &text);
        places.iter_mut().for_each(|place| *place = change.follow(*place));

        let (from, to) = (edit.at as usize, edit.at as usize + edit.removed.chars().count());
        let (start, end, count) = (places[from], places[to], edit.inserted.chars().count());
        text.splice(start..end, edit.inserted.chars());
        places[to..].iter_mut().for_each(|place| *place = *place - end + start + count);
        places.splice(from..to, start..start + count);
        let merged = text.iter().collect();
        self.0 = Some(Trail { field, typed: typed.into(), given: text, places });
        Some(merged)
    }
}

fn byte_of(text: &str, place: usize) -> Option<usize> {
    text.char_indices().map(|(byte, _)| byte).chain([text.len()]).nth(place)
}

/// The one stretch in which two texts differ.
struct Change {
    start: usize,
    old_end: usize,
    new_end: usize,
}

impl Change {
    fn between(old: &[char], new: &[char]) -> Self {
        let start = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let ends = old[start..].iter().rev().zip(new[start..].iter().rev());
        let tail = ends.take_while(|(old, new)| old == new).count();
        Self { start, old_end: old.len() - tail, new_end: new.len() - tail }
    }

    /// As the page moves a caret: one inside the change keeps its distance from the end.
    fn follow(&self, place: usize) -> usize {
        if place <= self.start && place < self.old_end {
            return place;
        }
        (place + self.new_end).saturating_sub(self.old_end).max(self.start)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const FIELD: Field = (ClientId(1), ElementId(1));

    /// Types into a tab that hears no reply, from `start` with its caret at `|`. `⏎` submits and
    /// clears, `⌫` deletes, and `tidy` is the app's setter. Gives what was submitted, then the text.
    fn type_blind(start: &str, keys: &str, tidy: impl Fn(&str) -> String) -> Vec<String> {
        let (head, tail) = start.split_once('|').unwrap();
        let (mut head, mut app) = (head.to_string(), format!("{head}{tail}"));
        let (mut typing, mut texts) = (Typing::default(), Vec::new());
        for key in keys.chars() {
            let (removed, inserted): (String, String) = match key {
                '⏎' => {
                    texts.push(std::mem::take(&mut app));
                    continue;
                }
                '⌫' => (head.pop().into_iter().collect(), String::new()),
                _ => (String::new(), key.into()),
            };
            let at = head.chars().count() as u32;
            head.push_str(&inserted);
            let (typed, edit) = (format!("{head}{tail}"), TextEdit { at, removed, inserted });
            app = tidy(&typing.merge(FIELD, &typed, &edit, &app).unwrap_or(typed));
        }
        texts.into_iter().chain([app]).collect()
    }

    #[test]
    fn keys_after_enter_go_into_the_cleared_field() {
        assert_eq!(type_blind("|", "one⏎two⏎", str::to_string), ["one", "two", ""]);
        assert_eq!(type_blind("<|>", "é😀⏎ab⌫c", str::to_string), ["<é😀>", "ac"]);
    }

    #[test]
    fn keys_join_a_text_that_the_app_tidies() {
        assert_eq!(type_blind("<|>", "abc⌫d", str::to_uppercase), ["<ABD>"]);
        let dashed = |text: &str| if text.len() == 2 { format!("{text}-") } else { text.into() };
        assert_eq!(type_blind("|", "1234", dashed), ["12-34"]);
    }

    #[test]
    fn deleting_a_key_that_the_app_refused_deletes_nothing_else() {
        let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect();
        assert_eq!(type_blind("|", "12x⌫3", digits), ["123"]);
        assert_eq!(type_blind("|", "111⌫", |text| text.chars().take(2).collect()), ["11"]);
    }

    #[test]
    fn typing_over_everything_replaces_the_apps_text_too() {
        let edit = TextEdit { at: 0, removed: "old".into(), inserted: "new".into() };
        assert_eq!(Typing::default().merge(FIELD, "new", &edit, "the app's"), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn no_key_is_lost_or_doubled(keys in "[ab😀⏎⌫]{0,24}") {
            let mut expected = vec![String::new()];
            for key in keys.chars() {
                match key {
                    '⏎' => expected.push(String::new()),
                    '⌫' => drop(expected.last_mut().unwrap().pop()),
                    _ => expected.last_mut().unwrap().push(key),
                }
            }
            prop_assert_eq!(type_blind("|", &keys, str::to_string), expected);
        }

        #[test]
        fn no_edit_from_a_tab_can_panic(steps in prop::collection::vec((0..4u32, "[aé]{0,2}", "[aé]{0,2}", "[aé]{0,3}", "[aé]{0,4}"), 0..20)) {
            let mut typing = Typing::default();
            for (at, removed, inserted, typed, current) in steps {
                let edit = TextEdit { at, removed, inserted };
                let merged = typing.merge(FIELD, &typed, &edit, &current);
                prop_assert!(merged.is_none_or(|merged| merged.contains(&edit.inserted)));
            }
        }
    }
}
