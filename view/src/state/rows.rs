//! Bindings to the items of a list, which follow their items by id.

use std::any::{Any, TypeId};
use std::collections::HashSet;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use serde::Serialize;

use super::Binding;
use crate::cell::{Cell, Copier, Identify, Label, Part, Reach, Roster, RowIndex, Way};
use crate::erased::{cast, cast_mut};
use crate::key::Key;
use crate::scope::{Origin, Scope};

/// A list, and a cell for the order of its ids.
pub(crate) struct Rows {
    list: Cell,
    order: Cell,
    roster: Cell,
    reach: Rc<dyn Reach>,
    copier: Copier,
    origin: Origin,
}

struct Items<T>(PhantomData<T>);

impl<T: 'static> Reach for Items<T> {
    fn look<'a>(&self, list: &'a dyn Any, place: usize) -> Option<&'a dyn Any> {
        let list: &Vec<T> = cast(list);
        if place < list.len() { Some(&list[place]) } else { None }
    }

    fn reach<'a>(&self, list: &'a mut dyn Any, place: usize) -> Option<&'a mut dyn Any> {
        let list: &mut Vec<T> = cast_mut(list);
        if place < list.len() { Some(&mut list[place]) } else { None }
    }
}

impl<T: Clone + PartialEq + 'static> Binding<Vec<T>> {
    /// A binding to the item with this id, wherever in the list it moves; none if there is no such
    /// item. The calling body reruns only when the ids change.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn editor(id: u32) -> impl View {
    ///     let people = state(vec![(1, String::from("Ada")), (2, String::from("Grace"))]);
    ///     match people.row(|person| person.0, id) {
    ///         Some(person) => text_field("Name", field!(person.1)),
    ///         None => text("Nobody"),
    ///     }
    /// }
    ///
    /// assert_eq!(TestApp::mount(editor(2)).element("Name").props["value"], "Grace");
    /// assert_eq!(TestApp::mount(editor(3)).texts(), ["Nobody"]);
    /// ```
    #[track_caller]
    pub fn row<K: Serialize + 'static>(&self, id: fn(&T) -> K, wanted: K) -> Option<Binding<T>> {
        Rows::new(*self, id).find(&Key::of(&wanted)).map(Binding::from_cell)
    }
}

impl Rows {
    #[track_caller]
    pub fn new<T: Clone + PartialEq + 'static, K: Serialize + 'static>(
        items: Binding<Vec<T>>,
        id: fn(&T) -> K,
    ) -> Self {
        Self::erased(
            items.cell,
            Box::new(Items::<T>(PhantomData)),
            Binding::<T>::COPIER,
            Box::new(move |row| Key::of(&id(cast(row)))),
            (id as usize, [TypeId::of::<K>(), TypeId::of::<T>()]),
        )
    }

    #[track_caller]
    fn erased(
        list: Cell,
        reach: Box<dyn Reach>,
        copier: Copier,
        id: Box<Identify>,
        (function, [id_type, row_type]): (usize, [TypeId; 2]),
    ) -> Self {
        let (site, reach) = (Location::caller(), Rc::<dyn Reach>::from(reach));
        let origin =
            Origin { site, value_type: id_type, source: Some((list.attribute(), function)) };
        let make = || RowIndex::cell(list, reach.clone(), id.into(), site);
        let order = Scope::current().local(origin, |known| known.unwrap_or_else(make));
        let origin = Origin { site, value_type: row_type, source: Some((order.attribute(), 0)) };
        let make = || Roster::cell(list, order, site);
        let roster = Scope::current()
            .local(Origin { value_type: TypeId::of::<Roster>(), ..origin }, |known| {
                known.unwrap_or_else(make)
            });
        Self { list, order, roster, reach, copier, origin }
    }

    /// In order, and as a set.
    pub fn keys(&self) -> (Rc<[Key]>, Rc<HashSet<Key>>) {
        let order = self.order.read();
        let RowIndex { keys, held, .. } = order.get();
        (keys.clone(), held.clone())
    }

    fn find(&self, key: &Key) -> Option<Cell> {
        let _entered = Scope::current().row(format_args!("{}", key.text())).enter();
        self.keys().1.contains(key).then(|| self.cell(key))
    }

    /// The cell for the row that is being built.
    pub fn cell(&self, key: &Key) -> Cell {
        let make = || {
            let way = Way::Row { order: self.order, roster: self.roster, key: key.clone() };
            let part =
                Part { whole: self.list, way, reach: self.reach.clone(), copier: self.copier };
            let cell = Cell::computed(part.formula(), self.origin.site).labelled(Label::Binding);
            // It needs a last value to fall back on, should its row go before anything reads it.
            cell.prime();
            Roster::enrol(self.roster, key, cell);
            cell
        };
        Scope::current().local(self.origin, |known| known.unwrap_or_else(make))
    }
}
