//! The opened copy of the sources, from which a whole build is made so that patches can name all of it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::dep_info;
use super::job::{Job, Stop};
use super::layout::Layout;
use super::link::Linker;
use super::recipe::{Recipe, modified};
use super::rustc::{self, Arguments};
use crate::edit::patch::{Crates, Opening, Root, Version};
use crate::platform;

pub type Versions = BTreeMap<PathBuf, Arc<Version>>;

/// What a whole build leaves for patches.
#[derive(Serialize, Deserialize)]
pub struct Opened {
    /// The app's own crate comes last.
    roots: Vec<Root>,
    /// The real sources.
    pub versions: Versions,
    pub opening: Opening,
    /// For each crate, what rustc knows of it, and when that was written.
    pub(super) metadata: Vec<(PathBuf, Option<SystemTime>)>,
    pub(super) linker: Linker,
    #[serde(skip)]
    crates: OnceLock<Crates>,
}

impl Opened {
    /// After a restart, the first call parses every file.
    pub fn crates(&self) -> &Crates {
        let read = || Crates::read(self.roots.clone(), |file| self.versions.get(file).cloned());
        self.crates.get_or_init(|| crate::edit::with_room(read))
    }

    /// False once a later build, which did not finish, has written over what patches need.
    pub(super) fn is_intact(&self) -> bool {
        self.metadata.iter().all(|(file, time)| time.is_some() && modified(file) == *time)
    }
}

/// The copy as it is on disk.
pub struct Copy {
    crates: Crates,
    roots: Vec<Root>,
    /// A hash of each opened text.
    digests: BTreeMap<PathBuf, u64>,
}

pub fn output(layout: &Layout) -> PathBuf {
    layout.output.join("opened/output")
}

/// The copy has every file under its whole path, so a relative path leads where it did.
fn copy_of(layout: &Layout, file: &Path) -> PathBuf {
    layout.output.join("opened/sources").join(file.strip_prefix("/").unwrap_or(file))
}

/// The arguments that compile a crate from the copy, against the opened `members`. Opening sets off
/// lints that the app may deny, so all are off but those that only making code can find.
pub fn arguments<'a>(recipe: &'a Recipe, members: &[Recipe], layout: &Layout) -> Arguments<'a> {
    let (from, to) = real_prefix(recipe, layout);
    Arguments::of(recipe)
        .of_source(&copy_of(layout, &recipe.folder.join(recipe.source())))
        .into_folders(&output(layout), &layout.output.join("opened/incremental"))
        .with_crates(members, &output(layout))
        .without("--emit")
        .with(["--emit=dep-info,metadata,link", "--cap-lints=allow", "--crate-type=rlib"])
        .with(["--force-warn=arithmetic_overflow", "--force-warn=unconditional_panic"])
        .with([format!("--remap-path-prefix={}={to}", from.display())])
}

/// The folder of the copy under which rustc finds a crate's files, and what stands for it in their
/// real names.
fn real_prefix(recipe: &Recipe, layout: &Layout) -> (PathBuf, &'static str) {
    match Path::new(recipe.source()).is_absolute() {
        true => (copy_of(layout, "/".as_ref()), "/"),
        false => (copy_of(layout, &recipe.folder), ""),
    }
}

/// Lists what the copy's rustc read as if it had been the real sources, where their check would.
pub fn list_inputs(recipe: &Recipe, layout: &Layout) -> std::io::Result<()> {
    let (from, to) = real_prefix(recipe, layout);
    let from = format!("{}/", from.to_string_lossy().trim_end_matches('/')).replace(' ', "\\ ");
    let listed = fs::read_to_string(recipe.dep_info(&output(layout)))?;
    fs::write(recipe.dep_info(&layout.rustc_output()), listed.replace(&from, to))
}

/// What cargo's own build of a member read.
pub fn inputs_of(member: &Recipe, layout: &Layout) -> dep_info::DepInfo {
    dep_info::read(&member.dep_info(member.output()), &member.folder, &layout.target)
}

impl Copy {
    /// `others` are the files that rustc is known to read, of which those that are no module get a
    /// link. `known` spares the parsing of files that have not changed.
    pub fn write<'a>(
        recipes: &[&Recipe],
        others: impl Iterator<Item = &'a PathBuf>,
        known: &mut Versions,
        layout: &Layout,
    ) -> std::io::Result<Self> {
        let root = |recipe: &&Recipe| Root {
            name: recipe.name().into(),
            file: dep_info::resolve(&recipe.folder, recipe.source()),
            is_unoptimised: recipe.is_unoptimised(),
        };
        let roots: Vec<Root> = recipes.iter().map(root).collect();
        let read = |file: &Path| {
            let now = Version::of(&fs::read_to_string(file).ok()?);
            Some(
                known
                    .get(file)
                    .filter(|it| it.text == now.text)
                    .cloned()
                    .unwrap_or_else(|| now.into()),
            )
        };
        let crates = crate::edit::with_room(|| Crates::read(roots.clone(), read));
        *known = crates.versions().map(|(file, version)| (file.clone(), version.clone())).collect();

        let files: BTreeSet<PathBuf> = known.keys().cloned().chain(others.cloned()).collect();
        let linked = |file: &PathBuf| (copy_of(layout, file), !known.contains_key(file));
        tidy(&copy_of(layout, "/".as_ref()), &files.iter().map(linked).collect());
        fs::create_dir_all(output(layout))?;
        let mut digests = BTreeMap::new();
        for (file, text) in crates.opened() {
            let copy = copy_of(layout, file);
            if fs::read_to_string(&copy).ok().as_ref() != Some(&text) {
                fs::create_dir_all(copy.parent().unwrap_or(&copy))?;
                fs::write(copy, &text)?;
            }
            digests.insert(file.clone(), xxhash_rust::xxh3::xxh3_64(text.as_bytes()));
        }
        for file in files.iter().filter(|file| !known.contains_key(*file)) {
            let copy = copy_of(layout, file);
            if !copy.is_symlink() {
                fs::create_dir_all(copy.parent().unwrap_or(&copy))?;
                platform::symlink(file, &copy)?;
            }
        }
        Ok(Self { crates, roots, digests })
    }

    pub fn may_trespass(&self, last: &Opened) -> bool {
        self.crates.may_trespass(last.crates())
    }

    /// Compiles each member whose opened text has changed, or that cargo has built again.
    pub fn build_members(
        &self,
        members: &[Recipe],
        layout: &Layout,
        job: &Job,
    ) -> Result<(), Stop> {
        let mut hasher = xxhash_rust::xxh3::Xxh3::new();
        for member in members {
            let texts: Vec<_> =
                inputs_of(member, layout).files.iter().map(|it| self.digests.get(it)).collect();
            (texts, modified(&member.metadata(member.output())), &member.arguments)
                .hash(&mut hasher);
            let (stamp, wanted) =
                (output(layout).join(member.stem() + ".stamp"), hasher.finish().to_string());
            if fs::read_to_string(&stamp).ok() != Some(wanted.clone()) {
                let _ = fs::remove_file(&stamp);
                let arguments = arguments(member, members, layout).without("--crate-type");
                let mut command = arguments
                    .with(["--crate-type=rlib"])
                    .command(&stamp.with_extension("arguments"));
                rustc::listen(
                    job,
                    Job::spawn(&mut command)?,
                    [&member.folder, &layout.project.root],
                    || (),
                )?;
                let _ = fs::write(stamp, wanted);
            }
        }
        Ok(())
    }

    /// `names` says what `file!()` gives in each module that rustc read.
    pub fn finish(
        self,
        recipes: &[&Recipe],
        names: &BTreeMap<PathBuf, String>,
        linker: Linker,
        layout: &Layout,
    ) -> Opened {
        let metadata = recipes.iter().map(|recipe| recipe.metadata(&output(layout)));
        Opened {
            roots: self.roots,
            versions: self.crates.versions().map(|(file, it)| (file.clone(), it.clone())).collect(),
            opening: self.crates.opening(names),
            metadata: metadata.map(|file| (file.clone(), modified(&file))).collect(),
            linker,
            crates: self.crates.into(),
        }
    }
}

/// Deletes what is not wanted. Each wanted file comes with whether it is a link.
fn tidy(folder: &Path, wanted: &BTreeMap<PathBuf, bool>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => tidy(&entry.path(), wanted),
            Ok(kind) if wanted.get(&entry.path()) == Some(&kind.is_symlink()) => {}
            _ => drop(fs::remove_file(entry.path())),
        }
    }
}
