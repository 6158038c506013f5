//! What passes between the host and a runner. Both are the same binary, so it has no version.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

use devhost_protocol::{
    Edits, ElementId, Frame, Literals, Location, Previews, Request, SlotId, Traits, Value,
    ViewGraph,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::PartEdit;
use crate::api::Problem;
use crate::edit::patch::Reach;
use crate::edit::{Code, CodeChange};
use crate::ledger::Ledger;
use crate::project::relative_to;
use crate::reconnect::{Comparison, Progress, Rules};

/// A compiled app, ready to load.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Image {
    pub library: PathBuf,
    /// The library beside it that holds its dependencies, if it does not itself.
    pub base: Option<PathBuf>,
    /// The folder in which rustc ran, to which `file!()` is relative.
    pub workspace: PathBuf,
    pub package: PathBuf,
    /// What has been edited since it was compiled.
    pub literals: Literals,
    pub revised: Arc<Revised>,
}

/// What has been edited since the whole build, apart from literals.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Revised {
    pub edits: Edits,
    pub patches: Vec<PatchImage>,
    pub reach: Reach,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct PatchImage {
    pub number: u32,
    pub library: PathBuf,
    /// The indexes of its functions that old ones jump to.
    pub jumps: Vec<u32>,
}

impl Revised {
    pub fn has_patches_of(&self, other: &Self) -> bool {
        (&self.patches, &self.edits.bodies) == (&other.patches, &other.edits.bodies)
    }

    pub fn has_jumps_of(&self, other: &Self) -> bool {
        let jumps = |it: &&PatchImage| !it.jumps.is_empty();
        self.patches.iter().filter(jumps).eq(other.patches.iter().filter(jumps))
    }
}

impl Image {
    /// Makes a location relative to the package, so that moving the project changes none.
    pub fn relocate(&self, location: &mut Location) {
        location.file = relative_to(&self.workspace.join(&location.file), &self.package);
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub enum ToRunner {
    /// Comes first. Answered by `Loaded` or `Failed`.
    Load { image: Image, code: Arc<Code>, preview: Option<String> },
    /// Answered by `Rendered` or `Failed`. It comes once, so that an initialiser runs once.
    Render { ledger: Ledger, rules: Rules, traits: Traits, tracing: bool },
    /// Other code for the running app. Answered by `Edited` or `NotEdited`.
    Edit { image: Image, code: Box<CodeChange>, rules: Rules },
    /// Answered by `Compared`.
    Compare,
    /// Answered by `Answered`, `Graph`, `Refused`, `NeedsRestart` or `Failed`.
    Request(Request),
    /// Answered as a request is.
    EditPart(PartEdit),
    /// Answered by `Fits` or `Refused`. It changes nothing.
    Fit(SlotId, Value),
    /// Answered by `Located`.
    Locate(ElementId),
    /// Drops all that the app holds, and ends the process.
    Stop,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum FromRunner {
    Loaded(Previews),
    /// The first frame. Its changes are those since the ledger that came with `Render`.
    Rendered(Update),
    /// Its findings leave out the views that went on as they were.
    Edited(Update, Previews),
    /// It takes a new runner. Unless this one `is_broken`, it goes on with the old code.
    NotEdited {
        reason: String,
        is_broken: bool,
    },
    Compared(Comparison),
    Answered(Update),
    Graph(ViewGraph),
    /// An older library cannot say.
    Located(Option<Location>),
    /// The value as the slot would hold it.
    Fits(Value),
    Refused(String),
    /// The literals are sound, but an older library takes them only in a new runner.
    NeedsRestart,
    /// Tasks are running; `Polled` follows unless one never yields.
    Polling,
    Polled(Update),
    Failed(Failure),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Update {
    /// Its writes and its work have moved into `progress`.
    pub frame: Frame,
    pub progress: Progress,
    /// The frame's faults, laid out.
    pub panic: Option<Problem>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Failure {
    /// It cannot take its literals, so the code on disk must be compiled.
    NeedsBuild,
    /// A library is gone, as after `cargo clean`.
    Missing(PathBuf),
    /// The library is not one that this host can run.
    Load {
        message: String,
        help: String,
    },
    Panic(Box<Problem>),
}

pub fn send(to: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut bytes = vec![0; 8];
    serde_json::to_writer(&mut bytes, message)?;
    let length = bytes.len() as u64 - 8;
    bytes[..8].copy_from_slice(&length.to_le_bytes());
    to.write_all(&bytes)
}

pub fn receive<T: DeserializeOwned>(from: &mut impl Read) -> io::Result<T> {
    let mut length = [0; 8];
    from.read_exact(&mut length)?;
    let mut bytes = Vec::new();
    from.take(u64::from_le_bytes(length)).read_to_end(&mut bytes)?;
    Ok(devhost_protocol::decode(&bytes)?)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_damaged_message_is_an_error_or_still_a_message(at: prop::sample::Index, byte: u8, cut: bool) {
            let mut bytes = Vec::new();
            send(&mut bytes, &FromRunner::Refused("no".into())).unwrap();
            let at = at.index(bytes.len());
            if cut { bytes.truncate(at) } else { bytes[at] = byte }
            match receive(&mut bytes.as_slice()) {
                Ok(message) => prop_assert!(!cut && matches!(message, FromRunner::Refused(_))),
                Err(error) => prop_assert!(!error.to_string().is_empty()),
            }
        }

        #[test]
        fn noise_is_never_a_message(noise: Vec<u8>) {
            prop_assert!(receive::<FromRunner>(&mut noise.as_slice()).is_err());
            prop_assert!(devhost_protocol::decode::<devhost_protocol::Response>(&noise).is_err());
        }
    }
}
