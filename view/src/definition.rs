//! Reads the record that the macros leave for each function: its declarations and its calls.
//!
//! A record is one string literal, which costs rustc almost nothing. It is parsed on first use.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use devhost_protocol::{Declaration, Location};

use crate::edits;
use crate::fault::Site;

/// Lines of tab-separated fields: a tag, a line, a column, a name, then what the tag calls for.
pub(crate) type Record = &'static str;

/// A view or a helper. Its locations are kept as they were compiled, and given as they are on disk.
#[derive(Default)]
pub(crate) struct Definition {
    pub name: String,
    patch: u32,
    location: Location,
    declarations: Vec<Declaration>,
}

impl Definition {
    /// One that no macro saw, and that declares a `value` at its own site.
    pub fn of_one_value(name: &str, site: Site) -> Self {
        let location =
            Location { file: site.file().into(), line: site.line(), column: site.column() };
        let value = Declaration {
            name: "value".into(),
            location: location.clone(),
            initialiser: String::new(),
        };
        let patch = edits::patch_of(site, site.column());
        Self { name: name.into(), patch, location, declarations: vec![value] }
    }

    pub fn file(&self) -> &str {
        &self.location.file
    }

    pub fn location(&self) -> Location {
        self.on_disk(&self.location)
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.declarations.iter().map(|declaration| declaration.name.as_str())
    }

    pub fn declaration(&self, ordinal: usize) -> Declaration {
        let compiled = &self.declarations[ordinal];
        Declaration { location: self.on_disk(&compiled.location), ..compiled.clone() }
    }

    pub fn describe(&self) -> devhost_protocol::Definition {
        let declarations = (0..self.declarations.len()).map(|at| self.declaration(at)).collect();
        let (name, location) = (self.name.clone(), self.location());
        devhost_protocol::Definition { name, location, declarations }
    }

    fn on_disk(&self, Location { file, line, column }: &Location) -> Location {
        let (line, column) = edits::token_now(self.patch, file, (*line, *column));
        Location { file: file.clone(), line, column }
    }
}

/// By patch, file and line. A call may run long after the body that holds it, as a list's row does.
type Calls = HashMap<(u32, &'static str, u32), Vec<CallText>>;

/// What a macro saw of one call in a body.
#[derive(Clone, Copy)]
pub(crate) struct CallText {
    pub column: u32,
    pub callee: &'static str,
    pub arguments: &'static str,
    /// The name that `let` gives its result, or else the function's.
    pub result: &'static str,
    /// How many calls in the body, up to this one, have a result of that name.
    pub rank: usize,
    /// Whether it stands in an `if` or a `match`, or after a `return`.
    pub conditional: bool,
}

#[derive(Default)]
struct Registry {
    definitions: HashMap<*const u8, Rc<Definition>>,
    calls: Calls,
}

thread_local! {
    static REGISTRY: RefCell<Registry> = RefCell::default();
}

pub(crate) fn load(record: Record) -> Rc<Definition> {
    REGISTRY.with_borrow_mut(|Registry { definitions, calls }| {
        let entry = definitions.entry(record.as_ptr());
        entry.or_insert_with(|| Rc::new(parse(record, calls))).clone()
    })
}

fn parse(record: Record, calls: &mut Calls) -> Definition {
    let mut file = "";
    let mut ranks = HashMap::new();
    let mut definition = Definition::default();
    for entry in record.split('\n') {
        let mut fields = entry.split('\t');
        let [tag, line, column, name, text, bound_to] =
            std::array::from_fn(|_| fields.next().unwrap_or(""));
        let [line, column] = [line, column].map(|number| number.parse().unwrap_or(0));
        let name = name.trim_start_matches("r#");
        let in_file = |file: &str| Location { file: file.into(), line, column };
        match tag {
            "fn" => {
                file = text;
                definition.patch = edits::patch_of(record, column);
                definition.name = name.into();
                definition.location = in_file(file);
            }
            "let" => definition.declarations.push(Declaration {
                name: name.into(),
                location: in_file(file),
                initialiser: text.into(),
            }),
            _ => {
                let result = if bound_to.is_empty() { name } else { bound_to };
                let rank = *ranks.entry(result).and_modify(|rank| *rank += 1).or_insert(1);
                calls.entry((definition.patch, file, line)).or_default().push(CallText {
                    column,
                    callee: name,
                    arguments: text,
                    result,
                    rank,
                    conditional: tag == "maybe",
                });
            }
        }
    }
    definition
}

/// The call of `callee` at a site, if a macro saw it.
pub(crate) fn call_at(site: Site, callee: &str) -> Option<CallText> {
    REGISTRY.with_borrow(|registry| {
        let patch = edits::patch_of(site, site.column());
        let calls = registry.calls.get(&(patch, site.file(), site.line()))?;
        // A site's column counts tabs and wide characters as several, and a macro's counts them as
        // one. The name settles that, and the column settles a function imported under another name.
        let by_name = calls.iter().filter(|call| call.callee == callee);
        by_name
            .min_by_key(|call| call.column.abs_diff(site.column()))
            .or_else(|| calls.iter().find(|call| call.column == site.column()))
            .copied()
    })
}
