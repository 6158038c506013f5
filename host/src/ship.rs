//! `devhost run` and `devhost build`: an optimised build, with no watcher and no inspector.

use std::num::NonZeroU32;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use devhost_core::bundle::{self, Bundle, Release};
use devhost_core::compile::{self, Artifact, Job, Stop};
use devhost_core::config::Config;
use devhost_core::coordinator::Settings;
use devhost_core::permits::Mode;
use devhost_core::project::Project;
use devhost_core::terminal::{Terminal, Voice};

use super::arguments::{Build, Run, Visit};
use super::{place, print, serve, shell_word};

/// Each visitor has a history of their own.
const MOST_HISTORY: NonZeroU32 = NonZeroU32::new(10).unwrap();

pub fn run(arguments: Run) -> Result<()> {
    if let Some(bundle) = Bundle::open(arguments.folder.path())? {
        return serve(bundle.project, &bundle.release, arguments.visit);
    }
    let project = arguments.folder.project()?;
    let release = compile(&project, &Config::load(&project.root)?, &arguments.features)?;
    serve(project, &release, arguments.visit)
}

pub fn serve(project: Project, release: &Release, visit: Visit) -> Result<()> {
    let mut config = Config::load(&project.root)?;
    visit.listen.apply_to(&mut config);
    let (store, terminal) =
        (place::shipped_store(&project, visit.store.as_deref())?, Terminal::new(Voice::Text));
    if visit.store.is_some() {
        place::prepare_elsewhere(&project, &store, &terminal)?;
    }
    let mode = Mode::Run { shared: visit.shared };
    let settings = Settings {
        store,
        library: None,
        sources: None,
        project,
        config,
        mode,
        fresh: false,
        terminal,
    };
    serve::run(settings, |settings| prepare(settings, Some(release)))
}

/// Makes these the settings of a shipped app; with no `release`, of the one that last ran.
/// The caller holds the store's lock.
pub fn prepare(settings: &mut Settings, release: Option<&Release>) -> Result<()> {
    let library = place::install(
        release.map(|release| release.library.as_path()),
        &settings.store,
        &settings.terminal,
    )?;
    settings.sources = release.map(|release| release.sources.clone());
    let environment = place::environment(release.map(|it| &it.environment), &settings.store);
    settings.library =
        Some(Artifact::finished(library, settings.project.root.clone(), environment));
    settings.config.history = settings.config.history.min(MOST_HISTORY);
    Ok(())
}

pub fn build(arguments: Build) -> Result<()> {
    let project = arguments.folder.project()?;
    let out = arguments.out.unwrap_or_else(|| project.root.join("dist"));
    bundle::check_place(&out)?;
    let release = compile(&project, &Config::load(&project.root)?, &arguments.features)?;
    let program = bundle::write(&project, &release, &out)?;
    print(&format!(
        "built {}; copy its folder anywhere, and serve it with:\n  {}",
        project.name,
        shell_word(&program)
    ))?;
    let state = out.join(".devhost");
    if state.exists() {
        let state = shell_word(&state);
        print(&format!("the state in {state} was left as it is; do not copy it over a server's"))?;
    }
    Ok(())
}

/// Shows how far a build has come while it runs.
pub fn with_progress<T>(voice: Voice, build: impl FnOnce(&mut Job) -> T) -> T {
    let terminal = Arc::new(Mutex::new(Terminal::new(voice)));
    let show = move |progress: Option<&_>| {
        terminal.lock().iter_mut().for_each(|terminal| terminal.progress(progress))
    };
    let report = show.clone();
    let built = build(&mut Job::new(move |progress| report(Some(&progress))));
    show(None);
    built
}

fn compile(project: &Project, config: &Config, features: &[String]) -> Result<Release> {
    let features = if features.is_empty() { &config.features } else { features };
    let built = with_progress(Voice::Text, |job| compile::release(project, features, job));
    let (library, found) = built.map_err(|stop| match stop {
        Stop::Failed(diagnostics) => {
            anyhow::anyhow!("the build failed\n{}", diagnostics.coloured.trim_end())
        }
        Stop::Cancelled => anyhow::anyhow!("the build was cancelled"),
    })?;
    Ok(Release::of(project, library, &found.sources, found.environment))
}
