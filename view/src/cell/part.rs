//! Cells for a field or a row of another cell's value, and writes that cost by the size of that part.
//!
//! Each such cell holds a copy, to tell when its part changed. A write is made in place, in the
//! stored value and in every copy on the way, and the readers of other parts are not disturbed.

use std::any::Any;
use std::rc::Rc;

use devhost_protocol::value::{Span, Touched};

use super::write::Edit;
use super::{Cell, Formula, Roster, RowIndex, Writer, entry, transaction};
use crate::erased::{Opaque, Same};
use crate::fault::Site;
use crate::graph::{self, Attribute};
use crate::key::Key;

/// Leads from a value to a part of it. `place` is a row's index, and means nothing to a field.
pub(crate) trait Reach {
    fn look<'a>(&self, whole: &'a dyn Any, place: usize) -> Option<&'a dyn Any>;
    fn reach<'a>(&self, whole: &'a mut dyn Any, place: usize) -> Option<&'a mut dyn Any>;
}

/// What must be known of a part's type.
#[derive(Clone, Copy)]
pub(crate) struct Copier {
    pub copy: fn(&dyn Any) -> Opaque,
    pub assign: fn(&mut dyn Any, &dyn Any),
    pub same: Same,
}

pub(crate) enum Way {
    Field,
    /// Through the app's own functions, which may change anything on their way.
    Projection,
    Row {
        order: Cell,
        roster: Cell,
        key: Key,
    },
}

pub(crate) struct Part {
    pub whole: Cell,
    pub way: Way,
    pub reach: Rc<dyn Reach>,
    pub copier: Copier,
}

/// A part, with where it is now.
struct Step {
    part: Rc<Part>,
    place: usize,
}

/// How a write to one part of a value bears on a reader of that value.
enum Bearing {
    None,
    /// It is a cell for that same part.
    Direct,
    /// It is a roster, and only these of its readers are for that row.
    Through(Vec<Cell>),
    Unknown,
}

impl Part {
    pub fn formula(self) -> Formula {
        let (same, part) = (self.copier.same, Rc::new(self));
        let writer = Some(Writer::Part(part.clone()));
        let compute = move || {
            let place = part.place()?;
            let whole = match &part.way {
                Way::Row { roster, .. } => {
                    roster.read();
                    part.whole.peek()?
                }
                Way::Field | Way::Projection => part.whole.read(),
            };
            part.reach.look(whole.any(), place).map(part.copier.copy)
        };
        Formula { compute: Box::new(compute), same, writer }
    }

    pub(super) fn of(attribute: Attribute) -> Option<Rc<Self>> {
        entry(attribute, |entry| match &entry.formula.as_ref()?.writer {
            Some(Writer::Part(part)) => Some(part.clone()),
            _ => None,
        })?
    }

    /// None for a row that has gone.
    pub(super) fn place(&self) -> Option<usize> {
        match &self.way {
            Way::Row { order, key, .. } => RowIndex::place(*order, key),
            Way::Field | Way::Projection => Some(0),
        }
    }

    /// Sets the part, whose cell is `cell`.
    pub(super) fn write(&self, cell: Cell, value: &Opaque, site: Site) {
        let (mut top, mut steps) = (cell, Vec::new());
        while let Some(part) = Self::of(top.attribute) {
            let Some(place) = part.place().filter(|_| part.whole.is_alive()) else {
                return top.report_dropped_write(site);
            };
            top = part.whole;
            steps.insert(0, Step { part, place });
        }
        if (self.copier.same)(&cell.read(), value) {
            return;
        }
        let mut edit = top.edit_part(site);
        let is_stored = !edit.is_copy();
        if let Some(whole) = edit.any() {
            let touched = &mut transaction::take_touched(top.attribute);
            let part = descend(whole, &steps, touched.as_mut());
            transaction::put_touched(top.attribute, touched.take());
            match part {
                Some(part) => (self.copier.assign)(part, value.any()),
                None => cell.report_dropped_write(site),
            }
        }
        edit.finish();
        if is_stored {
            self.announce(top, &steps, value);
        }
    }

    /// Tells the readers of a cell that has just taken `value` at the end of these steps.
    fn announce(&self, cell: Cell, steps: &[Step], value: &Opaque) {
        let Some((whole, (step, deeper))) = cell.peek().zip(steps.split_first()) else { return };
        let (mut spared, mut parts) = (Vec::new(), Vec::new());
        for reader in graph::clean_readers(cell.attribute) {
            match step.bearing(whole.any(), reader) {
                Bearing::None => {}
                Bearing::Direct => parts.push(reader),
                Bearing::Through(rows) => parts.extend(rows.iter().map(|row| row.attribute)),
                Bearing::Unknown => continue,
            }
            spared.push(reader);
        }
        graph::change_sparing(cell.attribute, &spared);
        for part in parts {
            // The written part itself is computed anew, which is how a change is noticed.
            let in_place = !deeper.is_empty() && !graph::is_marked(part);
            let Some(copy) = Cell::unshared(part).filter(|_| in_place) else {
                graph::invalidate(part);
                continue;
            };
            let mut edit = Edit::quiet(copy);
            if let Some(part) = edit.any().and_then(|whole| descend(whole, deeper, None)) {
                (self.copier.assign)(part, value.any());
            }
            edit.finish();
            self.announce(copy, deeper, value);
        }
    }
}

impl Step {
    fn bearing(&self, whole: &dyn Any, reader: Attribute) -> Bearing {
        let Self { part, place } = self;
        let other = Part::of(reader).filter(|other| other.whole == part.whole);
        let look = |part: &Part| part.reach.look(whole, *place);
        match (&part.way, other.as_deref().map(|other| (&other.way, other))) {
            (Way::Row { .. }, None) => {
                let Some(value) = entry(reader, |entry| entry.value.clone()).flatten() else {
                    return Bearing::Unknown;
                };
                if let Some(roster) = value.any().downcast_ref::<Roster>() {
                    return roster.cells_at(*place).map_or(Bearing::Unknown, Bearing::Through);
                }
                match value.any().downcast_ref::<RowIndex>().zip(look(part)) {
                    Some((order, row)) if order.survives(part.whole, *place, row) => Bearing::None,
                    _ => Bearing::Unknown,
                }
            }
            (Way::Field, Some((Way::Field, other))) => {
                let Some((written, read)) = look(part).zip(look(other)) else {
                    return Bearing::Unknown;
                };
                let [outer, ours, theirs] = [whole, written, read].map(Span::of);
                if ours == theirs && written.type_id() == read.type_id() {
                    Bearing::Direct
                } else if outer.contains(ours) && outer.contains(theirs) && !ours.overlaps(theirs) {
                    Bearing::None
                } else {
                    Bearing::Unknown
                }
            }
            _ => Bearing::Unknown,
        }
    }
}

/// The part at the end of the steps, which is noted as touched.
fn descend<'a>(
    mut value: &'a mut dyn Any,
    steps: &[Step],
    mut touched: Option<&mut Touched>,
) -> Option<&'a mut dyn Any> {
    for Step { part, place } in steps {
        let outer = Span::of(value);
        value = part.reach.reach(value, *place)?;
        match (&part.way, &mut touched) {
            (Way::Row { .. }, Some(touched)) => touched.row(outer, *place, Span::of(value)),
            (Way::Field, _) if outer.contains(Span::of(value)) => {}
            // Behind a pointer, there is no telling which of the fields leads to it.
            _ => touched.take().into_iter().for_each(|touched| touched.part(outer)),
        }
    }
    touched.into_iter().for_each(|touched| touched.part(Span::of(value)));
    Some(value)
}
