//! The state for the panel that folds it: the start of each value, and the parts that are open.
//!
//! It costs by what is shown, so a key in a long list stays cheap. Only a search reads everything.

use anyhow::{Context, Result, anyhow, ensure};
use devhost_protocol::{Value, ViewId};

use super::address::Addresses;
use super::state::views;
use crate::api::{Branch, Open, Part, Reply};
use crate::ledger::Ledger;
use crate::values::{MASK, abridged, part, to_json};

const SHOWN_BYTES: usize = 400;

pub fn outline(ledger: &Ledger, search: &str, open: &[Open]) -> Reply {
    let words: Vec<String> = search.split_whitespace().map(str::to_lowercase).collect();
    let matches = |path: &str, value: &Value| {
        words.is_empty() || {
            let text = format!("{path}\n{}", to_json(value)).to_lowercase();
            words.iter().all(|word| text.contains(word))
        }
    };
    let mut found = Vec::new();
    let views = views(ledger, |address, value| {
        let (text, cut) = abridged(value, SHOWN_BYTES);
        if cut && !words.is_empty() && matches(&address.path, value) {
            found.push(address.path.clone());
        }
        (text, cut)
    });

    let addresses = Addresses(if open.is_empty() {
        Vec::new()
    } else {
        Addresses::under(ledger, ViewId::APP).0
    });
    let branch = |Open { path, count }: &Open| {
        let whole = value_at(&addresses, path).ok()?;
        let all = || part::parts(whole).map(|(step, value)| (format!("{path}{step}"), step, value));
        // A search narrows a list, and leaves the fields of a row that it found together.
        let narrow = !words.is_empty() && !matches!(whole, Value::Struct(..));
        let mut wanted = all().filter(|(path, _, value)| !narrow || matches(path, value));
        let parts: Vec<Part> = (wanted.by_ref().take(*count as usize))
            .map(|(path, step, value)| {
                let (text, cut) = abridged(value, SHOWN_BYTES);
                let name = step.to_string().trim_start_matches('.').into();
                Part { path, name, text, cut, parts: part::part_count(value) as u32 }
            })
            .collect();
        let more = if narrow { wanted.count() } else { part::part_count(whole) - parts.len() };
        Some(Branch { path: path.clone(), parts, more: more as u32 })
    };
    Reply::Outline { views, found, branches: open.iter().filter_map(branch).collect() }
}

/// All the JSON text of a value, or of a part of one.
pub fn text_at(ledger: &Ledger, path: &str) -> Result<String> {
    let addresses = Addresses::under(ledger, ViewId::APP);
    match addresses.locate(path)? {
        (address, "") if address.slot().is_secret() => Ok(MASK.into()),
        _ => value_at(&addresses, path).map(to_json),
    }
}

fn value_at<'a>(addresses: &'a Addresses, path: &str) -> Result<&'a Value> {
    let (address, rest) = addresses.locate(path)?;
    let name = &address.path;
    ensure!(!address.slot().is_secret(), "`{name}` is a secret, so its parts are masked");
    let whole = address.slot().value().with_context(|| format!("`{name}` is transient"))?;
    let found = part::steps(rest).and_then(|steps| part::find(whole, &steps));
    Ok(found.map_err(|reason| anyhow!("`{name}` cannot be read there: {reason}"))?.0)
}
