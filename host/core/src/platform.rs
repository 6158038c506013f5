//! What differs between operating systems. Only Linux is run; `scripts/cross-check` type-checks the rest.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs::{Metadata, OpenOptions};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, SystemTime};

/// Whether the system says when a writer closes a file, which is when a save is complete.
pub const REPORTS_CLOSE: bool = cfg!(target_os = "linux");

/// What it takes to keep watching a folder that may have been replaced by another of its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Renewal {
    /// FSEvents watches a name, and would list it twice.
    Needless,
    /// inotify has one watch for a folder however often it is asked.
    Repeat,
    /// Each watch holds a handle of its own.
    Replace,
}

pub const WATCH_RENEWAL: Renewal = if cfg!(target_os = "macos") {
    Renewal::Needless
} else if cfg!(target_os = "linux") {
    Renewal::Repeat
} else {
    Renewal::Replace
};

/// How far a file's time may lag behind the clock.
pub const CLOCK_TICK: Duration = Duration::from_millis(10);

/// Whether a library may leave symbols for the loader to find in the one that needs it.
pub const LINKS_IN_HALVES: bool = cfg!(target_os = "linux");

/// Whether one function of a running app can be made to jump to another.
pub const TAKES_PATCHES: bool = cfg!(all(target_os = "linux", target_arch = "x86_64"));

/// Whether a tool can read its standard input as `/dev/stdin`.
pub const HAS_STDIN_FILE: bool = cfg!(target_os = "linux");

/// The variable that lists where the loader looks for shared libraries.
pub const LIBRARY_PATH: &str = if cfg!(windows) {
    "PATH"
} else if cfg!(target_os = "macos") {
    "DYLD_FALLBACK_LIBRARY_PATH"
} else {
    "LD_LIBRARY_PATH"
};

/// Whether a file's name is that of a shared library, such as `libz.so.1`.
pub fn is_shared_library(name: &str) -> bool {
    name.ends_with(DLL_SUFFIX) || name.contains(&format!("{DLL_SUFFIX}."))
}

pub const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

/// The file name of a dynamic library. Each build needs a name of its own, because Windows locks a
/// loaded library and macOS caches one by its path.
pub fn library_name(stem: &str) -> String {
    format!("{DLL_PREFIX}{stem}{DLL_SUFFIX}")
}

/// Makes the command and its own children a group, which Ctrl-C does not reach.
pub fn start_process_tree(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(command, 0x200); // CREATE_NEW_PROCESS_GROUP
}

/// The same, for a command that must not find the host's terminal.
pub fn start_process_tree_without_terminal(command: &mut Command) -> std::io::Result<()> {
    #[cfg(unix)]
    {
        use process_wrap::std::{CommandWrap, CommandWrapper, ProcessSession};
        ProcessSession.pre_spawn(command, &CommandWrap::from(Command::new(command.get_program())))
    }
    #[cfg(windows)]
    {
        // Any process may read the console there, so a prompt can be answered.
        start_process_tree(command);
        Ok(())
    }
}

/// A job that holds the child and all that it starts, and ends them when it is dropped.
#[cfg(windows)]
pub fn job_for(child: &std::process::Child) -> std::io::Result<win32job::Job> {
    use std::os::windows::io::AsRawHandle;
    let mut limits = win32job::ExtendedLimitInfo::new();
    let job = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())?;
    match job.assign_process(child.as_raw_handle() as isize) {
        // That is how Windows refuses a process that has already ended.
        Err(win32job::JobError::AssignFailed(error))
            if error.kind() == std::io::ErrorKind::PermissionDenied => {}
        assigned => assigned?,
    }
    Ok(job)
}

/// Gives a child's whole group a tenth of the share of the cores that others have.
pub fn lower_priority(pid: u32) {
    #[cfg(unix)]
    let _ = unix_pid(pid).map(|group| rustix::process::setpriority_pgrp(Some(group), 10));
    #[cfg(not(unix))]
    let _ = pid;
}

/// glibc grows a thread's heap a page at a time, and a large first render pays for each step. Pages
/// that are never touched take no memory.
pub fn grow_heap_in_large_steps(command: &mut Command) {
    const PAD: &str = "MALLOC_TOP_PAD_";
    if cfg!(target_os = "linux") && std::env::var_os(PAD).is_none() {
        command.env(PAD, (4 << 20).to_string());
    }
}

#[cfg(unix)]
pub fn end_process_group(pid: u32) {
    if let Some(pid) = unix_pid(pid) {
        let _ = rustix::process::kill_process_group(pid, rustix::process::Signal::KILL);
    }
}

/// Gives whether the system has a way to ask.
pub fn ask_to_stop(pid: u32) -> bool {
    #[cfg(unix)]
    return unix_pid(pid).is_some_and(|pid| {
        rustix::process::kill_process(pid, rustix::process::Signal::TERM).is_ok()
    });
    #[cfg(not(unix))]
    return pid == 0;
}

pub fn is_root() -> bool {
    #[cfg(unix)]
    return rustix::process::geteuid().is_root();
    #[cfg(not(unix))]
    return false;
}

/// True where the system cannot tell.
pub fn is_running(pid: u32) -> bool {
    #[cfg(unix)]
    return unix_pid(pid).is_some_and(|pid| {
        rustix::process::test_kill_process(pid) != Err(rustix::io::Errno::SRCH)
    });
    #[cfg(not(unix))]
    return pid != 0;
}

#[cfg(unix)]
fn unix_pid(pid: u32) -> Option<rustix::process::Pid> {
    rustix::process::Pid::from_raw(pid.try_into().ok()?)
}

/// When a file's content or name last changed. Unlike its modification time, no tool can set this.
pub fn changed_at(metadata: &Metadata) -> SystemTime {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let since_epoch =
            Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32);
        SystemTime::UNIX_EPOCH + since_epoch
    }
    #[cfg(not(unix))]
    metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH)
}

pub fn symlink(target: &Path, link: &Path) -> std::io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(target, link);
    #[cfg(windows)]
    return std::os::windows::fs::symlink_file(target, link);
}

/// Each runner takes three pipes, and the usual soft limit on open files is low.
pub fn raise_file_limit() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit, setrlimit};
        let mut limit = getrlimit(Resource::Nofile);
        limit.current = limit.current.max(Some(limit.maximum.unwrap_or(u64::MAX).min(10_000)));
        let _ = setrlimit(Resource::Nofile, limit);
    }
}

/// Makes a file that these options create unreadable to other users.
pub fn owner_only(options: &mut OpenOptions) -> &mut OpenOptions {
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(options, 0o600);
    options
}

/// Makes a folder that other users cannot enter. It fails if there is one already.
pub fn make_private_folder(folder: &Path) -> std::io::Result<()> {
    let builder = &mut std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
    builder.create(folder)
}

/// The kind of mount that a folder is on, if it is one that sends no events for changes made from
/// its other side.
pub fn silent_mount(folder: &Path) -> Option<&'static str> {
    #[cfg(target_os = "linux")]
    return silent_file_system(rustix::fs::statfs(folder).ok()?.f_type as u32);
    #[cfg(target_os = "macos")]
    {
        let mount = rustix::fs::statfs(folder).ok()?;
        let name = mount.f_fstypename.iter().take_while(|byte| **byte != 0);
        silent_volume(&name.map(|byte| *byte as u8 as char).collect::<String>(), mount.f_flags)
    }
    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    {
        use std::path::{Component, Prefix};
        let Component::Prefix(prefix) = folder.components().next()? else { return None };
        matches!(prefix.kind(), Prefix::UNC(..) | Prefix::VerbatimUNC(..)).then_some("network")
    }
}

/// The name and the flags are those of macOS's statfs(2).
#[cfg(any(target_os = "macos", test))]
fn silent_volume(name: &str, flags: u32) -> Option<&'static str> {
    const MNT_LOCAL: u32 = 0x1000;
    match name {
        "nfs" => Some("NFS"),
        "smbfs" => Some("SMB"),
        _ if name.contains("fuse") => Some("FUSE"),
        _ => (flags & MNT_LOCAL == 0).then_some("network"),
    }
}

/// The numbers are those of statfs(2).
#[cfg(target_os = "linux")]
fn silent_file_system(magic: u32) -> Option<&'static str> {
    match magic {
        0x6969 => Some("NFS"),
        0x517B | 0xFE53_4D42 | 0xFF53_4D42 => Some("SMB"),
        0x0102_1997 => Some("9p"),
        0x6573_5546 => Some("FUSE"),
        0x786F_4256 => Some("VirtualBox"),
        _ => None,
    }
}

/// Waits until the user or the system asks the host to stop.
pub async fn stop_requested() {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let next = async |kind: Option<SignalKind>| match kind.map(signal) {
            Some(Ok(mut signals)) => drop(signals.recv().await),
            _ => std::future::pending().await,
        };
        let hangup = (!ignores_hangups()).then(SignalKind::hangup);
        tokio::select! {
            () = next(Some(SignalKind::terminate())) => {}
            () = next(hangup) => {}
            _ = tokio::signal::ctrl_c() => {}
        }
    }
    #[cfg(not(unix))]
    let _ = tokio::signal::ctrl_c().await;
}

/// Gives freed memory back to the system. glibc would keep the most that each thread ever took.
#[allow(unsafe_code)]
pub fn release_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn malloc_trim(keep: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// As under `nohup`. True where the system cannot tell. SIGHUP is the lowest bit of the mask.
#[cfg(unix)]
fn ignores_hangups() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).is_none_or(|mask| mask & 1 == 1)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn network_mounts_are_known_to_be_silent_and_local_ones_are_not() {
        assert_eq!(silent_file_system(rustix::fs::NFS_SUPER_MAGIC as u32), Some("NFS"));
        assert_eq!(silent_mount(Path::new("/proc")), None);
        let volumes = [("apfs", 0x1000), ("smbfs", 0), ("macfuse", 0x1000), ("afpfs", 0)];
        let kinds = volumes.map(|(name, flags)| silent_volume(name, flags));
        assert_eq!(kinds, [None, Some("SMB"), Some("FUSE"), Some("network")]);
    }
}
