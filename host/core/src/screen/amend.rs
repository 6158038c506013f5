//! Shows an edit that replaced some subtrees, so that their elements go on as after a reload.
//!
//! It pairs and rebuilds only an excerpt of the tree, so the cost is that of the edited views.

use std::collections::{HashMap, HashSet};

use devhost_protocol::{Element, ElementId, Patch, PatchError, Tree};

use super::{Screen, ScreenError, Target, below, pairing, rebuild};

impl Screen {
    /// Takes the running app's patches, and gives the screen's. After an error the tree is as it
    /// was, but the runner's elements are no longer all known.
    pub fn amend(
        &mut self,
        generation: u32,
        mut patches: Vec<Patch>,
    ) -> Result<Vec<Patch>, ScreenError> {
        let mut inserted = HashMap::new();
        for patch in &mut patches {
            self.rename(patch, &mut inserted)?;
        }
        let old = self.excerpt(&patches)?;
        let mut new = old.clone();
        patches.iter().try_for_each(|patch| new.apply(patch))?;
        let pairs = pairing::pair(&old, &new, |id| !inserted.contains_key(&id));

        let (mut ids, mut targets) = (HashMap::new(), HashMap::<ElementId, Target>::new());
        for element in new.elements() {
            let pair = pairs.get(&element.id);
            let id = pair.map_or(element.id, |pair| pair.old);
            ids.insert(element.id, id);
            if let Some(&runner_id) = inserted.get(&element.id) {
                let parent = ids.get(&element.parent);
                let depth = below(
                    parent.and_then(|parent| targets.get(parent).or(self.targets.get(parent))),
                )?;
                let since = pair
                    .filter(|it| it.same_target)
                    .map_or(generation, |it| self.targets[&it.old].since);
                targets.insert(id, Target { runner_id, since, depth });
            }
        }
        let patches = rebuild::patches(&old, &new, &ids);
        patches.iter().try_for_each(|patch| self.tree.apply(patch))?;
        for gone in old.elements().filter(|element| new.get(element.id).is_none()) {
            self.targets.remove(&gone.id).map(|target| self.ids.remove(&target.runner_id));
        }
        self.ids.extend(targets.iter().map(|(id, target)| (target.runner_id, *id)));
        self.targets.extend(targets);
        (self.generation, self.replaced_in) = (generation, generation);
        Ok(patches)
    }

    /// Puts a patch in the screen's ids. Each new element gets one, and is noted with the runner's.
    fn rename(
        &mut self,
        patch: &mut Patch,
        inserted: &mut HashMap<ElementId, ElementId>,
    ) -> Result<(), PatchError> {
        match patch {
            Patch::Insert { before, elements } => {
                before.iter_mut().try_for_each(|id| self.translate(id))?;
                for element in elements {
                    self.translate(&mut element.parent)?;
                    let id = self.next_id();
                    self.ids.insert(element.id, id);
                    inserted.insert(id, std::mem::replace(&mut element.id, id));
                }
                Ok(())
            }
            Patch::Move { id, parent, before } => {
                [id, parent].into_iter().chain(before).try_for_each(|id| self.translate(id))
            }
            Patch::Update { id, .. } | Patch::Remove { id } => self.translate(id),
        }
    }

    /// The elements that some patches name or remove, with all above them, and the one that follows
    /// each. Those are enough to say where anything goes.
    fn excerpt(&self, patches: &[Patch]) -> Result<Tree, PatchError> {
        let (mut named, mut wanted) = (Vec::new(), HashSet::new());
        for patch in patches {
            match patch {
                Patch::Insert { before, elements } => {
                    named.extend(elements.first().map(|it| it.parent).into_iter().chain(*before))
                }
                Patch::Move { id, parent, before } => {
                    named.extend([*id, *parent].into_iter().chain(*before))
                }
                Patch::Update { id, .. } => named.push(*id),
                Patch::Remove { id } => {
                    named.push(*id);
                    wanted.extend(self.tree.descendants(*id).map(|element| element.id));
                }
            }
        }
        for mut id in named {
            while let Some(element) = self.tree.get(id).filter(|_| wanted.insert(id)) {
                id = element.parent;
            }
        }
        let (mut elements, mut pending): (Vec<Element>, _) = (Vec::new(), vec![ElementId::ROOT]);
        while let Some(parent) = pending.pop() {
            let mut follows = false;
            for child in self.tree.children(parent) {
                let is_wanted = wanted.contains(child);
                if std::mem::replace(&mut follows, is_wanted) || is_wanted {
                    elements.extend(self.tree.get(*child).cloned());
                    pending.extend(is_wanted.then_some(*child));
                }
            }
        }
        let mut excerpt = Tree::default();
        excerpt.apply(&Patch::Insert { before: None, elements })?;
        Ok(excerpt)
    }
}
