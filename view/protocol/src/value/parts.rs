//! Gives the parts of a position in the form that a type asks for: items, fields or a variant.
//!
//! It accepts each form that JSON would spell the same. Nothing here is generic.

use super::error::Error;
use super::model::Value;
use super::reader::{Reader, Subject, out_of_range};

/// An empty value this deep is one of a type that contains itself.
const MAX_EMPTY_DEPTH: usize = 12;

/// Keeps a read linear. The host pairs rows with their seeds too, and has no such limit.
const MAX_SEEDS_SEARCHED: usize = 32;

pub(super) type Entry<'a> = (Reader<'a>, Reader<'a>);

type Names = &'static [&'static str];

/// Each byte as a value, for a type that writes bytes and reads a list.
static BYTES: [Value; 256] = {
    let mut bytes = [const { Value::Int(0) }; 256];
    let mut byte = 0;
    while byte < 256 {
        if let Value::Int(int) = &mut bytes[byte] {
            *int = byte as i128;
        }
        byte += 1;
    }
    bytes
};

impl<'a> Reader<'a> {
    fn name(self, name: &'a str) -> Self {
        self.child(Subject::Name(name))
    }

    /// A part, with the same part of the initial value and of the seed row.
    fn part(self, subject: Subject<'a>, find: &dyn Fn(&'a Value) -> Option<&'a Value>) -> Self {
        let within = |whole: Option<&'a Value>| {
            find(whole?.unwrapped()).filter(|part| **part != Value::Skipped)
        };
        Self { initial: within(self.initial), seed: within(self.seed), ..self.child(subject) }
    }

    fn field(self, name: &'a str, subject: Subject<'a>) -> Entry<'a> {
        (self.name(name), self.part(subject, &|whole| whole.field(name)))
    }

    /// An empty value inside this one.
    fn empty(self) -> Result<Subject<'a>, Error> {
        match self.subject {
            Subject::Empty { depth: MAX_EMPTY_DEPTH, .. } => {
                Err(Error::new("it has no empty value"))
            }
            Subject::Empty { fill, depth } => Ok(Subject::Empty { fill, depth: depth + 1 }),
            _ => Ok(Subject::Empty { fill: None, depth: 0 }),
        }
    }

    pub fn bytes(self) -> Result<Vec<u8>, Error> {
        let byte = |item: Self| item.u64()?.try_into().map_err(|_| out_of_range());
        match self.value() {
            Some(Value::Bytes(bytes)) => Ok(bytes.clone()),
            Some(Value::Text(text)) => Ok(text.clone().into_bytes()),
            _ => self.items(None)?.into_iter().map(byte).collect(),
        }
    }

    /// The items of a list, or of a tuple of this length.
    pub fn items(self, length: Option<usize>) -> Result<Vec<Self>, Error> {
        let items: Vec<&Value> = match self.value() {
            None => Vec::new(),
            Some(Value::List(items)) => items.iter().collect(),
            Some(Value::Bytes(bytes)) => bytes.iter().map(|byte| &BYTES[*byte as usize]).collect(),
            _ => return Err(self.mismatch("a list")),
        };
        let Some(length) = length else {
            return Ok(items
                .into_iter()
                .enumerate()
                .map(|(at, item)| self.row(at, item))
                .collect());
        };
        if length != items.len() && !self.forgiving {
            return Err(Error::new(format_args!("expected {length} items, found {}", items.len())));
        }
        let item = |index: usize| {
            let subject = items.get(index).map_or(self.empty(), |item| Ok(Subject::Value(item)))?;
            Ok(self.part(subject, &|whole| list(whole).get(index)).or_initial())
        };
        (0..length).map(item).collect()
    }

    /// An item of a list, with the seed row that it grew from.
    fn row(self, index: usize, item: &'a Value) -> Self {
        let seeds = self.initial.or(self.seed).map_or(&[][..], |whole| list(whole.unwrapped()));
        let own = if self.initial.is_some() { seeds } else { &[] };
        let mut nearby = own.get(index).into_iter().chain(own.iter().take(MAX_SEEDS_SEARCHED));
        let initial = nearby.find(|seed| grew_from(item, seed));
        Self { initial, seed: seeds.first(), ..self.child(Subject::Value(item)) }
    }

    /// The initial value in place of an empty one, where there is one.
    fn or_initial(self) -> Self {
        match (self.subject, self.initial) {
            (Subject::Empty { .. }, Some(initial)) => self.child(Subject::Value(initial)),
            _ => self,
        }
    }

    /// The entries of a map, or of a struct that does not name its fields.
    pub fn entries(self) -> Result<Vec<Entry<'a>>, Error> {
        let mut entries = self.written("a map")?;
        self.add_fills(&mut entries);
        Ok(entries)
    }

    /// The entries of a struct. A struct variant has no name.
    pub fn fields(self, name: &str, fields: Names) -> Result<Vec<Entry<'a>>, Error> {
        let value = match self.value() {
            None => {
                let empty = self.empty()?;
                return Ok(fields.iter().map(|field| self.field(field, empty)).collect());
            }
            Some(Value::List(items)) if items.len() == fields.len() => {
                let named = |(field, item): (&&'a str, _)| self.field(field, Subject::Value(item));
                return Ok(fields.iter().zip(items).map(named).collect());
            }
            Some(value) => value,
        };
        let mut entries = match value {
            Value::Unit if !self.typed() => Vec::new(),
            Value::List(_) => return Err(self.mismatch("a struct")),
            _ => self.written("a struct")?,
        };
        let known = |(key, _): &Entry<'a>| key.str().is_ok_and(|key| fields.contains(&key));
        if let Some((key, _)) = entries.iter().find(|entry| self.typed() && !known(entry)) {
            return Err(serde::de::Error::unknown_field(key.str()?, fields));
        }
        let namesake = matches!(value, Value::Struct(own, _) if own == name || name.is_empty());
        if !namesake && !entries.is_empty() && !entries.iter().any(known) {
            return Err(Error::new(format_args!("it has none of the fields of `{name}`")));
        }
        entries.retain(known);

        // Serde makes a missing option `None` without reporting it. But where an entry goes by an
        // alias, a field that seems to be missing may be that one.
        let aliased = |initial: &Value| {
            entries.iter().any(|(key, _)| key.str().is_ok_and(|key| initial.field(key).is_none()))
        };
        let initial = self.initial.map(Value::unwrapped).filter(|_| !self.typed());
        if let Some(initial) = initial.filter(|initial| !aliased(initial)) {
            for field in fields.iter().filter(|field| value.field(field).is_none()) {
                if let Some(some @ Value::Some(_)) = initial.field(field) {
                    entries.push(self.field(field, Subject::Value(some)));
                }
            }
        }
        self.add_fills(&mut entries);
        Ok(entries)
    }

    fn written(self, expected: &str) -> Result<Vec<Entry<'a>>, Error> {
        let entry = |key: &'a Value, value: &'a Value| {
            let name = if let Value::Text(name) = key { Some(name) } else { None };
            let value = self.part(Subject::Value(value), &|whole| whole.field(name?));
            (Self { is_key: true, ..self.child(Subject::Value(key)) }, value)
        };
        let pair = |pair: &'a Value| match list(pair) {
            [key, value] => Ok(entry(key, value)),
            _ => Err(self.mismatch(expected)),
        };
        match self.value() {
            None => Ok(Vec::new()),
            Some(Value::Struct(_, fields)) => Ok(fields
                .iter()
                .filter(|(_, value)| *value != Value::Skipped)
                .map(|(name, value)| self.field(name, Subject::Value(value)))
                .collect()),
            Some(Value::Map(entries)) => Ok(entries.iter().map(|(k, v)| entry(k, v)).collect()),
            Some(Value::Variant(_, content)) if **content != Value::Unit => {
                Ok(vec![self.variant(&[])?])
            }
            Some(Value::List(pairs)) if self.typed() => pairs.iter().map(pair).collect(),
            _ => Err(self.mismatch(expected)),
        }
    }

    fn add_fills(self, entries: &mut Vec<Entry<'a>>) {
        let Some(value) = self.value() else {
            return;
        };
        for (fill, field) in self.plan.fills_of(value) {
            let (name, empty) = self.field(field, Subject::Empty { fill: Some(fill), depth: 0 });
            // A field that was left out for being empty has not been added.
            let left_out = value.field(field).is_some();
            entries.push((name, if left_out { empty } else { empty.or_initial() }));
        }
    }

    /// A variant's name and content.
    pub fn variant(self, variants: Names) -> Result<Entry<'a>, Error> {
        static UNIT: Value = Value::Unit;
        let (name, content) = match self.value() {
            None => match (self.subject, variants.first()) {
                (Subject::Name(name), _) => (name, Subject::Value(&UNIT)),
                (_, Some(first)) => (*first, self.empty()?),
                _ => return Err(self.mismatch("an enum variant")),
            },
            Some(Value::Variant(name, content)) => (name.as_str(), Subject::Value(content)),
            Some(Value::Text(name)) => (name.as_str(), Subject::Value(&UNIT)),
            _ => match self.written("an enum variant")?.as_slice() {
                [entry] => return Ok(*entry),
                _ => return Err(self.mismatch("an enum variant")),
            },
        };
        let content = self.part(content, &|whole| match whole {
            Value::Variant(own, content) if own == name => Some(content),
            _ => None,
        });
        Ok((self.name(name), content))
    }
}

fn list(value: &Value) -> &[Value] {
    if let Value::List(items) = value { items } else { &[] }
}

/// Whether a row has a seed row's id; with no ids, whether all the fields that both have agree.
fn grew_from(row: &Value, seed: &Value) -> bool {
    let Value::Struct(_, fields) = row else {
        return false;
    };
    if let Some((own, id)) = row.field("id").zip(seed.field("id")) {
        return own == id;
    }
    let mut shared = fields.iter().filter_map(|(name, own)| Some(own == seed.field(name)?));
    shared.next() == Some(true) && shared.all(|equal| equal)
}
