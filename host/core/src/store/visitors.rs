//! The visitors of `devhost run`: names them, and forgets those who have stayed away.

use std::time::Duration;

use anyhow::Result;
use rusqlite::params;

use super::{Store, now};
use crate::api::Visitor;

/// Those that have a part for each preview or visitor.
pub(super) const TABLES: [&str; 10] = [
    "views",
    "writes",
    "work",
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

/// Names a visitor in logs and commands. Their cookie is the key to their state, and this is too
/// short to give it away.
pub fn visitor_id(cookie: &str) -> String {
    format!("{:012x}", xxhash_rust::xxh3::xxh3_64(cookie.as_bytes()) >> 16)
}

impl Store {
    /// Those seen last come first. `serving` says whether any can be here.
    pub fn visitors(&self, serving: bool) -> Result<Vec<Visitor>> {
        let visitor = |(cookie, time): (String, i64)| Visitor {
            id: visitor_id(&cookie),
            present: serving && time == PRESENT,
            left: (time != PRESENT).then_some(time as u64),
        };
        Ok(self.visits()?.into_iter().map(visitor).collect())
    }

    pub fn visitor_cookie(&self, id: &str) -> Option<String> {
        let mut cookies = self.visits().ok()?.into_iter().map(|(cookie, _)| cookie);
        cookies.find(|cookie| visitor_id(cookie) == id)
    }

    fn visits(&self) -> Result<Vec<(String, i64)>> {
        self.read(|connection| {
            let mut query = connection
                .prepare("SELECT ltrim(preview, '@'), time FROM visits ORDER BY time DESC")?;
            query.query_and_then([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
        })
    }

    /// Notes whether this part's visitor is here, and deletes the parts of those long gone. Gives
    /// their ids.
    pub fn visit(&self, present: bool, max_absence: Duration) -> Vec<String> {
        let now = now() as i64;
        let oldest = now - max_absence.as_millis() as i64;
        let absent = self.read(|connection| {
            let sql = "SELECT ltrim(preview, '@') FROM visits WHERE time <= ? AND preview != ?";
            let id = |row: &rusqlite::Row| Ok(visitor_id(&row.get::<_, String>(0)?));
            let mut query = connection.prepare_cached(sql)?;
            query.query_and_then(params![oldest, self.preview], id)?.collect()
        });
        self.write(|connection| {
            let time = if present { PRESENT } else { now };
            connection.prepare_cached("INSERT OR REPLACE INTO visits VALUES (?, ?)")?.execute(params![self.preview, time])?;
            TABLES.iter().try_for_each(|table| {
                let sql = format!("DELETE FROM {table} WHERE preview IN (SELECT preview FROM visits WHERE time <= ?)");
                connection.prepare_cached(&sql)?.execute([oldest]).map(drop)
            })
        });
        absent.unwrap_or_default()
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

        assert_eq!(newcomer.visit(true, Duration::ZERO), [visitor_id("gone")]);
        assert_eq!(kept(), [1, 0]);
        store.end_visits();
        newcomer.visit(true, Duration::ZERO);
        assert_eq!(kept(), [0, 0]);
    }
}
