//! Keeps the state, the history and the snapshots in SQLite, in the app's `.devhost/`.
//!
//! A commit is in the write-ahead log when it returns, so it survives `kill -9`. It is not synced:
//! a power cut may cost the last commits, but never leaves the store half-written.

pub mod backups;
mod copy;
mod database;
mod history;
mod lineage;
mod lock;
mod snapshots;
mod state;
mod visitors;

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use copy::StoreCopy;
use database::Database;
pub use history::Record;
pub use lock::{Address, Claim, Lock, make_folder};
pub use visitors::visitor_id;

/// One preview's part of the store. Copies share one connection.
#[derive(Clone)]
pub struct Store {
    database: Rc<RefCell<Database>>,
    preview: String,
    /// How many reloads the history keeps.
    history: u32,
}

impl Store {
    /// Opens the store for the app's own preview. Fails only if a newer devhost wrote it.
    pub fn open(file: &Path, history: u32) -> Result<Self> {
        let database = Rc::new(RefCell::new(Database::open(file)?));
        Ok(Self { database, preview: String::new(), history })
    }

    /// The part of another preview or visitor.
    pub fn part(&self, name: String) -> Self {
        Self { preview: name, ..self.clone() }
    }

    /// This part's live state without its history, in a store of its own that has no file.
    pub fn scratch_copy(&self) -> Self {
        let copy = Self { database: Rc::new(RefCell::new(Database::scratch())), ..self.clone() };
        copy.commit(&self.ledger().changes_since(&Default::default()), &[]);
        copy
    }

    /// From now on, nothing reaches the disk.
    pub fn detach(&self) {
        self.database.borrow_mut().detach();
    }

    /// What the user should know about the store.
    pub fn warnings(&self) -> Vec<String> {
        self.database.borrow().warnings()
    }

    fn read<T>(&self, read: impl FnOnce(&rusqlite::Connection) -> Result<T>) -> Result<T> {
        read(self.database.borrow().connection())
    }

    /// Never fails: if the disk refuses, the store goes on in memory and has a warning.
    fn write(&self, write: impl Fn(&rusqlite::Connection) -> rusqlite::Result<()>) {
        self.database.borrow_mut().write(&write);
    }
}

/// Milliseconds since 1970.
pub fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_millis() as u64)
}

fn compress(document: &impl Serialize) -> Vec<u8> {
    lz4_flex::compress_prepend_size(&devhost_protocol::encode(document))
}

fn decompress<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    Ok(devhost_protocol::decode(&lz4_flex::decompress_size_prepended(bytes)?)?)
}
