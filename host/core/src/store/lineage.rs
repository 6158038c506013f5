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
        Lineage::from_parts(
            getrandom::u32().unwrap_or(super::now() as u32),
            parts.unwrap_or_else(|_| {
                self.write(|connection| connection.execute("DELETE FROM lineage", []).map(drop));
                Vec::new()
            }),
        )
    }

    /// Swaps the state and history of two previews, and of their variants.
    pub fn swap_previews(&self, one: &str, other: &str) {
        // No id of a preview has a space.
        let aside = " ";
        self.write(|connection| {
            for table in super::visitors::TABLES {
                let mut rename = connection.prepare(&format!(
                    "UPDATE {table} SET preview = ?2 || substr(preview, length(?1) + 1)
                     WHERE substr(preview || '@', 1, length(?1) + 1) = ?1 || '@'"
                ))?;
                for names in [[one, aside], [other, one], [aside, other]] {
                    rename.execute(names)?;
                }
            }
            Ok(())
        });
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
