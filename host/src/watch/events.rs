//! Asks the system to say when something happens in a set of folders.

use std::collections::BTreeSet;
use std::path::PathBuf;

use notify::event::{AccessKind, AccessMode, CreateKind, ModifyKind, RemoveKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::platform;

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

    /// Watches these folders, without what is below them. A folder that was replaced by another of
    /// the same name has lost its watch, so `renew` sets them all again.
    pub fn watch(&mut self, folders: BTreeSet<PathBuf>, renew: bool) {
        let Ok(system) = &mut self.system else { return };
        for gone in self.watched.difference(&folders) {
            let _ = system.unwatch(gone);
        }
        let mut wanted = folders.iter().filter(|folder| renew || !self.watched.contains(*folder));
        let trouble = wanted.find_map(|folder| {
            if let Some(kind) = platform::silent_mount(folder) {
                return Some(format!(
                    "{} is on a {kind} mount, which may send no events",
                    folder.display()
                ));
            }
            let error = system.watch(folder, RecursiveMode::NonRecursive).err()?;
            folder.exists().then(|| explain(&error))
        });
        self.watched = folders;
        if trouble.is_some() {
            self.system = Err(trouble);
        }
    }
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
