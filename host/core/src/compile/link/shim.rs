//! Stands in for `cc` on rustc's `PATH`, and hands the link over to the host.
//!
//! It takes only a link that rustc set up by itself, with the toolchain's lld. Any other goes to the
//! real `cc` unchanged, and a linker of the user's own never comes here at all.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

use serde::{Deserialize, Serialize};

use crate::{children, platform};

/// Names the folder that holds the shim, and receives the objects.
const FOLDER: &str = "DEVHOST_LINK_FOLDER";
const ORDER_FILE: &str = "order.json";

/// A link that rustc asked for.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    /// The app's own code.
    pub objects: Vec<PathBuf>,
    /// The glue between std and the allocator, which rustc lists last. It uses hidden symbols of std.
    pub allocator: PathBuf,
    pub output: PathBuf,
    pub lld: PathBuf,
    /// The rest of `cc`'s arguments, without those that change from one link to the next.
    pub arguments: Vec<String>,
}

/// Makes rustc, whose `PATH` would be `path`, leave its link in `folder`.
pub fn install(rustc: &mut Command, path: &OsString, folder: &Path) -> io::Result<()> {
    let bin = folder.join("bin");
    if !fs::read_link(bin.join("cc")).is_ok_and(|target| target == children::own_path()) {
        let _ = fs::remove_dir_all(folder);
        fs::create_dir_all(&bin)?;
        platform::symlink(children::own_path(), &bin.join("cc"))?;
    }
    let _ = fs::remove_file(folder.join(ORDER_FILE));
    let path = env::join_paths([bin].into_iter().chain(env::split_paths(path)))
        .map_err(io::Error::other)?;
    rustc.env("PATH", path).env(FOLDER, folder);
    Ok(())
}

pub fn has_order(folder: &Path) -> bool {
    folder.join(ORDER_FILE).exists()
}

/// The link that rustc left, unless it went to the real `cc`.
pub fn take_order(folder: &Path) -> Option<Order> {
    let bytes = fs::read(folder.join(ORDER_FILE)).ok()?;
    let _ = fs::remove_file(folder.join(ORDER_FILE));
    serde_json::from_slice(&bytes).ok()
}

/// Acts as `cc`, if that is why this binary was started.
pub fn wrap_cc() -> Option<ExitCode> {
    let folder = PathBuf::from(env::var_os(FOLDER)?);
    let mut words = env::args_os();
    Path::new(&words.next()?).ends_with("cc").then_some(())?;
    let arguments: Vec<OsString> = words.collect();
    let as_text: Option<Vec<&str>> = arguments.iter().map(|argument| argument.to_str()).collect();
    let done = match as_text.as_deref().and_then(Order::parse) {
        Some(order) => order.leave_in(&folder).map(|()| true),
        None => {
            let path = env::var_os("PATH").unwrap_or_default();
            let path =
                env::join_paths(env::split_paths(&path).filter(|bin| !bin.starts_with(&folder)))
                    .ok()?;
            Command::new("cc")
                .args(arguments)
                .env("PATH", path)
                .env_remove(FOLDER)
                .status()
                .map(|status| status.success())
        }
    };
    let succeeded = done.inspect_err(|error| eprintln!("cannot run cc: {error}")).unwrap_or(false);
    Some(if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl Order {
    fn parse(arguments: &[&str]) -> Option<Self> {
        let scratch =
            Path::new(arguments.iter().find(|argument| argument.ends_with("/symbols.o"))?)
                .parent()?
                .to_str()?;
        let mut order = Self {
            objects: Vec::new(),
            allocator: PathBuf::new(),
            output: PathBuf::new(),
            lld: PathBuf::new(),
            arguments: Vec::new(),
        };
        let mut among_archives = false;
        let mut words = arguments.iter().copied().peekable();
        while let Some(word) = words.next() {
            match word {
                "-o" => order.output = words.next()?.into(),
                "-L" if words.next_if(|folder| folder.starts_with(scratch)).is_some() => {}
                _ if word.ends_with(".rcgu.o") => order.objects.push(word.into()),
                _ if word.ends_with("/symbols.o")
                    || word.starts_with("-Wl,--version-script=") && word.contains(scratch) => {}
                "-Wl,--gc-sections" | "-Wl,--no-undefined-version" => {}
                // Both halves would get a copy of a native archive, and with it of its state.
                _ if among_archives && word.starts_with("-l")
                    || word.ends_with(".a")
                    || word.ends_with(".o") =>
                {
                    return None;
                }
                _ if word.contains(scratch)
                    || word.contains("whole-archive")
                    || word.starts_with("--ld-path")
                    || names_a_script(word) =>
                {
                    return None;
                }
                _ if word.starts_with("-fuse-ld=") && word != "-fuse-ld=lld" => return None,
                _ => {
                    among_archives =
                        word == "-Wl,-Bstatic" || among_archives && word != "-Wl,-Bdynamic";
                    if let Some(bin) =
                        word.strip_prefix("-B").and_then(|folder| folder.strip_suffix("gcc-ld"))
                    {
                        order.lld = Path::new(bin).join("rust-lld");
                    }
                    order.arguments.push(word.into());
                }
            }
        }
        order.allocator = order.objects.pop()?;
        (order.lld.is_absolute() && arguments.contains(&"-shared")).then_some(order)
    }

    /// rustc deletes its objects as soon as `cc` returns, or once it has archived them, so they get
    /// second names.
    fn leave_in(mut self, folder: &Path) -> io::Result<()> {
        for (number, object) in self.objects.iter_mut().chain([&mut self.allocator]).enumerate() {
            let kept = folder.join(format!("{number}.o"));
            let _ = fs::remove_file(&kept);
            fs::hard_link(&*object, &kept).or_else(|_| fs::copy(&*object, &kept).map(drop))?;
            *object = kept;
        }
        fs::write(folder.join(ORDER_FILE), devhost_protocol::encode(&self))
    }
}

/// A linker script may gather any section.
fn names_a_script(word: &str) -> bool {
    word.split(',').any(|part| {
        part.starts_with("-T")
            || part.starts_with("--script")
            || [".ld", ".lds", ".x"].iter().any(|ending| part.ends_with(ending))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const USUAL: &str = "-Wl,--version-script=/t/rustc1/list -m64 /t/rustc1/symbols.o /t/a.rcgu.o /t/b.rcgu.o -Wl,-Bstatic /d/libstd.rlib \
                         -Wl,-Bdynamic -lc -L /t/rustc1/raw-dylibs -B/rust/gcc-ld -fuse-ld=lld -o /t/a.so -Wl,--gc-sections -shared";

    fn parse(line: &str) -> Option<Order> {
        Order::parse(&line.split(' ').collect::<Vec<_>>())
    }

    #[test]
    fn rustcs_own_link_is_taken_without_what_changes_each_time() {
        let order = parse(USUAL).unwrap();
        assert_eq!(
            order.arguments.join(" "),
            "-m64 -Wl,-Bstatic /d/libstd.rlib -Wl,-Bdynamic -lc -B/rust/gcc-ld -fuse-ld=lld -shared"
        );
        assert_eq!(
            (order.objects, order.lld),
            (vec!["/t/a.rcgu.o".into()], "/rust/rust-lld".into())
        );
    }

    #[test]
    fn another_linker_a_script_or_a_native_archive_goes_to_the_real_cc() {
        assert_eq!(parse(&format!("{USUAL} -fuse-ld=mold")), None);
        assert_eq!(parse(&format!("{USUAL} -Wl,-T,gather")), None);
        assert_eq!(parse(&USUAL.replace("-B/rust/gcc-ld ", "")), None);
        assert_eq!(parse(&USUAL.replace("-Wl,-Bstatic", "-Wl,-Bstatic -lnative")), None);
    }
}
