//! The files in `tests/trees`, each of which holds what one view is expected to show.
//!
//! A view has one file, and a second for the dark scheme only where that shows something else.

use std::fs;
use std::path::{Path, PathBuf};

use devhost_core::project::Project;
use devhost_core::text_file;
use devhost_protocol::ColorScheme;
use similar::TextDiff;

use super::results::{Status, TreeFile};

const FOLDER: &str = "tests/trees";
/// Only a file that starts so is ever deleted.
const HEADER: &str = "# Written by `devhost check --update`.";
const LONGEST_NAME: usize = 100;

pub struct Trees {
    folder: PathBuf,
    updates: bool,
}

impl Trees {
    pub fn new(project: &Project, updates: bool) -> Self {
        Self { folder: project.root.join(FOLDER), updates }
    }

    /// A scheme that failed to mount has no tree. `is_steady` says whether a view gives a tree again.
    pub fn check(
        &self,
        id: Option<&str>,
        light: Option<&str>,
        dark: Option<&str>,
        is_steady: &dyn Fn(ColorScheme, &str) -> bool,
    ) -> Vec<TreeFile> {
        let [light_name, dark_name] = names(id);
        let has_dark_file = self.folder.join(&dark_name).exists();
        let mut files = Vec::new();
        if !self.updates {
            files.extend(light.and_then(|tree| self.compare(&light_name, tree, "light")));
            if has_dark_file || dark != light {
                let name = if has_dark_file { &dark_name } else { &light_name };
                files.extend(dark.and_then(|tree| self.compare(name, tree, "dark")));
            }
        } else if let Some((light, dark)) = light.zip(dark) {
            files.push(self.update(&light_name, light, || is_steady(ColorScheme::Light, light)));
            if dark == light {
                files.extend(has_dark_file.then(|| self.delete(&dark_name)));
            } else if files[0].status != Status::Unsteady {
                files.push(self.update(&dark_name, dark, || is_steady(ColorScheme::Dark, dark)));
            }
        }
        files
    }

    /// The files of previews that are gone.
    pub fn strays(&self, ids: &[Option<&str>]) -> Vec<TreeFile> {
        let known: Vec<String> = ids.iter().flat_map(|id| names(*id)).collect();
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut strays: Vec<String> = entries
            .filter_map(|entry| entry.file_name().into_string().ok())
            .filter(|name| name.ends_with(".txt") && !known.contains(name))
            .filter(|name| {
                text_file::read(&self.folder.join(name)).is_ok_and(|it| it.starts_with(HEADER))
            })
            .collect();
        strays.sort();
        let report = |name: &String| match self.updates {
            true => self.delete(name),
            false => file(name, Status::Stray, None),
        };
        strays.iter().map(report).collect()
    }

    fn compare(&self, name: &str, tree: &str, scheme: &str) -> Option<TreeFile> {
        let path = self.folder.join(name);
        Some(match path.exists().then(|| read(&path))? {
            Ok(expected) if expected == tree => file(name, Status::Same, None),
            Ok(expected) => {
                let lines = TextDiff::from_lines(&expected, tree);
                let sides = (format!("{FOLDER}/{name}"), format!("now, in {scheme}"));
                let diff = lines.unified_diff().header(&sides.0, &sides.1).to_string();
                file(name, Status::Differs, Some(diff))
            }
            Err(error) => file(name, Status::Unusable, Some(format!("{error:#}"))),
        })
    }

    fn update(&self, name: &str, tree: &str, is_steady: impl FnOnce() -> bool) -> TreeFile {
        let path = self.folder.join(name);
        if read(&path).is_ok_and(|expected| expected == tree) {
            return file(name, Status::Same, None);
        }
        if !is_steady() {
            return match path.exists() {
                true => file(
                    name,
                    Status::Unusable,
                    Some("its tree is another on each run; delete the file".into()),
                ),
                false => file(name, Status::Unsteady, None),
            };
        }
        let made = fs::create_dir_all(&self.folder);
        outcome(
            name,
            Status::Written,
            made.and_then(|()| fs::write(path, format!("{HEADER}\n{tree}"))),
        )
    }

    fn delete(&self, name: &str) -> TreeFile {
        outcome(name, Status::Deleted, fs::remove_file(self.folder.join(name)))
    }
}

fn file(name: &str, status: Status, detail: Option<String>) -> TreeFile {
    TreeFile { file: format!("{FOLDER}/{name}"), status, detail }
}

fn outcome(name: &str, status: Status, done: std::io::Result<()>) -> TreeFile {
    match done {
        Ok(()) => file(name, status, None),
        Err(error) => file(name, Status::Unusable, Some(format!("it cannot be changed: {error}"))),
    }
}

/// Without comments, and without what a checkout or an editor may have done to the lines.
fn read(path: &Path) -> anyhow::Result<String> {
    let text = text_file::read(path)?;
    let lines = text.lines().map(str::trim_end).filter(|it| !it.is_empty() && !it.starts_with('#'));
    Ok(lines.flat_map(|line| [line, "\n"]).collect())
}

/// For light and for dark. They differ for any two ids, also where the file system ignores case.
fn names(id: Option<&str>) -> [String; 2] {
    let spell = |byte: u8| match byte {
        b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' => char::from(byte).to_string(),
        _ => format!("%{byte:02x}"),
    };
    // An id starts with its crate, so none comes to "app".
    let mut stem: String = id.unwrap_or("app").replace("::", "-").bytes().map(spell).collect();
    if stem.len() > LONGEST_NAME {
        let hash = xxhash_rust::xxh3::xxh3_64(stem.as_bytes());
        stem = format!("{}-{hash:016x}", &stem[..LONGEST_NAME]);
    }
    [format!("{stem}.txt"), format!("{stem}.dark.txt")]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_id_has_a_safe_name_of_its_own() {
        let name = |id: &str| names(Some(id))[0].clone();
        assert_eq!(name("shop::cart::empty-2"), "shop-cart-empty-2.txt");
        assert_eq!(name("con::r#type::Größe"), "con-r%23type-%47r%c3%b6%c3%9fe.txt");
        let long = |end: &str| name(&format!("a::{}{end}", "é".repeat(200)));
        assert!(long("a") != long("b") && long("a").len() < 140);
    }
}
