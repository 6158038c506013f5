//! Runs the recipe, with its output in a folder of our own, and takes the shortcuts that it can.
//!
//! Where patches are possible, the library comes from the opened copy, and another rustc checks the
//! real sources. Only that one's errors and warnings count. It runs meanwhile if there is a reason to
//! expect an error, and otherwise once the build is on screen, since two at once slow each other.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::Instant;

use super::diagnostics::Diagnostics;
use super::job::{Job, Stop};
use super::layout::Layout;
use super::link::{self, Base};
use super::opened::{self, Copy, Opened, Versions};
use super::patch::{PatchLibrary, Patcher};
use super::recipe::Recipe;
use super::rustc::{self, Arguments, Check, Depth};
use super::sources::Sources;
use super::standby::Standby;
use super::{Compiled, dep_info, members};
use crate::api::Stage;
use crate::edit::patch::Order;
use crate::{children, platform};

pub struct Replay {
    pub recipe: Recipe,
    members: Vec<Recipe>,
    /// Whether to link only the app's own code.
    shortcut: bool,
    /// Why the sources are compiled as they are, so that the build takes no patch.
    closed: Option<String>,
    base: Option<Base>,
    rustc: Option<Standby>,
    patcher: Patcher,
    /// The last build, unless rustc has found an error since.
    sound: Option<Arc<Opened>>,
}

/// The base that the library needs, and rustc's warnings. The error is the link's.
type Linked = anyhow::Result<(Option<PathBuf>, Diagnostics)>;

const LINKED_WHOLE: &str = "the app is linked whole";

impl Replay {
    pub fn new(recipe: Recipe, is_wanted: bool, takes_edits: bool) -> Self {
        let shortcut =
            platform::LINKS_IN_HALVES && recipe.is_unwrapped() && !recipe.names_a_linker();
        let closed = match () {
            () if !is_wanted => Some("devhost.toml has `patches = false`"),
            () if !platform::TAKES_PATCHES => Some("patches need Linux on x86-64"),
            () if !takes_edits => Some("the app's view library is too old for patches"),
            () if !shortcut => Some(LINKED_WHOLE),
            () if recipe.renames_files() => Some("`--remap-path-prefix` renames the files"),
            () => None,
        };
        let members = if closed.is_none() { members::of(&recipe) } else { Vec::new() };
        let (closed, (base, rustc, patcher, sound)) = (closed.map(Into::into), Default::default());
        Self { recipe, members, shortcut, closed, base, rustc, patcher, sound }
    }

    /// Has the real sources of the next build checked before it is shown.
    pub fn expect_errors(&mut self) {
        self.sound = None;
    }

    /// Leaves linking to rustc from now on.
    pub fn link_whole(&mut self, reason: &str, job: &mut Job) {
        self.close(LINKED_WHOLE.into());
        self.shortcut = false;
        job.notes.push(format!(
            "linking only the app's own code failed ({reason}), so each build now links it all"
        ));
    }

    fn close(&mut self, reason: String) {
        (self.closed, self.base, self.rustc, self.patcher) =
            (Some(reason), None, None, Patcher::default());
    }

    /// Starts the next build's rustc. A wrapper might not wait, and would then compile old code.
    pub fn stand_by(&mut self, layout: &Layout, next_patch: u32) {
        if platform::HAS_STDIN_FILE && self.rustc.is_none() && self.recipe.is_unwrapped() {
            self.rustc = Standby::start(&mut self.command(layout), children::spawn_tool).ok();
        }
        if self.closed.is_none() {
            let recipes = Vec::from_iter(self.members.iter().chain([&self.recipe]));
            self.patcher.stand_by(&recipes, next_patch);
        }
    }

    /// `known` spares the parsing of files that have not changed.
    pub fn run(
        &mut self,
        layout: &Layout,
        sources: &Sources,
        known: &mut Versions,
        job: &mut Job,
    ) -> Result<Compiled, Stop> {
        let mut failure = None;
        if self.closed.is_none() {
            match self.run_opened(layout, sources, known, job)? {
                Ok(compiled) => return Ok(compiled),
                Err(reason) => failure = Some(reason),
            }
        }
        let was_open = self.closed.is_none();
        if let Some(reason) = failure {
            self.close(reason);
        }
        let result = loop {
            match self.compile(layout, job) {
                Ok(Err(error)) => self.link_whole(&error.to_string(), job),
                Ok(Ok(done)) => break Ok(done),
                Err(stop) => break Err(stop),
            }
        };
        if result.is_err() && was_open && self.shortcut {
            // The fault is one that only generating code shows, so the copy was not to blame.
            (self.closed, self.base) = (None, None);
        }
        let (base, warnings) = result?;
        let library = layout.rustc_output().join(platform::library_name(&self.recipe.stem()));
        let opened = Err(self.closed.clone().unwrap_or_default());
        Ok(Compiled {
            library,
            base,
            warnings: Some(warnings),
            opened,
            members: Default::default(),
        })
    }

    /// The inner error says why the copy is of no use, although the real sources are sound.
    fn run_opened(
        &mut self,
        layout: &Layout,
        sources: &Sources,
        known: &mut Versions,
        job: &mut Job,
    ) -> Result<Result<Compiled, String>, Stop> {
        let started = Instant::now();
        let of_members: Vec<_> =
            self.members.iter().map(|it| opened::inputs_of(it, layout)).collect();
        let mut others: Vec<PathBuf> =
            of_members.iter().flat_map(|it| &it.files).chain(sources.files()).cloned().collect();
        let copy = self.write_copy(layout, &others, known, job);
        let check_can_wait = (copy.as_ref().ok().zip(self.sound.as_ref()))
            .is_some_and(|(copy, last)| !copy.may_trespass(last));
        let check = self.check(Depth::Types, layout);
        let beside = job.beside();
        let judge = move || check.run(&layout.project.root, &beside).map(Some);
        let (verdict, mut built) = if check_can_wait {
            let built = self.build_copy(copy, layout, job);
            let is_done = matches!(built, Ok((_, Ok((Some(_), _)))))
                && opened::list_inputs(&self.recipe, layout).is_ok();
            (if is_done { Ok(None) } else { judge() }, built)
        } else {
            std::thread::scope(|scope| {
                let verdict = scope.spawn(judge);
                let built = self.build_copy(copy, layout, job);
                (verdict.join().expect("it does not panic"), built)
            })
        };
        let mut warnings = self.accept(verdict, started, job)?;
        let read = dep_info::read(
            &self.recipe.dep_info(&layout.rustc_output()),
            &self.recipe.folder,
            &layout.target,
        );
        if matches!(built, Err(Stop::Failed(_)))
            && read.files.iter().any(|it| !others.contains(it) && !known.contains_key(it))
        {
            // Only now is it known which other files the sources include.
            others.extend(read.files);
            let copy = self.write_copy(layout, &others, known, job);
            built = self.build_copy(copy, layout, job);
        }
        let (copy, (base, doubts)) = match built {
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            Err(Stop::Failed(errors)) => {
                return Ok(Err(format!(
                    "its opened copy does not compile ({})",
                    errors.headline()
                )));
            }
            Ok((_, Ok((None, _)) | Err(_))) => return Ok(Err(LINKED_WHOLE.into())),
            Ok((copy, Ok(made))) => (copy, made),
        };
        if !doubts.list.is_empty() {
            // The real sources may allow what the copy warns of.
            let verdict = self.check(Depth::Code, layout).run(&layout.project.root, job);
            warnings = self.accept(verdict.map(Some), started, job)?;
        }
        let members: std::collections::BTreeMap<_, _> =
            of_members.into_iter().flat_map(|it| it.modules).collect();
        let names = members.clone().into_iter().chain(read.modules).collect();
        let linker = self.base.as_ref().map(Base::linker).expect("it has just linked");
        let recipes = Vec::from_iter(self.members.iter().chain([&self.recipe]));
        let opened = copy.finish(&recipes, &names, linker, layout).into();
        let opened = Ok(self.sound.insert(opened).clone());
        let library = opened::output(layout).join(platform::library_name(&self.recipe.stem()));
        Ok(Ok(Compiled { library, base, warnings, opened, members }))
    }

    fn check(&self, depth: Depth, layout: &Layout) -> Check {
        Check::of(&self.recipe, depth, &layout.output, &layout.rustc_output())
    }

    /// A build that rustc refuses has only the one stage.
    fn accept<T>(
        &mut self,
        verdict: Result<T, Stop>,
        started: Instant,
        job: &mut Job,
    ) -> Result<T, Stop> {
        self.sound.take_if(|_| matches!(verdict, Err(Stop::Failed(_))));
        verdict.inspect_err(|_| job.stages = vec![Stage::since("rustc", started)])
    }

    fn write_copy(
        &self,
        layout: &Layout,
        others: &[PathBuf],
        known: &mut Versions,
        job: &mut Job,
    ) -> Result<Copy, Stop> {
        let started = Instant::now();
        let recipes = Vec::from_iter(self.members.iter().chain([&self.recipe]));
        let copy = Copy::write(&recipes, others.iter(), known, layout);
        job.stages.push(Stage::since("open", started));
        copy.map_err(|error| Stop::because(error.to_string()))
    }

    fn build_copy(
        &mut self,
        copy: Result<Copy, Stop>,
        layout: &Layout,
        job: &mut Job,
    ) -> Result<(Copy, Linked), Stop> {
        let (started, copy) = (Instant::now(), copy?);
        copy.build_members(&self.members, layout, job)?;
        job.stages.extend((!self.members.is_empty()).then(|| Stage::since("open", started)));
        Ok((copy, self.compile(layout, job)?))
    }

    fn compile(&mut self, layout: &Layout, job: &mut Job) -> Result<Linked, Stop> {
        let started = Instant::now();
        let rustc = match self.rustc.take().and_then(|rustc| rustc.release("")) {
            Some(rustc) => rustc,
            None => Job::spawn(&mut self.command(layout))?,
        };
        let mut linker = self.base.as_ref().and_then(|base| base.linker().start().ok());
        let (folder, mut linked) = (self.recipe.folder.clone(), None);
        // rustc tidies up while the link runs.
        let warnings = rustc::listen(job, rustc, [&folder, &layout.project.root], || {
            if link::has_order(&layout.output.join("link")) {
                linked = Some((Instant::now(), self.link(layout, linker.take())));
            }
        });
        let (compiled, linked) =
            linked.unwrap_or_else(|| (Instant::now(), self.link(layout, linker)));
        job.stages.push(Stage::between("rustc", started, compiled));
        let warnings = warnings?;
        job.stages.extend(matches!(linked, Ok(Some(_))).then(|| Stage::since("link", compiled)));
        Ok(linked.map(|base| (base, warnings)))
    }

    /// Does the link that rustc left, if it left one, and gives the base that the library needs.
    fn link(
        &mut self,
        layout: &Layout,
        linker: Option<Standby>,
    ) -> anyhow::Result<Option<PathBuf>> {
        let scratch = layout.output.join("link");
        let Some(order) = link::take_order(&scratch) else {
            return Ok(None);
        };
        let wanted = Base::path_for(&order, &layout.libraries());
        let base = match self.base.take().filter(|base| base.library == wanted && wanted.exists()) {
            Some(base) => base,
            None => Base::make(&order, wanted, &self.recipe, &scratch)?,
        };
        let base = self.base.insert(base);
        base.link(&order, linker.map_or_else(|| base.linker().start(), Ok)?)?;
        Ok(Some(base.library.clone()))
    }

    fn command(&self, layout: &Layout) -> Command {
        let arguments = match self.closed {
            None => opened::arguments(&self.recipe, &self.members, layout),
            Some(_) => Arguments::of(&self.recipe)
                .into_folders(&layout.rustc_output(), &layout.output.join("incremental")),
        };
        let mut command = arguments.command(&layout.output.join("arguments"));
        if let Some(path) = self.recipe.variable("PATH").filter(|_| self.shortcut) {
            // Without the shim, rustc links as it always does.
            let _ = link::install(&mut command, path, &layout.output.join("link"));
        }
        command
    }

    pub fn patch(
        &mut self,
        order: &Order,
        whole: &Opened,
        layout: &Layout,
        job: &mut Job,
    ) -> Result<PatchLibrary, Stop> {
        let recipe = self.members.get(order.root).unwrap_or(&self.recipe);
        let patch = self.patcher.compile(order, (recipe, &self.members), whole, layout, job);
        self.sound.take_if(|_| matches!(patch, Err(Stop::Failed(_))));
        patch
    }

    /// Whether it would make the crates that a build has.
    pub fn fits(&self, whole: &Opened) -> bool {
        self.closed.is_none() && whole.metadata.len() == self.members.len() + 1 && whole.is_intact()
    }

    /// Those of the members that hold one of these files, and then that of the app.
    pub fn checks(&self, edited: &[PathBuf], layout: &Layout) -> Vec<Check> {
        let holds = |member: &&Recipe| {
            edited.iter().any(|it| opened::inputs_of(member, layout).files.contains(it))
        };
        let recipes = self.members.iter().filter(holds).chain([&self.recipe]);
        let output = layout.output.join("check");
        recipes.map(|recipe| Check::of(recipe, Depth::Types, &layout.output, &output)).collect()
    }
}
