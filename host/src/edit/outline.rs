//! What is remembered of one source file.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::types::FileTypes;

/// All the files of one build, each by its path from the package.
pub type Sources = BTreeMap<Arc<str>, Source>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    pub outline: Arc<Outline>,
    /// The file as it was compiled, if its literals have been patched since. That moves columns.
    pub compiled: Option<Arc<Outline>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outline {
    /// A hash of the text.
    pub digest: u64,
    pub types: FileTypes,
}

impl Outline {
    pub fn of(texts: &[&str]) -> Vec<Self> {
        let parse = |text: &&str| Self {
            digest: xxhash_rust::xxh3::xxh3_64(text.as_bytes()),
            types: syn::parse_file(text).map(|file| FileTypes::of(&file)).unwrap_or_default(),
        };
        std::thread::scope(|scope| {
            let parser = std::thread::Builder::new().stack_size(256 << 20);
            let parser = parser.spawn_scoped(scope, || texts.iter().map(parse).collect());
            parser.expect("a thread starts").join().expect("parsing does not panic")
        })
    }
}
