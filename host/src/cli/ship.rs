//! `devhost run` and `devhost build`: an optimised build, with no watcher and no inspector.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use anyhow::Result;

use super::arguments::{Build, Run, Visit};
use super::{print, serve, shell_word};
use crate::build::{self, Artifact, Job, Stop};
use crate::bundle::{self, Bundle};
use crate::config::Config;
use crate::coordinator::{Mode, Settings};
use crate::project::Project;
use crate::terminal::{Terminal, Voice};

pub fn run(arguments: Run) -> Result<()> {
    if let Some(bundle) = Bundle::open(arguments.folder.path())? {
        return run_bundle(bundle, arguments.visit);
    }
    let project = arguments.folder.project()?;
    let config = Config::load(&project.root)?;
    // A copy of its own, because each new visitor loads it, and cargo may replace the original.
    let library = project.private().join(bundle::library_name());
    let built = compile(&project, &config, &arguments.features)?;
    serve::run(settings(project, config, &library, arguments.visit), || {
        bundle::replace(&built, &library)
    })
}

pub fn run_bundle(bundle: Bundle, visit: Visit) -> Result<()> {
    let config = Config::load(&bundle.project.root)?;
    serve::run(settings(bundle.project, config, &bundle.library, visit), || Ok(()))
}

pub fn build(arguments: Build) -> Result<()> {
    let project = arguments.folder.project()?;
    let out = arguments.out.unwrap_or_else(|| project.root.join("dist"));
    bundle::check_place(&out)?;
    let library = compile(&project, &Config::load(&project.root)?, &arguments.features)?;
    let program = bundle::write(&project, &library, &out)?;
    print(&format!(
        "built {}; copy its folder anywhere, and serve it with:\n  {}",
        project.name,
        shell_word(&program)
    ))
}

fn settings(project: Project, mut config: Config, library: &Path, visit: Visit) -> Settings {
    visit.listen.apply_to(&mut config);
    // Nothing here reads the history, and each visitor would have one.
    config.history = std::num::NonZeroU32::MIN;
    Settings {
        store: project.private().join("run.db"),
        library: Some(Artifact::finished(library.into(), project.root.clone())),
        project,
        config,
        mode: Mode::Run { shared: visit.shared },
        fresh: false,
        terminal: Terminal::new(Voice::Text),
    }
}

fn compile(project: &Project, config: &Config, features: &[String]) -> Result<PathBuf> {
    let terminal = Arc::new(Mutex::new(Terminal::new(Voice::Text)));
    let show = move |progress: Option<&_>| {
        terminal.lock().iter_mut().for_each(|terminal| terminal.progress(progress))
    };
    let (report, features) =
        (show.clone(), if features.is_empty() { &config.features } else { features });
    let built =
        build::release(project, features, &Job::new(move |progress| report(Some(&progress))));
    show(None);
    built.map_err(|stop| match stop {
        Stop::Failed(diagnostics) => {
            anyhow::anyhow!("the build failed\n{}", diagnostics.coloured.trim_end())
        }
        Stop::Cancelled => anyhow::anyhow!("the build was cancelled"),
    })
}
