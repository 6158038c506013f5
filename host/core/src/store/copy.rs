//! Reads a store through a private copy, so that not a byte of it or its folder changes.
//!
//! SQLite itself would make or write a log's index even to read. No lock is taken either, so a host
//! may be writing meanwhile.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::Store;
use super::database::{FORMAT, beside, format, read_only};
use crate::ledger::Ledger;
use crate::tabs::Scope;

/// How often a host may start its log anew during the copying before that is given up.
const MOST_TRIES: usize = 20;

/// The header of a log has a salt, which changes whenever the log starts anew.
const LOG_HEADER: u64 = 32;

pub struct StoreCopy {
    pub store: Store,
    /// Last, so that it is deleted after the store is closed.
    _folder: Scratch,
}

struct Scratch(PathBuf);

impl StoreCopy {
    pub fn is_store(file: &Path) -> bool {
        head(file, 16).is_ok_and(|head| head == b"SQLite format 3\0")
    }

    pub fn of(file: &Path) -> Result<Self> {
        let folder = Scratch::new().context("cannot make a temporary folder")?;
        let copy = folder.0.join("copy.db");
        // SQLite keeps the log beside the file that a link leads to.
        copy_with_log(&dunce::canonicalize(file)?, &copy)?;
        match read_only(&copy).map(|copy| format(&copy)) {
            Some(Ok(0)) => bail!("it is a database, but no store of devhost's"),
            Some(Ok(newer)) if newer > FORMAT => {
                bail!("it has format {newer}, and this devhost reads up to {FORMAT}")
            }
            _ => {}
        }
        let copy = Self { store: Store::open(&copy, 1)?, _folder: folder };
        ensure!(copy.store.warnings().is_empty(), "it is damaged");
        Ok(copy)
    }

    /// The apps, previews and visitors that have any state.
    pub fn scopes(&self) -> Result<Vec<Scope>> {
        let scope = |name: String| {
            let (preview, instance) = match name.split_once('@') {
                Some((preview, instance)) => (preview, Some(instance.into())),
                None => (&*name, None),
            };
            Scope { preview: (!preview.is_empty()).then(|| preview.into()), instance }
        };
        self.store.read(|connection| {
            let mut query = connection.prepare("SELECT DISTINCT preview FROM views ORDER BY 1")?;
            query.query_and_then([], |row| Ok(scope(row.get(0)?)))?.collect()
        })
    }

    pub fn ledger(&self, scope: &Scope) -> Result<Ledger> {
        let part = self.store.part(scope.to_string());
        part.read(|connection| part.read_ledger(connection)).context("it is damaged")
    }
}

/// While a log is not started anew it only grows, and holds every page that a checkpoint changes in
/// the file. So a copy of the log that is made second mends a file that changed as it was copied.
fn copy_with_log(file: &Path, copy: &Path) -> Result<()> {
    let (log, log_copy) = (beside(file, "-wal"), beside(copy, "-wal"));
    let version = || {
        let header = head(&log, LOG_HEADER).unwrap_or_default();
        let modified = fs::metadata(file).and_then(|file| file.modified()).ok();
        (modified.filter(|_| header.is_empty()), header)
    };
    for _ in 0..MOST_TRIES {
        let before = version();
        copy_content(file, copy)?;
        match copy_content(&log, &log_copy) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => _ = fs::remove_file(&log_copy),
            copied => copied.with_context(|| format!("cannot copy {}", log.display()))?,
        }
        if version() == before {
            return Ok(());
        }
    }
    bail!("it changes too fast to be copied; try again, or name one of its backups")
}

/// Without its permissions, since the copy must be writable.
fn copy_content(from: &Path, to: &Path) -> io::Result<()> {
    io::copy(&mut File::open(from)?, &mut File::create(to)?).map(drop)
}

fn head(file: &Path, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(file)?.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Scratch {
    fn new() -> io::Result<Self> {
        let name = format!("devhost-{:016x}", getrandom::u64().unwrap_or(super::now()));
        let (path, mut folder) = (std::env::temp_dir().join(name), DirBuilder::new());
        folder.recursive(false);
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
        folder.create(&path)?;
        Ok(Self(path))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
