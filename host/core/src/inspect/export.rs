//! The file that `state export` writes and `state import` reads.

use std::collections::HashSet;

use anyhow::{Result, anyhow, bail, ensure};
use devhost_protocol::ViewId;
use serde::{Deserialize, Serialize};

use crate::ledger::{Ledger, ViewRecord};

const FORMAT: u32 = 1;

/// Far above the library's own limit on nested views.
const MAX_VIEW_DEPTH: usize = 10_000;

/// Each level of a value takes up to three of JSON.
const MAX_NESTING: usize = 3 * devhost_protocol::value::MAX_DEPTH + 16;

/// Ids stay below 2^53, so that the page can hold them.
const MAX_ID: u64 = 1 << 48;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    devhost_state: u32,
    views: Vec<ViewRecord>,
}

/// A secret is left out: it keeps its mark, and has no value.
pub fn export(ledger: &Ledger) -> String {
    let mut ledger = ledger.clone();
    ledger.for_each_stored(|stored| {
        if stored.secret {
            (stored.value, stored.initial, stored.past, stored.recipe) = (None, None, None, 0);
            stored.initialiser.clear();
        }
    });
    let mut views: Vec<ViewRecord> =
        ledger.subtree(ViewId::APP).iter().map(|view| ViewRecord::clone(view)).collect();
    let slots = views.iter_mut().flat_map(|view| view.slots.iter_mut().chain(&mut view.parked));
    slots.filter(|slot| slot.is_secret()).for_each(|slot| slot.declaration.initialiser.clear());
    serde_json::to_string_pretty(&Document { devhost_state: FORMAT, views })
        .expect("records always encode")
        + "\n"
}

pub fn import(text: &str) -> Result<Ledger> {
    #[derive(Deserialize)]
    struct Header {
        devhost_state: Option<u32>,
    }
    let text = text.trim_start_matches('\u{FEFF}');
    let not_ours = "it is not a file that `devhost state export` wrote";
    ensure!(!text.trim().is_empty(), "the file is empty");
    serde_json::from_str::<serde::de::IgnoredAny>(text)
        .map_err(|error| anyhow!("it is not valid JSON: {error}"))?;
    ensure!(nesting(text) <= MAX_NESTING, "it nests more than {MAX_NESTING} levels deep");
    match serde_json::from_str::<Header>(text).ok().and_then(|header| header.devhost_state) {
        Some(FORMAT) => {}
        Some(format) => bail!("it has format {format}, and this devhost reads format {FORMAT}"),
        None => bail!("{not_ours}: it has no `devhost_state` that is a whole number"),
    }
    let document: Document = devhost_protocol::decode(text.as_bytes())
        .map_err(|error| anyhow!("{not_ours}: {error}"))?;

    let mut ledger = Ledger::default();
    let mut seen = HashSet::from([ViewId::APP]);
    for view in document.views {
        let name = format!("view {} (`{}`)", view.id.0, view.name);
        ensure!(
            seen.contains(&view.parent),
            "{name} does not come after its parent, view {}",
            view.parent.0
        );
        ensure!(
            view.id.0 < MAX_ID && seen.insert(view.id),
            "{name} has an id that is taken or too large"
        );
        ensure!(
            view.slots.iter().enumerate().all(|(index, slot)| slot.ordinal == index),
            "the slots of {name} are out of order"
        );
        ensure!(
            ledger.ancestry(view.parent).nth(MAX_VIEW_DEPTH).is_none(),
            "views nest more than {MAX_VIEW_DEPTH} deep"
        );
        ledger.put(view.into());
    }
    Ok(ledger)
}

/// How deeply valid JSON nests, found without recursion.
fn nesting(json: &str) -> usize {
    let (mut depth, mut deepest, mut quoted) = (0, 0, false);
    let mut bytes = json.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'"' => quoted = !quoted,
            b'[' | b'{' if !quoted => depth += 1,
            b']' | b'}' if !quoted => depth -= 1,
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}
