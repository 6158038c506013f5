//! Values that belong to the whole app, and are known by a key alone.

use std::any::{TypeId, type_name};
use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::{SlotId, ViewId, ViewMount};

use super::declaration::{Declared, State, Storable};
use crate::cell::{Cell, Codec, Label};
use crate::channel::{AppValue, Channel};
use crate::definition::Definition;
use crate::erased::Opaque;
use crate::scope::{Instance, Scope};

/// One value for the whole app. Every use of a key, in any view or handler, gives the same state.
///
/// Only the key identifies it, so it outlasts its views and any refactor. The use that the app
/// reaches first gives the initial value.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn settings() -> impl View {
///     toggle("Metric", app_storage("metric", true))
/// }
///
/// #[view]
/// fn distance() -> impl View {
///     text(if app_storage("metric", true).get() { "8 km" } else { "5 miles" })
/// }
///
/// let mut app = TestApp::mount((settings(), distance()));
/// app.click("Metric");
/// app.reload();
/// assert_eq!(app.texts(), ["5 miles"]);
/// ```
#[track_caller]
pub fn app_storage<T: Storable>(key: &str, initial: T) -> State<T> {
    let of_type = (TypeId::of::<T>(), type_name::<T>());
    State::from_cell(cell(key, Opaque::new(initial), of_type, Codec::of::<T>()))
}

#[track_caller]
fn cell(key: &str, initial: Opaque, of_type: (TypeId, &'static str), codec: Codec) -> Cell {
    let Some(owner) = Scope::current().owner else {
        panic!("`app_storage` belongs in a `#[view]` or a handler; call it there, and pass it on");
    };
    assert!(!key.is_empty(), "`app_storage` needs a key that is not empty");
    let (type_id, type_name) = of_type;
    let known = owner.channel.app_storage.borrow().get(key).cloned();
    if let Some(known) = known {
        assert!(
            known.type_id == type_id,
            "the key {key:?} holds a `{}` at {}, and a `{type_name}` here; use one type, or two keys",
            known.type_name,
            known.instance.definition.location(),
        );
        return known.cell;
    }
    // A value that cannot be stored must fail before the host hears of its key.
    if let Err(reason) = codec.encode(&initial) {
        panic!("{reason}");
    }
    let instance = mount(&owner.channel, key);
    let slot = SlotId { view: instance.mounted.view, ordinal: 0 };
    let cell = Cell::declare(&owner.channel, slot, initial, type_name, Some(codec), None)
        .labelled(Label::State(slot, instance.definition.clone()));
    instance.slots.borrow_mut()[0] = Some(cell);
    let value = AppValue { instance, cell, type_id, type_name };
    owner.channel.app_storage.borrow_mut().insert(key.into(), value);
    cell
}

/// To the host, a key is a view with one declaration.
#[track_caller]
fn mount(channel: &Rc<Channel>, key: &str) -> Rc<Instance> {
    let definition = Rc::new(Definition::of_one_value("app_storage", Location::caller()));
    let mount = ViewMount {
        definition: channel.number(&definition),
        ids: vec![key.into()],
        helper: true,
        ..ViewMount::default()
    };
    let mounted = channel.mount(ViewId::APP, vec![mount], Vec::new());
    Instance::new(definition, mounted[0], channel.clone())
}
