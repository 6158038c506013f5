//! Has cargo build the app's dependencies, and learns from it which files they were built from.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde::Deserialize;

use super::Compiled;
use super::dep_info;
use super::diagnostics::Collector;
use super::job::{Job, Stop, read_text};
use super::layout::{self, Layout};
use super::recipe::{self, Recipe};
use super::run_environment::{self, Script};
use crate::api::{Progress, Stage};
use crate::environment::Environment;
use crate::platform;
use crate::project::Project;
use crate::watch::{Scope, Wanted};

/// Changes to the profiles. The library catches panics, so they must unwind. A panic names its source
/// line without debug info.
const PROFILE: &[&str] = &[
    "profile.release.panic='unwind'",
    "profile.dev.debug=false",
    "profile.dev.strip=false",
    "profile.dev.panic='unwind'",
    // Its debug assertions stay, because they turn on literal lookups.
    "profile.dev.package.devhost-view-macros.opt-level=1",
];

/// Every save or every frame passes through these. One that is left out would lend the others its
/// unoptimised copies of std's generic functions.
const HOT: &str = "devhost-literals devhost-protocol devhost-view itoa memchr proc-macro2 quote \
                   rustc-hash serde serde_core serde_derive serde_json slotmap syn zmij";

/// At level 1 a crate runs fast, and still shares its generic code with the app, unlike at level 2.
fn profile() -> impl Iterator<Item = String> {
    let tuned = HOT.split(' ').flat_map(|package| {
        ["opt-level=1", "debug-assertions=false"]
            .map(|setting| format!("profile.dev.package.{package}.{setting}"))
    });
    PROFILE.iter().map(ToString::to_string).chain(tuned)
}

/// What a run of cargo showed, whether or not it succeeded.
#[derive(Default)]
pub struct Found {
    pub inputs: Wanted,
    /// The folders of the packages that did not compile.
    pub broken: BTreeSet<PathBuf>,
    /// The Rust sources of the local packages, apart from the view library's.
    pub sources: BTreeSet<PathBuf>,
    pub environment: Environment,
}

/// The parts of cargo's JSON messages that matter here. `cargo_metadata` leaves out the manifest of
/// a compiler message.
#[derive(Deserialize)]
struct Message {
    reason: String,
    #[serde(default)]
    package_id: String,
    #[serde(default)]
    manifest_path: PathBuf,
    #[serde(default)]
    filenames: Vec<PathBuf>,
    target: Option<Target>,
    #[serde(default)]
    fresh: bool,
    out_dir: Option<PathBuf>,
    #[serde(default)]
    env: Vec<(String, String)>,
    #[serde(default)]
    linked_paths: Vec<String>,
    message: Option<cargo_metadata::diagnostic::Diagnostic>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    kind: Vec<String>,
}

impl Target {
    /// Whether its code can hold the app's views or the types of their state.
    fn is_part_of_app(&self) -> bool {
        const OURS: [&str; 3] = ["devhost_view", "devhost_protocol", "devhost_literals"];
        let runs_at_build = |kind: &String| kind == "proc-macro" || kind == "custom-build";
        !OURS.contains(&self.name.as_str()) && !self.kind.iter().any(runs_at_build)
    }
}

enum Goal<'a> {
    /// Only the dependencies, with the app's command written to this file.
    Recipe(&'a Path),
    Library,
    Release,
}

struct Run {
    succeeded: bool,
    messages: Vec<Message>,
    printed: String,
}

/// Builds all but the app's own crate, and gives the recipe for that.
pub fn prepare(
    layout: &Layout,
    features: &[String],
    found: &mut Found,
    job: &Job,
) -> Result<Recipe, Stop> {
    let file = layout.output.join("recipe.json");
    let _ = fs::remove_file(&file);
    let mut run = self::run(layout, features, Goal::Recipe(&file), job)?;
    let stale = learn(layout, &run.messages, found);
    if !stale.is_empty() {
        let mut clean = layout::cargo(&layout.project, "clean");
        clean
            .arg("--target-dir")
            .arg(&layout.cargo_target)
            .args(stale.iter().flat_map(|package| ["--package", package]));
        job.run(&mut clean, read_text, read_text)?;
        let _ = fs::remove_file(&file);
        run = self::run(layout, features, Goal::Recipe(&file), job)?;
        learn(layout, &run.messages, found);
    }
    let script_outputs = run
        .messages
        .iter()
        .filter_map(|message| Some(message.out_dir.as_ref()?.with_file_name("output")));
    Recipe::take(&file, script_outputs.collect()).ok_or_else(|| {
        let failure = collect(layout, run.messages).failure(&run.printed);
        found.inputs.files.extend(failure.unreadable_files.iter().cloned());
        Stop::Failed(failure)
    })
}

/// Has cargo compile the app's own crate too, and puts its output where a replay would.
pub fn compile(layout: &Layout, features: &[String], job: &mut Job) -> Result<Compiled, Stop> {
    let started = Instant::now();
    let mut compiled = run(layout, features, Goal::Library, job)?.library(layout)?;
    let (library, output) = (compiled.library, layout.rustc_output());
    let built = library.with_file_name("deps").join(library.file_name().unwrap_or_default());
    let dep_info = dep_info_of(&built).unwrap_or_default();
    compiled.library = output.join(library.file_name().unwrap_or_default());
    fs::copy(&library, &compiled.library)
        .and_then(|_| fs::rename(&dep_info, output.join(dep_info.file_name().unwrap_or_default())))
        // With its output gone, cargo compiles the crate next time whatever the files' times are.
        .and_then(|()| fs::remove_file(&built))
        .map_err(|error| Stop::because(format!("cannot copy {}: {error}", library.display())))?;
    job.stages.push(Stage::since("cargo", started));
    Ok(compiled)
}

/// Builds the app in the release profile, and gives its library and what went into it.
pub fn release(
    project: &Project,
    features: &[String],
    job: &Job,
) -> Result<(PathBuf, Found), Stop> {
    let layout = Layout::ask_cargo(project, job)?;
    let (run, mut found) = (run(&layout, features, Goal::Release, job)?, Found::default());
    learn(&layout, &run.messages, &mut found);
    let library = run.library(&layout)?.library;
    let own =
        dep_info_of(&library.with_file_name("deps").join(library.file_name().unwrap_or_default()));
    let own =
        own.iter().flat_map(|file| dep_info::read(file, &layout.workspace, &layout.target).files);
    found.sources.extend(own.filter(|file| is_rust(file)));
    Ok((library, found))
}

impl Run {
    fn library(self, layout: &Layout) -> Result<Compiled, Stop> {
        let own = self
            .messages
            .iter()
            .rev()
            .filter(|message| message.manifest_path == layout.project.manifest());
        let is_library =
            |file: &&PathBuf| file.to_string_lossy().ends_with(std::env::consts::DLL_SUFFIX);
        let library = own.flat_map(|message| &message.filenames).find(is_library).cloned();
        let collector = collect(layout, self.messages);
        match library.filter(|_| self.succeeded) {
            Some(library) => Ok(Compiled { library, base: None, warnings: collector.warnings }),
            None => Err(Stop::Failed(collector.failure(&self.printed))),
        }
    }
}

fn run(layout: &Layout, features: &[String], goal: Goal<'_>, job: &Job) -> Result<Run, Stop> {
    let output = layout.rustc_output();
    fs::create_dir_all(&output)
        .map_err(|error| Stop::because(format!("cannot make {}: {error}", output.display())))?;
    // Cargo marks only a target directory that it made itself, and will not clean an unmarked one.
    for folder in [&layout.target, &layout.cargo_target].map(|folder| folder.join("CACHEDIR.TAG")) {
        if !folder.exists() {
            let _ = fs::write(folder, "Signature: 8a477f597d28d172789f06886806bc55\n");
        }
    }
    let mut command = layout::cargo(&layout.project, "rustc");
    command
        .args([
            "--lib",
            "--crate-type=cdylib",
            "--message-format=json-diagnostic-rendered-ansi",
            "--color=never",
        ])
        .args(profile().map(|setting| format!("--config={setting}")))
        .args(features.iter().map(|feature| format!("--features={feature}")))
        .arg("--target-dir")
        .arg(&layout.cargo_target)
        .env("CARGO_BUILD_BUILD_DIR", &layout.cargo_target)
        .envs([("CARGO_TERM_PROGRESS_WHEN", "always"), ("CARGO_TERM_PROGRESS_WIDTH", "140")]);
    match goal {
        Goal::Recipe(file) => recipe::intercept(&mut command, Some(file)),
        Goal::Library => recipe::intercept(&mut command, None),
        Goal::Release => _ = command.arg("--release"),
    }
    let parse = |stdout| {
        read_text(stdout).lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
    };
    let (succeeded, messages, printed) =
        job.run(&mut command, parse, |stderr| follow_progress(stderr, &job.progress))?;
    Ok(Run { succeeded, messages, printed })
}

fn collect(layout: &Layout, messages: Vec<Message>) -> Collector<'_> {
    let mut collector = Collector::new(&layout.workspace, &layout.project.root);
    messages
        .into_iter()
        .filter_map(|message| message.message)
        .for_each(|message| collector.add(message));
    collector
}

/// Reports cargo's progress bar, and returns what it printed from its first error on.
fn follow_progress(stderr: impl Read, report: &dyn Fn(Progress)) -> String {
    let mut printed = String::new();
    let mut last = None;
    for piece in BufReader::new(stderr).split(b'\r').map_while(Result::ok) {
        for line in console::strip_ansi_codes(&String::from_utf8_lossy(&piece)).lines() {
            match parse_progress(line) {
                Some(progress) if last.as_ref() != Some(&progress) => {
                    report(last.insert(progress).clone())
                }
                None if line.starts_with("error") || !printed.is_empty() => {
                    printed.extend([line.trim_end(), "\n"])
                }
                _ => {}
            }
        }
    }
    printed
}

/// Reads `    Building [==>   ] 3/25: serde, syn`.
fn parse_progress(line: &str) -> Option<Progress> {
    let (_, rest) = line.trim().strip_prefix("Building [")?.split_once("] ")?;
    let (counts, current) = rest.split_once(':').unwrap_or((rest, ""));
    let (done, total) = counts.trim().split_once('/')?;
    Some(Progress {
        done: done.parse().ok()?,
        total: total.parse().ok()?,
        current: current.trim().into(),
    })
}

/// Notes the inputs of each local package. Returns the packages that cargo wrongly thinks fresh:
/// it goes by modification times, and new content can come with an old one.
fn learn(layout: &Layout, messages: &[Message], found: &mut Found) -> BTreeSet<String> {
    let mut stale = BTreeSet::new();
    found.environment = environment(layout, messages);
    let local = || messages.iter().filter(|message| message.package_id.starts_with("path+"));
    for message in local() {
        let Some(manifest) =
            local().find(|other| other.package_id == message.package_id && other.out_dir.is_none())
        else {
            continue;
        };
        let Some(package) = manifest.manifest_path.parent() else {
            continue;
        };
        let (mut files, mut built) = (BTreeSet::new(), None);
        if let Some(out_dir) = &message.out_dir {
            let output = out_dir.with_file_name("output");
            files = script_inputs(&output, package, &mut found.inputs);
            built = Some(output);
        } else if message.reason == "compiler-artifact" {
            built = message.filenames.iter().find_map(|file| dep_info_of(file));
            files.extend(
                built
                    .iter()
                    .flat_map(|file| dep_info::read(file, &layout.workspace, &layout.target).files),
            );
            if message.target.as_ref().is_some_and(Target::is_part_of_app) {
                found.sources.extend(files.iter().filter(|file| is_rust(file)).cloned());
            }
            built = built.filter(|_| message.fresh);
        } else if message
            .message
            .as_ref()
            .is_some_and(|said| said.level == cargo_metadata::diagnostic::DiagnosticLevel::Error)
        {
            found.broken.insert(package.into());
        }
        let built_at = built.and_then(|file| fs::metadata(file).ok()?.modified().ok());
        let hidden_change = |file: &PathBuf| {
            let times = fs::metadata(file)
                .ok()
                .and_then(|file| Some((file.modified().ok()?, platform::changed_at(&file))));
            times
                .zip(built_at)
                .is_some_and(|((modified, changed), built)| changed > built && modified < built)
        };
        if files.iter().any(hidden_change) {
            stale.insert(message.package_id.clone());
        }
        files.extend([manifest.manifest_path.clone(), package.join("build.rs")]);
        found
            .inputs
            .files
            .extend(files.into_iter().filter(|file| !file.starts_with(&layout.target)));
    }
    stale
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

pub fn is_rust(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "rs")
}

/// The files that a build script asked to be run again for. Folders go straight into `inputs`.
fn script_inputs(output: &Path, package: &Path, inputs: &mut Wanted) -> BTreeSet<PathBuf> {
    let printed = fs::read_to_string(output).unwrap_or_default();
    let instructions = || {
        printed
            .lines()
            .filter_map(|line| line.strip_prefix("cargo::").or(line.strip_prefix("cargo:")))
    };
    if !instructions().any(|line| line.starts_with("rerun-if-")) {
        inputs.trees.insert(package.into(), Scope::Unignored);
    }
    let named = instructions()
        .filter_map(|line| line.strip_prefix("rerun-if-changed="))
        .map(|path| dep_info::resolve(package, path));
    let (folders, files): (BTreeSet<_>, BTreeSet<_>) = named.partition(|path| path.is_dir());
    inputs.trees.extend(folders.into_iter().map(|folder| (folder, Scope::Everything)));
    files
}

/// The `.d` file beside one of cargo's artifacts.
fn dep_info_of(artifact: &Path) -> Option<PathBuf> {
    let stem = artifact.file_stem()?.to_str()?;
    // `build/<package>-<hash>/build-script-build` comes from `build_script_build-<hash>.d`.
    let hash = artifact.parent()?.file_name()?.to_str()?.rsplit('-').next()?;
    let names = [
        stem.strip_prefix("lib").unwrap_or(stem).into(),
        stem.into(),
        format!("{}-{hash}", stem.replace('-', "_")),
    ];
    names
        .iter()
        .map(|name: &String| artifact.with_file_name(format!("{name}.d")))
        .find(|file| file.exists())
}
