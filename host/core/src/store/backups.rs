//! Whole copies of a store, kept beside it as `run.backup-3.db`. The caller holds the store's lock.
//!
//! It never opens the store for writing, so a copy is in the format that the last release left.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rusqlite::MAIN_DB;

use super::database::{FORMAT, beside, format, is_damage, read_only};

const MOST_KEPT: usize = 5;

pub struct Backup {
    pub number: u32,
    pub file: PathBuf,
}

/// The oldest first.
pub fn list(store: &Path) -> Vec<Backup> {
    let entries = store.parent().and_then(|folder| fs::read_dir(folder).ok());
    let backup = |file: PathBuf| {
        let number = file.file_stem()?.to_str()?.rsplit_once(".backup-")?.1.parse().ok()?;
        (file == numbered(store, number)).then_some(Backup { number, file })
    };
    let mut backups: Vec<_> =
        entries.into_iter().flatten().flatten().filter_map(|entry| backup(entry.path())).collect();
    backups.sort_by_key(|backup| backup.number);
    backups
}

/// Whether opening the store would convert it, after which an older devhost cannot read it.
pub fn is_outdated(store: &Path) -> bool {
    read_only(store).is_some_and(|store| format(&store).is_ok_and(|own| (1..FORMAT).contains(&own)))
}

/// Gives none if there is no store, or a damaged one, which opening sets aside.
pub fn make(store: &Path) -> Result<Option<Backup>> {
    if !store.exists() {
        return Ok(None);
    }
    let unfinished = store.with_extension("unfinished");
    let _ = fs::remove_file(&unfinished);
    let source = read_only(store).context("it cannot be read")?;
    let copied = format(&source)
        .and_then(|_| source.backup(MAIN_DB, &unfinished, None::<fn(rusqlite::backup::Progress)>));
    if let Err(error) = copied {
        let _ = fs::remove_file(&unfinished);
        return if is_damage(&error) { Ok(None) } else { Err(error.into()) };
    }
    fs::set_permissions(&unfinished, fs::metadata(store)?.permissions())?;

    let mut earlier = list(store);
    // A server that is started again and again in vain must not push the good copies out.
    if earlier.last().is_some_and(|last| same_bytes(&last.file, &unfinished)) {
        fs::remove_file(unfinished)?;
        return Ok(earlier.pop());
    }
    let number = earlier.last().map_or(1, |last| last.number + 1);
    let file = numbered(store, number);
    fs::rename(unfinished, &file)?;
    for old in earlier.iter().rev().skip(MOST_KEPT - 1) {
        let _ = fs::remove_file(&old.file);
    }
    Ok(Some(Backup { number, file }))
}

/// Puts a backup in the store's place. Gives the backup of what the store held until now.
pub fn recover(store: &Path, backup: &Backup) -> Result<Option<Backup>> {
    // First, because one more backup may push this one out.
    let incoming = store.with_extension("incoming");
    fs::copy(&backup.file, &incoming)?;
    fs::OpenOptions::new().write(true).open(&incoming)?.sync_all()?;
    let replaced = make(store).context("the present store cannot be backed up")?;
    if replaced.is_none() && store.exists() {
        fs::rename(store, store.with_extension(format!("damaged-{}.db", super::now())))?;
    }
    // SQLite would replay the old store's log into the new one.
    for log in ["-wal", "-shm"].map(|suffix| beside(store, suffix)) {
        if log.exists() {
            fs::remove_file(log)?;
        }
    }
    fs::rename(incoming, store)?;
    Ok(replaced)
}

pub fn same_bytes(a: &Path, b: &Path) -> bool {
    let length = |file| fs::metadata(file).map(|file| file.len()).ok();
    length(a) == length(b) && fs::read(a).is_ok_and(|a| fs::read(b).is_ok_and(|b| a == b))
}

fn numbered(store: &Path, number: u32) -> PathBuf {
    store.with_extension(format!("backup-{number}.db"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ledger::Ledger;
    use crate::store::Store;

    fn save(file: &Path, name: &str) {
        Store::open(file, 1).unwrap().save_snapshot(name, &Ledger::default());
    }

    fn numbers(file: &Path) -> Vec<u32> {
        list(file).iter().map(|backup| backup.number).collect()
    }

    #[test]
    fn the_last_five_distinct_copies_are_kept_and_the_oldest_can_be_recovered() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("run.db");
        assert!(make(&file).unwrap().is_none());
        for release in 1..=7 {
            save(&file, &release.to_string());
            assert_eq!([(); 2].map(|()| make(&file).unwrap().unwrap().number), [release; 2]);
        }
        assert_eq!(numbers(&file), [3, 4, 5, 6, 7]);

        save(&file, "latest");
        let replaced = recover(&file, &list(&file)[0]).unwrap().unwrap();
        let snapshots = |file| Store::open(file, 1).unwrap().snapshots().unwrap().len();
        assert_eq!([snapshots(&file), snapshots(&replaced.file)], [3, 8]);
    }

    #[test]
    fn a_damaged_store_is_no_backup_and_is_kept_by_a_recovery() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("run.db");
        save(&file, "good");
        let good = make(&file).unwrap().unwrap();
        fs::write(&file, "noise ".repeat(1000)).unwrap();
        assert!(recover(&file, &good).unwrap().is_none());
        assert_eq!(numbers(&file), [1]);
        assert_eq!(Store::open(&file, 1).unwrap().snapshots().unwrap()[0].name, "good");
        let mut names = fs::read_dir(folder.path()).unwrap().flatten().map(|file| file.file_name());
        assert!(names.any(|name| name.to_string_lossy().contains("damaged")));
    }
}
