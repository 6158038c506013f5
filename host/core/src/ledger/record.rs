//! What the ledger holds for one view.

use std::sync::Arc;

use devhost_protocol::{Declaration, Location, Position, Value, ViewId};
use serde::{Deserialize, Serialize};

use super::Address;
use crate::api::Presence;
use crate::edit::{Stamp, Tag};

/// A view as it was when it last mounted. The fields that it shares with
/// [`ViewMount`](devhost_protocol::ViewMount) mean the same.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ViewRecord {
    pub id: ViewId,
    pub parent: ViewId,
    pub name: String,
    pub location: Location,
    #[serde(default, skip_serializing_if = "is_default")]
    pub arguments: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub ids: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub position: Position,
    /// Where it stands in the source. Format 1 has none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub address: Option<Arc<Address>>,
    /// A hash of the texts beside its call, for a store that does not know its address.
    #[serde(default, skip_serializing_if = "is_default")]
    pub label: u32,
    /// Whether a lazy container holds it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lazy: bool,
    /// Which one; none where an edit left that open.
    #[serde(default, skip_serializing_if = "is_default")]
    pub container: Option<Position>,
    /// Its own lazy containers, in order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub containers: Vec<Position>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub conditional: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub helper: bool,
    /// Its own presence; see [`Ledger::presence`](super::Ledger::presence).
    #[serde(default, skip_serializing_if = "is_default")]
    pub presence: Presence,
    /// One for each declaration, in order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub slots: Vec<Slot>,
    /// The values of declarations that an edit removed.
    #[serde(default, skip_serializing_if = "is_default")]
    pub parked: Vec<Slot>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slot {
    pub declaration: Declaration,
    pub ordinal: usize,
    /// The declaration's tag, in the lineage of its view's address.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tag: Tag,
    /// Where the value stood before each guess or change of declaration. It returns there with the
    /// old code.
    #[serde(default, skip_serializing_if = "is_default")]
    pub former: Vec<(Arc<Address>, Tag)>,
    /// None until a body reaches the declaration.
    pub stored: Option<Stored>,
    /// Whether the value is from an earlier build, and this one has not reached it yet.
    #[serde(default, skip_serializing_if = "is_default")]
    pub waiting: bool,
    /// Whether the user said that a guess was wrong, so that no other guess may take the value.
    #[serde(default, skip_serializing_if = "is_default")]
    pub declined: bool,
    /// Whether its declaration took another value in its place. It then yields to any other.
    #[serde(default, skip_serializing_if = "is_default")]
    pub outranked: bool,
    /// For a secret, the labels under which it was typed. It goes to no place with other ones.
    #[serde(default, skip_serializing_if = "is_default")]
    pub labels: Vec<String>,
}

/// A value, with what the build that made it said about it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stored {
    /// Without module paths, so that moving a type does not change it.
    pub type_name: String,
    pub initialiser: String,
    /// Both are none for transient state.
    pub initial: Option<Arc<Value>>,
    pub value: Option<Arc<Value>>,
    /// Whether a secure field has shown it. The mark follows the value wherever it is carried.
    #[serde(default, skip_serializing_if = "is_default")]
    pub secret: bool,
    /// The version of the app's types that wrote it; none if it holds none of them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stamp: Option<Stamp>,
    /// The type with its module paths, where several types share a name in it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub full_type_name: Option<String>,
    /// A hash of the app's functions and constants that the initialiser may run; 0 for none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub recipe: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub past: Option<Box<Past>>,
}

/// What earlier edits took from a value. All is in the lifted form, which no rename affects.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Past {
    /// The initial value that it grew from, if a run of the initialiser has given another since.
    pub base: Option<Arc<Value>>,
    pub parked: Option<ParkedParts>,
    /// The oldest first.
    pub displaced: Vec<Displaced>,
    /// What a report has already said cannot be stored.
    pub told: Vec<String>,
}

/// The parts that a type has no place for, as the difference of two values. That finds each its row
/// again, whatever the user has done to the rows since.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ParkedParts {
    pub full: Arc<Value>,
    /// What the app held instead.
    pub seen: Arc<Value>,
    /// Whether the type refused all of it.
    pub whole: bool,
    /// Whether the source shows why, so that nothing can return until a type is edited.
    pub explained: bool,
}

/// A part of the user's that an edit of the initialiser replaced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Displaced {
    /// Where in the initial value.
    pub path: String,
    /// What the initial value had there.
    pub initial: Arc<Value>,
    pub value: Arc<Value>,
}

impl Stored {
    /// Every value that it holds.
    pub fn values_mut(&mut self) -> Vec<&mut Arc<Value>> {
        let mut values: Vec<_> = self.value.iter_mut().chain(&mut self.initial).collect();
        if let Some(past) = self.past.as_deref_mut() {
            values.extend(&mut past.base);
            values.extend(past.parked.iter_mut().flat_map(|it| [&mut it.full, &mut it.seen]));
            values
                .extend(past.displaced.iter_mut().flat_map(|it| [&mut it.initial, &mut it.value]));
        }
        values
    }
}

impl ViewRecord {
    /// Whether its transient state may be more than data. A lock file needs no open descriptor. With
    /// `skipped_fields`, any value of the app's own types may be.
    pub fn may_hold_a_resource(&self, skipped_fields: bool) -> bool {
        const DATA: &str = "bool char str String f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize \
                        Option Vec VecDeque HashMap HashSet BTreeMap BTreeSet Rc Arc Box Cell RefCell \
                        Instant Duration";
        let is_data = |name: &str| name.is_empty() || DATA.split(' ').any(|plain| plain == name);
        let mut stored =
            self.slots.iter().filter(|slot| !slot.waiting).flat_map(|slot| &slot.stored);
        stored.any(|stored| match stored.value {
            Some(_) => skipped_fields && stored.stamp.is_some(),
            None => !stored.type_name.split(|c: char| !c.is_alphanumeric()).all(is_data),
        })
    }

    /// Whether it stands for a key of `app_storage`, which is its only id.
    pub fn is_app_storage(&self) -> bool {
        self.helper && self.parent == ViewId::APP
    }

    pub fn all_slots(&self) -> impl Iterator<Item = &Slot> {
        self.slots.iter().chain(&self.parked)
    }
}

impl Slot {
    /// A declaration that no body has reached.
    pub fn new(declaration: Declaration, ordinal: usize, tag: Tag) -> Self {
        Self {
            declaration,
            ordinal,
            tag,
            former: Vec::new(),
            stored: None,
            waiting: false,
            declined: false,
            outranked: false,
            labels: Vec::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.declaration.name
    }

    pub fn value(&self) -> Option<&Arc<Value>> {
        self.stored.as_ref()?.value.as_ref()
    }

    pub fn type_name(&self) -> Option<&str> {
        Some(&self.stored.as_ref()?.type_name)
    }

    /// Whether it holds another value than its initial one.
    pub fn is_changed(&self) -> bool {
        self.stored.as_ref().is_some_and(|stored| stored.value != stored.initial)
    }

    pub fn is_secret(&self) -> bool {
        self.stored.as_ref().is_some_and(|stored| stored.secret)
    }
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
