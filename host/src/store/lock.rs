//! Lets one process at a time own a store, and tells the others where to reach it.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::platform;

/// Where a running host listens.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Address {
    pub socket: std::net::SocketAddr,
    pub token: Option<String>,
    pub pid: u32,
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
            if let Some(address) =
                fs::read(&address_file).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok())
            {
                return Claim::Theirs(address);
            }
            if let Some(waiting) = waiting.take_if(|_| attempt == 100) {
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
    make_folder(store.parent().unwrap_or(store))?;
    let mut options = OpenOptions::new();
    platform::owner_only(options.create(true).truncate(false).write(true));
    Ok((options.open(store.with_extension("lock"))?, options.open(address)?))
}
