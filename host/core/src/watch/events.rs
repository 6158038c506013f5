//! Asks the system to say when something happens in a set of folders.

use std::collections::BTreeSet;
use std::path::PathBuf;

use notify::event::{AccessKind, AccessMode, CreateKind, ModifyKind, RemoveKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode};

use crate::platform::{self, Renewal};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Signal {
    /// A file is being written, and its writer may never close it.
    Writing,
    /// A save is complete.
    Saved,
    /// Folders came or went, so the watches need renewing.
    Rearranged,
}

pub struct Watcher {
    /// Otherwise, why events cannot be used.
    system: Result<RecommendedWatcher, Option<String>>,
    watched: BTreeSet<PathBuf>,
}

impl Watcher {
    pub fn new(poll: bool, signal: impl Fn(Signal) + Send + 'static) -> Self {
        let handler = move |event: notify::Result<Event>| {
            event
                .map_or(Some(Signal::Rearranged), |event| meaning(&event))
                .into_iter()
                .for_each(&signal);
        };
        let system = if poll {
            Err(None)
        } else {
            notify::recommended_watcher(handler).map_err(|error| Some(explain(&error)))
        };
        Self { system, watched: BTreeSet::new() }
    }

    /// Whether the owner must look for changes by itself.
    pub fn is_polling(&self) -> bool {
        self.system.is_err()
    }

    /// Why it fell back to polling, unless that was asked for.
    pub fn fallback_reason(&self) -> Option<&str> {
        self.system.as_ref().err()?.as_deref()
    }

    /// Watches these folders, without what is below them. With `renew`, any of them may have been
    /// replaced by another of the same name.
    pub fn watch(&mut self, folders: BTreeSet<PathBuf>, renew: bool) {
        let Ok(system) = &mut self.system else { return };
        let renewal = if renew { platform::WATCH_RENEWAL } else { Renewal::Needless };
        let (remove, add) = changes(&self.watched, &folders, renewal);
        if let Err(trouble) = apply(system, &remove, &add) {
            self.system = Err(Some(trouble));
        }
        self.watched = folders;
    }
}

/// The watches to remove, and those to add.
fn changes<'a>(
    watched: &'a BTreeSet<PathBuf>,
    wanted: &'a BTreeSet<PathBuf>,
    renewal: Renewal,
) -> (Vec<&'a PathBuf>, Vec<&'a PathBuf>) {
    let remove = watched.iter().filter(|it| renewal == Renewal::Replace || !wanted.contains(*it));
    let add = wanted.iter().filter(|it| renewal != Renewal::Needless || !watched.contains(*it));
    (remove.collect(), add.collect())
}

/// In one batch or not at all, since FSEvents starts its stream anew for each.
fn apply(
    system: &mut impl notify::Watcher,
    remove: &[&PathBuf],
    add: &[&PathBuf],
) -> Result<(), String> {
    if remove.is_empty() && add.is_empty() {
        return Ok(());
    }
    let mut batch = system.paths_mut();
    remove.iter().for_each(|folder| drop(batch.remove(folder)));
    for folder in add {
        if let Some(kind) = platform::silent_mount(folder) {
            let folder = folder.display();
            return Err(format!("{folder} is on a {kind} mount, which may send no events"));
        }
        match batch.add(folder, RecursiveMode::NonRecursive) {
            Err(error) if folder.exists() => return Err(explain(&error)),
            _ => {}
        }
    }
    batch.commit().map_err(|error| explain(&error))
}

fn meaning(event: &Event) -> Option<Signal> {
    let is_folder = || event.paths.iter().any(|path| path.is_dir());
    let is_link = || event.paths.iter().any(|path| path.is_symlink());
    Some(match event.kind {
        _ if event.need_rescan() => Signal::Rearranged,
        EventKind::Access(AccessKind::Close(AccessMode::Write)) => Signal::Saved,
        // rustc opens every source file, so reacting to reads would never end.
        EventKind::Access(_) => return None,
        EventKind::Create(CreateKind::Folder)
        | EventKind::Remove(RemoveKind::Folder | RemoveKind::Other) => Signal::Rearranged,
        EventKind::Create(_) | EventKind::Modify(ModifyKind::Name(_))
            if is_folder() || is_link() =>
        {
            Signal::Rearranged
        }
        EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)) => Signal::Saved,
        _ if platform::REPORTS_CLOSE => Signal::Writing,
        _ => Signal::Saved,
    })
}

fn explain(error: &notify::Error) -> String {
    match &error.kind {
        notify::ErrorKind::MaxFilesWatch => {
            "the system's limit on watches is reached (fs.inotify.max_user_watches)".into()
        }
        _ => format!("the system cannot watch for changes: {error}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn removed_and_added(renewal: Renewal) -> String {
        let [watched, wanted] = [["a", "b"], ["b", "c"]].map(|it| it.map(PathBuf::from).into());
        format!("{:?}", changes(&watched, &wanted, renewal))
    }

    #[test]
    fn no_system_ends_up_with_two_watches_on_a_folder() {
        assert_eq!(removed_and_added(Renewal::Needless), r#"(["a"], ["c"])"#);
        assert_eq!(removed_and_added(Renewal::Repeat), r#"(["a"], ["b", "c"])"#);
        assert_eq!(removed_and_added(Renewal::Replace), r#"(["a", "b"], ["b", "c"])"#);
    }
}
