//! Gives each use of a `#[dynamic_property]` function storage of its own, under the calling view.

use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::ViewMount;

use crate::definition::{self, Record};
use crate::fault::{self, Site};
use crate::scope::{Declaring, Entered, HelperUse, Instance, Scope};

/// Runs a helper's body.
#[doc(hidden)]
#[track_caller]
#[inline(always)]
pub fn __helper<R>(record: Record, body: impl FnOnce() -> R) -> R {
    let _entered = enter(record);
    body()
}

#[track_caller]
fn enter(record: Record) -> Entered {
    let site = Location::caller();
    let scope = Scope::current();
    let caller = scope.declaring.clone();
    let Some(caller) = caller.filter(|caller| caller.reach(site, None)) else {
        panic!(
            "`{}` declares state, so it must be called directly from a `#[view]` or \
             `#[dynamic_property]` function, and not in a loop, a closure or a handler",
            definition::load(record).name
        );
    };
    let instance = use_at(&caller.instance, record, site);
    let scope = scope.row(format_args!("{}", instance.mounted.view.0));
    let declaring = Some(Declaring::new(instance, true));
    Scope { declaring, ..scope }.enter()
}

fn use_at(parent: &Instance, record: Record, site: Site) -> Rc<Instance> {
    let mut uses = parent.helpers.borrow_mut();
    if let Some(known) = uses.iter().find(|known| known.site == site) {
        return known.instance.clone();
    }
    let definition = definition::load(record);
    let call = definition::call_at(site, &definition.name);
    // The number comes from the source where it can, since runs reach their helpers in any order.
    let (base, mut rank) = call.map_or((&*definition.name, 1), |call| (call.result, call.rank));
    let mut name = if rank == 1 { base.into() } else { format!("{base} {rank}") };
    while uses.iter().any(|known| known.name == name) {
        rank += 1;
        name = format!("{base} {rank}");
    }
    let mount = ViewMount {
        definition: parent.channel.number(&definition),
        arguments: name.clone(),
        conditional: call.is_none_or(|call| call.conditional),
        helper: true,
        site: Some(fault::mark(site)),
        ..ViewMount::default()
    };
    let mounted = parent.channel.mount(parent.mounted.view, vec![mount], Vec::new());
    let instance = Instance::new(definition, mounted[0], parent.channel.clone());
    uses.push(HelperUse { site, name, instance: instance.clone() });
    instance
}
