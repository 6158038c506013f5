//! The timeline: for each reload, its report and the state from before it.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use devhost_protocol::{Value, decode, encode};
use rusqlite::{Connection, OptionalExtension, params};

use super::{Store, compress, decompress};
use crate::api::Summary;
use crate::ledger::{Change, Ledger};
use crate::reconnect::Finding;

#[derive(Clone)]
pub struct Record {
    pub summary: Summary,
    pub findings: Vec<Finding>,
}

/// The values taken out of a document, by hash. Each leaves its hash behind as a text value.
#[derive(Default)]
struct Extracted(HashMap<String, Vec<u8>>);

impl Extracted {
    fn take(&mut self, value: &mut Arc<Value>) {
        let bytes = encode(value);
        let hash = format!("{:032x}", xxhash_rust::xxh3::xxh3_128(&bytes));
        *value = Arc::new(Value::Text(hash.clone()));
        self.0.insert(hash, bytes);
    }

    fn findings(&mut self, findings: &[Finding]) -> Vec<u8> {
        let mut findings = findings.to_vec();
        findings.iter_mut().for_each(|finding| finding.for_each_value(|value| self.take(value)));
        compress(&findings)
    }

    fn ledger(&mut self, ledger: &Ledger) -> Vec<u8> {
        let mut ledger = ledger.clone();
        ledger.for_each_value(|value| self.take(value));
        compress(&ledger)
    }
}

impl Store {
    /// The newest first.
    pub fn timeline(&self) -> Result<Vec<Summary>> {
        self.documents("SELECT summary FROM reloads WHERE preview = ? ORDER BY number DESC")
    }

    pub fn last_reload(&self) -> u32 {
        let last = "SELECT max(number) FROM reloads WHERE preview = ?";
        let last = self
            .read(|connection| Ok(connection.query_row(last, [&self.preview], |row| row.get(0))?));
        last.ok().flatten().unwrap_or(0)
    }

    /// Adds a reload together with its changes to the state. A failed one has no state before it.
    pub fn add_reload(&self, record: &Record, before: Option<&Ledger>, changes: &[Change]) {
        let mut values = Extracted::default();
        let (findings, before) =
            (values.findings(&record.findings), before.map(|ledger| values.ledger(ledger)));
        let number = record.summary.reload;
        self.write(|connection| {
            self.write_changes(connection, changes)?;
            connection
                .prepare_cached("INSERT OR REPLACE INTO reloads VALUES (?, ?, ?, ?, ?)")?
                .execute(params![
                    self.preview,
                    number,
                    encode(&record.summary),
                    before,
                    findings
                ])?;
            self.write_values(connection, &values, number)?;
            self.prune(connection, before.is_some())
        });
    }

    /// Writes a reload's report again, after it has grown.
    pub fn amend_reload(&self, record: &Record) {
        let mut values = Extracted::default();
        let findings = values.findings(&record.findings);
        let number = record.summary.reload;
        self.write(|connection| {
            connection
                .prepare_cached("UPDATE reloads SET summary = ?, findings_lz4 = ? WHERE preview = ? AND number = ?")?
                .execute(params![encode(&record.summary), findings, self.preview, number])?;
            self.write_values(connection, &values, number)
        });
    }

    pub fn findings(&self, reload: u32) -> Result<Vec<Finding>> {
        let mut findings: Vec<Finding> = self.document("findings_lz4", reload)?.unwrap_or_default();
        self.put_values_back(|restore| {
            findings.iter_mut().for_each(|finding| finding.for_each_value(&mut *restore))
        })?;
        Ok(findings)
    }

    pub fn state_before(&self, reload: u32) -> Result<Option<Ledger>> {
        let mut ledger: Option<Ledger> = self.document("state_before_lz4", reload)?;
        self.put_values_back(|restore| {
            ledger.iter_mut().for_each(|ledger| ledger.for_each_value(&mut *restore))
        })?;
        Ok(ledger)
    }

    fn document<T: serde::de::DeserializeOwned>(
        &self,
        column: &'static str,
        reload: u32,
    ) -> Result<Option<T>> {
        self.read(|connection| {
            let query = format!("SELECT {column} FROM reloads WHERE preview = ? AND number = ?");
            let bytes: Option<Option<Vec<u8>>> = connection
                .query_row(&query, params![self.preview, reload], |row| row.get(0))
                .optional()?;
            bytes.flatten().map(|bytes| decompress(&bytes)).transpose()
        })
    }

    fn put_values_back(&self, visit: impl FnOnce(&mut dyn FnMut(&mut Arc<Value>))) -> Result<()> {
        self.read(|connection| {
            let mut query = connection
                .prepare_cached("SELECT value FROM past_values WHERE preview = ? AND hash = ?")?;
            let mut known: HashMap<String, Arc<Value>> = HashMap::new();
            let mut fetch = |stand_in: &Value| -> Result<Arc<Value>> {
                let Value::Text(hash) = stand_in else { anyhow::bail!("a value has no hash") };
                if !known.contains_key(hash) {
                    let bytes: Vec<u8> =
                        query.query_row([&self.preview, hash], |row| row.get(0))?;
                    known.insert(hash.clone(), decode(&bytes)?);
                }
                Ok(known[hash].clone())
            };
            let mut result = Ok(());
            visit(&mut |value| match fetch(value) {
                Ok(stored) => *value = stored,
                Err(error) => result = Err(error),
            });
            result.context("the history is damaged")
        })
    }

    fn write_values(
        &self,
        connection: &Connection,
        values: &Extracted,
        reload: u32,
    ) -> rusqlite::Result<()> {
        let mut add =
            connection.prepare_cached("INSERT OR IGNORE INTO past_values VALUES (?, ?, ?)")?;
        let mut mark = connection.prepare_cached(
            "INSERT INTO past_uses VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET last_reload = max(last_reload, ?3)",
        )?;
        for (hash, bytes) in &values.0 {
            add.execute(params![self.preview, hash, bytes])?;
            mark.execute(params![self.preview, hash, reload])?;
        }
        Ok(())
    }

    /// Failed reloads have a bound of their own, so that a run of them pushes out no state.
    fn prune(&self, connection: &Connection, succeeded: bool) -> rusqlite::Result<()> {
        let pruned = connection
            .prepare_cached(
                "DELETE FROM reloads WHERE preview = ?1 AND number IN
                 (SELECT number FROM reloads WHERE preview = ?1 AND (state_before_lz4 IS NOT NULL) = ?2
                  ORDER BY number DESC LIMIT -1 OFFSET ?3)",
            )?
            .execute(params![self.preview, succeeded, self.history])?;
        if pruned > 0 && succeeded {
            let oldest = "(SELECT min(number) FROM reloads WHERE preview = ?1 AND state_before_lz4 IS NOT NULL)";
            let unused = format!("FROM past_uses WHERE preview = ?1 AND last_reload < {oldest}");
            for sql in [
                format!(
                    "DELETE FROM past_values WHERE preview = ?1 AND hash IN (SELECT hash {unused})"
                ),
                format!("DELETE {unused}"),
                format!("DELETE FROM reloads WHERE preview = ?1 AND number < {oldest}"),
            ] {
                connection.prepare_cached(&sql)?.execute([&self.preview])?;
            }
        }
        Ok(())
    }
}
