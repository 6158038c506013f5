//! Gives each wrapped literal its value: the compiled one, unless the host has overridden it.
//!
//! A literal is an input of the graph, so a change reruns just the bodies that used it. Nothing here
//! knows which literals are safe to change; `devhost-literals` decides that.

use std::any::Any;
use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::{Rc, Weak};

use devhost_protocol::{Literal, Literals};
use rustc_hash::FxHashMap;

use crate::graph::{self, Attribute, Role};
use crate::modifiers::assign_constant;

/// The rules by which the macros wrapped literals; nothing if they wrap none.
const RULES: Option<u32> = devhost_view_macros::__literal_rules!();

/// The overrides of one session.
#[derive(Default)]
pub(crate) struct Overrides {
    values: FxHashMap<u64, Literal>,
    inputs: FxHashMap<u64, Attribute>,
    /// Each text that has stood in for a `&'static str`, and so had to be leaked.
    leaked: HashSet<&'static str>,
    /// Whether an override has failed to apply since this was last cleared.
    pub needs_build: bool,
}

thread_local! {
    static CURRENT: RefCell<Weak<RefCell<Overrides>>> = const { RefCell::new(Weak::new()) };
}

/// Makes these the overrides that literals on this thread see.
pub(crate) fn activate(overrides: &Rc<RefCell<Overrides>>) {
    CURRENT.set(Rc::downgrade(overrides));
}

/// Whether the macros wrapped the literals that the host takes them to have wrapped.
pub(crate) fn check_rules(literals: &Literals) -> Result<(), String> {
    match RULES {
        _ if literals.overrides.is_empty() => Ok(()),
        // Each version of the rules since the second finds all that the one before it did.
        Some(rules) if (2..=rules).contains(&literals.rules) => Ok(()),
        Some(_) => Err("the app's view library is from another version of devhost".into()),
        None => Err("the build has no debug assertions, so its literals are fixed".into()),
    }
}

impl Overrides {
    pub fn has(&self, site: u64) -> bool {
        self.values.contains_key(&site)
    }

    pub fn replace(&mut self, literals: Literals) {
        let new = literals.overrides.into_iter().map(|literal| (literal.site, literal.value));
        let old = std::mem::replace(&mut self.values, new.collect());
        for site in old.keys().chain(self.values.keys()) {
            if let Some(input) = self.inputs.get(site)
                && old.get(site) != self.values.get(site)
            {
                graph::change(*input);
            }
        }
    }

    fn apply(&mut self, site: u64, value: &mut dyn Any) {
        let input = *self.inputs.entry(site).or_insert_with(|| graph::add(Role::Input));
        // It cannot fail: an input is never part of a cycle, and this one lives as long as `self`.
        let _ = graph::read(input);
        if let Some(literal) = self.values.get(&site) {
            self.needs_build |= assign(literal, value, &mut self.leaked).is_none();
        }
    }
}

impl Drop for Overrides {
    fn drop(&mut self) {
        self.inputs.values().copied().for_each(graph::remove);
    }
}

/// Gives nothing, and leaves the value alone, if the result would not be that of a build.
fn assign(
    literal: &Literal,
    value: &mut dyn Any,
    leaked: &mut HashSet<&'static str>,
) -> Option<()> {
    match literal {
        Literal::Text(text) => {
            let known = leaked.get(text.as_str()).copied();
            let text = known.unwrap_or_else(|| text.clone().leak());
            leaked.insert(text);
            *value.downcast_mut::<&str>()? = text;
        }
        Literal::Format { compiled, now } => {
            let text = value.downcast_mut::<String>()?;
            *text = reword(text, compiled, now)?;
        }
        Literal::Integer(number) if value.is::<u8>() => {
            *value.downcast_mut()? = u8::try_from(*number).ok()?;
        }
        Literal::Integer(number) if value.is::<u32>() => {
            *value.downcast_mut()? = u32::try_from(*number).ok()?;
        }
        Literal::Integer(number) => *value.downcast_mut::<i32>()? = *number,
        Literal::Float(digits) => *value.downcast_mut::<f64>()? = digits.parse().ok()?,
        Literal::Constant(name) => assign_constant(value, name)?,
        Literal::Flag(flag) => *value.downcast_mut::<bool>()? = *flag,
    }
    Some(())
}

/// Swaps the fixed words in a formatted text, if there is only one place that each can have had.
fn reword(text: &str, compiled: &[String], now: &[String]) -> Option<String> {
    let ([first, between @ .., last], [new_first, new_between @ .., new_last]) = (compiled, now)
    else {
        return (compiled == [text]).then(|| now.concat());
    };
    let text = text.strip_prefix(first.as_str())?.strip_suffix(last.as_str())?;
    let mut latest = vec![0; between.len()];
    let mut end = text.len();
    for (start, words) in latest.iter_mut().zip(between).rev() {
        end = text[..end].rfind(words.as_str())?;
        *start = end;
    }
    let mut reworded = new_first.clone();
    let (mut searched, mut copied) = (0, 0);
    for ((words, new_words), latest) in between.iter().zip(new_between).zip(latest) {
        let earliest = searched + text[searched..].find(words.as_str())?;
        searched = earliest + words.len();
        if words != new_words {
            if earliest != latest {
                return None;
            }
            reworded.extend([&text[copied..earliest], new_words]);
            copied = searched;
        }
    }
    reworded.extend([&text[copied..], new_last]);
    Some(reworded)
}

/// The value of the string literal at a site.
#[doc(hidden)]
pub fn __text(site: u64, compiled: &'static str) -> &'static str {
    __literal(site, compiled)
}

/// The value of the number, flag, constant or `format!` at a site.
#[doc(hidden)]
pub fn __literal<T: 'static>(site: u64, mut compiled: T) -> T {
    look_up(site, &mut compiled);
    compiled
}

fn look_up(site: u64, value: &mut dyn Any) {
    if let Some(overrides) = CURRENT.with_borrow(Weak::upgrade) {
        overrides.borrow_mut().apply(site, value);
    }
}
