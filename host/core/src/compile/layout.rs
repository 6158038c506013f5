//! Where cargo says that the app's workspace and target directory are.

use std::path::{Path, PathBuf};
use std::process::Command;

use cargo_metadata::{Dependency, DependencyKind};

use super::cargo_config::{self, CargoConfig};
use super::job::{Job, Stop, read_text};
use super::run_environment;
use crate::environment::Environment;
use crate::project::{LIBRARY, Project};
use crate::watch::Wanted;

pub struct Layout {
    pub project: Project,
    pub workspace: PathBuf,
    /// Cargo's own target directory.
    pub target: PathBuf,
    /// Ours, inside it. It has a lock of its own, so rust-analyzer never holds a build up.
    pub cargo_target: PathBuf,
    /// This app's builds. Several apps may share a target directory.
    pub output: PathBuf,
    /// The names of the packages that a build of the app needs itself.
    pub dependencies: Vec<String>,
    pub path_dependencies: Vec<PathBuf>,
    /// The folder of the app's view library, if that is one of them.
    pub library: Option<PathBuf>,
    pub inputs: Wanted,
    /// The files and folders that the user says a build reads.
    pub watched: Vec<PathBuf>,
    /// The user's own `rustc-workspace-wrapper`.
    pub wrapper: Option<PathBuf>,
    /// Without what build scripts add.
    pub environment: Environment,
    /// How cargo's messages name the app.
    pub package_id: String,
}

impl Layout {
    pub fn rustc_output(&self) -> PathBuf {
        self.output.join("rustc")
    }

    /// Where finished builds wait to be loaded.
    pub fn libraries(&self) -> PathBuf {
        self.output.join("libraries")
    }

    pub fn read_lock(&self) -> Option<Vec<u8>> {
        std::fs::read(self.workspace.join("Cargo.lock")).ok()
    }

    /// A cargo that builds in our own folder, wherever the user's builds go.
    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut command = cargo(&self.project, subcommand);
        command.arg("--target-dir").arg(&self.cargo_target);
        command.env("CARGO_BUILD_BUILD_DIR", &self.cargo_target);
        command.env("CARGO_BUILD_DEP_INFO_BASEDIR", &self.workspace);
        command
    }

    pub fn ask_cargo(project: &Project, watched: &[PathBuf], job: &Job) -> Result<Self, Stop> {
        let mut command = cargo(project, "metadata");
        command.args(["--no-deps", "--format-version=1"]);
        let (succeeded, json, errors) = job.run(&mut command, read_text, read_text)?;
        if !succeeded {
            return Err(Stop::because(errors));
        }
        let metadata = cargo_metadata::MetadataCommand::parse(json)
            .map_err(|error| Stop::because(error.to_string()))?;
        let package =
            metadata.packages.iter().find(|package| package.manifest_path == project.manifest());
        let declared = || package.iter().flat_map(|package| &package.dependencies);
        let folder = |dependency: &Dependency| dependency.path.clone().map(PathBuf::from);
        let path_dependencies: Vec<PathBuf> = declared().filter_map(folder).collect();
        let needed = || declared().filter(|it| it.kind != DependencyKind::Development);
        let library = needed().find(|it| it.name == LIBRARY).and_then(folder);
        let dependencies = needed().map(|it| it.name.clone()).collect();

        let config = CargoConfig::of(&project.root);
        let environment = package.map(|it| run_environment::of_package(it, &project.root, &config));
        let package_id = package.map(|package| package.id.to_string());

        let (workspace, target): (PathBuf, PathBuf) =
            (metadata.workspace_root.into(), metadata.target_directory.into());
        let mut inputs = settings(&project.root, &workspace);
        inputs.files.extend(path_dependencies.iter().map(|folder| folder.join("Cargo.toml")));
        let app = xxhash_rust::xxh3::xxh3_64(project.root.as_os_str().as_encoded_bytes());
        let cargo_target = target.join("devhost");
        let output = cargo_target.join("apps").join(format!("{app:016x}"));
        Ok(Self {
            project: project.clone(),
            workspace,
            target,
            cargo_target,
            output,
            dependencies,
            path_dependencies,
            library,
            inputs,
            watched: watched.to_vec(),
            wrapper: config.workspace_wrapper(&project.root),
            environment: environment.unwrap_or_default(),
            package_id: package_id.unwrap_or_default(),
        })
    }
}

/// Runs in the app's folder, where cargo finds the app's configuration and toolchain.
fn cargo(project: &Project, subcommand: &str) -> Command {
    let mut command = Command::new("cargo");
    command
        .current_dir(&project.root)
        .arg(subcommand)
        .arg("--manifest-path")
        .arg(project.manifest());
    // Under `cargo run`, rustup pins its children to the toolchain that built devhost.
    if std::env::var_os("CARGO_MANIFEST_DIR").is_some()
        && std::env::var("RUSTUP_TOOLCHAIN_SOURCE").is_ok_and(|source| source == "default")
    {
        command.env_remove("RUSTUP_TOOLCHAIN");
    }
    command
}

/// The files, there or not, that tell cargo how to build a package.
pub fn settings(package: &Path, workspace: &Path) -> Wanted {
    let mut wanted = Wanted::default();
    wanted.files.extend([
        package.join("Cargo.toml"),
        package.join("build.rs"),
        workspace.join("Cargo.toml"),
        workspace.join("Cargo.lock"),
    ]);
    for folder in package.ancestors() {
        let toolchains = ["rust-toolchain.toml", "rust-toolchain"].map(|name| folder.join(name));
        for file in cargo_config::files_in(&folder.join(".cargo")).into_iter().chain(toolchains) {
            let nearby = folder.starts_with(workspace) || file.exists();
            if nearby { &mut wanted.files } else { &mut wanted.unwatched }.insert(file);
        }
    }
    wanted.files.extend(CargoConfig::of(package).included);
    wanted
        .unwatched
        .extend(cargo_config::cargo_home().iter().flat_map(|it| cargo_config::files_in(it)));
    let rustup = cargo_config::tool_home("RUSTUP_HOME", ".rustup");
    wanted.unwatched.extend(rustup.map(|home| home.join("settings.toml")));
    wanted
}
