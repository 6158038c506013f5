//! Follows the fields of one struct into and out of the structs nested in it.
//!
//! A field that has lost its place goes to an empty place that has its name or its uses, if each is
//! the only one. It never leaves its row, since lists and maps are not entered.

use devhost_protocol::Value;

use super::edition::{Edition, Record, Shape};
use super::lifted::WITHHELD;

/// How many structs deep a field is followed.
const MAX_DEPTH: usize = 4;

/// For so many edits of types, a new field may be a copy whose original is yet to be deleted.
const MAX_AGE_OF_A_COPY: u32 = 2;

type Fields = Vec<(String, Value)>;

/// Two paths, in the source's names.
pub struct Move {
    pub from: String,
    pub to: String,
    /// Whether the place was there already, and only unused.
    pub guessed: bool,
}

/// A way down through nested structs.
#[derive(Clone, Default)]
struct Path {
    ids: Vec<String>,
    names: Vec<String>,
    /// For a place: the lifted name of each struct on the way, and whether it is optional.
    structs: Vec<(String, bool)>,
    /// The version that brought a stray, or a place that holds a neutral value.
    born: Option<u32>,
    /// For a stray: the name that has its uses.
    heir: Option<String>,
}

impl Path {
    fn then(&self, id: &str, name: &str) -> Self {
        let mut path = self.clone();
        path.ids.push(id.into());
        path.names.push(name.into());
        path
    }

    /// `address.city` answers to `city` and to `address_city`, and better to the second.
    fn likeness(&self, other: &Self) -> usize {
        let inherits = |from: &Self, to: &Self| from.heir.as_ref() == to.names.last();
        let by_name = match self.names.join("_") == other.names.join("_") {
            true => 4,
            false => 2 * usize::from(self.names.last() == other.names.last()),
        };
        by_name + usize::from(inherits(self, other) || inherits(other, self))
    }
}

pub fn apply<'a>(
    today: Edition<'a>,
    record: &Record<'a>,
    fields: &mut Fields,
    may_guess: bool,
    fit: &mut dyn FnMut(&Value, &Shape<'a>) -> Value,
) -> Vec<Move> {
    let mut strays = Vec::new();
    find_strays(today, Some(record), &record.name, fields, &Path::default(), &mut strays);
    if strays.is_empty() {
        return Vec::new();
    }
    for stray in strays.iter_mut().filter(|_| may_guess) {
        stray.heir = stray.names.last().and_then(|it| today.types.heirs.of(it)).map(String::from);
    }
    let mut places = Vec::new();
    find_places(today, record, fields, &Path::default(), &mut places);
    let is_original = |stray: &Path, copy: &Path| {
        stray.born.is_some()
            && stray.born < copy.born
            && get(fields, &stray.ids).is_some_and(|it| !today.is_neutral(it))
    };
    places.retain(|(place, _)| {
        place.born.is_none()
            || (may_guess
                && only_best(strays.iter(), place).is_some_and(|it| is_original(it, place)))
    });

    let mut moves = Vec::new();
    let mut filled: Vec<&Path> = Vec::new();
    for (place, shape) in &places {
        let Some(stray) = only_best(strays.iter(), place) else {
            continue;
        };
        let is_mutual = only_best(places.iter().map(|(path, _)| path), stray)
            .is_some_and(|it| it.ids == place.ids);
        if !is_mutual || filled.iter().any(|above| place.ids.starts_with(&above.ids)) {
            continue;
        }
        let fitted = get(fields, &stray.ids).map(|value| fit(value, shape));
        if let Some(value) = fitted.filter(|value| shape.accepts(today, value)) {
            remove(fields, &stray.ids);
            insert(fields, &place.ids, &place.structs, value);
            filled.push(place);
            moves.push(Move {
                from: stray.names.join("."),
                to: place.names.join("."),
                guessed: place.born.is_some(),
            });
        }
    }
    moves
}

fn only_best<'p>(paths: impl Iterator<Item = &'p Path> + Clone, like: &Path) -> Option<&'p Path> {
    let best = paths.clone().map(|path| path.likeness(like)).max().filter(|best| *best > 0)?;
    let mut found = paths.filter(|path| path.likeness(like) == best);
    found.next().filter(|_| found.next().is_none())
}

/// The struct in a shape, and whether it is optional.
fn nested<'a>(today: Edition<'a>, shape: &Shape<'a>) -> Option<(Record<'a>, bool)> {
    match shape {
        Shape::Struct(record) => Some((record.clone(), false)),
        Shape::Option(ty) => match today.shape(ty) {
            Shape::Struct(record) => Some((record, true)),
            _ => None,
        },
        _ => None,
    }
}

/// `record` is none inside a struct that has itself lost its place.
fn find_strays<'a>(
    today: Edition<'a>,
    record: Option<&Record<'a>>,
    owner: &str,
    fields: &Fields,
    path: &Path,
    found: &mut Vec<Path>,
) {
    for (id, value) in fields.iter().filter(|(id, _)| !id.starts_with(WITHHELD)) {
        let member = record.and_then(|record| Some((record, record.member(id)?)));
        let inside = match value.unwrapped() {
            Value::Struct(name, fields) if path.ids.len() < MAX_DEPTH => Some((name, fields)),
            _ => None,
        };
        if member.is_some() && inside.is_none() {
            continue;
        }
        let path = path.then(id, &today.field_name(owner, id));
        let inner =
            member.and_then(|(record, member)| nested(today, &today.content(record, member)));
        let inner = inner.map(|(record, _)| record);
        if let Some((name, fields)) = inside
            && (member.is_none() || inner.as_ref().is_some_and(|inner| inner.name == *name))
        {
            find_strays(today, inner.as_ref(), name, fields, &path, found);
        }
        found.extend(member.is_none().then(|| Path { born: today.birth(owner, id), ..path }));
    }
}

fn find_places<'a>(
    today: Edition<'a>,
    record: &Record<'a>,
    fields: &[(String, Value)],
    path: &Path,
    found: &mut Vec<(Path, Shape<'a>)>,
) {
    for member in record.stored() {
        let shape = today.content(record, member);
        let inner = nested(today, &shape).filter(|(inner, _)| {
            let again = inner.name == record.name
                || path.structs.iter().any(|(name, _)| *name == inner.name);
            path.ids.len() < MAX_DEPTH && !again
        });
        let mut path = path.then(&member.id, &member.name);
        let unused = fields.iter().any(|(id, value)| *id == member.id && today.is_neutral(value));
        let born = today
            .birth(&record.name, &member.id)
            .filter(|born| born + MAX_AGE_OF_A_COPY >= today.version);
        if unused && inner.is_none() && born.is_some() {
            found.push((Path { born, ..path }, shape));
            continue;
        }
        let inside: &[_] =
            match fields.iter().find(|(id, _)| *id == member.id).map(|it| it.1.unwrapped()) {
                None => {
                    found.push((path.clone(), shape));
                    &[]
                }
                Some(Value::Struct(name, fields))
                    if inner.as_ref().is_some_and(|it| it.0.name == *name) =>
                {
                    fields
                }
                Some(_) => continue,
            };
        if let Some((inner, optional)) = inner {
            path.structs.push((inner.name.clone(), optional));
            find_places(today, &inner, inside, &path, found);
        }
    }
}

fn get<'v>(fields: &'v Fields, ids: &[String]) -> Option<&'v Value> {
    let first = &fields.iter().find(|(id, _)| *id == ids[0])?.1;
    ids[1..].iter().try_fold(first, |value, id| value.unwrapped().field(id))
}

fn inside(value: &mut Value) -> Option<&mut Fields> {
    match value {
        Value::Some(inner) => inside(inner),
        Value::Struct(_, fields) => Some(fields),
        _ => None,
    }
}

/// Removes a field, and each struct that this leaves empty.
fn remove(fields: &mut Fields, ids: &[String]) {
    fields.retain_mut(|(id, value)| {
        *id != ids[0]
            || (ids.len() > 1
                && inside(value).is_some_and(|inner| {
                    remove(inner, &ids[1..]);
                    !inner.is_empty()
                }))
    });
}

fn insert(fields: &mut Fields, ids: &[String], structs: &[(String, bool)], value: Value) {
    let Some(((name, optional), structs)) = structs.split_first() else {
        fields.retain(|(id, _)| *id != ids[0]);
        return fields.push((ids[0].clone(), value));
    };
    let index = fields.iter().position(|(id, _)| *id == ids[0]).unwrap_or_else(|| {
        let empty = Value::Struct(name.clone(), Vec::new());
        fields.push((ids[0].clone(), if *optional { Value::Some(Box::new(empty)) } else { empty }));
        fields.len() - 1
    });
    if let Some(inner) = inside(&mut fields[index].1) {
        insert(inner, &ids[1..], structs, value);
    }
}
