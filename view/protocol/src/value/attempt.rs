//! Decides what to try next when one position cannot be read.
//!
//! Each field and element is mended where it stands. So damage goes no further than it must, and a
//! list in which every row needs mending still costs by its length.

use super::error::Error;
use super::plan::{NEUTRAL, shape};
use super::reader::{Reader, Subject};

pub(super) struct Attempt<'a> {
    /// What to read next.
    pub reader: Reader<'a>,
    first: Reader<'a>,
    /// Whether another value may take the place of this one.
    replaceable: bool,
    stand_ins_tried: usize,
    guesses_tried: usize,
    /// How many fills there were when the last try began.
    fills_known: usize,
    /// Why the value itself could not be read.
    cause: Option<Error>,
}

impl<'a> Attempt<'a> {
    /// For a value that is read as it is or not at all.
    pub fn whole(reader: Reader<'a>) -> Self {
        Self {
            reader,
            first: reader,
            replaceable: false,
            stand_ins_tried: 0,
            guesses_tried: 0,
            fills_known: reader.plan.fill_count(),
            cause: None,
        }
    }

    /// For a field, whose neighbours cannot be read without it.
    pub fn field(reader: Reader<'a>) -> Self {
        Self { replaceable: true, ..Self::whole(reader) }
    }

    /// Prepares another try, or gives an error if none can do better.
    pub fn mend(&mut self, error: Error) -> Result<(), Error> {
        if !self.first.forgiving {
            return Err(error);
        }
        if self.complete(&error) {
            self.fills_known = self.first.plan.fill_count();
            return Ok(());
        }
        let mut cause = self.cause.take().unwrap_or(error);
        cause.0.missing = None;
        match self.stand_in() {
            Some(reader) => (self.reader, self.cause) = (reader, Some(cause)),
            None if matches!(self.first.subject, Subject::Empty { depth: 0, .. }) => {
                return Err(Error::new(
                    "an added field has no neutral value; give it `#[serde(default = \"..\")]`",
                ));
            }
            None => return Err(cause),
        }
        Ok(())
    }

    /// Adds what the value lacks; false if that cannot help.
    fn complete(&mut self, error: &Error) -> bool {
        let plan = self.first.plan;
        let Some(value) = self.reader.value().filter(|_| self.cause.is_none()) else {
            return false;
        };
        if let Some(field) = error.0.missing {
            self.guesses_tried = 0;
            let lacking = error.0.lacking.clone().unwrap_or_else(|| shape(value));
            return plan.fill(lacking, field) >= self.fills_known;
        }
        self.guesses_tried += 1;
        self.guesses_tried <= NEUTRAL.len() && plan.guess_again()
    }

    /// Another row's value comes last, since it is the only one that may mislead.
    fn stand_in(&mut self) -> Option<Reader<'a>> {
        let first = self.first;
        let empty = Subject::Empty { fill: None, depth: 0 };
        let empty = first.value().map(|_| empty);
        let values = NEUTRAL.iter().chain(first.seed).map(Subject::Value);
        let mut stand_ins =
            first.initial.map(Subject::Value).into_iter().chain(empty).chain(values);
        let subject = stand_ins.nth(self.stand_ins_tried).filter(|_| self.replaceable)?;
        self.stand_ins_tried += 1;
        // To mend a stand-in with more stand-ins would never end for a type that contains itself.
        let forgiving = matches!(subject, Subject::Empty { .. });
        Some(Reader { forgiving, ..first.child(subject) })
    }
}
