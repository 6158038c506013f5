//! Reads the keys of a shortcut, and gives them the one spelling that the page compares.

use std::panic::Location;

use super::text_layer;
use crate::{AnyView, fault};

const MODIFIERS: [&str; 4] = ["mod", "ctrl", "alt", "shift"];

/// As `KeyboardEvent.key` names them.
const NAMED_KEYS: &str = "enter escape space tab backspace delete home end pageup pagedown arrowup \
                          arrowdown arrowleft arrowright f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12";

pub(crate) fn spell(keys: &str) -> Option<String> {
    let keys = keys.to_lowercase().replace(' ', "");
    // The key may itself be a plus.
    let last = keys.char_indices().last()?.0;
    let (held, key) =
        keys[..last].rfind('+').map_or(("", &*keys), |at| (&keys[..at], &keys[at + 1..]));
    let usual = |name| match name {
        "cmd" | "command" | "meta" => "mod",
        "control" => "ctrl",
        "option" => "alt",
        "return" => "enter",
        "esc" => "escape",
        "up" => "arrowup",
        "down" => "arrowdown",
        "left" => "arrowleft",
        "right" => "arrowright",
        other => other,
    };
    let (held, key): (Vec<_>, _) = (held.split_terminator('+').map(usual).collect(), usual(key));
    let is_key = key.chars().count() == 1 || NAMED_KEYS.split(' ').any(|known| known == key);
    let ordered = MODIFIERS.into_iter().filter(|name| held.contains(name));
    (is_key && held.iter().all(|name| MODIFIERS.contains(name)))
        .then(|| ordered.chain([key]).collect::<Vec<_>>().join("+"))
}

#[track_caller]
pub(super) fn apply(view: AnyView, keys: &str) -> AnyView {
    let spelt = spell(keys).unwrap_or_else(|| {
        let message = format!(
            "{keys:?} is not a shortcut; write one key after any of `mod+`, `ctrl+`, `alt+` and \
             `shift+`, as in \"mod+s\" or \"escape\""
        );
        fault::warn(message, "applying a modifier", Location::caller());
        String::new()
    });
    text_layer(view, "shortcut", &spelt)
}
