//! A rendered tree, kept current by applying patches.

use std::collections::HashMap;
use std::fmt;

use crate::{Element, ElementId, Patch};

/// The elements on screen.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    elements: HashMap<ElementId, Element>,
    children: HashMap<ElementId, Vec<ElementId>>,
}

/// A patch that does not fit the tree at this element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PatchError(pub ElementId);

impl fmt::Display for PatchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a patch does not fit the tree at element {}", self.0.0)
    }
}

impl std::error::Error for PatchError {}

impl Tree {
    /// The element with this id.
    pub fn get(&self, id: ElementId) -> Option<&Element> {
        self.elements.get(&id)
    }

    /// An element's children, in order.
    pub fn children(&self, id: ElementId) -> &[ElementId] {
        self.children.get(&id).map_or(&[], Vec::as_slice)
    }

    /// All the elements below one, in document order.
    pub fn descendants(&self, id: ElementId) -> impl Iterator<Item = &Element> {
        self.walk(id).map(|(_, element)| element)
    }

    /// All the elements, in document order.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.descendants(ElementId::ROOT)
    }

    /// An element and those around it, nearest first.
    pub fn outwards<'a>(&'a self, from: &'a Element) -> impl Iterator<Item = &'a Element> {
        std::iter::successors(Some(from), |element| self.get(element.parent))
    }

    /// The elements that have this label, or else those that have this text, in document order.
    pub fn named(&self, name: &str) -> Vec<&Element> {
        let named = self.elements().filter(|element| element.name() == Some(name));
        let (labelled, plain): (Vec<_>, Vec<_>) =
            named.partition(|element| element.props.contains_key("label"));
        if labelled.is_empty() { plain } else { labelled }
    }

    /// What each `text` and `label` says, in document order.
    pub fn texts(&self) -> Vec<&str> {
        self.elements().filter(|element| element.is_text()).filter_map(Element::name).collect()
    }

    /// Applies one patch.
    pub fn apply(&mut self, patch: &Patch) -> Result<(), PatchError> {
        match patch {
            Patch::Insert { before, elements } => {
                let mut before = *before;
                for element in elements {
                    if self.contains(element.id) {
                        return Err(PatchError(element.id));
                    }
                    self.attach(element.id, element.parent, before.take())?;
                    self.elements.insert(element.id, element.clone());
                }
            }
            Patch::Move { id, parent, before } => {
                let mut ancestors =
                    std::iter::successors(Some(*parent), |id| Some(self.get(*id)?.parent));
                if ancestors.any(|ancestor| ancestor == *id) {
                    return Err(PatchError(*id));
                }
                self.detach(*id)?;
                self.attach(*id, *parent, *before)?;
                self.element_mut(*id)?.parent = *parent;
            }
            Patch::Remove { id } => {
                self.detach(*id)?;
                let mut doomed = vec![*id];
                while let Some(id) = doomed.pop() {
                    self.elements.remove(&id);
                    doomed.extend(self.children.remove(&id).unwrap_or_default());
                }
            }
            Patch::Update { id, props } => {
                let element = self.element_mut(*id)?;
                for (name, value) in props {
                    if value.is_null() {
                        element.props.remove(name);
                    } else {
                        element.props.insert(name.clone(), value.clone());
                    }
                }
            }
        }
        Ok(())
    }

    fn contains(&self, id: ElementId) -> bool {
        id == ElementId::ROOT || self.elements.contains_key(&id)
    }

    fn element_mut(&mut self, id: ElementId) -> Result<&mut Element, PatchError> {
        self.elements.get_mut(&id).ok_or(PatchError(id))
    }

    fn attach(
        &mut self,
        id: ElementId,
        parent: ElementId,
        before: Option<ElementId>,
    ) -> Result<(), PatchError> {
        if !self.contains(parent) {
            return Err(PatchError(parent));
        }
        let siblings = self.children.entry(parent).or_default();
        let index = match before {
            Some(next) => siblings.iter().position(|id| *id == next).ok_or(PatchError(next))?,
            None => siblings.len(),
        };
        siblings.insert(index, id);
        Ok(())
    }

    fn detach(&mut self, id: ElementId) -> Result<(), PatchError> {
        let parent = self.element_mut(id)?.parent;
        let siblings = self.children.entry(parent).or_default();
        siblings.retain(|sibling| *sibling != id);
        Ok(())
    }

    fn walk(&self, top: ElementId) -> impl Iterator<Item = (usize, &Element)> {
        let mut levels = vec![self.children(top).iter()];
        std::iter::from_fn(move || {
            loop {
                if let Some(id) = levels.last_mut()?.next() {
                    let depth = levels.len() - 1;
                    levels.push(self.children(*id).iter());
                    return Some((depth, &self.elements[id]));
                }
                levels.pop();
            }
        })
    }
}

impl Element {
    /// What a person would call it: its `label`, or else its `text`.
    pub fn name(&self) -> Option<&str> {
        self.props.get(self.name_prop())?.as_str()
    }

    /// The value of its innermost modifier of this name.
    pub fn modifier(&self, name: &str) -> Option<&serde_json::Value> {
        let layers = self.props.get("modifiers")?.as_array()?;
        layers.iter().find(|layer| layer[0] == name).map(|layer| &layer[1])
    }

    /// Whether it is a `text` or a `label`.
    pub fn is_text(&self) -> bool {
        matches!(&*self.kind, "text" | "label")
    }

    fn name_prop(&self) -> &'static str {
        if self.props.contains_key("label") { "label" } else { "text" }
    }
}

/// Its kind, its name, then its other props.
impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.kind)?;
        if let Some(name) = self.props.get(self.name_prop()) {
            write!(f, " {name}")?;
        }
        let mut others = self.props.iter().filter(|(prop, _)| *prop != self.name_prop());
        others.try_for_each(|(prop, value)| write!(f, " {prop}={value}"))
    }
}

/// One element a line, indented by depth.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.walk(ElementId::ROOT);
        lines.try_for_each(|(depth, element)| writeln!(f, "{:1$}{element}", "", depth * 2))
    }
}
