//! The tree that the tabs show. It outlives runners, so that the DOM outlives a reload.
//!
//! Each runner numbers its elements anew. The screen keeps ids of its own, and translates patches
//! on the way out and events on the way in. It does no I/O.

mod amend;
mod pairing;
mod rebuild;
#[cfg(test)]
mod tests;
mod typing;

use std::collections::HashMap;

use devhost_protocol::{Element, ElementId, Patch, PatchError, Tree};

use crate::api::TextEdit;

/// Browsers fail on trees far deeper than this, and no real app comes near it.
pub const MAX_DEPTH: usize = 1000;

#[derive(Debug, thiserror::Error)]
pub enum ScreenError {
    #[error(transparent)]
    Patch(#[from] PatchError),
    #[error("its elements nest more than {MAX_DEPTH} levels deep")]
    TooDeep,
}

#[derive(Default)]
pub struct Screen {
    tree: Tree,
    generation: u32,
    /// The generation of the runner's first frame.
    replaced_in: u32,
    typing: typing::Typing,
    /// From the runner's ids to the screen's.
    ids: HashMap<ElementId, ElementId>,
    targets: HashMap<ElementId, Target>,
    last_id: u32,
}

#[derive(Clone, Copy)]
struct Target {
    runner_id: ElementId,
    /// The first generation in which the element meant what it means now.
    since: u32,
    depth: usize,
}

/// What became of the element that an event was meant for.
#[derive(Debug, PartialEq, Eq)]
pub enum Aim {
    Hit(ElementId),
    /// The running app removed it.
    Gone,
    /// A reload removed it, or made it something else.
    Replaced,
}

impl Screen {
    pub fn generation(&self) -> u32 {
        self.generation
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn elements(&self) -> Vec<Element> {
        self.tree.elements().cloned().collect()
    }

    /// The element that the running app knows by this id.
    pub fn of_runner(&self, id: ElementId) -> Option<&Element> {
        self.tree.get(*self.ids.get(&id)?)
    }

    pub fn aim(&self, element: ElementId, generation: u32) -> Aim {
        match self.targets.get(&element) {
            Some(target) if target.since <= generation => Aim::Hit(target.runner_id),
            None if (self.replaced_in..=self.generation).contains(&generation) => Aim::Gone,
            _ => Aim::Replaced,
        }
    }

    /// Shows a new runner's first frame, and returns the patches from the old tree to it. On an
    /// error, nothing has changed.
    pub fn replace(
        &mut self,
        generation: u32,
        first_frame: &[Patch],
    ) -> Result<Vec<Patch>, ScreenError> {
        let mut new = Tree::default();
        first_frame.iter().try_for_each(|patch| new.apply(patch))?;
        let pairs = pairing::pair(&self.tree, &new, |_| false);

        let (mut ids, mut targets) = (HashMap::new(), HashMap::<ElementId, Target>::new());
        for element in new.elements() {
            let (id, since) = match pairs.get(&element.id) {
                Some(pair) if pair.same_target => (pair.old, self.targets[&pair.old].since),
                Some(pair) => (pair.old, generation),
                None => (self.next_id(), generation),
            };
            let depth = below(ids.get(&element.parent).and_then(|parent| targets.get(parent)))?;
            ids.insert(element.id, id);
            targets.insert(id, Target { runner_id: element.id, since, depth });
        }
        let patches = rebuild::patches(&self.tree, &new, &ids);
        patches.iter().try_for_each(|patch| self.tree.apply(patch))?;
        (self.ids, self.targets, self.generation) = (ids, targets, generation);
        self.replaced_in = generation;
        Ok(patches)
    }

    /// A reload was made in place, so every element means what it did.
    pub fn advance(&mut self, generation: u32) {
        self.generation = generation;
    }

    /// Brings the text that a tab has typed up to date with what the app has done to the field.
    pub fn merge_typing(
        &mut self,
        field: typing::Field,
        value: &mut serde_json::Value,
        edit: &TextEdit,
    ) {
        let current = self.tree.get(field.1).and_then(|it| it.props.get("value")?.as_str());
        let texts = value.as_str().zip(current);
        if let Some(merged) =
            texts.and_then(|(typed, now)| self.typing.merge(field, typed, edit, now))
        {
            *value = merged.into();
        }
    }

    /// Applies the running app's patches, and turns them into the screen's. On an error, those
    /// that were applied are left.
    pub fn apply(&mut self, patches: &mut Vec<Patch>) -> Result<(), ScreenError> {
        for index in 0..patches.len() {
            if let Err(error) = self.apply_one(&mut patches[index]) {
                patches.truncate(index);
                return Err(error);
            }
        }
        Ok(())
    }

    fn apply_one(&mut self, patch: &mut Patch) -> Result<(), ScreenError> {
        match patch {
            Patch::Insert { before, elements } => {
                before.iter_mut().try_for_each(|id| self.translate(id))?;
                for element in elements {
                    self.translate(&mut element.parent)?;
                    let depth = below(self.targets.get(&element.parent))?;
                    let id = self.next_id();
                    self.targets.insert(
                        id,
                        Target { runner_id: element.id, since: self.generation, depth },
                    );
                    self.ids.insert(std::mem::replace(&mut element.id, id), id);
                }
            }
            Patch::Move { id, parent, before } => {
                [id, parent].into_iter().chain(before).try_for_each(|id| self.translate(id))?;
            }
            Patch::Update { id, .. } => self.translate(id)?,
            Patch::Remove { id } => {
                self.translate(id)?;
                for gone in self.tree.descendants(*id).map(|element| element.id).chain([*id]) {
                    if let Some(target) = self.targets.remove(&gone) {
                        self.ids.remove(&target.runner_id);
                    }
                }
            }
        }
        Ok(self.tree.apply(patch)?)
    }

    fn translate(&self, id: &mut ElementId) -> Result<(), PatchError> {
        if *id != ElementId::ROOT {
            *id = *self.ids.get(id).ok_or(PatchError(*id))?;
        }
        Ok(())
    }

    fn next_id(&mut self) -> ElementId {
        self.last_id += 1;
        ElementId(self.last_id)
    }
}

fn below(parent: Option<&Target>) -> Result<usize, ScreenError> {
    Some(parent.map_or(1, |parent| parent.depth + 1))
        .filter(|depth| *depth <= MAX_DEPTH)
        .ok_or(ScreenError::TooDeep)
}
