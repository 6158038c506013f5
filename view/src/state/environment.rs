//! Reads values that a view above has set for its whole subtree.

use std::any::{TypeId, type_name};

use crate::cell::{Cell, Label};
use crate::erased::{Opaque, Same};
use crate::fault::Site;
use crate::scope::Scope;

/// Names a value in the environment, and gives its default.
///
/// ```
/// # use devhost_view::prelude::*;
/// struct Currency;
///
/// impl EnvironmentKey for Currency {
///     type Value = char;
///
///     fn default_value() -> char {
///         '€'
///     }
/// }
///
/// assert_eq!(environment::<Currency>(), '€');
/// ```
pub trait EnvironmentKey: 'static {
    /// The value's type. To share a model, use `Option<Model<T>>`.
    type Value: Clone + PartialEq + 'static;

    /// The value where no view above has set one.
    fn default_value() -> Self::Value;
}

/// The value that the nearest [`environment`](crate::Structure::environment) modifier above the
/// view set for a key, or else the key's default.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// # struct Currency;
/// # impl EnvironmentKey for Currency {
/// #     type Value = char;
/// #     fn default_value() -> char { '€' }
/// # }
/// #[view]
/// fn price(amount: u32) -> impl View {
///     text(format!("{}{amount}", environment::<Currency>()))
/// }
///
/// let app = TestApp::mount(vstack![price(1), price(2).environment::<Currency>('£')]);
/// assert_eq!(app.texts(), ["€1", "£2"]);
/// ```
#[track_caller]
pub fn environment<K: EnvironmentKey>() -> K::Value {
    match overridden(TypeId::of::<K>()) {
        Some(value) => value.get::<K::Value>().clone(),
        None => K::default_value(),
    }
}

#[track_caller]
fn overridden(key: TypeId) -> Option<Opaque> {
    Some(Scope::current().environment.find(key)?.read())
}

/// A value for a key.
pub(crate) struct Setting {
    pub key: TypeId,
    pub name: &'static str,
    pub value: Opaque,
    pub same: Same,
}

impl Setting {
    pub fn of<K: EnvironmentKey>(value: K::Value) -> Self {
        Self {
            key: TypeId::of::<K>(),
            name: type_name::<K>(),
            value: Opaque::new(value),
            same: Opaque::same::<K::Value>,
        }
    }

    pub fn cell(&self, site: Site) -> Cell {
        Cell::stored(self.value.clone(), site).labelled(Label::Environment(self.name))
    }
}
