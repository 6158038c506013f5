//! The types as they stood in one version: what a name stands for, and what a lifted name meant.

use devhost_protocol::Value;

use super::history::{History, Stamp, Types};
use super::lifted::{self, STRAY, WITHHELD};
use super::outline::{Content, Form, Mark, Member, Outline};
use super::ty::{INTEGERS, Named, STANDARD, Ty};
use crate::values::is_empty;

/// Aliases that go deeper than this name each other, as `type Date = other::Date` seems to.
const MAX_ALIASES: usize = 16;

#[derive(Clone, Copy)]
pub struct Edition<'a> {
    pub(super) types: &'a Types,
    pub(super) version: u32,
}

/// What serde makes of a type.
pub(super) enum Shape<'a> {
    Unknown,
    Unit,
    Bool,
    /// With the least and the greatest that it holds.
    Int(i128, u128),
    Float {
        narrow: bool,
    },
    Text,
    /// A type of another crate that is written as text, with a text that it accepts.
    Formatted(&'static str),
    Option(Ty),
    List {
        item: Ty,
        hashed: bool,
    },
    Array(Ty),
    Tuple(Vec<Ty>),
    Map(Ty, Ty),
    Result(Ty, Ty),
    Struct(Record<'a>),
    Enum(Record<'a>),
}

/// One of the app's structs or enums, or a struct variant.
#[derive(Clone)]
pub(super) struct Record<'a> {
    /// What a lifted value calls it.
    pub name: String,
    pub type_id: &'a str,
    pub outline: &'a Outline,
    pub members: &'a [Member],
    arguments: Vec<Ty>,
}

impl<'a> Record<'a> {
    fn new(type_id: &'a str, outline: &'a Outline, arguments: Vec<Ty>) -> Self {
        Self {
            name: lifted::struct_name(type_id),
            type_id,
            outline,
            members: &outline.members,
            arguments,
        }
    }

    pub fn member(&self, id: &str) -> Option<&'a Member> {
        self.members.iter().find(|member| member.id == id)
    }

    /// The members that are written and read.
    pub fn stored(&self) -> impl Iterator<Item = &'a Member> + use<'a> {
        self.members.iter().filter(|member| !member.is(Mark::Skipped))
    }

    pub fn is_transparent(&self) -> bool {
        matches!(self.outline.form, Form::Struct { transparent: true, .. })
    }

    /// The variant that an added field of this enum holds.
    pub fn neutral_variant(&self) -> Option<&'a Member> {
        self.stored().min_by_key(|it| (!it.is(Mark::Preferred), it.content != Content::Nothing))
    }

    pub fn variant_name(&self, variant: &Member) -> String {
        lifted::variant_name(self.type_id, &variant.id)
    }

    pub fn variant(&self, lifted_name: &str) -> Option<&'a Member> {
        let (type_id, variant) = lifted::ids(lifted_name)?;
        self.member(variant?).filter(|_| type_id == self.type_id)
    }
}

impl Types {
    pub fn today(&self) -> Edition<'_> {
        Edition { types: self, version: self.version }
    }

    /// The edition that has a stamp. With no stamp of this store's, that is today's.
    pub fn edition(&self, stamp: Option<Stamp>) -> Edition<'_> {
        Edition { types: self, version: self.version_of(stamp).unwrap_or(self.version) }
    }

    /// Whether today's types read a value of this type just as it was written under a stamp.
    pub fn reads_as_written(&self, type_name: &str, stamp: Option<Stamp>) -> bool {
        let version = self.version_of(stamp);
        self.within(type_name).iter().all(|history| {
            version.is_some_and(|version| !history.changed_after(version))
                && history.latest().all_members().all(Member::reads_what_it_writes)
        })
    }

    /// Whether a value of this type may hold one of the app's own.
    pub fn has_a_say_in(&self, type_name: &str) -> bool {
        !self.within(type_name).is_empty()
    }

    /// Whether several of the app's types have a name in this one.
    pub fn is_ambiguous(&self, type_name: &str) -> bool {
        let mut names = type_name.split(|it: char| !it.is_alphanumeric() && it != '_');
        names.any(|name| self.named(name).nth(1).is_some())
    }
}

impl<'a> Edition<'a> {
    pub(super) fn shape(self, ty: &Ty) -> Shape<'a> {
        let mut ty = ty.clone();
        for _ in 0..MAX_ALIASES {
            let mut named = match ty {
                Ty::Unknown => break,
                Ty::Tuple(items) if items.is_empty() => return Shape::Unit,
                Ty::Tuple(items) => return Shape::Tuple(items),
                Ty::Array(item) => return Shape::Array(*item),
                Ty::Named(named) => named,
            };
            ty = match self.declared(&named) {
                Some((id, outline)) => match &outline.form {
                    Form::Like(ty) => ty.applied(&outline.parameters, &named.arguments),
                    _ => return own_shape(Record::new(id, outline, named.arguments)),
                },
                None if POINTERS.contains(&&*named.name) => {
                    named.arguments.pop().unwrap_or_default()
                }
                None => return foreign_shape(named),
            };
        }
        Shape::Unknown
    }

    fn declared(self, named: &Named) -> Option<(&'a str, &'a Outline)> {
        let live =
            self.types.named(&named.name).filter_map(|(id, it)| Some((id, it.at(self.version)?)));
        live.filter(|(_, outline)| outline.name == named.name && named.module != STANDARD)
            .min_by_key(|(_, outline)| (outline.module != named.module, outline.module != "crate"))
    }

    /// The shape of a field, or of a variant's content.
    pub(super) fn content(self, owner: &Record<'a>, member: &'a Member) -> Shape<'a> {
        match &member.content {
            _ if member.is(Mark::Custom) => Shape::Unknown,
            Content::Nothing => Shape::Unit,
            Content::Of(ty) => self.shape(&ty.applied(&owner.outline.parameters, &owner.arguments)),
            Content::Fields(members) => {
                Shape::Struct(Record { name: owner.variant_name(member), members, ..owner.clone() })
            }
        }
    }

    /// The shape that a lifted struct or variant names, for where its place does not tell.
    pub(super) fn shape_of(self, lifted: &Value) -> Shape<'a> {
        let found = lifted::type_id(lifted).and_then(|id| self.types.histories.get_key_value(id));
        let record =
            found.and_then(|(id, it)| Some(Record::new(id, it.at(self.version)?, Vec::new())));
        record.map_or(Shape::Unknown, own_shape)
    }

    /// The last edition that showed the members of a lifted value's type.
    pub(super) fn last_to_show(self, lifted: &Value) -> Option<Self> {
        let history = self.types.histories.get(lifted::type_id(lifted)?)?;
        let (version, _) =
            history.outlines.iter().find(|(_, it)| !matches!(it.form, Form::Like(_)))?;
        Some(Self { version: *version, ..self })
    }

    /// Whether a lifted value is one that an added field would hold.
    pub fn is_neutral(self, value: &Value) -> bool {
        match (value, self.shape_of(value)) {
            (Value::Text(text), _) if FORMATTED.iter().any(|it| it.1 == text) => true,
            (Value::Struct(_, fields), _) => fields.iter().all(|(_, field)| self.is_neutral(field)),
            (Value::Variant(name, content), Shape::Enum(record)) => {
                record.variant(name) == record.neutral_variant() && self.is_neutral(content)
            }
            _ => is_empty(value),
        }
    }

    /// A field of a lifted struct, as this edition or the last before it declared it.
    pub(super) fn field(self, owner: &str, id: &str) -> Option<&'a Member> {
        let (type_id, variant) = lifted::ids(owner)?;
        let history: &History = self.types.histories.get(type_id)?;
        let outlines = history.outlines.iter().filter(|(since, _)| *since <= self.version);
        outlines.map(|(_, outline)| outline).find_map(|outline| {
            let members = match variant {
                Some(variant) => outline.members.iter().find(|it| it.id == variant)?.fields(),
                None => &outline.members,
            };
            members.iter().find(|member| member.id == id)
        })
    }

    /// The version that brought a field of a struct.
    pub(super) fn birth(self, owner: &str, id: &str) -> Option<u32> {
        let history = self.types.histories.get(lifted::ids(owner)?.0)?;
        let mut outlines = history.outlines.iter().rev();
        Some(outlines.find(|(_, outline)| outline.all_members().any(|it| it.id == id))?.0)
    }

    /// What the source calls a field of a lifted struct.
    pub fn field_name(self, owner: &str, id: &str) -> String {
        let by_id = || id.trim_start_matches([STRAY, WITHHELD]).into();
        self.field(owner, id).map_or_else(by_id, |member| member.name.clone())
    }

    /// What the source calls a lifted variant.
    pub fn variant_name(self, name: &str) -> String {
        match lifted::ids(name) {
            Some((type_id, Some(id))) => self.field_name(&lifted::struct_name(type_id), id),
            _ => name.into(),
        }
    }

    /// What a field of a lifted struct adds to the path of a written value.
    pub fn path_step(self, owner: &str, id: &str) -> String {
        match self.field(owner, id) {
            Some(member) if member.is(Mark::Flatten) => String::new(),
            Some(member) => format!(".{}", member.written),
            None if lifted::is_tuple(owner) => format!("[{}]", id.trim_start_matches(WITHHELD)),
            None => format!(".{}", self.field_name(owner, id)),
        }
    }

    /// Whether serde fills in a field of a lifted struct; none if the source does not show it.
    pub fn has_default(self, owner: &str, id: &str) -> Option<bool> {
        self.field(owner, id).map(|member| member.is(Mark::Default))
    }
}

/// Those that serde sees through.
const POINTERS: [&str; 8] = ["Box", "Rc", "Arc", "Cell", "RefCell", "Mutex", "RwLock", "Cow"];

/// Types of `uuid` and `chrono`, each with its neutral value.
const FORMATTED: [(&str, &str); 5] = [
    ("Uuid", "00000000-0000-0000-0000-000000000000"),
    ("DateTime", "1970-01-01T00:00:00Z"),
    ("NaiveDateTime", "1970-01-01T00:00:00"),
    ("NaiveDate", "1970-01-01"),
    ("NaiveTime", "00:00:00"),
];

fn own_shape(record: Record<'_>) -> Shape<'_> {
    match record.outline.form {
        Form::Struct { .. } => Shape::Struct(record),
        Form::Enum(_) => Shape::Enum(record),
        Form::Like(_) => Shape::Unknown,
    }
}

fn foreign_shape(named: Named) -> Shape<'static> {
    let mut arguments = named.arguments.into_iter();
    let mut next = || arguments.next().unwrap_or_default();
    match &*named.name {
        "bool" => Shape::Bool,
        name if INTEGERS.contains(&name) => {
            let spare = u128::BITS - name[1..].parse().unwrap_or(usize::BITS);
            match name.starts_with('i') {
                true => Shape::Int(i128::MIN >> spare, u128::MAX >> (spare + 1)),
                false => Shape::Int(0, u128::MAX >> spare),
            }
        }
        name @ ("f32" | "f64") => Shape::Float { narrow: name == "f32" },
        "String" | "str" => Shape::Text,
        "Option" => Shape::Option(next()),
        "Result" => Shape::Result(next(), next()),
        "HashSet" => Shape::List { item: next(), hashed: true },
        "Vec" | "VecDeque" | "LinkedList" | "BTreeSet" | "BinaryHeap" | "IndexSet" => {
            Shape::List { item: next(), hashed: false }
        }
        "HashMap" | "BTreeMap" | "IndexMap" => Shape::Map(next(), next()),
        name => FORMATTED
            .iter()
            .find(|it| it.0 == name)
            .map_or(Shape::Unknown, |it| Shape::Formatted(it.1)),
    }
}

impl Shape<'_> {
    /// Whether a lifted value is of this kind, as far as its outside shows.
    pub fn accepts(&self, edition: Edition<'_>, value: &Value) -> bool {
        match (self, value) {
            (Self::Unknown | Self::Formatted(_), _) | (_, Value::Skipped) => true,
            (Self::Option(_) | Self::Unit, Value::None | Value::Unit) => true,
            (_, Value::Some(inner)) => self.accepts(edition, inner),
            (Self::Option(inner), _) => edition.shape(inner).accepts(edition, value),
            (Self::Bool, Value::Bool(_)) | (Self::Text, Value::Text(_)) => true,
            (Self::Int(least, _), Value::Int(int)) if *int < 0 => int >= least,
            (Self::Int(_, greatest), Value::Int(int)) => int.unsigned_abs() <= *greatest,
            (Self::Int(_, greatest), Value::Huge(int)) => int <= greatest,
            (Self::Int(..), Value::F32(float)) => float.0.fract() == 0.0,
            (Self::Int(..), Value::F64(float)) => float.0.fract() == 0.0,
            (Self::Float { .. }, Value::F32(_) | Value::F64(_) | Value::Int(_)) => true,
            (
                Self::List { .. } | Self::Array(_) | Self::Tuple(_),
                Value::List(_) | Value::Bytes(_),
            ) => true,
            (Self::List { .. } | Self::Array(_) | Self::Tuple(_), Value::Struct(name, _)) => {
                lifted::is_tuple(name)
            }
            (Self::Map(..), Value::Map(_)) => true,
            (Self::Result(..), Value::Variant(name, _)) => name == "Ok" || name == "Err",
            (Self::Struct(record), Value::Struct(name, _)) => *name == record.name,
            (Self::Enum(record), Value::Variant(name, _)) => record.variant(name).is_some(),
            _ => false,
        }
    }
}
