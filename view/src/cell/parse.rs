//! Reads a serialised value as a cell's type, which need not be known to be `Deserialize`.
//!
//! The slot that the cell is a part of can read its whole value. So the new part is put into that,
//! and taken out again once it has a type.

use devhost_protocol::Value;
use devhost_protocol::value::Source;

use super::{Cell, Part, Slot};
use crate::erased::Opaque;

/// How many parts of a value that equal the cell's are tried as its place.
const MOST_PLACES: usize = 256;

impl Cell {
    /// `now` is the cell's own value, and `fits` checks a result. Gives nothing if `wanted` is not
    /// of the cell's type, or if the cell is not stored.
    pub(crate) fn parse(
        self,
        now: &Value,
        wanted: &Value,
        fits: &dyn Fn(&Opaque) -> bool,
    ) -> Option<Opaque> {
        let (mut top, mut parts) = (self, Vec::new());
        while let Some(part) = Part::of(top.attribute) {
            top = part.whole;
            parts.push(part);
        }
        let slot = Slot::of(top.attribute)?;
        let with_wanted = |mut nth| {
            let mut whole = slot.committed.borrow().clone();
            *find(&mut whole, now, &mut nth)? = wanted.clone();
            Some(whole)
        };
        (0..MOST_PLACES).map_while(with_wanted).find_map(|whole| {
            let (whole, _) = slot.read(&whole, Source::Typed).ok()?;
            let take_out = |outer: Opaque, part: &std::rc::Rc<Part>| {
                part.reach.look(outer.any(), part.place()?).map(part.copier.copy)
            };
            parts.iter().rev().try_fold(whole, take_out).filter(fits)
        })
    }
}

/// The part that equals `sought`, once `skip` others that do have been passed.
fn find<'a>(value: &'a mut Value, sought: &Value, skip: &mut usize) -> Option<&'a mut Value> {
    if value == sought {
        let is_it = *skip == 0;
        *skip = skip.saturating_sub(1);
        return is_it.then_some(value);
    }
    match value {
        Value::Some(inner) | Value::Variant(_, inner) => find(inner, sought, skip),
        Value::List(items) => items.iter_mut().find_map(|item| find(item, sought, skip)),
        Value::Struct(_, fields) => {
            fields.iter_mut().find_map(|field| find(&mut field.1, sought, skip))
        }
        _ => None,
    }
}
