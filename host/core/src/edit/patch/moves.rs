//! Works out where compiled code stands on disk.

use devhost_literals::{Difference, Place};
use devhost_protocol::{Moves, Shifts};

use super::version::Version;

/// A token's place as rustc saw it and as it is on disk; for a macro, and for `#[track_caller]`.
pub type Move = [[Place; 2]; 2];

/// `compiled` leads from the places in the old version to those that rustc saw.
pub fn placed(
    [old, new]: [&Version; 2],
    compiled: &Shifts,
    part: &Difference,
) -> impl Iterator<Item = Move> {
    let is_wide = old.has_wide_characters() || new.has_wide_characters();
    let widen = move |version: &Version, written: Place, (line, column): Place| match is_wide {
        true => (line, column.saturating_add_signed(version.extra_width(written))),
        false => (line, column),
    };
    part.places.iter().map(move |&(was, is)| {
        let seen = compiled.apply(was);
        [[seen, is], [widen(old, was, seen), widen(new, is, is)]]
    })
}

/// Gives none if nothing has moved.
pub fn moves_of(patch: u32, file: &str, mut places: Vec<Move>) -> Option<Moves> {
    places.sort_by_key(|[[seen, _], _]| *seen);
    let [mut tokens, mut sites] = <[Shifts; 2]>::default();
    for [token, site] in places {
        tokens.push(token[0], token[1]);
        sites.push(site[0], site[1]);
    }
    (!(tokens.is_empty() && sites.is_empty())).then(|| Moves {
        patch,
        file: file.into(),
        tokens,
        sites,
    })
}
