//! Varies a recipe's command, and reads what rustc says.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

use super::diagnostics::{Collector, Diagnostics};
use super::job::{Job, Stop, read_text};
use super::recipe::Recipe;
use crate::children::ProcessTree;

/// A recipe's arguments, on their way to another command.
pub struct Arguments<'a> {
    recipe: &'a Recipe,
    pub words: Vec<String>,
}

impl<'a> Arguments<'a> {
    pub fn of(recipe: &'a Recipe) -> Self {
        Self { recipe, words: recipe.arguments.clone() }
    }

    /// Leaves out a flag, whether its value is joined to it or follows. `-C name` is a codegen option.
    pub fn without(mut self, flag: &str) -> Self {
        let (flag, option) =
            flag.split_once(' ').map_or((flag, None), |(flag, it)| (flag, Some(it)));
        let is_it =
            |value: &str| option.is_none_or(|option| value.split('=').next() == Some(option));
        let mut words = std::mem::take(&mut self.words).into_iter().peekable();
        while let Some(word) = words.next() {
            let joined = word.strip_prefix(flag).and_then(|rest| match option {
                Some(_) => Some(rest).filter(|rest| !rest.is_empty()),
                None => rest.strip_prefix('='),
            });
            if !(joined.is_some_and(is_it)
                || word == flag && words.next_if(|it| is_it(it)).is_some())
            {
                self.words.push(word);
            }
        }
        self
    }

    pub fn with(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.words.extend(words.into_iter().map(Into::into));
        self
    }

    /// Its output goes to one folder, and its incremental cache, if it has one, to another.
    pub fn into_folders(self, output: &Path, cache: &Path) -> Self {
        let is_incremental = self.recipe.values("-C").any(|it| it.starts_with("incremental="));
        let cache = is_incremental.then(|| format!("-Cincremental={}", cache.display()));
        let own = self.without("--out-dir").without("-C incremental");
        own.with([format!("--out-dir={}", output.display())]).with(cache)
    }

    pub fn of_source(mut self, source: &Path) -> Self {
        let old = self.recipe.source();
        let word = self.words.iter_mut().find(|word| *word == old);
        word.into_iter().for_each(|word| *word = source.display().to_string());
        self
    }

    /// Takes these crates from another folder.
    pub fn with_crates(mut self, crates: &[Recipe], folder: &Path) -> Self {
        let stems: Vec<String> =
            crates.iter().map(|recipe| format!("lib{}", recipe.stem())).collect();
        for at in 1..self.words.len() {
            let named = self.words[at].split_once('=').filter(|_| self.words[at - 1] == "--extern");
            if let Some((name, file)) = named.map(|(name, file)| (name, Path::new(file)))
                && stems.iter().any(|stem| file.file_stem().is_some_and(|own| own == stem.as_str()))
            {
                self.words[at] = format!(
                    "{name}={}",
                    folder.join(file.file_name().unwrap_or_default()).display()
                );
            }
        }
        self.with([format!("-Ldependency={}", folder.display())])
    }

    /// `file` takes the arguments if they are too long for a command.
    pub fn command(self, file: &Path) -> Command {
        self.recipe.command(&Vec::from_iter(self.words.into_iter().map(Into::into)), file)
    }
}

/// A run of rustc that only checks a crate's real sources.
pub struct Check {
    pub command: Command,
    /// The folder in which it runs.
    pub folder: PathBuf,
}

/// How far a check goes.
#[derive(Clone, Copy)]
pub enum Depth {
    /// As far as `cargo check`.
    Types,
    /// Far enough to find a certain overflow or panic, as in `1 / 0`.
    Code,
}

impl Check {
    /// `private` is the app's folder in the target directory. The list of inputs goes to `output`.
    pub fn of(recipe: &Recipe, depth: Depth, private: &Path, output: &Path) -> Self {
        let _ = std::fs::create_dir_all(output);
        let (emit, cache) = match depth {
            Depth::Types => ("--emit=dep-info,metadata", "incremental-check"),
            Depth::Code => ("--emit=dep-info,metadata,mir", "incremental-code"),
        };
        let arguments = Arguments::of(recipe).into_folders(output, &private.join(cache));
        let arguments = arguments.without("--emit").with([emit]);
        let command = arguments.command(&output.join(format!("{}.arguments", recipe.stem())));
        Self { command, folder: recipe.folder.clone() }
    }

    /// Gives the warnings.
    pub fn run(mut self, package: &Path, job: &Job) -> Result<Diagnostics, Stop> {
        listen(job, Job::spawn(&mut self.command)?, [&self.folder, package], || ())
    }
}

/// Waits for rustc, and gives its warnings. `linked` is called as soon as its link is done.
pub fn listen(
    job: &Job,
    rustc: (Child, ProcessTree),
    [folder, package]: [&Path; 2],
    mut linked: impl FnMut(),
) -> Result<Diagnostics, Stop> {
    let (mut collector, mut other) = (Collector::new(folder, package), String::new());
    let (succeeded, ..) = job.supervise(rustc, read_text, |stderr| {
        for line in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
            match serde_json::from_slice::<serde_json::Value>(&line) {
                Ok(message) if message["emit"] == "link" => linked(),
                Ok(message) => {
                    serde_json::from_value(message).into_iter().for_each(|it| collector.add(it))
                }
                Err(_) => other.extend([&*String::from_utf8_lossy(&line), "\n"]),
            }
        }
    })?;
    if succeeded { Ok(collector.warnings) } else { Err(Stop::Failed(collector.failure(&other))) }
}
