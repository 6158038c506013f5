//! Decides which elements of a new tree continue which elements of the old one.

use std::collections::{HashMap, HashSet, VecDeque};

use devhost_protocol::{Element, ElementId, Tree, ViewId};

pub struct Pair {
    pub old: ElementId,
    /// Whether it is certainly the same thing, so that an event meant for the old one may reach it.
    pub same_target: bool,
}

/// By the new element's id. One that `stays` has the same id in both.
pub fn pair(old: &Tree, new: &Tree, stays: impl Fn(ElementId) -> bool) -> HashMap<ElementId, Pair> {
    let mut pairing = Pairing { old, new, pairs: HashMap::new(), taken: HashSet::new() };
    let elements: Vec<&Element> = new.elements().collect();
    elements.iter().filter(|it| stays(it.id)).for_each(|it| pairing.add(it.id, it.id, true));
    pairing.by_name(&elements);
    pairing.by_children(&elements);
    pairing.by_parent(ElementId::ROOT, ElementId::ROOT);
    for element in &elements {
        if let Some(pair) = pairing.pairs.get(&element.id) {
            pairing.by_parent(pair.old, element.id);
        }
    }
    pairing.pairs
}

fn role(element: &Element) -> (ViewId, &str, &str) {
    (element.view, &element.key, &element.kind)
}

struct Pairing<'a> {
    old: &'a Tree,
    new: &'a Tree,
    pairs: HashMap<ElementId, Pair>,
    taken: HashSet<ElementId>,
}

impl Pairing<'_> {
    fn add(&mut self, old: ElementId, new: ElementId, same_target: bool) {
        self.taken.insert(old);
        self.pairs.insert(new, Pair { old, same_target });
    }

    /// Pairs elements wherever they now stand, if their view has as many of that kind and name as
    /// it had. So a field keeps its focus when an edit wraps it.
    fn by_name(&mut self, elements: &[&Element]) {
        let mut alike: HashMap<_, [Vec<ElementId>; 2]> = HashMap::new();
        let sides = self
            .old
            .elements()
            .filter(|element| !self.taken.contains(&element.id))
            .map(|element| (0, element))
            .chain(
                elements
                    .iter()
                    .filter(|it| !self.pairs.contains_key(&it.id))
                    .map(|element| (1, *element)),
            );
        for (side, element) in sides {
            alike.entry((role(element), element.name())).or_default()[side].push(element.id);
        }
        for [old, new] in alike.into_values().filter(|[old, new]| old.len() == new.len()) {
            old.into_iter().zip(new).for_each(|(old, new)| self.add(old, new, true));
        }
    }

    /// Pairs a container with the one that held most of its children.
    fn by_children(&mut self, elements: &[&Element]) {
        let mut claims: Vec<(usize, ElementId, ElementId)> = Vec::new();
        for element in elements.iter().filter(|element| !self.pairs.contains_key(&element.id)) {
            let mut votes: HashMap<ElementId, usize> = HashMap::new();
            let paired =
                self.new.children(element.id).iter().filter_map(|child| self.pairs.get(child));
            let parents = paired.filter_map(|pair| self.old.get(self.old.get(pair.old)?.parent));
            for parent in parents.filter(|parent| role(parent) == role(element)) {
                *votes.entry(parent.id).or_default() += 1;
            }
            claims.extend(votes.into_iter().map(|(old, votes)| (votes, old, element.id)));
        }
        claims.sort_by_key(|(votes, old, new)| (std::cmp::Reverse(*votes), *old, *new));
        for (_, old, new) in claims {
            if !self.taken.contains(&old) && !self.pairs.contains_key(&new) {
                self.add(old, new, false);
            }
        }
    }

    /// Pairs what is left among two parents' children: those of one name first, then any in order.
    fn by_parent(&mut self, old_parent: ElementId, new_parent: ElementId) {
        let (old, new) = (self.old, self.new);
        for named in [true, false] {
            let unpaired =
                new.children(new_parent).iter().filter(|id| !self.pairs.contains_key(id));
            let unpaired: Vec<&Element> = unpaired.filter_map(|id| new.get(*id)).collect();
            if unpaired.is_empty() {
                return;
            }
            let mut free: HashMap<_, VecDeque<ElementId>> = HashMap::new();
            let untaken = old.children(old_parent).iter().filter(|id| !self.taken.contains(id));
            for element in untaken.filter_map(|id| old.get(*id)) {
                free.entry((role(element), element.name().filter(|_| named)))
                    .or_default()
                    .push_back(element.id);
            }
            for element in unpaired {
                let candidates = free.get_mut(&(role(element), element.name().filter(|_| named)));
                if let Some(old) = candidates.and_then(VecDeque::pop_front) {
                    self.add(old, element.id, false);
                }
            }
        }
    }
}
