//! Expands `#[preview]`: the function becomes a view, and is registered under a title.

use proc_macro::{Delimiter, Literal, Span, TokenStream, TokenTree};

use crate::function;
use crate::signature::Function;
use crate::tokens::{
    Error, Tokens, delimited, group, is_word, library, list, parse, punct, stream,
};

pub fn expand(options: TokenStream, item: TokenStream) -> TokenStream {
    let tokens = list(item.clone());
    let parts = Function::split(&tokens)
        .and_then(|function| Ok((registration(&list(options), &function)?, is_view(&function))));
    match parts {
        Ok((registration, true)) => [item, stream(registration)],
        Ok((registration, false)) => {
            [function::expand(TokenStream::new(), item, function::view), stream(registration)]
        }
        Err(error) => [error.into_tokens(), item],
    }
    .into_iter()
    .collect()
}

/// Whether `#[view]` has been applied to the function, or is about to be.
fn is_view(function: &Function) -> bool {
    let attributes = function.head.iter().filter_map(|t| delimited(Some(t), Delimiter::Bracket));
    let mut names = attributes.map(|attribute| attribute.stream().into_iter().last());
    names.any(|name| is_word(name.as_ref(), "view"))
        || is_word(function.body.stream().into_iter().nth(1).as_ref(), "__body")
}

fn registration(options: &[TokenTree], function: &Function) -> Result<Tokens, Error> {
    if !function.parameters.stream().is_empty() || !function.generics.is_empty() {
        let message = "a preview takes no arguments; call the view from a function that gives \
            it sample values, and mark that";
        return Err(Error(function.parameters.span(), message));
    }
    let name = function.name.to_string();
    let name = Literal::string(name.trim_start_matches("r#"));
    let title = match options {
        [] => name.clone(),
        [TokenTree::Literal(title)] if title.to_string().starts_with(['"', 'r']) => title.clone(),
        [other, ..] => {
            let message = "the only option is a title, as in `#[preview(\"Empty cart\")]`";
            return Err(Error(other.span(), message));
        }
    };
    let mut fields = parse(&format!(
        "module: ::core::module_path!(), site: ::core::panic::Location::caller(), \
         name: {name}, title: {title}, view:"
    ));
    fields.push(function.name.clone());
    let mut value = library("__Preview", Span::call_site());
    value.push(group(Delimiter::Brace, fields));
    let mut tokens = library("__submit", Span::call_site());
    tokens.extend([punct('!'), group(Delimiter::Brace, value)]);
    Ok(tokens)
}
