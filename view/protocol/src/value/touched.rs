//! Says which parts of a value were written to, so that serialising it can skip the rest.
//!
//! Parts are known by where they lie in memory, since serde may give them any name and shape. Only
//! what is proved to be apart from every write is skipped; in doubt, a part is serialised whole.

use super::model::Value;

/// With more writes than this, looking each part up would cost more than it saves.
const MOST_WRITES: usize = 64;

/// The names of the structs that stand for what was skipped. No Rust type has such a name.
pub(super) const UNTOUCHED: &str = "\0untouched";
/// Its fields are the touched rows of a list, named by their indexes.
pub(super) const SOME_ROWS: &str = "\0rows";

/// The bytes that a Rust value takes up itself, without what it points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// Where this value is.
    pub fn of(value: &dyn std::any::Any) -> Self {
        Self::at(std::ptr::from_ref(value).cast(), size_of_val(value))
    }

    pub(super) fn at(start: *const (), size: usize) -> Self {
        Self { start: start.addr(), end: start.addr() + size }
    }

    /// Whether the other lies inside. What has no size lies nowhere.
    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.start < other.end && other.end <= self.end
    }

    /// Whether they share a byte.
    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }
}

/// The writes to one value since it was last serialised.
#[derive(Debug, Default)]
pub struct Touched {
    parts: Vec<Span>,
    rows: Vec<Row>,
}

#[derive(Debug, PartialEq)]
struct Row {
    list: Span,
    index: usize,
    row: Span,
}

impl Touched {
    /// Anything in this part may have changed, and anything that it points to.
    pub fn part(&mut self, part: Span) {
        if !self.is_everything() && !self.parts.contains(&part) {
            self.parts.push(part);
        }
    }

    /// The way to a written part leads through this row of a `Vec`.
    pub fn row(&mut self, list: Span, index: usize, row: Span) {
        let row = Row { list, index, row };
        if !self.is_everything() && !self.rows.contains(&row) {
            self.rows.push(row);
        }
    }

    fn is_everything(&self) -> bool {
        self.parts.len().max(self.rows.len()) > MOST_WRITES
    }
}

/// What a writer knows of the part that it is about to write.
#[derive(Clone, Copy)]
pub(super) enum Focus<'a> {
    /// Nothing, so all of it is written.
    Whole,
    /// It lies here, and only some of it was touched.
    Within(&'a Touched, Span),
    /// It is the `Vec` that lies here, and only some of its rows were touched.
    Rows(&'a Touched, Span),
}

impl<'a> Focus<'a> {
    pub fn top(touched: &'a Touched, span: Span) -> Self {
        if touched.is_everything() { Self::Whole } else { Self::Within(touched, span) }
    }

    /// The focus for a field; none if the field is untouched.
    pub fn on(self, field: Span, type_name: &str) -> Option<Self> {
        // A field from elsewhere is behind a pointer, or was made just now by `serialize_with`.
        let touched = match self {
            Self::Within(touched, outer) if outer.contains(field) => touched,
            _ => return Some(Self::Whole),
        };
        let lists = || touched.rows.iter().map(|row| row.list);
        if touched.parts.iter().any(|part| part.contains(field)) {
            Some(Self::Whole)
        } else if lists().any(|list| list == field) && is_vec(type_name) {
            Some(Self::Rows(touched, field))
        } else {
            let mut written = touched.parts.iter().copied().chain(lists());
            written.any(|span| span.overlaps(field)).then_some(Self::Within(touched, field))
        }
    }

    /// The first touched row from this index on, with its focus.
    pub fn next_row(self, from: usize) -> Option<(usize, Self)> {
        let Self::Rows(touched, list) = self else {
            return Some((from, Self::Whole));
        };
        let rows = touched.rows.iter().filter(|row| row.list == list && row.index >= from);
        let Row { index, row, .. } = rows.min_by_key(|row| row.index)?;
        Some((*index, Self::Within(touched, *row).on(*row, "").unwrap_or(Self::Whole)))
    }
}

/// A wrapper lies where its list does, and may write the rows in another order.
fn is_vec(type_name: &str) -> bool {
    type_name.starts_with(std::any::type_name::<Vec<()>>().trim_end_matches("()>"))
}

pub(super) fn untouched() -> Value {
    Value::Struct(UNTOUCHED.into(), Vec::new())
}
