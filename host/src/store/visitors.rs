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

impl Store {
    /// Notes that this part's visitor is here, and deletes the parts of those last seen too long ago.
    pub fn visit(&self, max_absence: Duration) {
        let (now, max_absence) = (now() as i64, max_absence.as_millis() as i64);
        self.write(|connection| {
            connection.prepare_cached("INSERT OR REPLACE INTO visits VALUES (?, ?)")?.execute(params![self.preview, now])?;
            TABLES.iter().try_for_each(|table| {
                let sql = format!("DELETE FROM {table} WHERE preview IN (SELECT preview FROM visits WHERE time < ?)");
                connection.prepare_cached(&sql)?.execute([now - max_absence]).map(drop)
            })
        });
    }
}
