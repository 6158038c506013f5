//! Ties the selected rows of a list to a value of the app's.

use std::collections::{BTreeSet, HashSet};
use std::hash::Hash;
use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::Value;
use devhost_protocol::value::{Source, from_value, to_value};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

use super::rows::{Change, each_row, holds_rows};
use crate::key::Key;
use crate::state::Binding;
use crate::view::AnyView;
use crate::view::element::reader;
use crate::{address, fault};

/// What holds the ids of the selected rows.
#[diagnostic::on_unimplemented(
    message = "a selection cannot be a `{Self}`",
    label = "hold the selected id in an `Option`, or several in a `BTreeSet`, a `HashSet` or a `Vec`"
)]
pub trait Selection: Clone + IntoIterator<Item = Self::Id> + 'static {
    type Id: Serialize + DeserializeOwned;
    const SEVERAL: bool = true;

    fn of(ids: Vec<Self::Id>) -> Self;
}

impl<K: Clone + Serialize + DeserializeOwned + 'static> Selection for Option<K> {
    type Id = K;
    const SEVERAL: bool = false;

    fn of(mut ids: Vec<K>) -> Self {
        ids.pop()
    }
}

macro_rules! several {
    ($($collection:ident: [$($bound:tt)*],)*) => {$(
        impl<K: Clone + Serialize + DeserializeOwned + 'static $($bound)*> Selection for $collection<K> {
            type Id = K;

            fn of(ids: Vec<K>) -> Self {
                ids.into_iter().collect()
            }
        }
    )*};
}
several! { Vec: [], BTreeSet: [+ Ord], HashSet: [+ Eq + Hash], }

/// A binding to a [`Selection`], without its type.
pub(super) trait Selected {
    fn is_several(&self) -> bool;
    fn keys(&self) -> HashSet<Key>;
    /// The last of its ids.
    fn json(&self) -> Json;
    /// Keeps the ids that pass, and adds one. Does nothing, and names the ids' type, if that one is
    /// not of it.
    fn change(&self, keep: &dyn Fn(Key) -> bool, add: Option<&Value>) -> Result<(), &'static str>;
}

impl<S: Selection> Selected for Binding<S> {
    fn is_several(&self) -> bool {
        S::SEVERAL
    }

    fn keys(&self) -> HashSet<Key> {
        self.get().into_iter().map(|id| Key::of(&id)).collect()
    }

    fn json(&self) -> Json {
        serde_json::to_value(self.get().into_iter().last()).unwrap_or_default()
    }

    fn change(&self, keep: &dyn Fn(Key) -> bool, add: Option<&Value>) -> Result<(), &'static str> {
        let mut ids = Vec::new();
        for id in self.get() {
            if keep(Key::of(&id)) {
                ids.push(id);
            }
        }
        if let Some(id) = add {
            let Ok(id) = from_value(id, None, Source::Typed) else {
                return Err(std::any::type_name::<S::Id>());
            };
            ids.push(id);
        }
        self.set(S::of(ids));
        Ok(())
    }
}

#[track_caller]
pub(super) fn select(view: AnyView, selected: Rc<dyn Selected>) -> AnyView {
    let site = Location::caller();
    reader(move || {
        let (keys, for_rows, several) = (selected.keys(), selected.clone(), selected.is_several());
        let change: Change = Rc::new(move |element, row| {
            // Rows that share an id are selected together.
            let (key, selected) = (Key::named(row.key.text().into()), for_rows.clone());
            let element = element.prop("selected", keys.contains(&key));
            let readings = row.key.readings();
            element.prop("several", several.then_some(true)).on("select", move |wanted| {
                let keep = |other: Key| several && other != key;
                let mut outcomes = readings
                    .iter()
                    .map(|id| selected.change(&keep, (*wanted != false).then_some(id)));
                if let Some(Err(id_type)) = outcomes.next()
                    && !outcomes.any(|outcome| outcome.is_ok())
                {
                    let message = format!(
                        "the row `{}` cannot be selected, as its id is not a `{id_type}`",
                        key.text()
                    );
                    fault::warn(message, "selecting a row", site);
                }
            })
        });
        let rows = each_row(&view, &change);
        if several { rows } else { addressed(rows, selected.clone()) }
    })
}

/// Lets a split view make the one selected id a part of the page's address.
fn addressed(rows: AnyView, selected: Rc<dyn Selected>) -> AnyView {
    let segment = address::spell(&selected.json());
    rows.modify(move |element| {
        if !holds_rows(&element) {
            return element;
        }
        let selected = selected.clone();
        element.prop("address", segment.as_str()).on("open", move |segments| {
            let id = segments[0].as_str().and_then(address::read).filter(|id| !id.is_null());
            let id = id.and_then(|id| to_value(&id).ok());
            let _ = selected
                .change(&|_| false, id.as_ref())
                .or_else(|_| selected.change(&|_| false, None));
        })
    })
}
