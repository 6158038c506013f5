//! The parts of cargo's JSON messages that matter here.
//!
//! `cargo_metadata` leaves out the manifest of a compiler message.

use std::path::PathBuf;

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Message {
    pub reason: String,
    #[serde(default)]
    pub package_id: String,
    #[serde(default)]
    pub manifest_path: PathBuf,
    #[serde(default)]
    pub filenames: Vec<PathBuf>,
    pub target: Option<Target>,
    #[serde(default)]
    pub fresh: bool,
    pub out_dir: Option<PathBuf>,
    #[serde(default)]
    pub env: Vec<(String, String)>,
    #[serde(default)]
    pub linked_paths: Vec<String>,
    pub message: Option<Diagnostic>,
}

#[derive(Deserialize)]
pub struct Target {
    pub name: String,
    kind: Vec<String>,
    pub src_path: PathBuf,
}

impl Message {
    pub fn is_local(&self) -> bool {
        self.package_id.starts_with("path+")
    }

    pub fn is_error(&self) -> bool {
        self.message.as_ref().is_some_and(|said| said.level == DiagnosticLevel::Error)
    }
}

impl Target {
    pub fn is(&self, kind: &str) -> bool {
        self.kind.iter().any(|own| own == kind)
    }

    /// Whether it is the view library, or one of its parts.
    pub fn is_ours(&self) -> bool {
        ["devhost_view", "devhost_view_macros", "devhost_protocol", "devhost_literals"]
            .contains(&self.name.as_str())
    }

    /// Whether its code can hold the app's views or the types of their state.
    pub fn is_part_of_app(&self) -> bool {
        !self.is_ours() && !self.is("proc-macro") && !self.is("custom-build")
    }
}
