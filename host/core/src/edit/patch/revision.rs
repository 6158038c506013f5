//! Finds, for all the code on disk, a compiled version that does the same.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use devhost_literals::{Difference, NeedsBuild};
use devhost_protocol::{Edits, Override, Shifts, view_key};

use super::changes::{Changes, Disk, same_code};
use super::crates::{Crates, File, Located, unraw};
use super::items::{Function, Swap};
use super::moves::{Move, moves_of, placed};
use super::opening::Opening;
use super::reach::Reach;
use super::source::{self, Order};
use super::version::Version;

/// Beyond this much source, an incremental build of the whole is about as quick.
const LARGEST_PATCH: usize = 96 << 10;

/// The last whole build.
pub struct Built<'a> {
    pub opening: Option<&'a Opening>,
    /// Gives why it was not opened, and so takes no patch. It may have to parse every file.
    pub crates: &'a dyn Fn() -> Result<&'a Crates, &'a str>,
    /// Whether any file [passes places on](Version::may_pass_places).
    pub passes_places: &'a dyn Fn() -> bool,
    /// What `file!()` gives in each file.
    pub names: &'a BTreeMap<PathBuf, String>,
    /// Names a file as the user knows it.
    pub show: &'a dyn Fn(&Path) -> String,
}

/// A file that is not as rustc saw it.
pub struct Edited<'a> {
    pub file: &'a Path,
    pub built: &'a Version,
    pub now: &'a Arc<Version>,
}

/// Some functions that were compiled against the whole build.
pub struct Patch {
    pub number: u32,
    pub(super) functions: Vec<Compiled>,
}

pub(super) struct Compiled {
    pub file: PathBuf,
    pub version: Arc<Version>,
    pub id: u64,
    /// Whether it is there for the others to call, and replaces nothing.
    pub is_copy: bool,
    /// From its places to those that rustc saw.
    pub shifts: Shifts,
}

/// What makes the whole build behave as a build of the code on disk would.
#[derive(Default)]
pub struct Revision {
    pub overrides: Vec<Override>,
    pub edits: Edits,
    /// The patches in use, each with the indexes of the functions that old ones jump to.
    pub patches: BTreeMap<u32, Vec<u32>>,
    pub reach: Reach,
}

pub enum Found {
    Revision(Revision),
    /// These patches are missing, one for each crate.
    Orders(Vec<Order>),
}

impl Patch {
    fn find(&self, wanted: Located<'_>) -> Option<(usize, &Compiled)> {
        let mut functions = self.functions.iter().enumerate();
        functions.find(|(_, it)| (it.file.as_path(), it.id) == wanted.key())
    }

    /// How a function, and each copy that it needs, differ from those on disk, if they do the same.
    fn serves<'a>(
        &'a self,
        wanted: Located<'a>,
        is_copy: bool,
        copied: &[Located<'a>],
    ) -> Option<Vec<(&'a Compiled, Located<'a>, Difference)>> {
        let needed = with_copies(&[wanted], copied);
        let is_stale = |it: &&Compiled| {
            it.is_copy && needed.iter().all(|known| known.key() != (&it.file, it.id))
        };
        // A copy hides the whole build's function of its name.
        let mut stale = self.functions.iter().filter(is_stale).map(Compiled::function);
        if stale.any(|stale| needed.iter().any(|it| it.function.mentions.meets(&stale.keys))) {
            return None;
        }
        let serve = |(at, now): (usize, &Located<'a>)| {
            let (_, compiled) =
                self.find(*now).filter(|(_, it)| it.is_copy == (is_copy || at > 0))?;
            Some((compiled, *now, same_code((&compiled.version, compiled.function()), *now)?))
        };
        needed.iter().enumerate().map(serve).collect()
    }
}

impl Compiled {
    pub fn function(&self) -> &Function {
        let mut functions = self.version.items().into_iter().flat_map(|items| &items.functions);
        functions.find(|function| function.id == self.id).expect("it was compiled from this text")
    }
}

/// Some functions, and then the copied ones that they lead to.
fn with_copies<'a>(functions: &[Located<'a>], copied: &[Located<'a>]) -> Vec<Located<'a>> {
    let (mut found, mut next) = (functions.to_vec(), 0);
    while let Some(&caller) = found.get(next) {
        next += 1;
        for callee in copied.iter().filter(|callee| caller.mentions(callee)) {
            if found.iter().all(|known| known.key() != callee.key()) {
                found.push(*callee);
            }
        }
    }
    found
}

/// Gives the reason if only a whole build will do. `next` is the number of the next patch.
pub fn revise(
    built: &Built<'_>,
    edited: &[Edited<'_>],
    patches: &[Arc<Patch>],
    next: u32,
) -> Result<Found, String> {
    let mut writer = Writer { built, revision: Revision::default(), moves: BTreeMap::new() };
    let mut changed = BTreeMap::new();
    for &Edited { file, built: compiled, now } in edited {
        let refuse =
            |reason: &dyn std::fmt::Display| format!("in {}, {reason}", (built.show)(file));
        let reason = match whole_difference(compiled, now) {
            Ok(same)
                if same.moved_line.is_none()
                    || !(now.may_know_its_line() || (built.passes_places)()) =>
            {
                writer.note(0, file, [compiled, now], &writer.opening(file), &same);
                continue;
            }
            Ok(same) => NeedsBuild::Moved(same.moved_line.unwrap_or_default()),
            Err(reason) => reason,
        };
        let crates = (built.crates)().map_err(|why| refuse(&format!("{reason}, and {why}")))?;
        let placed = crates.files.get(file).ok_or_else(|| refuse(&reason))?;
        now.items().ok_or_else(|| refuse(&NeedsBuild::Unreadable))?;
        if compiled.reaches_the_margin() {
            return Err(refuse(&format!("{reason}, and a line of code is very long")));
        }
        changed.insert(file.to_path_buf(), File { version: now.clone(), ..placed.clone() });
    }
    let Some(Ok(crates)) = (!changed.is_empty()).then(built.crates) else {
        return Ok(Found::Revision(writer.finish()));
    };
    // A file in which only literals differ may still have to be compiled, as a caller.
    let mut disk = Disk { built: crates, edited: changed };
    for Edited { file, now, .. } in edited.iter().filter(|it| it.now.items().is_some()) {
        if let Some(placed) = crates.files.get(*file) {
            writer.moves.remove(&(0, file.to_path_buf()));
            disk.edited.insert(file.into(), File { version: Arc::clone(now), ..placed.clone() });
        }
    }
    let changes = disk.changes(built.show)?;
    let Changes { replaced, copied, kept } = &changes;
    for (file, parts) in kept {
        let versions = [&*crates.files[*file].version, &disk.edited[*file].version];
        let opening = writer.opening(file);
        parts.iter().for_each(|part| writer.note(0, file, versions, &opening, part));
    }

    let (mut missing, mut patched) = (Vec::new(), Vec::new());
    for (function, is_copy) in
        replaced.iter().map(|it| (*it, false)).chain(copied.iter().map(|it| (*it, true)))
    {
        let serving =
            patches.iter().rev().find_map(|it| Some((it, it.serves(function, is_copy, copied)?)));
        match serving {
            None => missing.push(function),
            Some(_) if is_copy => {}
            Some((patch, parts)) => {
                for (compiled, now, part) in parts {
                    let versions = [&*compiled.version, &now.file.version];
                    writer.note(patch.number, now.name, versions, &compiled.shifts, &part);
                    patched.push((now, patch.number));
                }
                writer.choose(&disk, patch, function)?;
            }
        }
    }
    if !missing.is_empty() {
        return orders(&disk, built, &with_copies(&missing, copied), copied, next)
            .map(Found::Orders);
    }
    writer.revision.reach = Reach::of(&disk, &patched, built.show);
    Ok(Found::Revision(writer.finish()))
}

fn whole_difference(built: &Version, now: &Version) -> Result<Difference, NeedsBuild> {
    let (old, new) = built.tokens().zip(now.tokens()).ok_or(NeedsBuild::Unreadable)?;
    Difference::of((old, &[old.all()]), (new, &[new.all()]))
}

impl Version {
    /// How a later text differs, if that is in no more than literals, comments and format.
    pub fn difference(&self, later: &Self) -> Option<Difference> {
        whole_difference(self, later).ok()
    }
}

fn orders(
    disk: &Disk<'_>,
    built: &Built<'_>,
    functions: &[Located<'_>],
    copied: &[Located<'_>],
    next: u32,
) -> Result<Vec<Order>, String> {
    let size = |it: &Located<'_>| {
        it.file.version.offset(it.function.places.end)
            - it.file.version.offset(it.function.places.start)
    };
    if functions.len() > 1 && functions.iter().map(size).sum::<usize>() > LARGEST_PATCH {
        return Err(format!("{} functions would have to be compiled", functions.len()));
    }
    let mut by_crate: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for function in functions {
        let is_copy = copied.iter().any(|it| it.key() == function.key());
        by_crate.entry(function.file.root).or_default().push((*function, is_copy));
    }
    let order = |((root, functions), number): ((usize, Vec<_>), u32)| {
        source::order(disk, built, root, &functions, number)
    };
    by_crate.into_iter().zip(next..).map(order).collect()
}

/// The name under which the library knows a view of the whole build.
pub(super) fn key_of(
    disk: &Disk<'_>,
    built: &Built<'_>,
    view: Located<'_>,
) -> Result<String, String> {
    let line = disk.as_built(view).map_or(0, |function| function.keyword.0);
    Ok(view_key(built.name(view.name)?, line, unraw(&view.function.name)))
}

impl Built<'_> {
    pub(super) fn name(&self, file: &Path) -> Result<&str, String> {
        let name = self.names.get(file).map(String::as_str);
        name.ok_or_else(|| format!("{} is not a module of the last build", (self.show)(file)))
    }
}

struct Writer<'a, 'b> {
    built: &'a Built<'b>,
    revision: Revision,
    moves: BTreeMap<(u32, PathBuf), Vec<Move>>,
}

impl Writer<'_, '_> {
    fn opening(&self, file: &Path) -> Shifts {
        self.built.opening.and_then(|opening| opening.shifts.get(file)).cloned().unwrap_or_default()
    }

    /// Notes the literals and the places of some code that is in use.
    fn note(
        &mut self,
        patch: u32,
        file: &Path,
        [old, new]: [&Version; 2],
        compiled: &Shifts,
        part: &Difference,
    ) {
        let name = self.built.name(file).unwrap_or_default();
        let literals =
            part.literals.iter().map(|it| it.as_override(patch, name, |at| compiled.apply(at)));
        for literal in literals {
            if !self.revision.overrides.contains(&literal) {
                self.revision.overrides.push(literal);
            }
        }
        self.moves.entry((patch, file.into())).or_default().extend(placed(
            [old, new],
            compiled,
            part,
        ));
    }

    fn choose(
        &mut self,
        disk: &Disk<'_>,
        patch: &Patch,
        function: Located<'_>,
    ) -> Result<(), String> {
        let jumps = self.revision.patches.entry(patch.number).or_default();
        match function.function.swap {
            Swap::Body => {
                self.revision.edits.bodies.push((key_of(disk, self.built, function)?, patch.number))
            }
            _ => jumps.extend(patch.find(function).map(|(index, _)| index as u32)),
        }
        Ok(())
    }

    fn finish(mut self) -> Revision {
        let opened = self.built.opening.iter().flat_map(|opening| &opening.moves);
        let unedited = opened.filter(|(file, _)| !self.moves.contains_key(&(0, file.into())));
        self.revision.edits.moves.extend(unedited.map(|(_, moves)| moves.clone()));
        for ((patch, file), places) in self.moves {
            let name = self.built.name(&file).ok();
            self.revision.edits.moves.extend(name.and_then(|name| moves_of(patch, name, places)));
        }
        self.revision
    }
}
