//! `devhost check`: builds the app, mounts all that it can show, and tries stored state on it.
//!
//! It has runners of its own, and neither a host nor a store. `mounted` runs one view, `trees` compares
//! it with its file, `against` reads the stored states, `visit` reconnects one, and `results` is what
//! comes of it all.

mod against;
mod mounted;
mod results;
mod trees;
mod visit;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use devhost_core::advice::{Advice, count_of, nearest};
use devhost_core::api::{Problem, ProblemKind};
use devhost_core::compile::{BuildApart, Stop};
use devhost_core::config::Config;
use devhost_core::edit::with_room;
use devhost_core::project::Project;
use devhost_core::terminal::{Voice, clean_json};
use devhost_protocol::{ColorScheme, Previews};

use super::arguments::Folder;
use super::ship::with_progress;
use against::Source;
use mounted::Built;
use results::{Results, View};
use trees::Trees;
use visit::Declarations;

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    folder: Folder,
    /// Only this preview, such as my_app::empty_cart; '' is the app itself
    #[arg(long, value_name = "ID")]
    preview: Option<String>,
    /// Write the files in tests/trees, and delete those of previews that are gone
    #[arg(long)]
    update: bool,
    /// A store, its folder or an export, whose state is tried on this code; may be repeated
    #[arg(long, value_name = "PATH")]
    against: Vec<PathBuf>,
    /// Cargo features to enable, separated by commas
    #[arg(long, short = 'F', value_name = "LIST", value_delimiter = ',')]
    features: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Check) -> Result<()> {
    // Reading a value recurses as deeply as it nests.
    let mut results = with_room(|| check(arguments))?;
    results.findings = results.count_findings();
    let text = match arguments.json {
        true => clean_json(&serde_json::to_string_pretty(&results)?),
        false => results.lines().join("\n"),
    };
    // A closed pipe must not turn a finding into a success.
    let _ = writeln!(std::io::stdout().lock(), "{text}");
    ensure!(results.findings == 0, "the check has {}", count_of(results.findings, "finding"));
    Ok(())
}

fn check(arguments: &Check) -> Result<Results> {
    let project = arguments.folder.project()?;
    let mut config = Config::load(&project.root)?;
    if !arguments.features.is_empty() {
        config.features.clone_from(&arguments.features);
    }
    let mut sources = Vec::new();
    for path in &arguments.against {
        sources.extend(Source::open(path)?);
    }
    let (built, previews) = match build(project, &config) {
        Ok(ready) => ready,
        Err(problem) => return Ok(Results { problem: Some(*problem), ..Results::default() }),
    };

    let only = arguments.preview.as_deref().map(|id| Some(id).filter(|id| !id.is_empty()));
    let ids = chosen(&previews, only)?;
    let trees = Trees::new(&built.project, arguments.update);
    let (mut results, mut declarations) = (Results::default(), Declarations::default());
    for id in &ids {
        results.views.push(check_view(&built, *id, &trees, &mut declarations));
    }
    if only.is_none() {
        results.strays = trees.strays(&ids);
    }
    for source in sources {
        results.against.push(source.try_on(&built, &previews, only, &mut declarations)?);
    }
    Ok(results)
}

fn build(project: Project, config: &Config) -> Result<(Built, Previews), Box<Problem>> {
    let made = with_progress(Voice::Quiet, |job| BuildApart::make(&project, config, job));
    let made = made.map_err(|stop| Problem {
        kind: ProblemKind::Build,
        title: "the build failed".into(),
        diagnostics: if let Stop::Failed(errors) = stop { errors.list } else { Vec::new() },
        help: None,
        reset_helps: false,
    })?;
    let built = Built::new(project, config, made);
    let previews = built.previews()?;
    Ok((built, previews))
}

/// None stands for the app's root.
fn chosen<'a>(all: &'a Previews, only: Option<Option<&str>>) -> Result<Vec<Option<&'a str>>> {
    let previews = || all.previews.iter().map(|preview| preview.id.as_str());
    let mut ids: Vec<_> =
        all.has_root.then_some(None).into_iter().chain(previews().map(Some)).collect();
    ids.retain(|id| only.is_none_or(|only| only == *id));
    let (message, guess) = match only.flatten() {
        _ if !ids.is_empty() => return Ok(ids),
        Some(id) => (format!("there is no preview {id:?}"), nearest(id, previews())),
        None => ("the app has no root view".into(), previews().next()),
    };
    let help = match guess {
        Some(guess) => format!("did you mean `--preview {guess}`?"),
        None => "name a root in `app!(..)`, or mark a function with `#[preview]`".into(),
    };
    Err(Advice::new(message, help).into())
}

fn check_view(built: &Built, id: Option<&str>, trees: &Trees, seen: &mut Declarations) -> View {
    let mut view = View { preview: id.map(Into::into), ..View::default() };
    let [light, dark] = [ColorScheme::Light, ColorScheme::Dark].map(|scheme| {
        let mounted = built.mount_fresh(id, scheme);
        let mounted = mounted.map_err(|problem| view.fail(scheme, *problem)).ok()?;
        seen.learn(&mounted.ledger);
        view.warnings.extend(mounted.warnings);
        Some(mounted.first_tree)
    });
    let is_steady = |scheme, tree: &str| {
        built.mount_fresh(id, scheme).is_ok_and(|again| again.first_tree == tree)
    };
    view.files = trees.check(id, light.as_deref(), dark.as_deref(), &is_steady);
    view
}
