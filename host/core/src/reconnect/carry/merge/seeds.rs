//! The merge of lists and maps: seed rows are edited, added, removed and reordered among the user's.

use std::collections::{BTreeMap, HashSet};

use devhost_protocol::Value;

use super::drawn::is_drawn;
use super::{At, Renumbering, Walk};
use crate::ledger::Displaced;
use crate::reconnect::carry::changes::Path;
use crate::reconnect::carry::parked::with_inserted;
use crate::values::{Rows, digest, equivalent, pair_keys, pair_mended_keys, without_shifted_ids};

impl Walk<'_> {
    pub(super) fn rows(
        &mut self,
        base: &[Value],
        new: &[Value],
        mine: &[Value],
        at: &At<'_>,
    ) -> Vec<Value> {
        let (was, is) = (at.was.rows(base.len()), at.is.rows(new.len()));
        let unnumbered = without_shifted_ids(base, new).filter(|_| at.edited);
        let mut seeds =
            unnumbered.as_ref().map_or(Rows::new(base, new), |[base, new]| Rows::new(base, new));
        seeds.pair_by(
            |_, index| Some(was?[index].maker().digest()),
            |_, index| Some(is?[index].maker().digest()),
        );
        let in_new = if at.edited { seeds.by_content_or_place() } else { seeds.by_content() };
        if unnumbered.is_some() && self.merge.wins && !at.in_row {
            let today = self.merge.types.today();
            self.merged.renumbered.extend(Renumbering::of(
                today,
                at.path.general(),
                [base, new],
                &in_new,
            ));
        }
        let in_mine = users_rows(base, mine);
        let in_seed_order = in_mine.iter().flatten().is_sorted();

        let mut rows: Vec<Option<Value>> = mine.iter().cloned().map(Some).collect();
        // For each new seed row that continues an old one, the user's row if it is still there.
        let mut continued = vec![None; new.len()];
        for (b, (n, m)) in in_new.into_iter().zip(in_mine).enumerate() {
            if let Some(n) = n {
                continued[n] = Some(m);
            }
            match (n, m) {
                (Some(n), Some(m)) => {
                    let was = was.map_or(at.was.inside(), |rows| rows[b].maker());
                    let is = is.map_or(at.is.inside(), |rows| rows[n].maker());
                    let at = At {
                        in_row: true,
                        ..self.enter(at, was, is, at.path.row(m), &n.to_string())
                    };
                    rows[m] = Some(self.part(&base[b], &new[n], &mine[m], &at));
                }
                (None, Some(m)) if self.removes(&base[b], &mine[m], &at.path.row(m), at) => {
                    rows[m] = None
                }
                _ => {}
            }
        }
        if !(at.edited && self.merge.wins) {
            return rows.into_iter().flatten().collect();
        }

        let mut places: Vec<usize> = continued.iter().copied().flatten().flatten().collect();
        if was.and(is).is_some() && !places.is_sorted() && in_seed_order {
            let reordered: Vec<_> = places.iter().map(|m| rows[*m].take()).collect();
            places.sort();
            places.iter().zip(reordered).for_each(|(m, row)| rows[*m] = row);
            self.merged.edited.push(at.path.general());
        }
        let seeded: HashSet<usize> = places.iter().copied().collect();
        let own = (0..mine.len()).filter(|m| rows[*m].is_some() && !seeded.contains(m));
        let own: HashSet<u64> = own.map(|m| digest(&mine[m])).collect();
        let (mut places, mut next) = (places.into_iter(), 0);
        let mut inserted: BTreeMap<usize, Vec<Value>> = BTreeMap::new();
        for (seed, continued) in new.iter().zip(continued) {
            match continued {
                Some(Some(_)) => next = places.next().map_or(next, |m| m + 1),
                None if !own.contains(&digest(seed)) => {
                    inserted.entry(next).or_default().push(self.added(seed, at))
                }
                _ => {}
            }
        }
        with_inserted(rows.into_iter(), inserted)
    }

    pub(super) fn entries(
        &mut self,
        base: &[Entry],
        new: &[Entry],
        mine: &[Entry],
        at: &At<'_>,
    ) -> Vec<Entry> {
        let (today, secret) = (self.merge.types.today(), self.merge.secret);
        let path = |m: usize| at.path.entry(today, &mine[m].0, secret);
        let whole = |(key, value): &Entry| Value::List(vec![key.clone(), value.clone()]);
        // A key that is drawn anew each run would seem to be removed and added.
        let is_key_drawn = |key: &Value| is_drawn(key, key, at.was.inside(), at.is.inside());
        let mut entries: Vec<Option<Entry>> = mine.iter().cloned().map(Some).collect();
        let mut in_new = pair_keys(base, new);
        let new_in_mine = pair_keys(new, mine);
        let mended = pair_mended_keys(base, new, &in_new).into_iter();
        for (b, n) in
            mended.filter(|(_, n)| at.edited && self.merge.wins && new_in_mine[*n].is_none())
        {
            in_new[b] = Some(n);
        }
        let continued: HashSet<usize> = in_new.iter().flatten().copied().collect();
        for (seed, places) in base.iter().zip(in_new.into_iter().zip(pair_keys(base, mine))) {
            match places {
                (Some(n), Some(m)) => {
                    let inside = self.enter(
                        at,
                        at.was.inside(),
                        at.is.inside(),
                        path(m),
                        &digest(&seed.0).to_string(),
                    );
                    let value =
                        self.part(&seed.1, &new[n].1, &mine[m].1, &At { in_row: true, ..inside });
                    let is_mended = new_in_mine[n].is_none();
                    self.merged.edited.extend(is_mended.then(|| at.path.general()));
                    entries[m] =
                        Some((if is_mended { &new[n].0 } else { &mine[m].0 }.clone(), value));
                }
                (None, Some(m))
                    if !is_key_drawn(&seed.0)
                        && self.removes(&whole(seed), &whole(&mine[m]), &path(m), at) =>
                {
                    entries[m] = None;
                }
                _ => {}
            }
        }
        let is_fresh = |n: &usize| at.edited && !continued.contains(n) && new_in_mine[*n].is_none();
        for seed in (0..new.len()).filter(is_fresh).map(|n| &new[n]) {
            if self.merge.wins
                && (base.is_empty() || !is_key_drawn(&seed.0))
                && let Value::List(mut entry) = self.added(&whole(seed), at)
            {
                entries.push(entry.pop().map(|value| (seed.0.clone(), value)));
            }
        }
        entries.into_iter().flatten().collect()
    }

    /// Whether the user's row goes with its seed row.
    fn removes(&mut self, seed: &Value, row: &Value, path: &Path, at: &At<'_>) -> bool {
        let removes = at.edited && self.merge.wins;
        if removes {
            self.merged.edited.push(at.path.general());
            if !equivalent(seed, row) {
                self.displace(&at.seed_path, seed, row);
                self.merged.lost.push(path.exact());
            }
        }
        removes
    }

    /// A seed row that is new, or the user's version of it from before it was removed.
    fn added(&mut self, seed: &Value, at: &At<'_>) -> Value {
        let all = &mut self.merged.displaced;
        let is_its = |it: &Displaced| {
            let (then, now) = (std::slice::from_ref(&*it.initial), std::slice::from_ref(seed));
            it.path == at.seed_path && Rows::new(then, now).by_content() == [Some(0)]
        };
        let earlier = all.iter().position(is_its).map(|index| all.remove(index).value);
        let names =
            if earlier.is_some() { &mut self.merged.restored } else { &mut self.merged.edited };
        names.push(at.path.general());
        earlier.as_deref().unwrap_or(seed).clone()
    }
}

type Entry = (Value, Value);

/// For each seed row, the user's. A list of bare cells that has kept its length, such as a board,
/// was written to by index.
fn users_rows(base: &[Value], mine: &[Value]) -> Vec<Option<usize>> {
    let is_cell = |seed: &Value| match seed.unwrapped() {
        Value::Struct(..) => false,
        Value::Text(text) => text.is_empty(),
        _ => true,
    };
    let pairs = Rows::new(base, mine).by_content();
    let are_cells = base.len() == mine.len() && base.iter().all(is_cell) && pairs.contains(&None);
    if are_cells { (0..base.len()).map(Some).collect() } else { pairs }
}
