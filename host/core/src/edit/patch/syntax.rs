//! What single pieces of syntax say: places, attributes, signatures and imports.

use std::ops::Range;

use devhost_literals::Place;
use proc_macro2::{LineColumn, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::visit::Visit;
use syn::{Attribute, FnArg, Ident, Signature, UseTree, Visibility};

use super::items::{Kind, Scope, Static, Swap};
use super::names::{Name, Names, name};

/// Attributes that leave a function as it is.
const INERT: &str = "doc allow expect warn deny forbid must_use cold skip deprecated";

pub fn place(at: LineColumn) -> Place {
    (at.line as u32, at.column as u32 + 1)
}

pub fn places(span: Span) -> Range<Place> {
    place(span.start())..place(span.end())
}

pub fn stream(parts: &[impl ToTokens]) -> TokenStream {
    parts.iter().flat_map(ToTokens::to_token_stream).collect()
}

pub fn text(part: &impl ToTokens) -> String {
    part.to_token_stream().to_string()
}

pub fn last_name(path: &syn::Path) -> String {
    path.segments.last().map(|last| last.ident.unraw().to_string()).unwrap_or_default()
}

pub fn has(attributes: &[Attribute], wanted: &str) -> bool {
    attributes.iter().any(|attribute| last_name(attribute.path()) == wanted)
}

pub fn is_test(attributes: &[Attribute]) -> bool {
    let only_in_tests =
        |attribute: &Attribute| text(&attribute.meta).replace(' ', "") == "cfg(test)";
    has(attributes, "test") || attributes.iter().any(only_in_tests)
}

pub fn scope(visibility: &Visibility) -> Scope {
    match visibility {
        Visibility::Public(_) => Scope::Public,
        Visibility::Restricted(to) if to.path.is_ident("crate") => Scope::Crate,
        Visibility::Restricted(to) if !to.path.is_ident("self") => Scope::Parent,
        _ => Scope::Module,
    }
}

pub fn swap(attributes: &[Attribute], signature: &Signature, body: &Names, kind: Kind) -> Swap {
    let in_callers = "inline track_caller dynamic_property";
    let has_impl = |tokens| Names::of(tokens, "").has("impl");
    let is_generic = signature.generics.params.len() > signature.generics.lifetimes().count()
        || has_impl(signature.inputs.to_token_stream());
    match kind {
        _ if !is_plain(attributes, &format!("view preview {in_callers}")) => {
            Swap::Never("an attribute that may rewrite it")
        }
        _ if signature.constness.is_some() => Swap::Never("`const`"),
        _ if signature.abi.is_some() => Swap::Never("`extern`"),
        _ if body.has_any("static struct enum trait impl mod extern macro_rules #preview") => {
            Swap::Never("an item inside it")
        }
        _ if body.has_any("include! include_str! include_bytes!") => {
            Swap::Never("an included file")
        }
        _ if is_generic => Swap::Copy,
        Kind::View | Kind::Preview => Swap::Body,
        _ if signature.asyncness.is_some()
            || has_impl(signature.output.to_token_stream())
            || in_callers.split(' ').any(|name| has(attributes, name)) =>
        {
            Swap::Copy
        }
        Kind::Plain => Swap::Jump,
    }
}

/// Whether each attribute is inert, or one of these.
pub fn is_plain(attributes: &[Attribute], others: &str) -> bool {
    attributes.iter().all(|attribute| {
        let name = last_name(attribute.path());
        INERT.split(' ').chain(others.split(' ')).any(|known| known == name)
    })
}

pub fn around_elides(self_type: &syn::Type) -> bool {
    text(self_type).contains(['\'', '&'])
}

pub fn member_keys(owner: &str, member: &Ident) -> Vec<Name> {
    let member = member.unraw();
    vec![name(&format!(".{member}")), name(&format!("{owner}::{member}"))]
}

/// A signature with no patterns.
pub fn declaration(signature: &Signature) -> String {
    let parameter = |input: &FnArg| match input {
        FnArg::Receiver(it) => text(it).trim_start_matches("mut ").to_string(),
        FnArg::Typed(it) => format!("_: {}", text(&it.ty)),
    };
    let parameters: Vec<String> = signature.inputs.iter().map(parameter).collect();
    let Signature { safety, ident, generics, output, .. } = signature;
    let [safety, parameters, output, clause] =
        [text(safety), parameters.join(", "), text(output), text(&generics.where_clause)];
    format!("{safety} fn {ident}{}({parameters}) {output} {clause};", text(generics))
}

pub fn changing(of_type: &str) -> Option<Static> {
    let has = |names: &[&str]| names.iter().any(|name| of_type.contains(name));
    match () {
        () if has(&["Once"]) => Some(Static::Once),
        () if has(&["Mutex", "RwLock", "RefCell", "DashMap"]) => Some(Static::Shared),
        () if has(&["Atomic", "Cell"]) => Some(Static::Atomic),
        () => None,
    }
}

/// Each `#[..]` among some tokens, at any depth.
pub fn attributes_in(tokens: TokenStream) -> TokenStream {
    let (mut found, mut pound) = (TokenStream::new(), None);
    for token in tokens {
        match (pound.take(), token) {
            (_, TokenTree::Punct(punct)) if punct.as_char() == '#' => pound = Some(punct.into()),
            (Some(pound), group @ TokenTree::Group(_)) => found.extend([pound, group]),
            (None, TokenTree::Group(group)) => found.extend(attributes_in(group.stream())),
            _ => {}
        }
    }
    found
}

/// Each path of a `use`, with the name that it gives.
pub fn leaves(
    tree: &UseTree,
    mut path: Vec<String>,
    found: &mut Vec<(Vec<String>, Option<String>)>,
) {
    let (real, alias) = match tree {
        UseTree::Name(it) => (&it.ident, None),
        UseTree::Rename(it) => (&it.ident, Some(it.rename.to_string())),
        UseTree::Glob(_) => return found.push((path, None)),
        UseTree::Group(it) => {
            return it.items.iter().for_each(|tree| leaves(tree, path.clone(), found));
        }
        UseTree::Path(it) => {
            return leaves(&it.tree, [path, vec![it.ident.to_string()]].concat(), found);
        }
    };
    path.extend((real != "self" || path.is_empty()).then(|| real.to_string()));
    let name = alias.or(path.last().cloned());
    found.push((path, name));
}

pub struct InnerGlobs<'a>(pub &'a mut Vec<String>);

impl Visit<'_> for InnerGlobs<'_> {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let mut found = Vec::new();
        leaves(&item.tree, Vec::new(), &mut found);
        self.0.extend(
            found
                .into_iter()
                .filter(|(_, name)| name.is_none())
                .filter_map(|(mut path, _)| path.pop()),
        );
    }
}
