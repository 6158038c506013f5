//! How one map differs from another, so that a runner is sent only what an edit changed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Each key with its new value, or with none if it is gone.
#[derive(Debug, Serialize, Deserialize)]
pub struct Delta<K, V>(Vec<(K, Option<V>)>);

impl<K: Ord + Clone, V: Clone> Delta<K, V> {
    pub fn between(
        old: &BTreeMap<K, V>,
        new: &BTreeMap<K, V>,
        same: impl Fn(&V, &V) -> bool,
    ) -> Self {
        let (mut old, mut changes) = (old.iter().peekable(), Vec::new());
        let gone = |(key, _): (&K, &V)| (key.clone(), None);
        for (key, value) in new {
            changes.extend(std::iter::from_fn(|| old.next_if(|(own, _)| *own < key)).map(gone));
            if old.next_if(|(own, _)| *own == key).is_none_or(|(_, before)| !same(before, value)) {
                changes.push((key.clone(), Some(value.clone())));
            }
        }
        changes.extend(old.map(gone));
        Self(changes)
    }

    pub fn applied_to(self, old: &BTreeMap<K, V>) -> BTreeMap<K, V> {
        let mut new = old.clone();
        for (key, value) in self.0 {
            match value {
                Some(value) => new.insert(key, value),
                None => new.remove(&key),
            };
        }
        new
    }
}

#[test]
fn a_delta_has_only_what_differs_and_leads_to_the_new_map() {
    let old = BTreeMap::from([(1, 'a'), (2, 'b'), (4, 'd'), (9, 'z')]);
    let new = BTreeMap::from([(0, '_'), (2, 'B'), (4, 'd')]);
    let delta = Delta::between(&old, &new, char::eq);
    assert_eq!(delta.0, [(0, Some('_')), (1, None), (2, Some('B')), (9, None)]);
    assert_eq!(delta.applied_to(&old), new);
}
