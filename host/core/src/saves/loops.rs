//! Notices when the app, or its build, writes a data file that sets off the next build.
//!
//! The system does not say who wrote a file. So this goes by what a person seldom does many times
//! in a row: to save the moment that each build ends, or to save what makes no difference.
//! Pure: it is told the time.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::compile::{self, DataFiles, Reader};
use crate::pipeline::Files;

/// A change this soon after a build may be the new app's doing.
const ECHO: Duration = Duration::from_secs(3);

/// A file with this much against it starts no more builds.
const PROOF: u32 = 12;

/// After a change in one of these, every file gets another chance.
const CURES: [&str; 3] = ["build.rs", "Cargo.toml", ".gitignore"];

#[derive(Default)]
pub struct Loops {
    data: DataFiles,
    /// Changed, and in no build yet; each with whether that was an echo of a build.
    waiting: BTreeMap<PathBuf, bool>,
    /// The same, for those that go into the next build to end.
    taken: BTreeMap<PathBuf, bool>,
    suspicion: BTreeMap<PathBuf, u32>,
    last_build: Option<Instant>,
    warnings: Vec<String>,
}

impl Loops {
    /// Gives the files that call for a build now. A data file waits for a running build to end, since
    /// a busy log would otherwise cancel every one.
    pub fn sift(&mut self, mut changed: Files, is_building: bool, now: Instant) -> Files {
        let may_cure = |file: &PathBuf| CURES.iter().any(|name| file.ends_with(name));
        if changed.iter().any(may_cure) {
            self.suspicion.clear();
        }
        let is_echo = is_building || self.last_build.is_some_and(|ended| now < ended + ECHO);
        changed.retain(|file| {
            let is_data = self.reader(file).is_some();
            self.waiting.extend(is_data.then(|| (file.clone(), is_echo)));
            !is_data
        });
        for (file, is_echo) in std::mem::take(&mut self.waiting) {
            let is_due = !is_building && !self.is_proved(&file);
            changed.extend(is_due.then(|| file.clone()));
            if is_due { &mut self.taken } else { &mut self.waiting }.insert(file, is_echo);
        }
        changed
    }

    /// A build begins. Gives the data files that it must hear about.
    pub fn begin(&mut self) -> impl Iterator<Item = PathBuf> {
        self.taken.append(&mut self.waiting);
        self.taken.keys().cloned()
    }

    /// A build for these files has ended.
    pub fn end(&mut self, cause: &Files, data: DataFiles, now: Instant) {
        let made_the_same = std::mem::replace(&mut self.data, data).digest == self.data.digest;
        self.last_build = Some(now);
        let taken = std::mem::take(&mut self.taken);
        // A person's save explains the build, and says nothing about the data files.
        if !cause.iter().all(|file| taken.contains_key(file)) {
            return;
        }
        for (file, is_echo) in taken {
            let Some(reader) = self.reader(&file).filter(|_| !self.is_proved(&file)) else {
                continue;
            };
            let is_futile = made_the_same
                && (reader == Reader::VagueScript || reader == Reader::Script && is_echo);
            let suspicion = self.suspicion.entry(file).or_default();
            *suspicion = match (is_futile, is_echo) {
                (true, _) => *suspicion + PROOF / 3,
                (false, true) => *suspicion + 1,
                (false, false) => 0,
            };
        }
    }

    /// A warning for each file that makes a loop, unless they are the same as last time.
    pub fn new_warnings(&mut self, name: impl Fn(&Path) -> String) -> Option<Vec<String>> {
        let files = self.suspicion.keys().filter(|file| self.is_proved(file));
        let warnings: Vec<_> =
            files.filter_map(|file| Some(warning(&name(file), self.reader(file)?))).collect();
        (std::mem::replace(&mut self.warnings, warnings.clone()) != warnings).then_some(warnings)
    }

    fn reader(&self, file: &Path) -> Option<Reader> {
        self.data.reader(file).filter(|_| !compile::is_code_or_setting(file))
    }

    fn is_proved(&self, file: &Path) -> bool {
        self.suspicion.get(file).is_some_and(|suspicion| *suspicion >= PROOF)
    }
}

/// What to tell the user of a file that makes a loop.
fn warning(file: &str, reader: Reader) -> String {
    let cure = match reader {
        Reader::VagueScript => {
            "The build script names no inputs, so every file of its package counts. Have it print \
             `cargo::rerun-if-changed=build.rs`, or add the file to .gitignore"
        }
        Reader::Script => "Write it elsewhere, or narrow the build script's `rerun-if-changed`",
        Reader::Macro => "The build reads it, so have the app write elsewhere",
    };
    format!(
        "{file} set off one build after another, as it would if the app wrote it. It now waits for \
         the next save of another file. {cure}"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const LATER: Duration = Duration::from_secs(60);
    const AT_ONCE: Duration = Duration::from_millis(100);

    fn files(name: &str) -> Files {
        [Path::new("/app").join(name)].into()
    }

    /// Writes a file `pause` after each build, and counts the builds, up to 100.
    fn builds(reader: Reader, pause: Duration, output_changes: bool) -> (u64, Loops) {
        let data = |digest| DataFiles { readers: [("/app".into(), reader)].into(), digest };
        let (mut loops, mut now) = (Loops::default(), Instant::now());
        loops.end(&Files::new(), data(0), now);
        for count in 0..100 {
            now += pause;
            let cause = loops.sift(files("log"), false, now);
            if cause.is_empty() {
                return (count, loops);
            }
            assert_eq!(loops.begin().collect::<Files>(), cause);
            loops.end(&cause, data(if output_changes { count + 1 } else { 0 }), now);
        }
        (100, loops)
    }

    #[test]
    fn a_log_stops_setting_off_builds() {
        assert_eq!(builds(Reader::VagueScript, AT_ONCE, false).0, 3);
        assert_eq!(builds(Reader::VagueScript, LATER, false).0, 3);
        assert_eq!(builds(Reader::Script, AT_ONCE, false).0, 3);
    }

    #[test]
    fn so_does_one_that_changes_each_build() {
        assert_eq!(builds(Reader::VagueScript, AT_ONCE, true).0, 12);
        assert_eq!(builds(Reader::Macro, AT_ONCE, false).0, 12);
    }

    #[test]
    fn a_person_may_save_a_data_file_for_ever() {
        assert_eq!(builds(Reader::VagueScript, LATER, true).0, 100);
        assert_eq!(builds(Reader::Script, LATER, false).0, 100);
    }

    #[test]
    fn a_stopped_file_goes_with_the_next_save_and_counts_again_once_the_script_changes() {
        let (mut loops, now) = (builds(Reader::VagueScript, AT_ONCE, false).1, Instant::now());
        assert_eq!(loops.sift(files("lib.rs"), false, now), files("lib.rs"));
        assert_eq!(loops.begin().collect::<Files>(), files("log"));
        loops.sift(files("build.rs"), false, now);
        assert_eq!(loops.sift(files("log"), false, now), files("log"));
    }

    #[test]
    fn a_data_file_waits_for_the_running_build() {
        let (mut loops, now) = (builds(Reader::Script, LATER, true).1, Instant::now());
        assert_eq!(loops.sift(files("log"), true, now), Files::new());
        assert_eq!(loops.sift(Files::new(), false, now), files("log"));
    }
}
