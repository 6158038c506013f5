//! Sorts the functions on disk into those that the whole build has, and those that need a patch.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use devhost_literals::{Difference, NeedsBuild, Place};

use super::crates::{Crates, File, Located, unraw};
use super::items::{Function, Kind, Swap};
use super::names::{KNOWS_ITS_LINE, name};
use super::version::Version;

/// The app as it is on disk.
pub(super) struct Disk<'a> {
    pub built: &'a Crates,
    /// The files that differ in more than literals and spacing.
    pub edited: BTreeMap<PathBuf, File>,
}

/// The functions that the whole build cannot run.
#[derive(Default)]
pub(super) struct Changes<'a> {
    /// Another version takes the place of each.
    pub replaced: Vec<Located<'a>>,
    /// A patch that calls one of these holds a copy of it.
    pub copied: Vec<Located<'a>>,
    /// For each edited file, how the parts differ that the whole build still runs.
    pub kept: BTreeMap<&'a Path, Vec<Difference>>,
}

impl<'a> Disk<'a> {
    pub fn files(&'a self) -> impl Iterator<Item = (&'a Path, &'a File)> {
        let files = self.built.files.iter();
        files.map(|(name, file)| (name.as_path(), self.edited.get(name).unwrap_or(file)))
    }

    pub fn functions(&'a self) -> impl Iterator<Item = Located<'a>> {
        self.files().flat_map(|(name, file)| located(name, file))
    }

    /// The version that the whole build has.
    pub fn as_built(&self, function: Located<'_>) -> Option<&'a Function> {
        let functions = &self.built.files[function.name].items().functions;
        functions.iter().find(|it| it.id == function.function.id)
    }

    /// Whether code outside any function may call one.
    pub fn is_called_outside(&'a self, callee: Located<'_>) -> bool {
        let Function { keys, module, scope, .. } = callee.function;
        let scope = callee.file.scope(*module, *scope);
        self.files().any(|(_, file)| {
            let mut modules = file.items().modules.iter().enumerate();
            modules.any(|(at, module)| module.calls.meets(keys) && file.is_in(at, &scope))
        })
    }

    /// Whether a `use` gives a function another name, under which its callers cannot be found.
    pub fn has_alias(&'a self, function: Located<'_>) -> bool {
        let own = Some(&function.function.name);
        let mut imports =
            self.files().flat_map(|(_, file)| &file.items().modules).flat_map(|it| &it.imports);
        imports.any(|import| import.path.last() == own && import.name.as_ref() != own)
    }

    fn swap(&self, Located { file, function, .. }: Located<'_>) -> Swap {
        match function.swap {
            Swap::Jump if self.built.roots[file.root].is_unoptimised => Swap::Jump,
            Swap::Jump if function.owner.is_some() => Swap::Never("a method that may be inlined"),
            Swap::Jump => Swap::Copy,
            other => other,
        }
    }

    /// Gives the reason if only a whole build will do. `show` names a file in it.
    pub fn changes(&'a self, show: &dyn Fn(&Path) -> String) -> Result<Changes<'a>, String> {
        let mut changes = Changes::default();
        for (name, file) in &self.edited {
            self.compare(name, file, &mut changes)
                .map_err(|reason| format!("in {}, {reason}", show(name)))?;
        }
        let mut next = 0;
        while let Some(&copied) = changes.copied.get(next) {
            next += 1;
            let own = &copied.function.name;
            if self.is_called_outside(copied) || self.has_alias(copied) {
                return Err(format!("`{own}` is named outside any function"));
            }
            for caller in self.functions().filter(|caller| caller.mentions(&copied)) {
                if caller.file.root != copied.file.root {
                    return Err(format!("another crate may call `{own}`"));
                } else if !changes.has(caller) {
                    self.add(caller, &mut changes)?;
                }
            }
        }
        let mut compiled = changes.replaced.iter().chain(&changes.copied);
        compiled.try_for_each(|function| self.check(*function))?;
        Ok(changes)
    }

    fn compare(
        &'a self,
        name: &'a Path,
        now: &'a File,
        changes: &mut Changes<'a>,
    ) -> Result<(), String> {
        let built = &self.built.files[name];
        let imports = |file: &'a File| file.items().modules.iter().map(|module| &module.imports);
        if !imports(built).eq(imports(now)) {
            return Err("an import changed".into());
        }
        let rest = difference((&built.version, &outside(built)), (&now.version, &outside(now)))
            .map_err(|reason| format!("outside the functions, {reason}"))?;
        if rest.moved_line.is_some()
            && now.items().modules.iter().any(|it| it.calls.has_any(KNOWS_ITS_LINE))
        {
            return Err("code moved that may know its line".into());
        }
        changes.kept.entry(name).or_default().push(rest);

        for gone in located(name, built)
            .filter(|old| now.items().functions.iter().all(|it| it.id != old.function.id))
        {
            let Function { owner, kind, swap, .. } = gone.function;
            let is_named = || {
                let mut modules = self.files().flat_map(|(_, file)| &file.items().modules);
                modules.any(|module| {
                    module.imports.iter().any(|it| it.path.last() == Some(&gone.function.name))
                }) || self.is_called_outside(gone)
                    || self.functions().any(|caller| caller.mentions(&gone))
            };
            if owner.is_some()
                || *kind == Kind::Preview
                || matches!(swap, Swap::Never(_))
                || is_named()
            {
                return Err(format!("`{}` was removed", gone.function.name));
            }
        }
        for function in located(name, now) {
            let old = self.as_built(function);
            let same = old.and_then(|old| same_code((&built.version, old), function));
            let is_told = || function.function.mentions.meets(&self.built.place_takers);
            if let Some(same) = same.filter(|same| !(has_moved(same) && is_told())) {
                changes.kept.entry(name).or_default().push(same);
                continue;
            }
            if let Some(Swap::Never(what)) = old.map(|old| old.swap) {
                return Err(never(function, what));
            }
            let head = |it: &Function| [it.places.start..it.body];
            let same_head = |old| {
                difference((&built.version, &head(old)), (&now.version, &head(function.function)))
                    .ok()
            };
            match old.and_then(same_head) {
                Some(head) => {
                    changes.kept.entry(name).or_default().push(head);
                    self.add(function, changes)?;
                }
                None => match (function.function.swap, function.function.kind) {
                    (Swap::Never(what), _) => return Err(never(function, what)),
                    (_, Kind::Plain | Kind::View)
                        if function.function.owner.is_none()
                            && old.is_none_or(|old| old.kind != Kind::Preview) =>
                    {
                        changes.copied.push(function)
                    }
                    _ => {
                        return Err(format!(
                            "`{}` is a new method or preview, or has another signature",
                            function.function.name
                        ));
                    }
                },
            }
        }
        Ok(())
    }

    fn add(&self, function: Located<'a>, changes: &mut Changes<'a>) -> Result<(), String> {
        match self.swap(function) {
            Swap::Body | Swap::Jump => changes.replaced.push(function),
            Swap::Copy => changes.copied.push(function),
            Swap::Never(what) => return Err(never(function, what)),
        }
        Ok(())
    }

    /// Whether a function means in a patch what it means in its own crate.
    fn check(&'a self, located: Located<'_>) -> Result<(), String> {
        let Located { file, function, .. } = located;
        let mut modules = self.files().flat_map(|(_, file)| file.items().modules.iter());
        let uses = |of: &String| function.mentions.has(&format!("{of}!"));
        let is_generated = |(_, other): (_, &File)| {
            let modules = other.items().modules.iter().enumerate();
            let mut generating = modules.filter(|(_, it)| it.generated.iter().next().is_some());
            generating.any(|(at, module)| {
                let own = [function.name.as_str()].map(|it| name(unraw(it)));
                file.is_in(function.module, &other.path_of(at))
                    && module
                        .generated
                        .iter()
                        .any(|it| function.mentions.contains(it) || own.contains(&it))
            })
        };
        let reason = if file.is_shared {
            "stands in a file that is several modules".into()
        } else if function.mentions.has_any(KNOWS_ITS_COLUMN)
            || function.mentions.meets(&self.built.place_takers)
        {
            "may show its own place in the source".into()
        } else if let Some(own) =
            modules.find_map(|module| module.macros.iter().find(|it| uses(it)))
        {
            format!("uses the app's macro `{own}!`")
        } else if self.files().any(is_generated) {
            "has a name that a macro may define".into()
        } else if self.built.hazards.could_mislead(located) {
            "has a name that could mean something else in a patch".into()
        } else {
            return Ok(());
        };
        Err(format!("`{}` {reason}", function.name))
    }
}

impl Changes<'_> {
    fn has(&self, function: Located<'_>) -> bool {
        self.replaced.iter().chain(&self.copied).any(|known| known.key() == function.key())
    }
}

const KNOWS_ITS_COLUMN: &str = "column! dbg! Location::caller";

fn never(function: Located<'_>, what: &str) -> String {
    format!("`{}` cannot be patched, because of {what}", function.function.name)
}

fn located<'a>(name: &'a Path, file: &'a File) -> impl Iterator<Item = Located<'a>> {
    file.items().functions.iter().map(move |function| Located { name, file, function })
}

/// How a compiled function differs from the one on disk, if it does the same.
pub(super) fn same_code(
    (version, compiled): (&Version, &Function),
    now: Located<'_>,
) -> Option<Difference> {
    let [old, new] = [compiled, now.function].map(|function| [function.places.clone()]);
    let found = difference((version, &old), (&now.file.version, &new)).ok()?;
    (!(compiled.mentions.has_any(KNOWS_ITS_LINE) && has_moved(&found))).then_some(found)
}

fn has_moved(code: &Difference) -> bool {
    code.places.iter().any(|(old, new)| old != new)
}

/// The parts of a file that are no function, test or import.
fn outside(file: &File) -> Vec<Range<Place>> {
    let functions = file.items().functions.iter().map(|function| &function.places);
    let mut holes: Vec<_> = functions.chain(&file.items().aside).collect();
    holes.sort_by_key(|hole| hole.start);
    let starts = [(0, 0)].into_iter().chain(holes.iter().map(|hole| hole.end));
    let ends = holes.iter().map(|hole| hole.start).chain([(u32::MAX, 0)]);
    starts.zip(ends).map(|(start, end)| start..end).collect()
}

type Parts<'a> = (&'a Version, &'a [Range<Place>]);

fn difference(old: Parts<'_>, new: Parts<'_>) -> Result<Difference, NeedsBuild> {
    let [old, new] = [old, new].map(|(version, parts)| {
        let text = version.tokens()?;
        Some((text, Vec::from_iter(parts.iter().map(|part| text.between(part.clone())))))
    });
    let (old, new) = old.zip(new).ok_or(NeedsBuild::Unreadable)?;
    Difference::of((old.0, &old.1), (new.0, &new.1))
}
