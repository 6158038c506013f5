//! What is remembered of the source, so that an edit made while the host was stopped can be read.

use rusqlite::params;

use super::{Store, compress, decompress};
use crate::edit::{Lineage, Part};

impl Store {
    /// One that cannot be read starts anew. Values then reconnect as those of a snapshot do.
    pub fn lineage(&self) -> Lineage {
        let parts = self.read(|connection| {
            let mut query = connection.prepare("SELECT part_lz4 FROM lineage")?;
            let rows = query.query_and_then([], |row| decompress(row.get_ref(0)?.as_bytes()?))?;
            rows.collect::<anyhow::Result<Vec<Part>>>()
        });
        Lineage::from_parts(parts.unwrap_or_else(|_| {
            self.write(|connection| connection.execute("DELETE FROM lineage", []).map(drop));
            Vec::new()
        }))
    }

    /// Writes what differs from `stored`.
    pub fn save_lineage(&self, lineage: &Lineage, stored: &Lineage) {
        let parts = lineage.parts_since(stored).into_iter();
        let parts: Vec<_> = parts.map(|(name, part)| (name, part.as_ref().map(compress))).collect();
        if parts.is_empty() {
            return;
        }
        self.write(|connection| {
            for (name, part) in &parts {
                match part {
                    Some(part) => connection
                        .prepare_cached("INSERT OR REPLACE INTO lineage VALUES (?, ?)")?
                        .execute(params![name, part])?,
                    None => connection.execute("DELETE FROM lineage WHERE name = ?", [name])?,
                };
            }
            Ok(())
        });
    }
}
