//! Runs cargo: to build the app's dependencies, or all of it.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::diagnostics::Collector;
use super::found::Found;
use super::job::{Job, Stop, read_text};
use super::layout::Layout;
use super::library_cache::LibraryCache;
use super::message::Message;
use super::recipe::{self, PREVIEW_CRATES, Recipe};
use super::{Compiled, dep_info, is_rust, script};
use crate::api::{Progress, Stage};
use crate::platform;
use crate::project::Project;

/// Changes to the profiles. The library catches panics, so they must unwind. A panic names its source
/// line without debug info. LTO would add a quarter to the first build.
const PROFILE: &[&str] = &[
    "profile.release.panic='unwind'",
    "profile.dev.debug=false",
    "profile.dev.strip=false",
    "profile.dev.panic='unwind'",
    "profile.dev.lto='off'",
    // Its debug assertions stay, because they turn on literal lookups.
    "profile.dev.package.devhost-view-macros.opt-level=1",
];

/// Every save or every frame passes through these. One that is left out would lend the others its
/// unoptimised copies of std's generic functions.
const HOT: &str = "devhost-literals devhost-protocol devhost-view itoa memchr proc-macro2 quote \
                   rustc-hash serde serde_core serde_derive serde_json slotmap syn zmij";

/// At level 1 a crate runs fast, and still shares its generic code with the app, unlike at level 2.
/// The library is seldom edited, so an incremental cache would only slow its first build.
/// Without LTO, a function is inlined only within its unit, so there are few.
fn profile() -> impl Iterator<Item = String> {
    let tuned = HOT.split(' ').flat_map(|package| {
        ["opt-level=1", "debug-assertions=false", "incremental=false", "codegen-units=4"]
            .map(|setting| format!("profile.dev.package.{package}.{setting}"))
    });
    PROFILE.iter().map(ToString::to_string).chain(tuned)
}

enum Goal<'a> {
    /// Only the dependencies, with the app's command written to this file.
    Recipe(&'a Path),
    Library(&'a Recipe),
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
    let cache = LibraryCache::open(layout);
    let mut run = self::run(layout, features, Goal::Recipe(&file), job)?;
    *found = Found::new(layout, &run.messages);
    if !found.stale.is_empty() {
        let packages = found.stale.iter().flat_map(|package| ["--package", package]);
        job.run(layout.cargo("clean").args(packages), read_text, read_text)?;
        let _ = fs::remove_file(&file);
        run = self::run(layout, features, Goal::Recipe(&file), job)?;
        *found = Found::new(layout, &run.messages);
    }
    let out_dirs = run.messages.iter().filter_map(|message| message.out_dir.as_deref());
    let Some(mut recipe) = Recipe::take(&file, out_dirs.filter_map(script::output).collect())
    else {
        let failure = collect(layout, run.messages).failure(&with_advice(run.printed));
        found.inputs.files.extend(failure.unreadable_files.iter().cloned());
        return Err(Stop::Failed(failure));
    };
    cache.into_iter().for_each(|cache| cache.save(&run.messages));
    recipe.link_anyway(&found.with_previews);
    Ok(recipe)
}

/// Has cargo compile the app's own crate too, and puts its output where a replay would. With it
/// come all the inputs that cargo knows of.
pub fn compile(
    layout: &Layout,
    features: &[String],
    recipe: &Recipe,
    job: &mut Job,
) -> Result<(Compiled, BTreeSet<PathBuf>), Stop> {
    let started = Instant::now();
    let mut compiled = run(layout, features, Goal::Library(recipe), job)?.library(layout)?;
    let (library, output) = (compiled.library, layout.rustc_output());
    let name = library.file_name().unwrap_or_default();
    let built = recipe.output();
    compiled.library = output.join(name);
    fs::copy(&library, &compiled.library)
        .and_then(|_| fs::rename(recipe.dep_info(built), recipe.dep_info(&output)))
        // With its output gone, cargo compiles the crate next time whatever the files' times are.
        .and_then(|()| fs::remove_file(built.join(platform::library_name(&recipe.stem()))))
        .map_err(|error| Stop::because(format!("cannot copy {}: {error}", library.display())))?;
    job.stages.push(Stage::since("cargo", started));
    Ok((compiled, dep_info::listed_by_cargo(&library, &layout.workspace, &layout.target)))
}

/// Builds the app in the release profile, and gives its library and what went into it.
pub fn release(
    project: &Project,
    features: &[String],
    job: &Job,
) -> Result<(PathBuf, Found), Stop> {
    let layout = Layout::ask_cargo(project, &[], job)?;
    let run = run(&layout, features, Goal::Release, job)?;
    let mut found = Found::new(&layout, &run.messages);
    let library = run.library(&layout)?.library;
    let all = dep_info::listed_by_cargo(&library, &layout.workspace, &layout.target);
    found.sources.extend(all.difference(&found.other_sources).filter(|it| is_rust(it)).cloned());
    Ok((library, found))
}

/// A build has no terminal, so git and ssh fail where they would have asked.
fn with_advice(mut printed: String) -> String {
    if ["failed to load source", "failed to get `"].iter().any(|words| printed.contains(words))
        && ["git", "ssh", "auth"].iter().any(|word| printed.contains(word))
    {
        printed.push_str(
            "\nhelp: a build cannot ask for a password or a passphrase. If one is needed, run \
             `cargo fetch` in a terminal, and save again\n",
        );
    }
    printed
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
            Some(library) => Ok(Compiled {
                library,
                base: None,
                warnings: Some(collector.warnings),
                opened: Err("each build goes through cargo".into()),
                members: Default::default(),
            }),
            None => Err(Stop::Failed(collector.failure(&with_advice(self.printed)))),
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
    let mut command = layout.cargo("rustc");
    command
        .args([
            "--lib",
            "--crate-type=cdylib",
            "--message-format=json-diagnostic-rendered-ansi",
            "--color=never",
        ])
        .args(profile().map(|setting| format!("--config={setting}")))
        .args(features.iter().map(|feature| format!("--features={feature}")))
        .envs([("CARGO_TERM_PROGRESS_WHEN", "always"), ("CARGO_TERM_PROGRESS_WIDTH", "140")]);
    let wrapper = layout.wrapper.as_deref();
    match goal {
        Goal::Recipe(file) => recipe::intercept(&mut command, wrapper, Some(file)),
        Goal::Library(recipe) => {
            recipe::intercept(&mut command, wrapper, None);
            command.envs(recipe.variable(PREVIEW_CRATES).map(|names| (PREVIEW_CRATES, names)));
        }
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
