//! Remembers which fields of a model each call is handed, and what its callee calls them.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use serde::{Deserialize, Serialize};
use syn::visit::Visit;

use super::history::Types;
use crate::edit::hash_arguments;

/// An argument such as `model.field`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Handed {
    index: usize,
    pub model: String,
    pub field: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct HandedFields {
    /// Each with the hash of its call's arguments.
    arguments: BTreeSet<(u64, Handed)>,
    /// Those of each view.
    parameters: BTreeMap<String, Vec<String>>,
}

impl HandedFields {
    pub fn of(file: &syn::File) -> Self {
        let mut found = Self::default();
        found.visit_file(file);
        found
    }

    fn add_calls(&mut self, code: TokenStream) {
        for token in code {
            let TokenTree::Group(group) = token else { continue };
            if group.delimiter() == Delimiter::Parenthesis {
                for handed in Handed::among(group.stream()) {
                    self.arguments.insert((hash_arguments(&group.stream().to_string()), handed));
                }
            }
            self.add_calls(group.stream());
        }
    }
}

impl Visit<'_> for HandedFields {
    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        let is_view = |it: &syn::Attribute| it.path().segments.iter().any(|it| it.ident == "view");
        if function.attrs.iter().any(is_view) {
            let name = |input: &syn::FnArg| match input {
                syn::FnArg::Typed(typed) => typed.pat.to_token_stream().to_string(),
                syn::FnArg::Receiver(_) => String::new(),
            };
            let names = function.sig.inputs.iter().map(name).collect();
            self.parameters.insert(function.sig.ident.to_string(), names);
            self.add_calls(function.block.to_token_stream());
        }
    }
}

impl Handed {
    /// Those among the arguments of a call.
    pub fn among(arguments: TokenStream) -> Vec<Self> {
        let tokens: Vec<_> = arguments.into_iter().collect();
        let is_comma = |it: &TokenTree| matches!(it, TokenTree::Punct(it) if it.as_char() == ',');
        tokens.split(is_comma).enumerate().filter_map(|(index, it)| Self::of(index, it)).collect()
    }

    fn of(index: usize, argument: &[TokenTree]) -> Option<Self> {
        use TokenTree::{Group, Ident, Punct};
        match argument {
            [Ident(model), Punct(dot), Ident(field)] if dot.as_char() == '.' => {
                Some(Self { index, model: model.to_string(), field: field.to_string() })
            }
            [Ident(name), Punct(_), Group(path)] if name == "field" => {
                Self::of(index, &Vec::from_iter(path.stream()))
            }
            [path @ .., Punct(_), Ident(method), Group(_)]
                if method == "binding" || method == "into" =>
            {
                Self::of(index, path)
            }
            _ => None,
        }
    }
}

impl Types {
    /// The field that a call of a view gives to a parameter. `arguments` is their hash.
    pub fn handed(&self, view: &str, arguments: u64, parameter: &str) -> Option<&Handed> {
        let files = || self.files.values().map(|file| &file.handed);
        let mut signatures = files().filter_map(|file| file.parameters.get(view));
        let index = signatures.find_map(|names| names.iter().position(|it| it == parameter))?;
        let mut all = files().flat_map(|file| &file.arguments);
        all.find(|(hash, it)| *hash == arguments && it.index == index).map(|(_, it)| it)
    }
}
