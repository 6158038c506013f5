//! The SQLite file: opens it, sets a damaged one aside, and goes on in memory while the disk fails.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};

use crate::advice::Advice;

/// Each turns the format before it into its own.
const MIGRATIONS: [&str; 2] = [include_str!("format-1.sql"), include_str!("format-2.sql")];

/// The version of the schema, and of the JSON inside it.
pub const FORMAT: u32 = MIGRATIONS.len() as u32;

/// How often a commit tries the disk again after it has failed.
const RETRY: Duration = Duration::from_secs(1);

pub struct Database {
    connection: Connection,
    file: PathBuf,
    place: Place,
    set_aside: Option<String>,
}

enum Place {
    Disk,
    /// In memory until the disk works again.
    Stranded {
        reason: String,
        tried: Instant,
    },
    /// In memory for good; with a reason, because the file cannot even be read.
    Detached {
        reason: Option<String>,
    },
}

type Write<'a> = &'a dyn Fn(&Connection) -> rusqlite::Result<()>;

impl Database {
    pub fn open(file: &Path) -> Result<Self> {
        let mut database = Self {
            connection: in_memory(),
            file: file.into(),
            place: Place::Disk,
            set_aside: None,
        };
        match read_only(file).map(|existing| inspect(&existing)) {
            Some(Ok(format)) if format > FORMAT => {
                let message = format!(
                    "{} has format {format}, and this devhost reads up to {FORMAT}",
                    file.display()
                );
                return Err(Advice::new(
                    message,
                    "install a newer devhost, or move the file away to start afresh",
                )
                .into());
            }
            Some(Err(error)) if is_damage(&error) => database.set_file_aside(&error.to_string()),
            _ => {}
        }
        if matches!(database.place, Place::Disk) {
            match on_disk(file) {
                Ok(connection) => database.connection = connection,
                Err(error) => database.strand(&error),
            }
        }
        Ok(database)
    }

    pub fn scratch() -> Self {
        let place = Place::Detached { reason: None };
        Self { connection: in_memory(), file: PathBuf::new(), place, set_aside: None }
    }

    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    pub fn detach(&mut self) {
        if matches!(self.place, Place::Disk) {
            self.copy_into_memory();
        }
        self.place = Place::Detached { reason: None };
    }

    pub fn warnings(&self) -> Vec<String> {
        let reason = match &self.place {
            Place::Stranded { reason, .. } | Place::Detached { reason: Some(reason) } => {
                Some(reason)
            }
            _ => None,
        };
        let unsaved = reason.map(|reason| {
            format!("the state is not being saved ({reason}); it is lost if devhost stops now")
        });
        self.set_aside.iter().cloned().chain(unsaved).collect()
    }

    pub fn write(&mut self, write: Write<'_>) {
        if let Err(error) = self.transact(write) {
            if matches!(self.place, Place::Disk) {
                self.strand(&error);
            }
            let _ = self.transact(write);
        } else if matches!(&self.place, Place::Stranded { tried, .. } if tried.elapsed() >= RETRY) {
            self.return_to_disk();
        }
    }

    /// Keeps the file under another name, and starts an empty store.
    pub fn replace_damaged(&mut self, damage: &str) {
        self.connection = in_memory();
        if matches!(self.place, Place::Disk) {
            self.set_file_aside(damage);
            self.return_to_disk();
        }
    }

    fn transact(&mut self, write: Write<'_>) -> rusqlite::Result<()> {
        let transaction = self.connection.transaction()?;
        write(&transaction)?;
        transaction.commit()
    }

    fn set_file_aside(&mut self, damage: &str) {
        let aside = self.file.with_extension(format!("damaged-{}.db", super::now()));
        for suffix in ["-wal", "-shm"] {
            let _ = std::fs::rename(beside(&self.file, suffix), beside(&aside, suffix));
        }
        match std::fs::rename(&self.file, &aside) {
            Ok(()) => {
                let kept = aside.display();
                self.set_aside = Some(format!(
                    "the store was damaged ({damage}), so the app starts afresh; the old store is kept as {kept}"
                ));
            }
            Err(error) => {
                self.place = Place::Detached {
                    reason: Some(format!("the store is damaged and cannot be moved: {error}")),
                }
            }
        }
    }

    fn strand(&mut self, error: &rusqlite::Error) {
        let reason = error.to_string();
        // A file that could not be read must never be overwritten by what was made without it.
        self.place = if self.copy_into_memory() {
            Place::Stranded { reason, tried: Instant::now() }
        } else {
            Place::Detached { reason: Some(reason) }
        };
    }

    /// Whether the copy holds all that the file does.
    fn copy_into_memory(&mut self) -> bool {
        let disk = std::mem::replace(&mut self.connection, in_memory());
        let is_open = disk.path().is_some_and(|path| !path.is_empty());
        let source = if is_open { Some(disk) } else { read_only(&self.file) };
        let Some(source) = source else {
            return !self.file.exists();
        };
        if format(&source).is_ok_and(|format| format == 0) {
            return true;
        }
        copy(&source, &mut self.connection).is_ok() && migrate(&mut self.connection).is_ok()
    }

    fn return_to_disk(&mut self) {
        if matches!(self.place, Place::Detached { .. }) {
            return;
        }
        let disk = open_with_log(&self.file);
        match disk.and_then(|mut disk| copy(&self.connection, &mut disk).map(|()| disk)) {
            Ok(connection) => (self.connection, self.place) = (connection, Place::Disk),
            Err(error) => {
                self.place = Place::Stranded { reason: error.to_string(), tried: Instant::now() }
            }
        }
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if matches!(self.place, Place::Stranded { .. }) {
            self.return_to_disk();
        }
    }
}

pub fn beside(file: &Path, suffix: &str) -> PathBuf {
    PathBuf::from(format!("{}{suffix}", file.display()))
}

fn in_memory() -> Connection {
    let mut connection = Connection::open_in_memory().expect("memory is always there");
    migrate(&mut connection).expect("the schema is valid");
    connection
}

fn on_disk(file: &Path) -> rusqlite::Result<Connection> {
    let mut connection = open_with_log(file)?;
    migrate(&mut connection)?;
    Ok(connection)
}

/// The log's index is shared memory, which some mounts cannot map. Exclusive locking keeps the index
/// private, at the price that no other program can read the store meanwhile.
fn open_with_log(file: &Path) -> rusqlite::Result<Connection> {
    use ffi::{SQLITE_IOERR_SHMLOCK, SQLITE_IOERR_SHMMAP, SQLITE_IOERR_SHMOPEN};
    let open = |locking: &str| {
        let connection = Connection::open(file)?;
        // The state is in memory anyway, so a larger cache would only fill up with history.
        connection.execute_batch(&format!(
            "PRAGMA locking_mode = {locking}; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
             PRAGMA journal_size_limit = 4194304; PRAGMA cache_size = -128"
        ))?;
        // The first read opens the log.
        format(&connection).map(|_| connection)
    };
    open("NORMAL").or_else(|error| {
        match error.sqlite_error().map(|error| error.extended_code.get()) {
            Some(SQLITE_IOERR_SHMMAP | SQLITE_IOERR_SHMOPEN | SQLITE_IOERR_SHMLOCK) => {
                open("EXCLUSIVE")
            }
            _ => Err(error),
        }
    })
}

fn copy(from: &Connection, to: &mut Connection) -> rusqlite::Result<()> {
    match Backup::new(from, to)?.step(-1)? {
        StepResult::Done => Ok(()),
        _ => Err(rusqlite::Error::SqliteFailure(ffi::Error::new(ffi::SQLITE_BUSY), None)),
    }
}

fn migrate(connection: &mut Connection) -> rusqlite::Result<()> {
    let due = MIGRATIONS.get(format(connection)? as usize..).unwrap_or_default();
    if due.is_empty() {
        return Ok(());
    }
    let transaction = connection.transaction()?;
    due.iter().try_for_each(|migration| transaction.execute_batch(migration))?;
    transaction.commit()
}

pub fn read_only(file: &Path) -> Option<Connection> {
    let plain = Connection::open_with_flags(file, OpenFlags::SQLITE_OPEN_READ_ONLY).ok()?;
    if format(&plain).is_err_and(|error| !is_damage(&error)) {
        if !beside(file, "-wal").exists() {
            // There is no log to read, and on a read-only disk none can be made.
            let path = file.to_str()?.replace('%', "%25").replace('?', "%3f").replace('#', "%23");
            let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
            return Connection::open_with_flags(format!("file:{path}?immutable=1"), flags).ok();
        }
        // On a full or read-only disk there is no room for the log's shared index, and this mode
        // keeps the index in memory.
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY;
        let private = Connection::open_with_flags_and_vfs(
            file,
            flags,
            if cfg!(unix) { "unix-none" } else { "win32-none" },
        )
        .ok()?;
        private.execute_batch("PRAGMA locking_mode = EXCLUSIVE").ok()?;
        return Some(private);
    }
    Some(plain)
}

pub fn format(connection: &Connection) -> rusqlite::Result<u32> {
    connection.pragma_query_value(None, "user_version", |row| row.get(0))
}

/// The file's format, if the file is sound or too new to judge.
fn inspect(connection: &Connection) -> rusqlite::Result<u32> {
    let format = format(connection)?;
    if format <= FORMAT {
        let verdict: String =
            connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        if verdict != "ok" {
            let code = ffi::Error::new(ffi::SQLITE_CORRUPT);
            return Err(rusqlite::Error::SqliteFailure(code, Some(verdict.replace('\n', " "))));
        }
    }
    Ok(format)
}

pub fn is_damage(error: &rusqlite::Error) -> bool {
    matches!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
}
