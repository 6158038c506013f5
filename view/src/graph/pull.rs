//! Brings attributes up to date, sources first, so that nothing sees a mix of old and new values.
//!
//! No chain of rules is too long for the stack. Checking uses a list of its own. Rules that read
//! rules do nest, so past a depth they are abandoned, and tried again once the deepest has a value.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::{Attribute, Graph, Role, Status, Version, track, with};

const MOST_NESTED_RULES: usize = 128;

/// Why an attribute has no value.
pub(crate) enum Unreadable {
    Removed,
    Cycle,
}

/// Unwinds to the outermost rule, which computes this attribute first.
struct Postponed(Attribute);

/// Makes an attribute current, and a source of whatever is running.
pub(crate) fn read(attribute: Attribute) -> Result<(), Unreadable> {
    // The edge comes first, so that a reader whose source panics still hears when it may recover.
    let (edge, status) = with(|graph| {
        let node = graph.nodes.get_mut(attribute).ok_or(Unreadable::Removed)?;
        let (status, busy) = (node.status, node.busy);
        let edge = graph.reader.filter(|reader| node.readers.insert(*reader));
        let edge = edge.map(|reader| {
            let sources = &mut graph.nodes[reader].sources;
            sources.push((attribute, Version::default()));
            (reader, sources.len() - 1)
        });
        if busy { Err(Unreadable::Cycle) } else { Ok((edge, status)) }
    })?;
    if status != Status::Clean {
        refresh(attribute);
    }
    if let Some((reader, index)) = edge {
        with(|graph| graph.nodes[reader].sources[index].1 = graph.nodes[attribute].version);
    }
    Ok(())
}

/// Makes a rule's value current.
pub(crate) fn refresh(attribute: Attribute) {
    if is_stale(attribute) {
        compute(attribute);
    }
}

/// Attributes that are busy until they are popped or the list is dropped, each with a cursor.
#[derive(Default)]
struct Waiting(Vec<(Attribute, usize)>);

impl Waiting {
    fn push(&mut self, attribute: Attribute) {
        with(|graph| graph.nodes[attribute].busy = true);
        self.0.push((attribute, 0));
    }

    fn pop(&mut self) -> Option<Attribute> {
        let (attribute, _) = self.0.pop()?;
        with(|graph| graph.nodes[attribute].busy = false);
        Some(attribute)
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        while let Some(abandoned) = self.pop() {
            with(|graph| graph.nodes[abandoned].status = Status::Failed);
        }
    }
}

enum Finding {
    Unchanged,
    Changed,
    DependsOn(Attribute),
}

impl Graph {
    /// Goes through the sources in the order in which they were read, since an earlier one may be
    /// the condition under which a later one can be computed at all.
    fn examine(&mut self, attribute: Attribute, cursor: &mut usize) -> Finding {
        let node = &self.nodes[attribute];
        match node.status {
            Status::Clean => return Finding::Unchanged,
            Status::Dirty | Status::Failed => return Finding::Changed,
            Status::Check => {}
        }
        while let Some(&(source, seen)) = node.sources.get(*cursor) {
            match self.nodes.get(source).filter(|found| !found.busy) {
                Some(found) if matches!(found.status, Status::Check | Status::Dirty) => {
                    return Finding::DependsOn(source);
                }
                Some(found) if found.status == Status::Clean && found.version == seen => {
                    *cursor += 1;
                }
                _ => return Finding::Changed,
            }
        }
        self.nodes[attribute].status = Status::Clean;
        Finding::Unchanged
    }
}

/// Whether an attribute must run again. Computes only as many of its sources as it takes to tell.
pub(crate) fn is_stale(attribute: Attribute) -> bool {
    let mut waiting = Waiting::default();
    waiting.push(attribute);
    while let Some((next, cursor)) = waiting.0.last_mut() {
        let next = *next;
        match with(|graph| graph.examine(next, cursor)) {
            Finding::DependsOn(source) => waiting.push(source),
            Finding::Unchanged => drop(waiting.pop()),
            Finding::Changed => {
                waiting.pop();
                if next == attribute {
                    return true;
                }
                match catch_unwind(|| compute(next)) {
                    Ok(()) => {}
                    Err(payload) if payload.is::<Postponed>() => resume_unwind(payload),
                    // The reader meets the panic again as it runs, and is the one to report it.
                    Err(_) => return true,
                }
            }
        }
    }
    false
}

fn compute(attribute: Attribute) {
    match with(|graph| graph.depth) {
        0 => {}
        MOST_NESTED_RULES.. => resume_unwind(Box::new(Postponed(attribute))),
        _ => return run_rule(attribute),
    }
    let mut waiting = Waiting::default();
    let mut next = Some(attribute);
    while let Some(attribute) = next {
        next = match catch_unwind(AssertUnwindSafe(|| run_rule(attribute))) {
            Ok(()) => waiting.pop(),
            Err(payload) => match payload.downcast::<Postponed>() {
                Ok(postponed) => {
                    waiting.push(attribute);
                    Some(postponed.0)
                }
                Err(payload) => resume_unwind(payload),
            },
        };
    }
}

fn run_rule(attribute: Attribute) {
    struct Nested;
    impl Drop for Nested {
        fn drop(&mut self) {
            with(|graph| graph.depth -= 1);
        }
    }
    let rule = with(|graph| {
        graph.depth += 1;
        match graph.nodes[attribute].role {
            Role::Rule(rule) => rule,
            _ => unreachable!("inputs are always clean, and nothing reads an observer"),
        }
    });
    let _nested = Nested;
    let mut running = Waiting::default();
    running.push(attribute);
    let changed = track(attribute, || rule(attribute));
    running.pop();
    if changed {
        with(|graph| graph.nodes[attribute].version = graph.tick());
    }
}
