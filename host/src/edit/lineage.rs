//! Follows the source from one build to the next.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::types::FileTypes;
use super::{Outline, Sources, Types};

#[derive(Clone, Default)]
pub struct Lineage {
    files: BTreeMap<Arc<str>, Arc<Outline>>,
    pub(super) types: Arc<Types>,
}

/// What the store keeps in one row.
#[derive(Serialize, Deserialize)]
pub enum Part {
    File(Arc<str>, Arc<Outline>),
    Types(Arc<Types>),
}

impl Lineage {
    pub fn read(&mut self, sources: &Sources) {
        let files: BTreeMap<_, _> =
            sources.iter().map(|(name, source)| (name.clone(), source.outline.clone())).collect();
        let none = FileTypes::default();
        let gone = self.files.keys().filter(|name| !files.contains_key(*name));
        let changed = files.iter().filter(|(name, outline)| {
            self.files.get(*name).map_or(&none, |old| &old.types) != &outline.types
        });
        let changed: Vec<_> = changed
            .map(|(name, outline)| (&**name, &outline.types))
            .chain(gone.map(|name| (&**name, &none)))
            .collect();
        if !changed.is_empty() {
            Arc::make_mut(&mut self.types).read(&changed);
        }
        self.files = files;
    }

    pub fn from_parts(parts: Vec<Part>) -> Self {
        let mut lineage = Self::default();
        for part in parts {
            match part {
                Part::File(name, outline) => drop(lineage.files.insert(name, outline)),
                Part::Types(types) => lineage.types = types,
            }
        }
        lineage
    }

    pub fn parts_since(&self, earlier: &Self) -> Vec<(String, Option<Part>)> {
        let mut parts = Vec::new();
        for (name, outline) in &self.files {
            if earlier.files.get(name).is_none_or(|old| old.digest != outline.digest) {
                parts.push((
                    format!("file {name}"),
                    Some(Part::File(name.clone(), outline.clone())),
                ));
            }
        }
        let gone = earlier.files.keys().filter(|name| !self.files.contains_key(*name));
        parts.extend(gone.map(|name| (format!("file {name}"), None)));
        if !Arc::ptr_eq(&self.types, &earlier.types) {
            parts.push(("types".into(), Some(Part::Types(self.types.clone()))));
        }
        parts
    }
}
