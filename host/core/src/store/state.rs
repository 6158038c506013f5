//! The live state, and the list of what the running app dropped.

use anyhow::Result;
use devhost_protocol::{SlotId, Value, ViewId, Write, decode, encode};
use rusqlite::{Connection, OptionalExtension, params};

use super::Store;
use crate::api::Dropped;
use crate::ledger::{Change, Ledger};

const MAX_DROPPED: u32 = 200;

impl Store {
    /// A store whose state cannot be read is set aside, with a warning.
    pub fn ledger(&self) -> Ledger {
        self.read(|connection| self.read_ledger(connection)).unwrap_or_else(|error| {
            self.database.borrow_mut().replace_damaged(&error.to_string());
            Ledger::default()
        })
    }

    pub fn commit(&self, changes: &[Change], dropped: &[Dropped]) {
        self.write(|connection| {
            self.write_changes(connection, changes)?;
            for dropped in &dropped[dropped.len().saturating_sub(MAX_DROPPED as usize)..] {
                connection
                    .prepare_cached("INSERT INTO dropped (preview, dropped) VALUES (?, ?)")?
                    .execute(params![self.preview, encode(dropped)])?;
            }
            if !dropped.is_empty() {
                connection.execute(
                    "DELETE FROM dropped WHERE number IN
                     (SELECT number FROM dropped WHERE preview = ? ORDER BY number DESC LIMIT -1 OFFSET ?)",
                    params![self.preview, MAX_DROPPED],
                )?;
            }
            Ok(())
        });
    }

    /// The newest first.
    pub fn dropped(&self) -> Result<Vec<Dropped>> {
        self.documents("SELECT dropped FROM dropped WHERE preview = ? ORDER BY number DESC")
    }

    /// The JSON in the first column of a query whose one parameter is the preview.
    pub(super) fn documents<T: serde::de::DeserializeOwned>(&self, query: &str) -> Result<Vec<T>> {
        self.read(|connection| {
            let mut query = connection.prepare_cached(query)?;
            let rows = query
                .query_and_then([&self.preview], |row| Ok(decode(row.get_ref(0)?.as_bytes()?)?))?;
            rows.collect()
        })
    }

    pub(super) fn read_ledger(&self, connection: &Connection) -> Result<Ledger> {
        let mut ledger = Ledger::default();
        for record in self.documents("SELECT record FROM views WHERE preview = ?")? {
            ledger.put(record);
        }
        let mut writes =
            connection.prepare("SELECT view, ordinal, value, route FROM writes WHERE preview = ? ORDER BY view, ordinal, route")?;
        let mut writes = writes.query([&self.preview])?;
        while let Some(row) = writes.next()? {
            let slot = SlotId {
                view: ViewId(row.get::<_, i64>(0)? as u64),
                ordinal: row.get::<_, u32>(1)? as usize,
            };
            let steps = row.get_ref(3)?.as_str()?.split_terminator('.');
            let route = steps.map(str::parse).collect::<Result<_, _>>()?;
            let value = decode(row.get_ref(2)?.as_bytes()?)?;
            ledger.apply(&Write { slot, route, value }.into());
        }
        let mut work = connection.prepare("SELECT id, work FROM work WHERE preview = ?")?;
        let mut work = work.query([&self.preview])?;
        while let Some(row) = work.next()? {
            ledger.apply(&Change::Work(row.get(0)?, decode(row.get_ref(1)?.as_bytes()?)?));
        }
        let last_view = "SELECT last_view FROM previews WHERE preview = ?";
        let last_view: Option<i64> =
            connection.query_row(last_view, [&self.preview], |row| row.get(0)).optional()?;
        ledger.reserve_ids(last_view.unwrap_or(0) as u64);
        Ok(ledger)
    }

    pub(super) fn write_changes(
        &self,
        connection: &Connection,
        changes: &[Change],
    ) -> rusqlite::Result<()> {
        let run = |sql: &str, values: &[&dyn rusqlite::ToSql]| {
            connection.prepare_cached(sql)?.execute(values)
        };
        let preview = &self.preview;
        let write = |slot: &SlotId, route: &[u32], value: &Value| {
            let (view, ordinal) = (slot.view.0 as i64, slot.ordinal as i64);
            let route: String = route.iter().map(|step| format!("{step}.")).collect();
            // It takes the place of every part inside it. `:` sorts just after the digits.
            run(
                "DELETE FROM writes WHERE preview = ? AND view = ? AND ordinal = ? AND route > ?4 AND route < ?4 || ':'",
                params![preview, view, ordinal, route],
            )?;
            run(
                "INSERT OR REPLACE INTO writes VALUES (?, ?, ?, ?, ?)",
                params![preview, view, ordinal, route, encode(value)],
            )
        };
        let mut last_view = None;
        for change in changes {
            match change {
                Change::Write(slot, value) => write(slot, &[], value)?,
                Change::WritePart(slot, route, value) => write(slot, route, value)?,
                Change::Work(id, Some(work)) => run(
                    "INSERT OR REPLACE INTO work VALUES (?, ?, ?)",
                    params![preview, id, encode(work)],
                )?,
                Change::Work(id, None) => {
                    run("DELETE FROM work WHERE preview = ? AND id = ?", params![preview, id])?
                }
                Change::Put(view) => {
                    let id = view.id.0 as i64;
                    last_view = last_view.max(Some(id));
                    run("DELETE FROM writes WHERE preview = ? AND view = ?", params![preview, id])?;
                    run(
                        "INSERT OR REPLACE INTO views VALUES (?, ?, ?)",
                        params![preview, id, encode(view)],
                    )?
                }
                Change::Remove(id) => {
                    run(
                        "DELETE FROM writes WHERE preview = ? AND view = ?",
                        params![preview, id.0 as i64],
                    )?;
                    run(
                        "DELETE FROM views WHERE preview = ? AND id = ?",
                        params![preview, id.0 as i64],
                    )?
                }
            };
        }
        if let Some(id) = last_view {
            let sql = "INSERT INTO previews VALUES (?1, ?2) ON CONFLICT DO UPDATE SET last_view = max(last_view, ?2)";
            run(sql, params![preview, id])?;
        }
        Ok(())
    }
}
