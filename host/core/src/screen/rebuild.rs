//! Writes the patches that turn one tree into another, once their elements are paired.

use std::collections::{HashMap, HashSet};

use devhost_protocol::{Element, ElementId, Patch, Props, Tree};

/// `ids` gives each element of `new` its id on screen, which `old` has if the element continues.
pub fn patches(old: &Tree, new: &Tree, ids: &HashMap<ElementId, ElementId>) -> Vec<Patch> {
    let on_screen = |id: ElementId| ids.get(&id).copied().unwrap_or(ElementId::ROOT);
    let shown = |element: &Element| Element {
        id: on_screen(element.id),
        parent: on_screen(element.parent),
        ..element.clone()
    };
    let mut patches = Vec::new();

    // From the top down, so that an element never moves into what is still its own descendant.
    let mut parents = vec![ElementId::ROOT];
    while let Some(parent) = parents.pop() {
        let children = new.children(parent);
        let staying =
            staying(old.children(on_screen(parent)), children.iter().map(|id| on_screen(*id)));
        let mut before = None;
        for child in children.iter().rev().filter_map(|id| new.get(*id)) {
            let id = on_screen(child.id);
            if let Some(was) = old.get(id) {
                if !staying.contains(&id) {
                    patches.push(Patch::Move { id, parent: on_screen(parent), before });
                }
                let props = changed(&was.props, &child.props);
                if !props.is_empty() {
                    patches.push(Patch::Update { id, props });
                }
                parents.push(child.id);
            } else if new.descendants(child.id).any(|below| old.get(on_screen(below.id)).is_some())
            {
                patches.push(Patch::Insert { before, elements: vec![shown(child)] });
                parents.push(child.id);
            } else {
                let subtree = std::iter::once(child).chain(new.descendants(child.id));
                patches.push(Patch::Insert { before, elements: subtree.map(shown).collect() });
            }
            before = Some(id);
        }
    }

    let kept: HashSet<ElementId> = ids.values().copied().chain([ElementId::ROOT]).collect();
    let gone = old
        .elements()
        .filter(|element| !kept.contains(&element.id) && kept.contains(&element.parent));
    patches.extend(gone.map(|element| Patch::Remove { id: element.id }));
    patches
}

/// The most children that are already in order.
fn staying(old: &[ElementId], new: impl Iterator<Item = ElementId>) -> HashSet<ElementId> {
    let index: HashMap<ElementId, usize> = old.iter().copied().zip(0..).collect();
    let order: Vec<usize> = new.filter_map(|id| index.get(&id).copied()).collect();
    longest_increasing_subsequence::lis(&order).into_iter().map(|at| old[order[at]]).collect()
}

fn changed(old: &Props, new: &Props) -> Props {
    let removed = old
        .keys()
        .filter(|name| !new.contains_key(*name))
        .map(|name| (name.clone(), serde_json::Value::Null));
    let written = new.iter().filter(|(name, value)| old.get(*name) != Some(value));
    removed.chain(written.map(|(name, value)| (name.clone(), value.clone()))).collect()
}
