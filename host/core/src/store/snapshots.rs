//! Copies of the state that the user named. They are kept until the user deletes them.

use anyhow::Result;
use rusqlite::{OptionalExtension, params};

use super::{Store, compress, decompress, now};
use crate::api::Snapshot;
use crate::ledger::Ledger;

impl Store {
    /// The newest first.
    pub fn snapshots(&self) -> Result<Vec<Snapshot>> {
        self.read(|connection| {
            let mut query = connection.prepare(
                "SELECT name, time, size FROM snapshots WHERE preview = ? ORDER BY time DESC",
            )?;
            let rows = query.query_and_then([&self.preview], |row| {
                Ok(Snapshot {
                    name: row.get(0)?,
                    time: row.get::<_, i64>(1)? as u64,
                    values: row.get(2)?,
                })
            })?;
            rows.collect()
        })
    }

    pub fn snapshot(&self, name: &str) -> Result<Option<Ledger>> {
        self.read(|connection| {
            let query = "SELECT state_lz4 FROM snapshots WHERE preview = ? AND name = ?";
            let bytes: Option<Vec<u8>> =
                connection.query_row(query, [&self.preview, name], |row| row.get(0)).optional()?;
            bytes.map(|bytes| decompress(&bytes)).transpose()
        })
    }

    pub fn save_snapshot(&self, name: &str, ledger: &Ledger) {
        let (state, size) = (compress(ledger), ledger.value_count() as i64);
        self.write(|connection| {
            let values = params![self.preview, name, now() as i64, size, state];
            connection
                .execute("INSERT OR REPLACE INTO snapshots VALUES (?, ?, ?, ?, ?)", values)
                .map(drop)
        });
    }

    pub fn delete_snapshot(&self, name: &str) {
        self.write(|connection| {
            connection
                .execute(
                    "DELETE FROM snapshots WHERE preview = ? AND name = ?",
                    [&self.preview, name],
                )
                .map(drop)
        });
    }
}
