//! What became of each type, field and variant.

use serde::{Deserialize, Serialize};

/// The types that one file declares.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileTypes {}

impl FileTypes {
    pub fn of(_: &syn::File) -> Self {
        Self {}
    }
}

/// The app's types, and how they came to be as they are.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Types {}

impl Types {
    /// Takes in the files whose types changed. One that is gone has none.
    pub fn read(&mut self, _: &[(&str, &FileTypes)]) {}
}
