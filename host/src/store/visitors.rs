//! Forgets the visitors of `devhost run` who have stayed away.

use std::time::Duration;

use rusqlite::params;

use super::{Store, now};

const TABLES: [&str; 9] = [
    "views",
    "writes",
    "previews",
    "reloads",
    "past_values",
    "past_uses",
    "dropped",
    "snapshots",
    "visits",
];

/// In place of a time, for a visitor who has not left.
const PRESENT: i64 = i64::MAX;

impl Store {
    /// Notes whether this part's visitor is here, and deletes the parts of those long gone.
    pub fn visit(&self, present: bool, max_absence: Duration) {
        let now = now() as i64;
        self.write(|connection| {
            let time = if present { PRESENT } else { now };
            connection.prepare_cached("INSERT OR REPLACE INTO visits VALUES (?, ?)")?.execute(params![self.preview, time])?;
            TABLES.iter().try_for_each(|table| {
                let sql = format!("DELETE FROM {table} WHERE preview IN (SELECT preview FROM visits WHERE time <= ?)");
                connection.prepare_cached(&sql)?.execute([now - max_absence.as_millis() as i64]).map(drop)
            })
        });
    }

    /// Those who were here when the last host stopped have left by now.
    pub fn end_visits(&self) {
        self.write(|connection| {
            connection
                .execute("UPDATE visits SET time = ? WHERE time = ?", [now() as i64, PRESENT])
                .map(drop)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ledger::Ledger;

    #[test]
    fn only_a_visitor_who_has_left_is_forgotten() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&folder.path().join("run.db"), 1).unwrap();
        let [here, gone, newcomer] =
            ["here", "gone", "newcomer"].map(|name| store.part(name.into()));
        let day = Duration::from_secs(86_400);
        for (visitor, present) in [(&here, true), (&gone, false)] {
            visitor.save_snapshot("mine", &Ledger::default());
            visitor.visit(present, day);
        }
        let kept = || [&here, &gone].map(|visitor| visitor.snapshots().unwrap().len());
        assert_eq!(kept(), [1, 1]);

        newcomer.visit(true, Duration::ZERO);
        assert_eq!(kept(), [1, 0]);
        store.end_visits();
        newcomer.visit(true, Duration::ZERO);
        assert_eq!(kept(), [0, 0]);
    }
}
