//! Bindings to the items of a list, which follow their items by id.

use std::any::TypeId;
use std::collections::HashMap;
use std::panic::Location;
use std::rc::Rc;

use serde::Serialize;

use super::Binding;
use crate::cell::{Cell, Formula, Label};
use crate::erased::Opaque;
use crate::fault::Site;
use crate::key::{Distinct, Key};
use crate::scope::{Origin, Scope};

struct Index {
    keys: Rc<[Key]>,
    places: HashMap<Key, usize>,
}

/// A list, and a cell for the order of its ids. Whoever reads only that ignores changes within rows.
pub(crate) struct Rows<T> {
    items: Binding<Vec<T>>,
    index: Cell,
    site: Site,
}

impl<T: Clone + PartialEq + 'static> Rows<T> {
    #[track_caller]
    pub fn new<K: Serialize + 'static>(items: Binding<Vec<T>>, id: fn(&T) -> K) -> Self {
        let site = Location::caller();
        let origin = Origin {
            site,
            value_type: TypeId::of::<K>(),
            source: Some((items.cell.attribute(), id as usize)),
        };
        let keys =
            move || items.with(|items| items.iter().map(|item| Key::of(&id(item))).collect());
        let index = index(origin, Box::new(keys));
        Self { items, index, site }
    }

    pub fn keys(&self) -> Rc<[Key]> {
        self.index.read().get::<Index>().keys.clone()
    }

    /// The binding for the row that is being built.
    pub fn binding(&self, key: &Key) -> Binding<T> {
        let Self { items, index, site } = *self;
        let origin =
            Origin { site, value_type: TypeId::of::<T>(), source: Some((index.attribute(), 0)) };
        let make = || {
            let (read_key, write_key) = (key.clone(), key.clone());
            let read = move || {
                let place = place(index, &read_key)?;
                Some(Opaque::new(items.with(|items| items[place].clone())))
            };
            let write = move |item: Opaque, written_at| {
                let Some(place) = place(index, &write_key) else {
                    return index.report_dropped_write(written_at);
                };
                let item = item.get::<T>();
                if items.with(|items| items[place] != *item) {
                    items.update(|items| items[place].clone_from(item));
                }
            };
            let formula = Binding::<T>::formula(Box::new(read), Box::new(write));
            let cell = Cell::computed(formula, site).labelled(Label::Binding);
            // It needs a last value to fall back on, should its row go before anything reads it.
            cell.prime();
            cell
        };
        Binding::from_cell(Scope::current().local(origin, |known| known.unwrap_or_else(make)))
    }
}

fn index(origin: Origin, keys: Box<dyn Fn() -> Vec<Key>>) -> Cell {
    let compute = move || {
        let mut distinct = Distinct::new(origin.site);
        let keys: Rc<[Key]> = keys().into_iter().map(|key| distinct.add(key)).collect();
        let places = keys.iter().cloned().zip(0..).collect();
        Some(Opaque::new(Index { keys, places }))
    };
    let formula = Formula {
        compute: Box::new(compute),
        same: |old, new| old.get::<Index>().keys == new.get::<Index>().keys,
        writer: None,
    };
    let make =
        || Cell::computed(formula, origin.site).labelled(Label::Internal("the order of rows"));
    Scope::current().local(origin, |known| known.unwrap_or_else(make))
}

fn place(index: Cell, key: &Key) -> Option<usize> {
    let index = index.is_alive().then(|| index.read())?;
    index.get::<Index>().places.get(key).copied()
}
