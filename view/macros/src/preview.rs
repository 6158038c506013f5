//! Expands `#[preview]`: the function becomes a view, and is registered under a title.

use devhost_literals::{Shape, Token};
use proc_macro::{Delimiter, Literal};

use crate::function;
use crate::signature::Function;
use crate::tokens::{Error, delimited, group, is_word, library, parse, punct};
use crate::tree::{Tokens, Tree};

pub fn expand(options: &[Tree], item: Tokens) -> Tokens {
    let parts = Function::split(&item)
        .and_then(|function| Ok((registration(options, &function)?, is_view(&function))));
    match parts {
        Ok((registration, true)) => [item, registration],
        Ok((registration, false)) => [function::expand(&[], item, function::view), registration],
        Err(error) => [error.into_tokens(), item],
    }
    .concat()
}

/// Whether `#[view]` has been applied to the function, or is about to be.
fn is_view(function: &Function) -> bool {
    let attributes = function.head.iter().filter_map(|t| delimited(Some(t), Delimiter::Bracket));
    let mut names = attributes.map(|attribute| attribute.inside().last());
    names.any(|name| is_word(name, "view")) || is_word(function.body.inside().get(1), "__body")
}

fn registration(options: &[Tree], function: &Function) -> Result<Tokens, Error> {
    if !function.parameters.inside().is_empty() || !function.generics.is_empty() {
        let message = "a preview takes no arguments; call the view from a function that gives \
            it sample values, and mark that";
        return Err(Error(function.parameters.span(), message));
    }
    let name = Literal::string(function.name.trim_start_matches("r#")).to_string();
    let title = match options.first().map(|first| (first, first.shape())) {
        None => &name,
        Some((_, Shape::Literal(title))) if options.len() == 1 && title.starts_with(['"', 'r']) => {
            title
        }
        Some((other, _)) => {
            let message = "the only option is a title, as in `#[preview(\"Empty cart\")]`";
            return Err(Error(other.span(), message));
        }
    };
    let mut fields = parse(&format!(
        "module: ::core::module_path!(), site: ::core::panic::Location::caller(), \
         name: {name}, title: {title}, view:"
    ));
    fields.push(function.name_token.clone());
    let value = vec![library("__Preview"), group(Delimiter::Brace, fields)];
    Ok(vec![library("__submit"), punct('!'), group(Delimiter::Brace, value)])
}
