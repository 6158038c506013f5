//! Loads patches beside the app, and makes each old function jump to its new version.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use devhost_protocol::abi::{PATCH_SYMBOL, PatchFn};

use super::wire::PatchImage;

/// The length of x86-64's `jmp rel32`. No function is shorter, with the padding that follows it.
const JUMP: usize = 5;

thread_local! {
    /// What the patch that is being loaded has offered: by index, the old address and the new.
    static OFFERED: RefCell<HashMap<u32, (usize, usize)>> = RefCell::default();
}

extern "C" fn offer(index: u32, old: usize, new: usize) {
    OFFERED.with_borrow_mut(|offered| offered.insert(index, (old, new)));
}

/// A patch stays loaded until the process ends, as any value may point into it.
#[derive(Default)]
pub struct Patches {
    loaded: HashMap<u32, HashMap<u32, (usize, usize)>>,
    /// By an old function's address: where it jumps to, and the bytes that the jump replaced.
    jumps: BTreeMap<usize, (usize, [u8; JUMP])>,
}

impl Patches {
    pub fn count(&self) -> usize {
        self.loaded.len()
    }

    /// Makes these the patches in use.
    pub fn switch_to(&mut self, app: &Path, patches: &[PatchImage]) -> Result<(), String> {
        let mut wanted = BTreeMap::new();
        for PatchImage { number, library, jumps } in patches {
            if !self.loaded.contains_key(number) {
                system::load(self.loaded.is_empty().then_some(app), library)?;
                self.loaded.insert(*number, OFFERED.take());
            }
            for index in jumps {
                let (old, new) =
                    self.loaded[number].get(index).ok_or("a patch lacks a function")?;
                wanted.insert(*old, *new);
            }
        }
        for (old, jump @ (new, bytes)) in std::mem::take(&mut self.jumps) {
            if wanted.get(&old) == Some(&new) {
                self.jumps.insert(old, jump);
            } else {
                system::overwrite(old, bytes)?;
            }
        }
        for (old, new) in
            wanted.into_iter().filter(|(old, _)| !self.jumps.contains_key(old)).collect::<Vec<_>>()
        {
            let distance = i32::try_from(new.wrapping_sub(old + JUMP) as isize);
            let [a, b, c, d] =
                distance.map_err(|_| "a patch was loaded too far from the app")?.to_le_bytes();
            self.jumps.insert(old, (new, system::overwrite(old, [0xE9, a, b, c, d])?));
        }
        Ok(())
    }
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod system {
    use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_NOW};
    use rustix::mm::{MprotectFlags, mprotect};

    use super::{JUMP, PATCH_SYMBOL, PatchFn, Path, offer};

    /// A patch names no library that it needs, so the `app` first has to offer its symbols to all.
    pub fn load(app: Option<&Path>, patch: &Path) -> Result<(), String> {
        let describe = |error| format!("{:#}", anyhow::Error::new(error));
        // SAFETY: loading runs the user's code, which is this process's whole purpose. The host wrote
        // the patch's entry, with this type.
        unsafe {
            if let Some(app) = app {
                std::mem::forget(
                    Library::open(Some(app), RTLD_NOW | RTLD_GLOBAL).map_err(describe)?,
                );
            }
            let patch =
                Box::leak(Box::new(Library::open(Some(patch), RTLD_NOW).map_err(describe)?));
            patch.get::<PatchFn>(PATCH_SYMBOL.as_bytes()).map_err(describe)?(offer);
        }
        Ok(())
    }

    /// Gives the bytes that were there.
    pub fn overwrite(function: usize, bytes: [u8; JUMP]) -> Result<[u8; JUMP], String> {
        let page = function & !(rustix::param::page_size() - 1);
        let code = MprotectFlags::READ | MprotectFlags::EXEC;
        // SAFETY: a patch gave this as the address of a function. The app's thread is here and not
        // in it, and the caller has seen that no other thread is running.
        unsafe {
            let protect = |flags| {
                mprotect(page as *mut _, function + JUMP - page, flags).map_err(|it| it.to_string())
            };
            protect(code | MprotectFlags::WRITE)?;
            let old = (function as *mut [u8; JUMP]).replace(bytes);
            protect(code).map(|()| old)
        }
    }
}

#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
mod system {
    pub fn load(_: Option<&super::Path>, _: &super::Path) -> Result<(), String> {
        let _ = (super::PATCH_SYMBOL, None::<super::PatchFn>, super::offer);
        Err("this system takes no patches".into())
    }

    pub fn overwrite<B>(_: usize, _: B) -> Result<B, String> {
        Err("this system takes no patches".into())
    }
}

/// Whether another thread of this process may be half way through a function's first instructions.
pub fn has_running_threads() -> bool {
    let threads = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
    // The first thread only reads the host's messages.
    let others = threads.filter(|thread| thread.file_name() != *std::process::id().to_string());
    let states =
        others.filter_map(|thread| std::fs::read_to_string(thread.path().join("stat")).ok());
    states.filter(|stat| stat.rsplit(')').next().is_some_and(|it| it.starts_with(" R"))).count() > 1
}
