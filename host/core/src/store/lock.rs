//! Lets one process at a time own a store, and tells the others where to reach it.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::platform;

/// How many tries, 10 ms apart, a wait may take before the user hears of it.
const BRIEF: u32 = 100;

/// Where a running host listens.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Address {
    pub socket: std::net::SocketAddr,
    pub token: Option<String>,
    pub pid: u32,
    /// What lets a command into a shipped app. Visitors know the token, and never this.
    #[serde(default)]
    pub key: Option<String>,
}

impl Address {
    pub fn url(&self) -> String {
        let query = self.token.as_ref().map(|token| format!("?token={token}"));
        format!("http://{}/{}", self.socket, query.unwrap_or_default())
    }
}

pub enum Claim {
    Ours(Lock),
    /// A host is running.
    Theirs(Address),
}

/// The system releases it however the process ends.
pub struct Lock {
    /// None on a disk that cannot be written, where there is nothing to guard.
    files: Option<(File, File)>,
}

impl Lock {
    /// Waits while a command holds the store, since that is brief. `waiting` is called if it is not.
    pub fn claim(store: &Path, waiting: impl FnOnce()) -> Claim {
        let address_file: PathBuf = store.with_extension("address");
        let Ok((lock, address)) = open(store, &address_file) else {
            return Claim::Ours(Self { files: None });
        };
        let mut waiting = Some(waiting);
        for attempt in 0.. {
            if !matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
                break;
            }
            let published = fs::read(&address_file).ok();
            // A child that a killed host was just starting holds its lock a moment longer. A process
            // that stays out of sight while the lock lasts is in another container.
            if let Some(address) = published
                .and_then(|bytes| serde_json::from_slice::<Address>(&bytes).ok())
                .filter(|address| platform::is_running(address.pid) || attempt > 2 * BRIEF)
            {
                return Claim::Theirs(address);
            }
            if let Some(waiting) = waiting.take_if(|_| attempt == BRIEF) {
                waiting();
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        // A host that was killed left its address behind.
        let _ = address.set_len(0);
        Claim::Ours(Self { files: Some((lock, address)) })
    }

    pub fn publish(&mut self, address: &Address) {
        if let Some((_, file)) = &mut self.files {
            let _ = file.rewind().and_then(|()| file.write_all(&devhost_protocol::encode(address)));
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some((_, address)) = &self.files {
            let _ = address.set_len(0);
        }
    }
}

/// Makes a `.devhost/` folder, which ignores itself in git.
pub fn make_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let ignore = folder.join(".gitignore");
    if !fs::metadata(&ignore).is_ok_and(|file| file.len() > 0) {
        let _ = fs::write(ignore, "*\n");
    }
    Ok(())
}

fn open(store: &Path, address: &Path) -> io::Result<(File, File)> {
    // Any other folder is the user's own, and git may have to see what is in it.
    store.parent().filter(|folder| folder.ends_with(".devhost")).map_or(Ok(()), make_folder)?;
    let mut options = OpenOptions::new();
    platform::owner_only(options.create(true).truncate(false).write(true));
    Ok((options.open(store.with_extension("lock"))?, options.open(address)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn held_by(pid: u32, store: &Path) -> Lock {
        let Claim::Ours(mut lock) = Lock::claim(store, || ()) else { panic!("it was free") };
        lock.publish(&Address {
            socket: ([127, 0, 0, 1], 4400).into(),
            token: None,
            pid,
            key: None,
        });
        lock
    }

    #[test]
    fn a_lock_that_outlasts_its_host_is_waited_for() {
        let folder = tempfile::tempdir().unwrap();
        let store = folder.path().join("state.db");
        let lingering = held_by(i32::MAX as u32, &store);
        assert!(matches!(Lock::claim(&store, || drop(lingering)), Claim::Ours(_)));
    }

    #[test]
    fn a_host_that_keeps_its_lock_is_pointed_to_even_if_it_is_out_of_sight() {
        for pid in [std::process::id(), i32::MAX as u32] {
            let folder = tempfile::tempdir().unwrap();
            let store = folder.path().join("state.db");
            let _held = held_by(pid, &store);
            assert!(matches!(Lock::claim(&store, || ()), Claim::Theirs(host) if host.pid == pid));
        }
    }
}
