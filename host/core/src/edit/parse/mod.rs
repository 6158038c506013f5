//! Makes the outline of a file. This finds its functions; `body` reads each.

mod body;
mod collections;
mod labels;
mod library;
mod texts;
mod tokens;

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use proc_macro2::TokenStream;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, Signature, UseTree};

use super::outline::{Function, Import, Kind, Outline, hash};
use super::types::FileTypes;
use tokens::{Lines, name_of};

/// A parser recurses as deeply as the source nests. Only the part in use takes memory.
const STACK: usize = 256 << 20;

thread_local! {
    static HAS_ROOM: Cell<bool> = const { Cell::new(false) };
}

/// Runs code that parses on a thread with a large stack, unless this is one.
pub fn with_room<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    if HAS_ROOM.get() {
        return work();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || {
            HAS_ROOM.set(true);
            work()
        });
        thread.expect("a thread starts").join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}

/// Gives none if the text does not parse. Source that rustc accepts must never stop the host,
/// whatever the parser makes of it.
pub(super) fn with_syntax<R: Send>(
    text: &str,
    read: impl FnOnce(TokenStream, &syn::File) -> R + Send,
) -> Option<R> {
    with_room(|| {
        // The lexer knows nothing of a script's first line.
        let start = if text.starts_with("#!/") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        let result = catch_unwind(AssertUnwindSafe(|| {
            let tokens: TokenStream = text[start..].parse().ok()?;
            let syntax = syn::parse2(tokens.clone()).ok()?;
            Some(read(tokens, &syntax))
        }));
        // It keeps each text that it has parsed until it is told otherwise.
        proc_macro2::extra::invalidate_current_thread_spans();
        result.ok()?
    })
}

impl Outline {
    /// A text that does not parse has an empty outline.
    pub fn of(texts: &[&str]) -> Vec<Self> {
        let outline = |text: &&str| Self {
            digest: xxhash_rust::xxh3::xxh3_64(text.as_bytes()),
            ..parse(text)
        };
        with_room(|| texts.iter().map(outline).collect())
    }
}

fn parse(text: &str) -> Outline {
    let text = devhost_literals::as_rustc_reads(text);
    let outline = with_syntax(&text, |tokens, syntax| {
        let mut file = File {
            outline: Outline { types: FileTypes::of(syntax), ..Outline::default() },
            lines: Lines::of(&text),
            own_names: own_names(&syntax.items),
            has_foreign_glob: false,
            constants: texts::constants(&syntax.items),
            module: Vec::new(),
            within: String::new(),
        };
        texts::data(tokens, false, &mut file.outline.texts);
        file.visit_file(syntax);
        file.outline
    });
    outline.unwrap_or_default()
}

struct File<'a> {
    outline: Outline,
    lines: Lines<'a>,
    /// The functions that it defines or imports by name. They hide the library's.
    own_names: HashSet<String>,
    /// Whether it has a glob import that is not the library's.
    has_foreign_glob: bool,
    /// Those that are a text.
    constants: HashMap<String, String>,
    module: Vec<String>,
    within: String,
}

fn own_names(items: &[syn::Item]) -> HashSet<String> {
    let mut names = HashSet::new();
    for item in items {
        match item {
            syn::Item::Fn(function) => drop(names.insert(name_of(&function.sig.ident))),
            syn::Item::Use(item) => {
                let foreign = imports(&item.tree, Vec::new()).into_iter();
                let foreign = foreign.filter(|(_, path)| !library::is_path(path));
                names.extend(foreign.filter_map(|(name, _)| name));
            }
            _ => {}
        }
    }
    names
}

/// Each name that a `use` brings in, with its path. A glob has no name.
fn imports(tree: &UseTree, mut path: Vec<String>) -> Vec<(Option<String>, Vec<String>)> {
    let mut named = |real: &syn::Ident, alias: Option<&syn::Ident>| {
        path.extend((real != "self").then(|| name_of(real)));
        vec![(alias.map(name_of).or(path.last().cloned()), path.clone())]
    };
    match tree {
        UseTree::Name(name) => named(&name.ident, None),
        UseTree::Rename(rename) => named(&rename.ident, Some(&rename.rename)),
        UseTree::Glob(_) => vec![(None, path)],
        UseTree::Path(step) => imports(&step.tree, [path, vec![name_of(&step.ident)]].concat()),
        UseTree::Group(group) => {
            group.items.iter().flat_map(|tree| imports(tree, path.clone())).collect()
        }
    }
}

fn attribute<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    attributes
        .iter()
        .find(|attribute| attribute.path().segments.last().is_some_and(|last| last.ident == name))
}

impl File<'_> {
    /// Gives the function's index. Its body is yet to be read.
    fn add(&mut self, name: String, kind: Kind, at: proc_macro2::Span) -> usize {
        self.outline.functions.push(Function {
            name,
            kind,
            module: self.module.clone(),
            within: self.within.clone(),
            place: self.lines.place(at),
            ..Function::default()
        });
        self.outline.functions.len() - 1
    }

    fn function(&mut self, signature: &Signature, block: &Block, kind: Kind) -> usize {
        let name = name_of(&signature.ident);
        let index = self.add(name.clone(), kind, signature.fn_token.span);
        let outer = std::mem::replace(&mut self.within, name);
        body::function(self, index, signature, block);
        self.within = outer;
        index
    }

    fn name(&mut self, name: &syn::Ident) {
        self.outline.names.push(hash(name_of(name)));
    }
}

impl<'ast> Visit<'ast> for File<'_> {
    fn visit_item_mod(&mut self, item: &'ast syn::ItemMod) {
        let Some((_, items)) = &item.content else { return };
        let outer = std::mem::replace(&mut self.own_names, own_names(items));
        self.module.push(name_of(&item.ident));
        items.iter().for_each(|item| self.visit_item(item));
        self.module.pop();
        self.own_names = outer;
    }

    fn visit_item_use(&mut self, item: &'ast syn::ItemUse) {
        for (name, path) in imports(&item.tree, Vec::new()) {
            if !library::is_path(&path) {
                self.has_foreign_glob |= name.is_none();
                self.outline.imports.push(Import { module: self.module.clone(), name, path });
            }
        }
    }

    fn visit_item_fn(&mut self, item: &'ast syn::ItemFn) {
        let marked = |name| attribute(&item.attrs, name).is_some();
        let kind = if marked("preview") {
            Kind::Preview
        } else if marked("view") {
            Kind::View
        } else if marked("dynamic_property") {
            Kind::Helper
        } else {
            Kind::Plain
        };
        if !marked("test") {
            let index = self.function(&item.sig, &item.block, kind);
            let title = attribute(&item.attrs, "preview")
                .and_then(|it| it.parse_args::<syn::LitStr>().ok());
            self.outline.functions[index].title = title.map(|title| title.value());
        }
    }

    fn visit_item_impl(&mut self, item: &'ast syn::ItemImpl) {
        let name = match &*item.self_ty {
            syn::Type::Path(path) => path.path.segments.last().map(|last| name_of(&last.ident)),
            _ => None,
        };
        let outer = std::mem::replace(&mut self.within, name.unwrap_or_default());
        visit::visit_item_impl(self, item);
        self.within = outer;
    }

    fn visit_impl_item_fn(&mut self, item: &'ast syn::ImplItemFn) {
        self.function(&item.sig, &item.block, Kind::Method);
    }

    fn visit_trait_item_fn(&mut self, item: &'ast syn::TraitItemFn) {
        if let Some(block) = &item.default {
            self.function(&item.sig, block, Kind::Method);
        }
    }

    fn visit_item_macro(&mut self, item: &'ast syn::ItemMacro) {
        let is_app = item.mac.path.segments.last().is_some_and(|last| last.ident == "app");
        let index = match &item.ident {
            Some(name) => self.add(name_of(name), Kind::Macro, name.span()),
            None if is_app => self.add("app!".into(), Kind::App, item.mac.bang_token.span),
            None => return,
        };
        body::of_macro(self, index, &item.mac);
    }

    fn visit_item_const(&mut self, item: &'ast syn::ItemConst) {
        self.name(&item.ident);
    }

    fn visit_item_static(&mut self, item: &'ast syn::ItemStatic) {
        self.name(&item.ident);
    }

    fn visit_field(&mut self, field: &'ast syn::Field) {
        field.ident.iter().for_each(|name| self.name(name));
    }

    fn visit_variant(&mut self, variant: &'ast syn::Variant) {
        self.name(&variant.ident);
        visit::visit_variant(self, variant);
    }
}
