//! Writes the crate of a patch.
//!
//! It has the app's name and mirrors its modules, so that `crate::`, `super::` and `module_path!()`
//! mean what they do there. Each of the app's files has one in the patch, in which the functions
//! stand at their own lines, and [`PATCH_MARGIN`] to the right of their own columns.

use std::fmt::Write;
use std::ops::Range;

use devhost_literals::Place;
use devhost_protocol::abi::PATCH_SYMBOL;
use devhost_protocol::{PATCH_MARGIN, Shifts};

use super::changes::Disk;
use super::crates::Located;
use super::items::{Owner, Swap};
use super::mirror::{Mirror, WHOLE, spelled};
use super::revision::{Built, Compiled, Patch, key_of};
use super::version::Version;

/// The sources of a patch.
pub struct Order {
    pub patch: Patch,
    /// The index of the crate whose functions it holds.
    pub root: usize,
    /// The crate's root, which is written beside the other files.
    pub text: String,
    /// Each file's name, what `file!()` must give in it, and its text.
    pub files: Vec<(String, String, String)>,
}

impl Order {
    /// The name under which it knows the whole build.
    pub const WHOLE: &str = WHOLE;
}

const OFFER: &str = r#"offer: extern "C" fn(u32, usize, usize)"#;

/// Each function comes with whether it is a copy.
pub(super) fn order(
    disk: &Disk<'_>,
    built: &Built<'_>,
    root: usize,
    functions: &[(Located<'_>, bool)],
    number: u32,
) -> Result<Order, String> {
    let mirror = Mirror::of(disk, root, functions);
    let order = Order {
        patch: Patch { number, functions: Vec::new() },
        root,
        text: String::new(),
        files: Vec::new(),
    };
    let mut writer = Writer { disk, built, mirror: &mirror, order, entries: String::new() };
    let mut page = Page::default();
    writer.module(&[disk.built.roots[root].name.clone()], &mut page)?;
    let Writer { order, entries, .. } = writer;
    let entry = format!(
        r#"
#[unsafe(no_mangle)]
pub extern "C" fn {PATCH_SYMBOL}({OFFER}) {{
    unsafe extern "C" {{ static __ehdr_start: u8; static _end: u8; }}
    ::devhost_view::__patch_loaded({number}, &raw const __ehdr_start as usize..&raw const _end as usize);
    {entries}
}}
"#
    );
    Ok(Order { text: page.text + &entry, ..order })
}

/// A file that is being written. Only the app's own code adds lines to it.
#[derive(Default)]
struct Page {
    text: String,
}

impl Page {
    /// Copies a part of a file. Gives the way from that file's places to this one's.
    fn copy(&mut self, version: &Version, part: Range<Place>) -> Shifts {
        let (margin, (line, column)) = (" ".repeat(PATCH_MARGIN as usize), part.start);
        let lines = self.text.matches('\n').count() as u32 + 1;
        self.text += &"\n".repeat(line.saturating_sub(lines) as usize);
        let written = self.text.rsplit('\n').next().unwrap_or_default().chars().count();
        let mut from = version.offset(part.start);
        let before = margin.chars().chain(version.text[version.offset((line, 1))..from].chars());
        self.text.extend(before.skip(written).map(|c| if c == '\t' { c } else { ' ' }));
        let mut shifts = Shifts::default();
        shifts.push(part.start, (line, (column + PATCH_MARGIN).max(written as u32 + 1)));
        shifts.push((line + 1, 0), (line + 1, PATCH_MARGIN));

        // A line may begin inside a string, so its margin goes before its first token.
        let mut places: Vec<Place> = version.places(part.clone()).collect();
        places.dedup_by_key(|(line, _)| *line);
        for to in places.into_iter().skip(1).map(|place| version.offset(place)) {
            self.text.extend([&version.text[from..to], &margin]);
            from = to;
        }
        self.text += &version.text[from..version.offset(part.end)];
        shifts
    }
}

struct Writer<'a, 'b> {
    disk: &'a Disk<'a>,
    built: &'a Built<'b>,
    mirror: &'a Mirror<'a>,
    order: Order,
    /// A call for each function that replaces another.
    entries: String,
}

/// What stands in a module.
enum Part<'a> {
    Function(Located<'a>, bool),
    Module(&'a [String]),
}

impl Writer<'_, '_> {
    fn module(&mut self, path: &[String], page: &mut Page) -> Result<(), String> {
        page.text += &self.mirror.imports_of(path);
        let in_own_file = self.mirror.functions.iter().find(|(_, it, _)| it.file.path == path);
        let Some((_, Located { name, .. }, _)) = in_own_file else { return self.parts(path, page) };
        // rustc takes two files of one name for the same, so all of a file's functions go into one.
        let mut own = Page::default();
        self.parts(path, &mut own)?;
        let file = format!("{}.rs", self.order.files.len());
        let _ = write!(page.text, "::core::include!({file:?});");
        self.order.files.push((file, self.built.name(name)?.into(), own.text));
        Ok(())
    }

    fn parts(&mut self, path: &[String], page: &mut Page) -> Result<(), String> {
        let functions = &self.mirror.functions;
        let here = functions.iter().filter(|(own, ..)| own == path);
        let mut parts: Vec<_> = here
            .map(|&(_, it, is_copy)| (it.function.places.start, Part::Function(it, is_copy)))
            .collect();
        for child in self.mirror.children(path) {
            let inline = functions
                .iter()
                .filter(|(own, it, _)| own.starts_with(child) && it.file.path.len() < child.len());
            let first = inline.map(|(_, it, _)| it.function.places.start).min();
            parts.push((first.unwrap_or((u32::MAX, 0)), Part::Module(child)));
        }
        parts.sort_by_key(|(place, _)| *place);
        for (_, part) in parts {
            match part {
                Part::Function(function, is_copy) => self.function(function, is_copy, page)?,
                Part::Module(child) => {
                    let _ = write!(page.text, " pub mod {} {{ ", child[child.len() - 1]);
                    self.module(child, page)?;
                    page.text.push('}');
                }
            }
        }
        Ok(())
    }

    fn function(
        &mut self,
        located: Located<'_>,
        is_copy: bool,
        page: &mut Page,
    ) -> Result<(), String> {
        let (Located { name, file, function }, patch) = (located, &mut self.order.patch);
        let (index, mut start, mut end) =
            (patch.functions.len(), function.places.start, String::new());
        if !is_copy {
            let module = spelled(&file.path_of(function.module)[1..]);
            let _ = write!(self.entries, "crate{module}::__patch_{index}(offer);");
            let (before, after) = wrapping(self.disk, self.built, located, (patch.number, index))?;
            let _ = write!(page.text, " pub fn __patch_{index}({OFFER}) {{ {before} ");
            (start, end) = (function.signature, format!(" {after} }}"));
        }
        let shifts = page.copy(&file.version, start..function.places.end);
        page.text += &end;
        let (file, version) = (name.into(), file.version.clone());
        patch.functions.push(Compiled { file, version, id: function.id, is_copy, shifts });
        Ok(())
    }
}

/// What stands before and after a function that replaces another. It is local to these, so that
/// every call in the patch goes by way of the whole build's, and so to the latest version.
fn wrapping(
    disk: &Disk<'_>,
    built: &Built<'_>,
    located: Located<'_>,
    (number, index): (u32, usize),
) -> Result<(String, String), String> {
    let (function, own) = (located.function, &located.function.name);
    let offer = |old: String, new: String| {
        format!("offer({index}, {old} as *const () as usize, {new} as *const () as usize);")
    };
    Ok(match &function.owner {
        None if function.swap == Swap::Body => (
            "#[::devhost_view::__replacement]".into(),
            format!(
                "::devhost_view::__offer_body({number}, {:?}, __replacement());",
                key_of(disk, built, located)?
            ),
        ),
        None => {
            let module = spelled(&located.file.path_of(function.module)[1..]);
            (String::new(), offer(format!("::{WHOLE}{module}::{own}"), own.clone()))
        }
        Some(Owner { self_type, of_trait, declaration }) => {
            let in_scope = of_trait.iter().map(|path| {
                format!(
                    "use {} as _;",
                    path.split('<').next().unwrap_or(path).trim_end_matches([' ', ':'])
                )
            });
            let old = of_trait.iter().fold(self_type.clone(), |own, of| format!("{own} as {of}"));
            // Only a trait can give another crate's type a method.
            let before = format!(
                "{} trait __Patch: Sized {{ {declaration} }} impl __Patch for {self_type} {{",
                String::from_iter(in_scope)
            );
            let offer =
                offer(format!("<{old}>::{own}"), format!("<{self_type} as __Patch>::{own}"));
            (before.replace('\n', " "), format!("}} {offer}"))
        }
    })
}
