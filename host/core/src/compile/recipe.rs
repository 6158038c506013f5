//! The rustc command that cargo would run on the app, and how it is captured.
//!
//! Cargo runs this binary as its `RUSTC_WORKSPACE_WRAPPER`, inside any `RUSTC_WRAPPER` of the
//! user's. For the app's own crate the wrapper writes the command down and fails, so that cargo
//! never thinks that crate fresh, and always tells the current command. For a crate that may have
//! views, it writes the command down and runs it.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, OpenOptions};
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::members;
use crate::{children, platform};

/// Names the file for the recipe; empty if the app's crate is to be compiled after all.
const RECIPE_FILE: &str = "DEVHOST_RECIPE_FILE";
const WRAPPER: &str = "RUSTC_WORKSPACE_WRAPPER";
const USERS_WRAPPER: &str = "DEVHOST_USERS_WRAPPER";
/// The names of the host's own variables, with `=` between them.
const INHERITED: &str = "DEVHOST_INHERITED";

/// Lists the dependencies that `app!` names, so that rustc links them.
pub const PREVIEW_CRATES: &str = "DEVHOST_PREVIEW_CRATES";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recipe {
    pub program: PathBuf,
    /// With the content of any `@file` in its place.
    pub arguments: Vec<String>,
    /// Where the first `@file` stood. Cargo uses one when the system refuses a command so long.
    first_in_file: Option<usize>,
    environment: Vec<(OsString, OsString)>,
    pub folder: PathBuf,
    /// The compiler, the dependencies and the build scripts' output, with their times.
    #[serde(skip)]
    ingredients: Vec<(PathBuf, Option<SystemTime>)>,
}

/// Makes cargo write the recipe to this file, or with none, compile the app as usual.
pub fn intercept(cargo: &mut Command, users_wrapper: Option<&Path>, file: Option<&Path>) {
    cargo.env(USERS_WRAPPER, users_wrapper.unwrap_or(Path::new("")));
    let inherited: Vec<OsString> = std::env::vars_os().map(|(name, _)| name).collect();
    cargo.env(INHERITED, inherited.join("=".as_ref()));
    cargo.env(WRAPPER, children::own_path()).env(RECIPE_FILE, file.unwrap_or(Path::new("")));
}

/// Acts as the wrapper, if that is why this binary was started.
pub fn wrap_rustc() -> Option<ExitCode> {
    let file = std::env::var_os(RECIPE_FILE)?;
    let users_wrapper = std::env::var(USERS_WRAPPER).ok().filter(|wrapper| !wrapper.is_empty());
    let mut words = users_wrapper.into_iter().chain(std::env::args().skip(1));
    let (program, given): (PathBuf, Vec<String>) = (words.next()?.into(), words.collect());
    let first_in_file = given.iter().position(|word| word.starts_with('@'));
    let arguments: Vec<String> = given.iter().flat_map(|word| expand(word)).collect();

    let is_app = std::env::var_os("CARGO_PRIMARY_PACKAGE").is_some()
        && arguments.windows(2).any(|pair| pair == ["--crate-type", "cdylib"]);
    // The jobserver's pipes close when cargo ends.
    let passing = ["CARGO_MAKEFLAGS", "MAKEFLAGS", "MFLAGS", RECIPE_FILE, WRAPPER, INHERITED];
    let environment = std::env::vars_os().filter(|(name, _)| !passing.iter().any(|it| name == it));
    let mut recipe = Recipe {
        program: program.clone(),
        arguments,
        first_in_file,
        environment: environment.collect(),
        folder: std::env::current_dir().ok()?,
        ingredients: Vec::new(),
    };
    if is_app && !file.is_empty() {
        if let Err(error) = recipe.write(file.as_ref()) {
            eprintln!("error: cannot write down rustc's command: {error}");
        }
        return Some(ExitCode::FAILURE);
    } else if members::may_have_views(&recipe) {
        // This one stays on disk, so it holds only what cargo has set.
        let inherited = std::env::var(INHERITED).unwrap_or_default();
        let of_cargo = |name: &str| {
            ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|start| name.starts_with(start))
                || ["OUT_DIR", platform::LIBRARY_PATH].contains(&name)
                || !inherited.split('=').any(|own| own == name)
        };
        recipe.environment.retain(|(name, _)| name.to_str().is_some_and(of_cargo));
        let _ = recipe.write(&members::recipe_file(recipe.output(), &recipe.stem()));
    }
    let status = Command::new(&program).args(given).status();
    let code = status
        .inspect_err(|error| eprintln!("error: cannot run {}: {error}", program.display()))
        .ok()
        .and_then(|status| status.code());
    Some(ExitCode::from(code.map_or(1, |code| code as u8)))
}

/// rustc takes `@file` for the lines of that file.
fn expand(argument: &str) -> Vec<String> {
    match argument.strip_prefix('@').map(fs::read_to_string) {
        Some(Ok(text)) => text.lines().map(Into::into).collect(),
        _ => vec![argument.into()],
    }
}

impl Recipe {
    fn write(&self, file: &Path) -> std::io::Result<()> {
        // The environment may hold secrets.
        let mut options = OpenOptions::new();
        let mut file =
            platform::owner_only(options.create(true).truncate(true).write(true)).open(file)?;
        std::io::Write::write_all(&mut file, &devhost_protocol::encode(self))
    }

    /// Reads what the wrapper left for a crate that cargo builds.
    pub fn recall(file: &Path) -> Option<Self> {
        let mut recipe: Self = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
        recipe.environment.splice(..0, std::env::vars_os());
        Some(recipe)
    }

    /// Reads and deletes what the wrapper wrote. `built` are the other files that it depends on.
    pub fn take(file: &Path, built: Vec<PathBuf>) -> Option<Self> {
        let bytes = fs::read(file).ok()?;
        let _ = fs::remove_file(file);
        let mut recipe: Self = serde_json::from_slice(&bytes).ok()?;
        let externs = recipe.externs().map(|(_, file)| file.to_path_buf());
        let files = externs.chain(built).chain([recipe.program.clone()]);
        recipe.ingredients = files.map(|file| (file.clone(), modified(&file))).collect();
        recipe.ingredients.sort();
        Some(recipe)
    }

    /// rustc leaves out a dependency that the code never names, and its previews with it.
    pub fn link_anyway(&mut self, libraries: &BTreeSet<PathBuf>) {
        let wanted = self.externs().filter(|(_, file)| libraries.contains(*file));
        let names: BTreeSet<_> = wanted.map(|(name, _)| name).collect();
        let names = Vec::from_iter(names).join(" ");
        self.environment.push((PREVIEW_CRATES.into(), names.into()));
    }

    /// The recipe's program with these arguments, passed as cargo passed its own: through `file` if
    /// they are too long.
    pub fn command(&self, arguments: &[OsString], file: &Path) -> Command {
        let mut command = self.tool(&self.program);
        let (direct, rest) = arguments.split_at(self.first_in_file.unwrap_or(arguments.len()));
        command.args(direct);
        if !rest.is_empty() {
            // rustc reports a file that could not be written.
            let _ = fs::write(file, rest.join("\n".as_ref()).as_encoded_bytes());
            command.arg(OsString::from_iter(["@".as_ref(), file.as_os_str()]));
        }
        command
    }

    /// False after `cargo clean`, or an update of the toolchain.
    pub fn is_intact(&self) -> bool {
        self.ingredients.iter().all(|(file, time)| modified(file) == *time)
    }

    pub fn fingerprint(&self, variables: &[String]) -> u64 {
        let mut hasher = xxhash_rust::xxh3::Xxh3::new();
        let values: Vec<_> = variables.iter().map(|name| self.variable(name)).collect();
        (&self.arguments, &self.folder, &self.ingredients, values).hash(&mut hasher);
        hasher.finish()
    }

    /// Whether `file!()` may differ from the name under which rustc read the file.
    pub fn renames_files(&self) -> bool {
        self.arguments.iter().any(|argument| argument.starts_with("--remap-path"))
    }

    /// False under a `RUSTC_WORKSPACE_WRAPPER` of the user's.
    pub fn is_unwrapped(&self) -> bool {
        self.program.file_stem().is_some_and(|name| name == "rustc")
    }

    pub fn names_a_linker(&self) -> bool {
        let is_another = |word: &String| word.contains("-fuse-ld=") && !word.ends_with("=lld");
        self.arguments.iter().any(|word| word.contains("linker=") || is_another(word))
    }

    pub fn variable(&self, name: &str) -> Option<&OsString> {
        self.environment.iter().rfind(|(key, _)| key == name).map(|(_, value)| value)
    }

    /// A program in cargo's folder and environment, with no arguments yet.
    pub fn tool(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).env_clear().envs(self.environment.iter().cloned());
        command
    }

    /// What follows each use of a flag.
    pub fn values<'a>(&'a self, flag: &'a str) -> impl Iterator<Item = &'a str> {
        self.arguments.windows(2).filter(move |pair| pair[0] == flag).map(|pair| pair[1].as_str())
    }

    /// Each dependency's name in the crate, and its file.
    pub fn externs(&self) -> impl Iterator<Item = (&str, &Path)> {
        let named = self.values("--extern").filter_map(|value| value.split_once('='));
        named.filter_map(|(name, file)| Some((name.rsplit(':').next()?, Path::new(file))))
    }

    pub fn name(&self) -> &str {
        self.values("--crate-name").next().unwrap_or_default()
    }

    /// The crate's root, as rustc is given it.
    pub fn source(&self) -> &str {
        let mut words = self.arguments.iter().skip_while(|word| *word != "--crate-name").skip(2);
        words.find(|word| !word.starts_with('-')).map_or("", String::as_str)
    }

    /// Where cargo has rustc write.
    pub fn output(&self) -> &Path {
        self.values("--out-dir").next().unwrap_or_default().as_ref()
    }

    pub fn metadata(&self, output: &Path) -> PathBuf {
        output.join(format!("lib{}.rmeta", self.stem()))
    }

    pub fn is_unoptimised(&self) -> bool {
        let optimises =
            |word: &String| word == "-O" || word.contains("opt-level=") && !word.ends_with("=0");
        !self.arguments.iter().any(optimises)
    }

    /// The name of rustc's outputs, without prefix or ending.
    pub fn stem(&self) -> String {
        let extra = self.values("-C").find_map(|option| option.strip_prefix("extra-filename="));
        [self.name(), extra.unwrap_or_default()].concat()
    }

    pub fn dep_info(&self, output: &Path) -> PathBuf {
        output.join(format!("{}.d", self.stem()))
    }
}

pub fn modified(file: &Path) -> Option<SystemTime> {
    fs::metadata(file).and_then(|metadata| metadata.modified()).ok()
}
