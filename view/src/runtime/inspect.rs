//! Answers questions about the mounted views. It changes nothing, and runs none of the app's code.

use std::collections::HashMap;

use devhost_protocol::{ElementId, GraphView, Location, ViewGraph, ViewId};

use super::app::Runtime;
use crate::cell::Catalogue;
use crate::scope::Instance;
use crate::view::Kind;
use crate::{definition, fault, graph};

impl Runtime {
    pub fn graph(&self) -> ViewGraph {
        let mut catalogue = Catalogue::default();
        let mut views = Vec::new();
        let mut indexes = HashMap::new();
        for id in self.nodes.subtree(self.root) {
            let node = &self.nodes[id];
            let Some(runner) = node.runner() else {
                continue;
            };
            let reads = catalogue.mention_all(&graph::sources(runner.observer));
            if let Some((call, instance)) = node.call().zip(node.instance()) {
                let text = definition::call_at(call.site, &instance.definition.name);
                let arguments = text.map_or("", |text| text.arguments);
                let index = views.len();
                describe(instance, self.nodes.owner_id(id), arguments, &mut views, &mut catalogue);
                let view = &mut views[index];
                (view.helper, view.ids, view.reads) = (false, self.nodes.place(id).ids, reads);
                indexes.insert(id, index);
            } else if let Some(index) = node.owner.and_then(|owner| indexes.get(&owner)) {
                views[*index].part_reads.extend(reads);
            }
        }
        for (key, value) in self.channel.app_storage.borrow().iter() {
            describe(&value.instance, ViewId::APP, "", &mut views, &mut catalogue);
            views.last_mut().into_iter().for_each(|view| view.ids.push(key.clone()));
        }
        for view in &mut views {
            view.part_reads.sort();
            view.part_reads.dedup();
        }
        ViewGraph { views, dependencies: catalogue.dependencies }
    }

    /// The app's line that drew an element. For a part that the library or another published crate
    /// made, that is the line of the nearest thing around it.
    pub fn locate(&self, element: ElementId) -> Option<Location> {
        let target = *self.screen.targets.get(&element)?;
        let mut around = std::iter::once(target).chain(self.nodes.ancestors(target));
        around.find_map(|id| {
            let site = match self.nodes[id].view.kind() {
                Kind::Element(element) => element.innermost().written,
                Kind::Reader(_, site) => site,
                Kind::Call(call) => call.site,
                _ => return None,
            };
            (!fault::is_foreign(site.file())).then(|| fault::location(site))
        })
    }

    /// Whether a mounted view was made by the call that starts here.
    pub fn has_view_from(&self, call: &Location) -> bool {
        self.nodes.values().any(|node| {
            node.call().zip(node.instance()).is_some_and(|(made, instance)| {
                let name = &instance.definition.name;
                (made.site.line(), made.site.file()) == (call.line, &call.file)
                    && definition::call_at(made.site, name)
                        .is_some_and(|text| text.column == call.column && text.callee == name)
            })
        })
    }
}

/// Adds an instance as a helper, and its own helpers after it.
fn describe(
    instance: &Instance,
    parent: ViewId,
    arguments: &str,
    views: &mut Vec<GraphView>,
    catalogue: &mut Catalogue,
) {
    let view = instance.mounted.view;
    for cell in instance.slots.borrow().iter().flatten() {
        catalogue.mention(cell.attribute());
    }
    views.push(GraphView {
        view,
        parent,
        name: instance.definition.name.clone(),
        helper: true,
        ids: Vec::new(),
        arguments: arguments.into(),
        location: instance.definition.location(),
        reads: Vec::new(),
        part_reads: Vec::new(),
    });
    for helper in instance.helpers.borrow().iter() {
        describe(&helper.instance, view, &helper.name, views, catalogue);
    }
}
