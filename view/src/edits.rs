//! Knows the patches that are loaded: which bodies they replace, and where compiled code stands now.
//!
//! Code is told from its other versions by the address of its constants and by [`PATCH_MARGIN`],
//! since each version keeps the user's own file names and lines.

use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{PoisonError, RwLock};

use devhost_protocol::{Edits, Moves, PATCH_MARGIN, view_key};

/// A view's record, and its body as a function pointer.
pub(crate) type Body = (&'static str, &'static dyn Any);

struct Places {
    /// The addresses that each patch takes.
    patches: Vec<(Range<usize>, u32)>,
    moves: Vec<Moves>,
}

// Any thread may panic, and needs its line.
static PLACES: RwLock<Places> = RwLock::new(Places { patches: Vec::new(), moves: Vec::new() });

#[derive(Default)]
struct Bodies {
    offered: HashMap<(&'static str, u32), Body>,
    chosen: HashMap<String, Body>,
    /// By the address of the whole build's record.
    found: HashMap<*const u8, Option<Body>>,
}

thread_local! {
    static BODIES: RefCell<Bodies> = RefCell::default();
}

/// A patch calls it once it is loaded, with the addresses that it takes.
#[doc(hidden)]
pub fn __patch_loaded(patch: u32, addresses: Range<usize>) {
    PLACES.write().unwrap_or_else(PoisonError::into_inner).patches.push((addresses, patch));
}

/// A patch calls it for each view whose body it can replace.
#[doc(hidden)]
pub fn __offer_body(patch: u32, view: &'static str, body: (&'static str, &'static dyn Any)) {
    BODIES.with_borrow_mut(|bodies| bodies.offered.insert((view, patch), body));
}

/// Gives the files whose code has moved since the last call.
pub(crate) fn apply(edits: Edits) -> Result<Vec<String>, String> {
    BODIES.with_borrow_mut(|bodies| {
        let choose = |(view, patch): (String, u32)| {
            let offered = bodies.offered.iter().find(|(key, _)| **key == (&view, patch));
            Some((view.clone(), *offered?.1))
        };
        let chosen: Option<_> = edits.bodies.into_iter().map(choose).collect();
        bodies.chosen = chosen.ok_or("a patch lacks one of its views")?;
        bodies.found.clear();
        Ok::<(), String>(())
    })?;
    let mut places = PLACES.write().unwrap_or_else(PoisonError::into_inner);
    let (old, new) = (std::mem::replace(&mut places.moves, edits.moves), &places.moves);
    let changed = old.iter().filter(|moves| !new.contains(moves));
    let changed = changed.chain(new.iter().filter(|moves| !old.contains(moves)));
    Ok(changed.map(|moves| moves.file.clone()).collect())
}

/// What takes the place of the view that has this record.
pub(crate) fn replacement(record: &'static str) -> Option<Body> {
    BODIES.with_borrow_mut(|Bodies { chosen, found, .. }| {
        if chosen.is_empty() {
            return None;
        }
        *found.entry(record.as_ptr()).or_insert_with(|| {
            let heading: Vec<&str> = record.lines().next()?.split('\t').collect();
            let [_, line, column, name, file] = heading[..] else { return None };
            let key = view_key(file, line.parse().ok()?, name.trim_start_matches("r#"));
            let is_built = patch_of(record, column.parse().ok()?) == 0;
            chosen.get(&key).copied().filter(|_| is_built)
        })
    })
}

pub(crate) fn has_patches() -> bool {
    !PLACES.read().unwrap_or_else(PoisonError::into_inner).patches.is_empty()
}

/// The patch from whose text a constant at this column was compiled; 0 for the whole build.
pub(crate) fn patch_of<T: ?Sized>(constant: &T, column: u32) -> u32 {
    if column <= PATCH_MARGIN {
        return 0;
    }
    let address = std::ptr::from_ref(constant).addr();
    let places = PLACES.read().unwrap_or_else(PoisonError::into_inner);
    let holder = places.patches.iter().rfind(|(addresses, _)| addresses.contains(&address));
    holder.map_or(0, |(_, patch)| *patch)
}

/// The line and column on disk of a place that `#[track_caller]` gave.
pub(crate) fn site_now(site: &std::panic::Location<'_>) -> (u32, u32) {
    let place = (site.line(), site.column());
    moved(patch_of(site, place.1), site.file(), |moves| moves.sites.apply(place)).unwrap_or(place)
}

/// The same for a place that a macro gave.
pub(crate) fn token_now(patch: u32, file: &str, place: (u32, u32)) -> (u32, u32) {
    moved(patch, file, |moves| moves.tokens.apply(place)).unwrap_or(place)
}

fn moved<R>(patch: u32, file: &str, follow: impl FnOnce(&Moves) -> R) -> Option<R> {
    let places = PLACES.read().unwrap_or_else(PoisonError::into_inner);
    places.moves.iter().find(|moves| moves.patch == patch && moves.file == file).map(follow)
}
