//! What a process holds that another one could not have at the same time. Linux tells through
//! `/proc`; elsewhere a process is taken to hold something, and nothing can be named.

use std::fs;
use std::path::{Path, PathBuf};

/// Whether it has a file or a socket open, or a child running.
pub fn holds_anything(pid: u32) -> bool {
    let Some(open) = descriptors(pid) else { return true };
    let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let mut children = threads.filter_map(|thread| fs::read(thread.path().join("children")).ok());
    !open.is_empty() || children.any(|list| !list.is_empty())
}

/// One of its file locks or listening ports, in words.
pub fn lock_or_port(pid: u32, root: &Path) -> Option<String> {
    let open = descriptors(pid)?;
    let locked = open.iter().find(|(number, _)| {
        let info = fs::read_to_string(format!("/proc/{pid}/fdinfo/{number}")).unwrap_or_default();
        info.lines().any(|line| line.starts_with("lock:") && line.contains("WRITE"))
    });
    if let Some((_, file)) = locked {
        return Some(format!("a lock on {}", file.strip_prefix(root).unwrap_or(file).display()));
    }
    let sockets: Vec<&str> = (open.iter())
        .filter_map(|(_, target)| target.to_str()?.strip_prefix("socket:[")?.strip_suffix(']'))
        .collect();
    let tables = ["tcp", "tcp6"].into_iter().filter(|_| !sockets.is_empty());
    let mut tables =
        tables.filter_map(|it| fs::read_to_string(format!("/proc/{pid}/net/{it}")).ok());
    let port = tables.find_map(|table| table.lines().find_map(|row| listening_port(row, &sockets)));
    Some(format!("port {}", port?))
}

/// The columns are those of proc_net(5): the local address is the second, the state the fourth and
/// the inode the tenth.
fn listening_port(row: &str, sockets: &[&str]) -> Option<u16> {
    const LISTENING: &str = "0A";
    let columns: Vec<&str> = row.split_whitespace().collect();
    (*columns.get(3)? == LISTENING && sockets.contains(columns.get(9)?))
        .then(|| u16::from_str_radix(columns[1].rsplit(':').next()?, 16).ok())?
}

/// Its open files and sockets by number, without those that every runner has.
fn descriptors(pid: u32) -> Option<Vec<(String, PathBuf)>> {
    let is_plumbing = |target: &Path| {
        let target = target.to_string_lossy();
        ["pipe:", "anon_inode:", "/dev/null"].iter().any(|start| target.starts_with(start))
    };
    let entries = fs::read_dir(format!("/proc/{pid}/fd")).ok()?.flatten();
    let open = entries.filter_map(|entry| {
        Some((entry.file_name().into_string().ok()?, fs::read_link(entry.path()).ok()?))
    });
    Some(open.filter(|(_, target)| !is_plumbing(target)).collect())
}
