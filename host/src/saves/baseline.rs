//! The last build with the text that went into it, which tells whether a save needs the compiler.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use devhost_protocol::{Literals, Override};
use serde::{Deserialize, Serialize};

use crate::compile::Artifact;
use crate::edit::{Outline, Sources};
use crate::project::Project;
use crate::watch::{Digest, Inputs, digest_of};

pub type Texts = BTreeMap<PathBuf, String>;

#[derive(Serialize, Deserialize)]
pub struct Baseline {
    pub artifact: Arc<Artifact>,
    /// As they were compiled.
    pub sources: Sources,
    digests: BTreeMap<PathBuf, Digest>,
    /// The sources whose literals may be patched.
    texts: Texts,
    /// For each file that has been edited since, its content and overrides when it was last compared.
    #[serde(skip)]
    compared: BTreeMap<PathBuf, Compared>,
}

struct Compared {
    digest: Digest,
    overrides: Vec<Override>,
    outline: Arc<Outline>,
}

impl Baseline {
    /// `texts` are the modules that went into the build, and `inputs` has seen the rest as they did.
    pub fn new(
        artifact: Arc<Artifact>,
        sources: Sources,
        mut texts: Texts,
        inputs: &Inputs,
    ) -> Self {
        let mut digests = inputs.digests();
        digests.extend(texts.iter().map(|(file, text)| (file.clone(), digest_of(text.as_bytes()))));
        if texts.values().any(|text| devhost_literals::redefines_macros(text)) {
            texts.clear();
        }
        let includers: Vec<String> =
            texts.values().filter(|text| text.contains("include")).cloned().collect();
        texts.retain(|file, _| !includers.iter().any(|text| names(text, file)));
        Self { artifact, sources, digests, texts, compared: BTreeMap::new() }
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

    /// What makes this build behave as a build of the code on disk would, or why nothing does.
    /// With it come the sources as they are on disk.
    pub fn literals(
        &mut self,
        project: &Project,
        inputs: &Inputs,
    ) -> Result<(Literals, Sources), String> {
        let (mut overrides, mut sources) = (Vec::new(), self.sources.clone());
        for file in self.edited(inputs).cloned().collect::<Vec<_>>() {
            let (digest, path) = (inputs.digest(&file), project.relative(&file));
            let other = || format!("{path} has no literals to patch");
            if self.compared.get(&file).is_none_or(|compared| compared.digest != digest) {
                let (name, compiled) = self
                    .artifact
                    .modules
                    .get(&file)
                    .zip(self.texts.get(&file))
                    .ok_or_else(other)?;
                let text = inputs.text(&file).ok_or_else(|| format!("{path} cannot be read"))?;
                let overrides = devhost_literals::compare(name, compiled, &text)
                    .map_err(|reason| format!("in {path}, {reason}"))?;
                let outline = Arc::new(Outline::of(&[&text]).pop().ok_or_else(other)?);
                self.compared.insert(file.clone(), Compared { digest, overrides, outline });
            }
            let compared = &self.compared[&file];
            overrides.extend_from_slice(&compared.overrides);
            let source = sources.get_mut(path.as_str()).ok_or_else(other)?;
            source.compiled =
                Some(std::mem::replace(&mut source.outline, compared.outline.clone()));
        }
        Ok((Literals { rules: devhost_literals::RULES, overrides }, sources))
    }
}

/// Whether a source may read this file as data, with `include_str!` or its like.
fn names(source: &str, file: &Path) -> bool {
    source.contains("file!")
        || file.file_name().is_some_and(|name| source.contains(&format!("{}\"", name.display())))
}
