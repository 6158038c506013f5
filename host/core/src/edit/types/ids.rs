//! Spells the variants in a row's id as today's types do.
//!
//! An id does not say which enum it is of. Where several have a variant of one name, and the edit
//! treated them differently, it has a reading for each.

use devhost_protocol::Value;

use super::history::{Stamp, Types};
use super::lifted;
use super::outline::{Form, Outline, Tagging};

pub struct Readings {
    /// At least one.
    pub ids: Vec<Value>,
    /// The variant whose successor was guessed.
    pub guessed: Option<String>,
}

struct Reader<'a> {
    types: &'a Types,
    version: u32,
    /// Which reading to make, and how many there are as far as is known.
    nth: usize,
    count: usize,
    guessed: Option<String>,
}

impl Types {
    /// None if an id that was written under a stamp is written the same today.
    pub fn read_id(&self, id: &Value, stamp: Option<Stamp>) -> Option<Readings> {
        let version = self.version_of(stamp).filter(|version| *version != self.version)?;
        let mut reader = Reader { types: self, version, nth: 0, count: 1, guessed: None };
        let mut ids = Vec::new();
        while reader.nth < reader.count {
            ids.push(reader.part(id));
            reader.nth += 1;
        }
        let is_news = reader.guessed.is_some() || ids.iter().any(|other| other != id);
        is_news.then_some(Readings { ids, guessed: reader.guessed })
    }
}

impl Reader<'_> {
    fn part(&mut self, id: &Value) -> Value {
        let mut id = lifted::map_parts(id, &mut |part| self.part(part));
        match &mut id {
            Value::Variant(name, _) => self.rename(name, |_| true),
            Value::Struct(owner, fields) => {
                if let Some((key, Value::Text(name))) = fields.first_mut() {
                    let form = Form::Enum(Tagging::Internal { tag: key.clone() });
                    self.rename(name, |it| it.written == *owner && it.form == form);
                }
            }
            _ => {}
        }
        id
    }

    fn rename(&mut self, name: &mut String, is_its_enum: impl Fn(&Outline) -> bool) {
        let mut names = Vec::new();
        for history in self.types.histories.values() {
            let then = history.at(self.version);
            let then = then.filter(|it| matches!(it.form, Form::Enum(_)) && is_its_enum(it));
            let Some(was) = then.and_then(|it| it.members.iter().find(|it| it.written == *name))
            else {
                continue;
            };
            let today = &history.latest().members;
            let successor = today.iter().find(|it| it.id == was.id);
            let doubt = successor.and_then(|it| it.doubt);
            if doubt.is_some_and(|doubt| doubt.guessed && doubt.version > self.version) {
                self.guessed = Some(was.name.clone());
            }
            names.push(match successor {
                Some(successor) => successor.written.clone(),
                // The row of a removed variant is not that of the one which took its name.
                None if today.iter().any(|it| it.written == *name) => format!("{name} (removed)"),
                None => name.clone(),
            });
        }
        names.sort();
        names.dedup();
        self.count = self.count.max(names.len());
        if let Some(today) = names.get(self.nth).or(names.last()) {
            name.clone_from(today);
        }
    }
}
