//! What a runner knows of the source that it runs: the views, and the calls that lead to them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use devhost_protocol::{Location, Mark};
use serde::{Deserialize, Serialize};

use super::delta::Delta;
use super::fate::{Link, Tag, TaggedFile};
use super::outline::{self, Collection, Form, Hash, Kind, Place, Variable, hash};
use super::resolve::Resolver;
use super::types::TypesChange;
use super::{Lineage, Sources, Types};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Code {
    /// The id of the lineage that gave the tags.
    pub lineage: u32,
    pub types: Arc<Types>,
    /// Whether serde skips a field of any type, which may then hold anything.
    pub skips_fields: bool,
    functions: Vec<Arc<Function>>,
    /// What took the place of each call or declaration that is gone.
    links: HashMap<Tag, Vec<Link>>,
    /// The names of all constants, statics, fields, variants, functions and declarations.
    names: BTreeMap<Hash, ()>,
    /// Texts that may be ids, each with what it was mended to, the oldest first.
    mended: Vec<(String, String)>,
    /// The texts by which each declaration is shown.
    texts: BTreeMap<Tag, Arc<[String]>>,
    #[serde(skip)]
    index: OnceLock<Arc<Index>>,
}

/// How a [`Code`] differs from the one that a runner has.
#[derive(Debug, Serialize, Deserialize)]
pub struct CodeChange {
    types: Option<TypesChange>,
    skips_fields: bool,
    /// The tags of all functions, in order, unless that is as it was.
    order: Option<Vec<Tag>>,
    functions: Vec<Arc<Function>>,
    links: HashMap<Tag, Vec<Link>>,
    names: Delta<Hash, ()>,
    mended: Vec<(String, String)>,
    texts: Delta<Tag, Arc<[String]>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    pub tag: Tag,
    pub name: String,
    pub kind: Kind,
    pub location: Location,
    pub body: Hash,
    pub declarations: Vec<(Tag, String, Place)>,
    pub calls: Vec<Call>,
}

/// The fields that it shares with the outline's call mean the same.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Call {
    pub tag: Tag,
    pub owner: Tag,
    /// The functions that it may mean. It has none if it calls into a published crate.
    pub callees: Vec<Tag>,
    pub name: String,
    pub form: Form,
    pub place: Place,
    pub shown_at: Place,
    pub reported: [Hash; 2],
    /// A hash of its title; 0 if it has none.
    pub label: u32,
    /// The texts by which it is shown.
    pub texts: Vec<String>,
    pub context: Hash,
    pub marks: Vec<Mark>,
    pub collections: Vec<(Place, Collection)>,
}

/// Indexes into the functions, and into their calls or declarations.
#[derive(Debug, Default)]
struct Index {
    functions: HashMap<Tag, usize>,
    by_name: HashMap<String, Vec<usize>>,
    calls: HashMap<Tag, (usize, usize)>,
    declarations: HashMap<Tag, (usize, usize)>,
    callers: HashMap<Tag, Vec<Tag>>,
}

impl Code {
    /// The lineage has just read these sources.
    pub fn of(lineage: &Lineage, sources: &Sources) -> Self {
        let files = || lineage.files.iter().map(|(name, file)| (&**name, &**file));
        let resolver = Resolver::new(files());
        let mut code =
            Self { lineage: lineage.head.id, types: lineage.types.clone(), ..Self::default() };
        let (mut names, mut texts) = (Vec::new(), Vec::new());
        for (name, file) in files() {
            let compiled = sources.get(name).and_then(|source| source.compiled.as_ref());
            let TaggedFile { outline, tags } = file;
            names.extend(&outline.names);
            code.skips_fields |= outline.types.skips_a_field();
            let functions = compiled.unwrap_or(outline).functions.iter().zip(&outline.functions);
            for ((function, on_disk), tags) in functions.zip(tags) {
                let declared = function.declarations.iter().zip(&tags.declarations);
                for (declaration, tag) in on_disk.declarations.iter().zip(&tags.declarations) {
                    let Variable { secure_labels, labels, .. } = &declaration.variable;
                    let shown = [secure_labels, labels].into_iter().find(|texts| !texts.is_empty());
                    texts.extend(shown.map(|shown| (*tag, shown[..].into())));
                }
                let declarations: Vec<_> =
                    declared.map(|(d, tag)| (*tag, d.variable.name.clone(), d.place)).collect();
                names.extend(
                    declarations.iter().map(|(_, name, _)| name).chain([&function.name]).map(hash),
                );
                let calls = function.calls.iter().zip(&on_disk.calls).zip(&tags.calls);
                let calls = calls.map(|((call, on_disk), tag)| {
                    Call::new(
                        [call, on_disk],
                        *tag,
                        tags.function,
                        resolver.callees((name, file), function, call),
                    )
                });
                let Place(line, column) = function.place;
                code.functions.push(Arc::new(Function {
                    tag: tags.function,
                    name: function.name.clone(),
                    kind: function.kind,
                    location: Location { file: name.into(), line, column },
                    body: function.body,
                    declarations,
                    calls: calls
                        .filter(|call| call.form != Form::Method || !call.callees.is_empty())
                        .collect(),
                }));
            }
        }
        (code.names, code.texts) =
            (names.into_iter().map(|name| (name, ())).collect(), texts.into_iter().collect());
        code.mended.clone_from(&lineage.head.mended);
        code.keep_what_leads_to_views();
        for removal in lineage.removals.values() {
            let calls = removal.calls.iter().map(|gone| (gone.tag, &gone.links));
            let declarations = removal.declarations.iter().map(|gone| (gone.tag, &gone.links));
            let linked = calls.chain(declarations).filter(|(_, links)| !links.is_empty());
            code.links.extend(linked.map(|(tag, links)| (tag, links.clone())));
        }
        code
    }

    pub fn since(&self, old: &Self) -> CodeChange {
        let [order, old_order] = [self, old].map(|it| it.functions.iter().map(|it| it.tag));
        let order = order.clone().ne(old_order).then(|| order.collect());
        let before = |at: usize, tag| match order {
            Some(_) => old.function(tag),
            None => Some(&*old.functions[at]),
        };
        let changed = self.functions.iter().enumerate();
        let changed = changed.filter(|(at, it)| before(*at, it.tag) != Some(it));
        let functions = changed.map(|(_, it)| it.clone()).collect();
        CodeChange {
            types: (!Arc::ptr_eq(&self.types, &old.types)).then(|| self.types.since(&old.types)),
            skips_fields: self.skips_fields,
            order,
            functions,
            links: self.links.clone(),
            names: Delta::between(&old.names, &self.names, PartialEq::eq),
            mended: self.mended.clone(),
            texts: Delta::between(&old.texts, &self.texts, PartialEq::eq),
        }
    }

    pub fn with(&self, change: CodeChange) -> Self {
        let changed: BTreeMap<Tag, _> = change.functions.iter().map(|it| (it.tag, it)).collect();
        let now = |old: &Arc<Function>| changed.get(&old.tag).copied().unwrap_or(old).clone();
        let by_tag = |tag| match changed.get(tag) {
            Some(function) => Arc::clone(function),
            None => self.functions[self.index().functions[tag]].clone(),
        };
        let keeps_index = change.order.is_none()
            && changed
                .values()
                .all(|it| self.function(it.tag).is_some_and(|old| it.is_indexed_as(old)));
        Self {
            lineage: self.lineage,
            types: change.types.map_or_else(|| self.types.clone(), |it| self.types.with(it).into()),
            skips_fields: change.skips_fields,
            functions: match &change.order {
                Some(order) => order.iter().map(by_tag).collect(),
                None => self.functions.iter().map(now).collect(),
            },
            links: change.links,
            names: change.names.applied_to(&self.names),
            mended: change.mended,
            texts: change.texts.applied_to(&self.texts),
            index: if keeps_index { self.index.clone() } else { OnceLock::new() },
        }
    }

    fn keep_what_leads_to_views(&mut self) {
        let is_foreign = |call: &Call| call.callees.is_empty() && call.form == Form::Call;
        let ends =
            self.functions.iter().filter(|f| f.kind.mounts() || f.calls.iter().any(is_foreign));
        let wanted = self.reaching(ends.map(|function| function.tag));
        let helpers: HashSet<Tag> =
            self.functions.iter().filter(|f| f.kind == Kind::Helper).map(|f| f.tag).collect();
        self.index.take();
        self.functions.retain(|function| wanted.contains(&function.tag));
        for function in self.functions.iter_mut().map(Arc::make_mut) {
            function.calls.retain(|call| {
                call.callees.is_empty() || call.callees.iter().any(|tag| wanted.contains(tag))
            });
            // A helper's state belongs to the view that calls it, wherever its result is used.
            let uses = function
                .calls
                .iter_mut()
                .filter(|call| call.callees.iter().any(|tag| helpers.contains(tag)));
            uses.for_each(|call| call.collections.clear());
        }
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut index = Index::default();
            for (at, function) in self.functions.iter().enumerate() {
                index.functions.insert(function.tag, at);
                index.by_name.entry(function.name.clone()).or_default().push(at);
                index
                    .declarations
                    .extend(function.declarations.iter().zip(0..).map(|(d, nth)| (d.0, (at, nth))));
                for (nth, call) in function.calls.iter().enumerate() {
                    index.calls.insert(call.tag, (at, nth));
                    call.callees.iter().for_each(|callee| {
                        index.callers.entry(*callee).or_default().push(function.tag)
                    });
                }
            }
            index.into()
        })
    }

    pub fn function(&self, tag: Tag) -> Option<&Function> {
        Some(&self.functions[*self.index().functions.get(&tag)?])
    }

    pub fn named(&self, name: &str) -> impl Iterator<Item = &Function> + use<'_> {
        self.index().by_name.get(name).into_iter().flatten().map(|at| &*self.functions[*at])
    }

    /// The function that stands for `app!(..)`.
    pub fn app(&self) -> Option<Tag> {
        // A dependency may be an app too, and its path leads out of the package.
        let apps = self
            .named("app!")
            .min_by_key(|app| (app.location.file.starts_with(".."), app.location.file.len()));
        apps.map(|app| app.tag)
    }

    /// The view or helper that the library describes so.
    pub fn defined(&self, name: &str, location: &Location) -> Option<&Function> {
        let here = self.named(name).filter(|f| f.location.line == location.line);
        nearest(here, location, |at| at.column.abs_diff(location.column))
    }

    /// The preview whose attribute stands here.
    pub fn preview(&self, name: &str, attribute: &Location) -> Option<&Function> {
        let below = self.named(name).filter(|f| f.location.line >= attribute.line);
        nearest(below, attribute, |at| at.line)
    }

    pub fn call(&self, tag: Tag) -> Option<&Call> {
        let (function, nth) = self.index().calls.get(&tag)?;
        Some(&self.functions[*function].calls[*nth])
    }

    /// A declaration's function, and its ordinal there.
    pub fn declaration(&self, tag: Tag) -> Option<(&Function, usize)> {
        let (function, nth) = self.index().declarations.get(&tag)?;
        Some((&self.functions[*function], *nth))
    }

    pub fn links(&self, gone: Tag) -> &[Link] {
        self.links.get(&gone).map_or(&[], Vec::as_slice)
    }

    /// The labels of a declaration's secure fields, or else of its controls, or else of its view's call.
    pub fn labels(&self, declaration: Tag, call: Tag) -> &[String] {
        let of_call = || self.call(call).map(|call| &call.texts[..]);
        self.texts.get(&declaration).map(Arc::as_ref).or_else(of_call).unwrap_or_default()
    }

    /// What a text said before it was mended, the latest first.
    pub fn earlier_spellings<'a>(&'a self, mut text: &'a str) -> impl Iterator<Item = &'a str> {
        let mut mended = self.mended.iter().rev();
        std::iter::from_fn(move || {
            text = &mended.find(|(_, new)| new == text)?.0;
            Some(text)
        })
    }

    pub fn was_mended(&self, text: &str) -> bool {
        self.mended.iter().any(|(old, _)| old == text)
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.names.contains_key(&hash(name))
    }

    /// These functions, and all that call them, directly or not.
    pub fn reaching(&self, functions: impl IntoIterator<Item = Tag>) -> HashSet<Tag> {
        let mut pending: Vec<Tag> = functions.into_iter().collect();
        let mut found: HashSet<Tag> = pending.iter().copied().collect();
        while let Some(function) = pending.pop() {
            let callers = self.index().callers.get(&function).into_iter().flatten();
            pending.extend(callers.filter(|caller| found.insert(**caller)));
        }
        found
    }
}

/// A shipped app and `--remap-path-prefix` name a file from another folder, so its end must do.
fn nearest<'a>(
    functions: impl Iterator<Item = &'a Function>,
    to: &Location,
    distance: impl Fn(&Location) -> u32,
) -> Option<&'a Function> {
    let shared = |function: &Function| {
        let parts = function.location.file.rsplit('/').zip(to.file.rsplit('/'));
        parts.take_while(|(own, other)| own == other).count()
    };
    let rank = |function: &&Function| {
        (
            function.location.file != to.file,
            std::cmp::Reverse(shared(function)),
            distance(&function.location),
        )
    };
    functions.filter(|function| shared(function) > 0).min_by_key(rank)
}

impl Function {
    fn is_indexed_as(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|it| it.calls.iter().map(|call| &call.callees));
        (&self.name, self.calls.len()) == (&other.name, other.calls.len())
            && self.tags().eq(other.tags())
            && own.eq(others)
    }

    /// Those of its declarations and calls, in order.
    pub fn tags(&self) -> impl Iterator<Item = Tag> {
        self.declarations.iter().map(|it| it.0).chain(self.calls.iter().map(|call| call.tag))
    }
}

impl Call {
    /// The library reports places as they were compiled, and shows the literals that are on disk.
    fn new([call, on_disk]: [&outline::Call; 2], tag: Tag, owner: Tag, callees: Vec<Tag>) -> Self {
        Self {
            tag,
            owner,
            callees,
            name: call.name.clone(),
            form: call.form,
            place: call.place,
            shown_at: call.shown_at,
            reported: call.reported,
            label: if call.title.is_empty() { 0 } else { hash(&call.title) as u32 },
            texts: if on_disk.title.is_empty() { &on_disk.used_under } else { &on_disk.title }
                .clone(),
            context: call.context,
            marks: call.marks.clone(),
            collections: (call.collections.iter().zip(&on_disk.collections))
                .map(|((place, _), (_, collection))| (*place, collection.clone()))
                .collect(),
        }
    }
}
