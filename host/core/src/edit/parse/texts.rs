//! Finds a file's texts that are data: what its constants say, and what may become an id.

use std::collections::HashMap;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::tokens::{MAX_LABEL, name_of, string_value};

pub fn constants(items: &[syn::Item]) -> HashMap<String, String> {
    let mut found = HashMap::new();
    for item in items {
        match item {
            syn::Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => {
                found.extend(constants(items))
            }
            syn::Item::Const(syn::ItemConst { ident, expr, .. })
            | syn::Item::Static(syn::ItemStatic { ident, expr, .. }) => {
                if let syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) = &**expr {
                    found.insert(name_of(ident), text.value());
                }
            }
            _ => {}
        }
    }
    found
}

/// Every short string but a call's own arguments, which are labels.
pub fn data(stream: TokenStream, is_arguments: bool, found: &mut Vec<String>) {
    let mut before: Option<TokenTree> = None;
    for tree in stream {
        match (&tree, &before) {
            (TokenTree::Group(_), Some(TokenTree::Punct(punct))) if punct.as_char() == '#' => {}
            (TokenTree::Group(group), before) => {
                let follows_name = match before {
                    Some(TokenTree::Ident(name)) => name != "id",
                    Some(TokenTree::Punct(punct)) => punct.as_char() == '!',
                    _ => false,
                };
                data(
                    group.stream(),
                    follows_name && group.delimiter() == Delimiter::Parenthesis,
                    found,
                )
            }
            (TokenTree::Literal(literal), _) if !is_arguments => {
                found.extend(string_value(literal).filter(|text| text.len() <= MAX_LABEL))
            }
            _ => {}
        }
        before = Some(tree);
    }
}
