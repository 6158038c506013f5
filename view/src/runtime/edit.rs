//! Mounts the views that an edit changed anew, in the running app. All others go on as they are.

use std::collections::BTreeMap;

use devhost_protocol::{Mark, Question, ViewId};

use super::app::Runtime;
use super::node::NodeId;
use crate::fault::{self, Site};
use crate::scope::Instance;

/// The calls to replace, by the view in whose body they stand. The host matches siblings as a set.
type Edited = BTreeMap<ViewId, Vec<NodeId>>;

impl Runtime {
    /// `moved` are the files in which code has moved. Effects wait for the next start.
    pub fn edit(&mut self, views: Vec<ViewId>, holders: Vec<ViewId>, moved: &[String]) {
        self.started = false;
        self.channel.forget_definitions();
        self.former.edited = views.into_iter().collect();
        self.former.holders = holders.into_iter().collect();
        let mut edited = Edited::new();
        self.survey(self.root, moved, &mut edited);
        while let Some((_, calls)) = edited.pop_first() {
            calls.into_iter().for_each(|call| self.replace(call));
            self.run_arrivals();
            for kept in std::mem::take(&mut self.former.kept) {
                self.survey(kept, moved, &mut edited);
            }
        }
        self.drop_all_former();
        for key in self.channel.app_storage.borrow().values() {
            if moved.iter().any(|file| file == key.instance.definition.file()) {
                tell_moved(&key.instance, Mark::default(), Vec::new());
            }
        }
    }

    /// Finds the outermost edited views below a node that stays, and tells the host where the rest
    /// stand now.
    fn survey(&mut self, top: NodeId, moved: &[String], edited: &mut Edited) {
        let has_moved = |file: &str| moved.iter().any(|moved| moved == file);
        let mut pending = vec![top];
        while let Some(id) = pending.pop() {
            let node = &self.nodes[id];
            if let Some((call, instance)) = node.call().zip(node.instance()) {
                let view = instance.mounted.view;
                if self.former.edited.contains(&view) {
                    edited.entry(self.nodes.owner_id(id)).or_default().push(id);
                    continue;
                }
                self.former.views.remove(&view);
                let owner = self.nodes.owner_of(id).map(|owner| owner.definition.file());
                let marks = || self.nodes.place(id).marks;
                tell_if_moved(
                    instance,
                    call.site,
                    owner.is_some_and(has_moved),
                    &has_moved,
                    &marks,
                );
            } else if node.group().is_some_and(|group| group.held.is_some()) {
                self.check_rows(self.nodes.owner_id(id), id);
            }
            pending.extend(node.children.iter().rev());
        }
    }

    fn replace(&mut self, old: NodeId) {
        self.put_aside(old);
        let node = &mut self.nodes[old];
        let Some(parent) = node.parent.take() else { return };
        let (key, index, (view, _)) = (node.key.clone(), node.index, node.given.clone());
        let new = self.update(parent, None, &key, &view);
        self.nodes[new].index = index;
        let siblings = self.nodes[parent].children.iter_mut();
        siblings.filter(|child| **child == old).for_each(|child| *child = new);
    }
}

fn tell_if_moved(
    instance: &Instance,
    site: Site,
    in_moved_body: bool,
    has_moved: &dyn Fn(&str) -> bool,
    marks: &dyn Fn() -> Vec<Mark>,
) {
    if in_moved_body || has_moved(site.file()) || has_moved(instance.definition.file()) {
        tell_moved(instance, fault::mark(site), marks());
    }
    for helper in instance.helpers.borrow().iter() {
        tell_if_moved(&helper.instance, helper.site, false, has_moved, &Vec::new);
    }
}

fn tell_moved(instance: &Instance, site: Mark, marks: Vec<Mark>) {
    let (view, definition) = (instance.mounted.view, instance.channel.number(&instance.definition));
    instance.channel.ask(Question::Moved { view, definition, site, marks });
}
