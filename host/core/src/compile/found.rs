//! Learns from cargo's messages which files the app's local packages were built from.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::layout::Layout;
use super::message::{Message, Target};
use super::run_environment::{self, Script};
use super::{dep_info, is_rust, script};
use crate::environment::Environment;
use crate::platform;
use crate::watch::{Scope, Wanted, files_in};

/// What a run of cargo showed, whether or not it succeeded.
#[derive(Default)]
pub struct Found {
    pub inputs: Wanted,
    /// The folders of the packages that did not compile.
    pub broken: BTreeSet<PathBuf>,
    /// The Rust sources of the local packages, apart from the view library's.
    pub sources: BTreeSet<PathBuf>,
    /// Those of the view library, of macros and of build scripts.
    pub other_sources: BTreeSet<PathBuf>,
    pub environment: Environment,
    pub data: DataFiles,
    /// The built files of the libraries that have previews, and are no apps themselves.
    pub with_previews: BTreeSet<PathBuf>,
    /// Whether the app's view library takes patches, and code that has moved.
    pub takes_edits: bool,
    /// The packages that cargo wrongly thinks fresh.
    pub stale: BTreeSet<String>,
    /// What was not where cargo usually leaves it, so that some inputs are unknown.
    pub missing: Option<String>,
}

/// The files and folders that code reads by itself during a build.
#[derive(Clone, Default)]
pub struct DataFiles {
    pub readers: BTreeMap<PathBuf, Reader>,
    /// Of all that the build scripts made of them.
    pub digest: u64,
}

/// Where several fit one file, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reader {
    /// A build script that names no input, so that its whole package counts.
    VagueScript,
    Script,
    Macro,
}

impl DataFiles {
    pub fn reader(&self, file: &Path) -> Option<Reader> {
        file.ancestors().filter_map(|path| self.readers.get(path).copied()).max()
    }

    pub fn add(&mut self, path: PathBuf, reader: Reader) {
        let known = self.readers.entry(path).or_insert(reader);
        *known = reader.max(*known);
    }
}

impl Found {
    pub fn new(layout: &Layout, messages: &[Message]) -> Self {
        let mut found = Self::default();
        (found.inputs, found.environment) = (layout.inputs.clone(), environment(layout, messages));
        let watched = found.follow(layout.watched.iter().cloned(), Reader::Macro, layout);
        let local = || messages.iter().filter(|message| message.is_local());
        for message in local() {
            // The message about a script's run names no manifest.
            let mut others = local().filter(|other| other.package_id == message.package_id);
            let Some(package) = others.find_map(|other| other.manifest_path.parent()) else {
                continue;
            };
            found.inputs.files.extend(["Cargo.toml", "build.rs"].map(|name| package.join(name)));
            let is_stale = match (&message.out_dir, &message.target) {
                (Some(out_dir), _) => found.add_script(out_dir, package, layout),
                (None, Some(target)) if message.reason == "compiler-artifact" => {
                    found.add_crate(message, target, package, &watched, layout) && message.fresh
                }
                _ => {
                    found.broken.extend(message.is_error().then(|| package.into()));
                    false
                }
            };
            found.stale.extend(is_stale.then(|| message.package_id.clone()));
        }
        found
    }

    /// Gives whether cargo has overlooked a change.
    fn add_script(&mut self, out_dir: &Path, package: &Path, layout: &Layout) -> bool {
        let output = script::output(out_dir);
        let bytes = output.iter().flat_map(fs::read).next();
        if bytes.is_none() {
            self.missing = Some(format!("what the build script in {} printed", package.display()));
        }
        let printed = String::from_utf8_lossy(bytes.as_deref().unwrap_or_default());
        // Scripts finish in any order.
        self.data.digest = self.data.digest.wrapping_add(script::digest(&printed, out_dir));
        let files = match script::inputs(&printed, package) {
            Some(named) => self.follow(named, Reader::Script, layout),
            None => {
                self.inputs.add_tree(package.into(), Scope::Unignored);
                self.data.add(package.into(), Reader::VagueScript);
                files_in(package, Scope::Unignored)
            }
        };
        output.is_some_and(|output| is_backdated(&files, &output))
    }

    /// Gives whether cargo has overlooked a change, if it did not compile the crate just now.
    fn add_crate(
        &mut self,
        message: &Message,
        target: &Target,
        package: &Path,
        watched: &BTreeSet<PathBuf>,
        layout: &Layout,
    ) -> bool {
        let Some(built) = message.filenames.iter().find_map(|file| dep_info::beside(file)) else {
            self.missing = Some(format!("the list of the sources of `{}`", target.name));
            self.inputs.add_tree(package.into(), Scope::Unignored);
            return false;
        };
        if target.name == "devhost_view" {
            self.takes_edits = edits_version(&message.manifest_path) == Some(EDITS);
        }
        let files = dep_info::read(&built, &layout.workspace, &layout.target).files;
        let (sources, included): (Vec<_>, Vec<_>) =
            files.iter().cloned().partition(|it| is_rust(it));
        included.into_iter().for_each(|file| self.data.add(file, Reader::Macro));
        // No list has the files that a macro opens by itself, and cargo builds nothing for them.
        let mut unlisted = BTreeSet::new();
        if target.is_part_of_app() {
            let texts: Vec<String> = sources.iter().flat_map(fs::read_to_string).collect();
            let mentions = |words: &str| texts.iter().any(|text| text.contains(words));
            if (mentions("#[preview") || mentions("devhost_view::preview")) && !mentions("app!") {
                self.with_previews.extend(message.filenames.iter().cloned());
            }
            unlisted.clone_from(watched);
            self.sources.extend(sources);
        } else if package == layout.project.root {
            // The app may share its script's modules.
            self.other_sources.insert(target.src_path.clone());
        } else {
            self.other_sources.extend(sources);
        }
        if target.is("proc-macro") && !target.is_ours() {
            let beside = files_in(package, Scope::Unignored).into_iter();
            let data = beside.filter(|file| !is_rust(file) && !is_manifest(file));
            unlisted = self.follow(data, Reader::Macro, layout);
        }
        let is_stale = is_backdated(&files, &built)
            || unlisted.iter().any(|file| changed_since(file, &built).is_some());
        self.inputs.files.extend(files);
        is_stale
    }

    /// Takes files and folders as inputs, and gives all the files in them.
    fn follow(
        &mut self,
        paths: impl IntoIterator<Item = PathBuf>,
        reader: Reader,
        layout: &Layout,
    ) -> BTreeSet<PathBuf> {
        let mut files = BTreeSet::new();
        for path in paths.into_iter().filter(|path| !path.starts_with(&layout.target)) {
            files.extend(files_in(&path, Scope::Everything));
            self.inputs.add(path.clone());
            self.data.add(path, reader);
        }
        files
    }
}

/// The version of `Request::Edit` that this host speaks.
const EDITS: i64 = 1;

fn edits_version(library_manifest: &Path) -> Option<i64> {
    let manifest: toml::Table = fs::read_to_string(library_manifest).ok()?.parse().ok()?;
    manifest.get("package")?.get("metadata")?.get("devhost")?.get("edits")?.as_integer()
}

pub fn is_manifest(file: &Path) -> bool {
    file.ends_with("Cargo.toml") || file.ends_with("Cargo.lock")
}

/// Cargo goes by modification times, and new content can come with an old one.
fn is_backdated(files: &BTreeSet<PathBuf>, built: &Path) -> bool {
    files.iter().filter_map(|file| changed_since(file, built)).any(|(file, built)| file < built)
}

/// The modification times of both, if `file` changed after `built` was written.
fn changed_since(file: &Path, built: &Path) -> Option<(SystemTime, SystemTime)> {
    let (file, built) = (fs::metadata(file).ok()?, fs::metadata(built).ok()?.modified().ok()?);
    (platform::changed_at(&file) > built).then_some((file.modified().ok()?, built))
}

fn environment(layout: &Layout, messages: &[Message]) -> Environment {
    let mut environment = layout.environment.clone();
    for Message { package_id, out_dir, env, linked_paths, .. } in messages {
        if let Some(out_dir) = out_dir {
            let is_own = *package_id == layout.package_id;
            let script = Script { is_own, out_dir, variables: env, search_paths: linked_paths };
            run_environment::add_script(&mut environment, &script, &layout.cargo_target);
        }
    }
    environment
}
