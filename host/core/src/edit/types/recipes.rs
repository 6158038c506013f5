//! Remembers the code that an initialiser may run, and the variables that it may read.
//!
//! That tells seed data which was edited inside a function from a clock, and a variable that was
//! renamed from one that another has replaced.

use std::collections::{BTreeMap, BTreeSet};

use quote::ToTokens;
use serde::{Deserialize, Serialize};
use syn::visit::{self, Visit};
use xxhash_rust::xxh3::xxh3_64;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Recipes {
    /// The functions and constants, each by `name` or `Type::name`.
    items: BTreeMap<String, Recipe>,
    /// The variables of each view in which an initialiser reads one.
    scopes: Vec<BTreeSet<String>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Recipe {
    digest: u32,
    mentions: BTreeSet<String>,
}

impl Recipes {
    pub fn of(file: &syn::File) -> Self {
        let mut recipes = Self::default();
        recipes.visit_file(file);
        recipes
    }

    fn add(&mut self, owner: Option<&str>, name: &syn::Ident, code: &dyn ToTokens) {
        let code = code.to_token_stream().to_string();
        let key = owner.map_or(name.to_string(), |owner| format!("{owner}::{name}"));
        let recipe = self.items.entry(key).or_default();
        recipe.digest ^= xxh3_64(code.as_bytes()) as u32;
        recipe.mentions.extend(mentions(&code.replace("Self", owner.unwrap_or("Self"))));
    }

    pub fn keys(&self) -> impl Iterator<Item = &String> {
        self.items.keys()
    }

    /// An item's digest, and what it mentions.
    pub fn item(&self, key: &str) -> Option<(u32, &BTreeSet<String>)> {
        self.items.get(key).map(|recipe| (recipe.digest, &recipe.mentions))
    }

    pub fn in_one_scope(&self, a: &str, b: &str) -> bool {
        self.scopes.iter().any(|scope| scope.contains(a) && scope.contains(b))
    }
}

impl Visit<'_> for Recipes {
    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        let declares = |attribute: &syn::Attribute| {
            let name = attribute.path().segments.last();
            name.is_some_and(|name| name.ident == "view" || name.ident == "dynamic_property")
        };
        if item.attrs.iter().any(declares) {
            let mut scope = Scope::default();
            scope.visit_item_fn(item);
            self.scopes.extend(scope.is_read.then_some(scope.variables));
        } else {
            self.add(None, &item.sig.ident, &item.block);
        }
        visit::visit_item_fn(self, item);
    }

    fn visit_item_const(&mut self, item: &syn::ItemConst) {
        self.add(None, &item.ident, &item.expr);
    }

    fn visit_item_static(&mut self, item: &syn::ItemStatic) {
        self.add(None, &item.ident, &item.expr);
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        let syn::Type::Path(ty) = &*item.self_ty else {
            return;
        };
        let owner = ty.path.segments.last().map(|last| last.ident.to_string());
        for item in &item.items {
            match item {
                syn::ImplItem::Fn(it) => self.add(owner.as_deref(), &it.sig.ident, &it.block),
                syn::ImplItem::Const(it) => self.add(owner.as_deref(), &it.ident, &it.expr),
                _ => {}
            }
        }
    }
}

#[derive(Default)]
struct Scope {
    variables: BTreeSet<String>,
    is_read: bool,
}

impl Visit<'_> for Scope {
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.variables.insert(pattern.ident.to_string());
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        let declares = matches!(&*call.func, syn::Expr::Path(callee)
            if callee.path.segments.last().is_some_and(|it| it.ident == "state" || it.ident == "model"));
        if declares {
            let code = call.args.to_token_stream().to_string();
            self.is_read |= words(&code).any(|(word, _)| self.variables.contains(word));
        }
        visit::visit_expr_call(self, call);
    }
}

/// The keys of the items that some code may name.
pub fn mentions(code: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    let mut owner = None;
    for (word, rest) in words(code) {
        let is_constant =
            word.starts_with(char::is_uppercase) && !word.contains(char::is_lowercase);
        match owner {
            Some(owner) => found.insert(format!("{owner}::{word}")),
            None => (rest.starts_with('(') || is_constant) && found.insert(word.into()),
        };
        owner = (rest.starts_with("::") && word.starts_with(char::is_uppercase)).then_some(word);
    }
    found
}

/// Each word, with all that follows it.
fn words(code: &str) -> impl Iterator<Item = (&str, &str)> {
    let in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut rest = code;
    std::iter::from_fn(move || {
        let start = &rest[rest.find(in_word)?..];
        let word;
        (word, rest) = start.split_at(start.find(|letter| !in_word(letter)).unwrap_or(start.len()));
        Some((word, rest.trim_start()))
    })
}
