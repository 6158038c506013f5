//! The last whole build with the text that went into it, which tells what a save needs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use devhost_protocol::{Literal, Literals};
use serde::{Deserialize, Serialize};

use super::reader::Reader;
use crate::compile::{Artifact, PatchLibrary, Versions};
use crate::edit::Sources;
use crate::edit::patch::{self, Built, Edited, Found, Order, Patch, Revision, Version};
use crate::pipeline::{Build, Files};
use crate::project::Project;
use crate::runner::{PatchImage, Revised};
use crate::watch::{Digest, Inputs, digest_of};

pub type Texts = BTreeMap<PathBuf, String>;

/// How many patches that are out of use are kept, for an edit that is undone.
const SPARE_PATCHES: usize = 4;

#[derive(Serialize, Deserialize)]
pub struct Baseline {
    pub artifact: Arc<Artifact>,
    /// As they were compiled.
    sources: Sources,
    digests: BTreeMap<PathBuf, Digest>,
    /// The sources that may change without a whole build.
    texts: Versions,
    #[serde(skip)]
    since: Since,
}

/// What has happened since the whole build. Each map has only the files that differ from that.
#[derive(Default)]
struct Since {
    /// As they were last read.
    disk: BTreeMap<PathBuf, (Digest, Arc<Version>)>,
    patches: Vec<(Arc<Patch>, Arc<PatchLibrary>)>,
    /// What runners were last told of places and patches. Only literals have changed since.
    told: Option<Told>,
    /// What rustc last accepted in the background, or what differs from that only in literals.
    accepted: Option<Versions>,
    /// The patches up to this number are part of that.
    accepted_patches: u32,
    /// Whether rustc has refused a patch since.
    has_refused: bool,
}

struct Told {
    texts: Versions,
    sources: Sources,
    revised: Arc<Revised>,
}

/// What the code on disk needs.
pub enum Need {
    /// Nothing more: this build runs it.
    Nothing(Box<Build>),
    Patches(Vec<Order>),
}

impl Baseline {
    /// `texts` are the modules that went into the build.
    pub fn new(artifact: Arc<Artifact>, sources: Sources, mut texts: Texts) -> Self {
        let digests =
            texts.iter().map(|(file, text)| (file.clone(), digest_of(text.as_bytes()))).collect();
        if texts.values().any(|text| devhost_literals::redefines_macros(text)) {
            texts.clear();
        }
        let includers: Vec<String> =
            texts.values().filter(|text| text.contains("include")).cloned().collect();
        texts.retain(|file, _| !includers.iter().any(|text| names(text, file)));
        let version = |(file, text): (PathBuf, String)| {
            let version = Version::of(&text);
            match artifact.opened.as_ref().ok().and_then(|opened| opened.versions.get(&file)) {
                Some(opened) => (opened.text == version.text).then(|| (file, opened.clone())),
                None => Some((file, version.into())),
            }
        };
        let texts = texts.into_iter().map(version).collect::<Option<_>>().unwrap_or_default();
        Self { artifact, sources, digests, texts, since: Since::default() }
    }

    /// `inputs` has seen the other files as the build did.
    pub fn note_inputs(&mut self, inputs: &Inputs) {
        inputs
            .digests()
            .into_iter()
            .for_each(|(file, digest)| _ = self.digests.entry(file).or_insert(digest));
    }

    pub fn can_patch(&self, file: &Path) -> bool {
        self.texts.contains_key(file)
    }

    /// The inputs that are not as they were compiled.
    pub fn edited<'a>(&'a self, inputs: &'a Inputs) -> impl Iterator<Item = &'a PathBuf> {
        self.digests
            .iter()
            .filter(|(file, digest)| inputs.digest(file) != **digest)
            .map(|(file, _)| file)
    }

    /// The build as it was compiled.
    pub fn build(&mut self, project: &Project) -> Build {
        let (literals, sources) = (Literals::default(), self.sources.clone());
        let revised = self.told().revised.clone();
        Build::new(&project.root, self.artifact.clone(), (literals, revised), sources)
    }

    fn told(&mut self) -> &Told {
        self.since.told.get_or_insert_with(|| {
            let mut revised = Revised::default();
            revised.edits.moves =
                self.artifact.opened.iter().flat_map(|it| it.opening.moves()).collect();
            Told { texts: Versions::new(), sources: self.sources.clone(), revised: revised.into() }
        })
    }

    /// Gives the reason if only a whole build will do. `next` is the number of the next patch.
    pub fn need(
        &mut self,
        project: &Project,
        inputs: &Inputs,
        reader: &mut Reader,
        next: u32,
    ) -> Result<Need, String> {
        let disk = self.read_disk(project, inputs)?;
        let edited = disk.iter().map(|(file, now)| Edited { file, built: &self.texts[file], now });
        let opened = self.artifact.opened.as_ref().map_err(String::as_str);
        let built = Built {
            opening: opened.ok().map(|opened| &opened.opening),
            crates: &|| opened.map(|opened| opened.crates()),
            passes_places: &|| self.texts.values().any(|text| text.may_pass_places()),
            names: &self.artifact.modules,
            show: &|file| project.relative(file),
        };
        let patches: Vec<_> = self.since.patches.iter().map(|(patch, _)| patch.clone()).collect();
        match patch::revise(&built, &Vec::from_iter(edited), &patches, next)? {
            Found::Orders(_) if self.since.has_refused => {
                Err("rustc refused the last patch".into())
            }
            Found::Orders(orders) => Ok(Need::Patches(orders)),
            Found::Revision(revision) => {
                let sources = self.outlines(project, inputs, reader)?;
                self.revised(project, disk, sources, revision)
                    .map(|build| Need::Nothing(build.into()))
            }
        }
    }

    fn read_disk(&mut self, project: &Project, inputs: &Inputs) -> Result<Versions, String> {
        let mut disk = BTreeMap::new();
        for file in self.edited(inputs) {
            let (digest, path) = (inputs.digest(file), || project.relative(file));
            let version = match self.since.disk.get(file) {
                _ if !self.can_patch(file) => return Err(not_patchable(&path())),
                Some((known, version)) if *known == digest => version.clone(),
                _ => Version::of(
                    &inputs.text(file).ok_or_else(|| format!("{} cannot be read", path()))?,
                )
                .into(),
            };
            disk.insert(file.clone(), (digest, version));
        }
        self.since.disk = disk;
        Ok(self
            .since
            .disk
            .iter()
            .map(|(file, (_, version))| (file.clone(), version.clone()))
            .collect())
    }

    /// The sources as they were last read.
    pub fn outlines(
        &self,
        project: &Project,
        inputs: &Inputs,
        reader: &mut Reader,
    ) -> Result<Sources, String> {
        let edited: Files = self.since.disk.keys().cloned().collect();
        let read = reader.read(&edited, |file| inputs.digest(file), |file| inputs.text(file));
        let mut sources = self.sources.clone();
        sources.extend(read.map_err(|file| format!("{} cannot be read", project.relative(&file)))?);
        Ok(sources)
    }

    fn revised(
        &mut self,
        project: &Project,
        disk: Versions,
        mut sources: Sources,
        revision: Revision,
    ) -> Result<Build, String> {
        let Revision { overrides, edits, patches, reach } = revision;
        let image = |(number, jumps): (u32, Vec<u32>)| {
            let (_, library) =
                self.since.patches.iter().find(|(patch, _)| patch.number == number)?;
            Some((PatchImage { number, library: library.0.clone(), jumps }, library.clone()))
        };
        let (patches, libraries): (Vec<_>, Vec<_>) = patches.into_iter().filter_map(image).unzip();
        self.told();
        let told = self.since.told.as_ref().expect("it has just been made");
        let revised = Revised { edits, patches, reach };
        let is_still = told.revised.has_patches_of(&revised)
            && self
                .compare(&told.texts, &disk)
                .all(|it| it.is_some_and(|it| it.moved_line.is_none()));
        let has_constants = overrides.iter().any(|it| matches!(it.value, Literal::Constant(_)));
        if !self.artifact.takes_edits && (has_constants || !is_still) {
            return Err("the app's view library is too old to follow this edit".into());
        }
        if is_still {
            for (name, source) in &mut sources {
                let compiled = told.sources.get(name).map(|it| it.outline.clone());
                source.compiled = compiled.filter(|it| it.digest != source.outline.digest);
            }
        } else {
            let revised = revised.into();
            self.since.told = Some(Told { texts: disk.clone(), sources: sources.clone(), revised });
        }
        let is_plain =
            |it: devhost_literals::Difference| it.moved_line.is_none() && !it.reformatted;
        let as_built = Versions::new();
        let accepted = self.since.accepted.as_ref().unwrap_or(&as_built);
        let is_accepted = self.has_been_accepted()
            && self.compare(accepted, &disk).all(|it| it.is_some_and(is_plain));
        let spare = self.since.patches.len().saturating_sub(SPARE_PATCHES);
        let mut index = 0..;
        self.since.patches.retain(|(_, it)| {
            index.next() >= Some(spare)
                || libraries.iter().any(|used| Arc::ptr_eq(used, it))
                || Arc::strong_count(it) > 1
        });

        // An app with an older library can take the edits that its own rules cover.
        let rules = overrides.iter().map(|literal| literal.rules).max();
        let literals =
            Literals { rules: rules.unwrap_or(devhost_literals::OLDEST_RULES), overrides };
        let code = (literals, self.told().revised.clone());
        let mut build = Build::new(&project.root, self.artifact.clone(), code, sources);
        (build.libraries, build.is_accepted) = (libraries, is_accepted);
        Ok(build)
    }

    /// How each file differs between two moments; none where it is in more than literals and format.
    fn compare<'a>(
        &'a self,
        old: &'a Versions,
        new: &'a Versions,
    ) -> impl Iterator<Item = Option<devhost_literals::Difference>> {
        let files = old.keys().filter(|file| !new.contains_key(*file)).chain(new.keys());
        let versions =
            files.map(move |file| [old, new].map(|it| it.get(file).unwrap_or(&self.texts[file])));
        versions.filter(|[old, new]| !Arc::ptr_eq(old, new)).map(|[old, new]| old.difference(new))
    }

    pub fn add_patch(&mut self, patch: Patch, library: PatchLibrary) {
        self.since.patches.push((patch.into(), library.into()));
    }

    /// The files that differ from the whole build's.
    pub fn differing(&self) -> Vec<PathBuf> {
        self.since.disk.keys().cloned().collect()
    }

    /// Whether rustc has accepted the whole build's sources, or any edit of them.
    pub fn has_been_accepted(&self) -> bool {
        self.artifact.warnings.is_some() || self.since.accepted.is_some()
    }

    /// rustc has judged the sources as they were last read.
    pub fn judged(&mut self, is_accepted: bool) {
        let since = &mut self.since;
        since.has_refused = !is_accepted;
        if is_accepted {
            let disk = since.disk.iter().map(|(file, (_, it))| (file.clone(), it.clone()));
            since.accepted = Some(disk.collect());
            since.accepted_patches = since.patches.last().map_or(0, |(patch, _)| patch.number);
        } else {
            since.patches.retain(|(patch, _)| patch.number <= since.accepted_patches);
        }
    }
}

pub fn not_patchable(file: &str) -> String {
    format!("{file} is not just a module of a crate with views")
}

/// Whether a source may read this file as data, with `include_str!` or its like.
fn names(source: &str, file: &Path) -> bool {
    source.contains("file!")
        || file.file_name().is_some_and(|name| source.contains(&format!("{}\"", name.display())))
}
