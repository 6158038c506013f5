//! Expands `#[derive(Observable)]`: a struct with a binding for each field, and how to make it.

use devhost_literals::Token;
use proc_macro::{Delimiter, Ident, Span};

use crate::syntax::{name_and_type, typed_items};
use crate::tokens::{Error, block, group, is_punct, is_word, parse, word};
use crate::tree::{Tokens, Tree};

pub fn derive(tokens: Tokens) -> Result<Tokens, Error> {
    let unsupported = || {
        let message = "only a struct with named fields and no generics can be `Observable`";
        Error(Span::call_site(), message)
    };
    let keyword = tokens.iter().position(|t| is_word(Some(t), "struct"));
    let keyword = keyword.ok_or_else(unsupported)?;
    let fields = block(tokens.get(keyword + 2)).ok_or_else(unsupported)?.inside();
    let name = word(tokens.get(keyword + 1)).ok_or_else(unsupported)?;

    let mut bindings = Tokens::new();
    let mut projections = Tokens::new();
    for field in typed_items(fields) {
        let (head, kind) = name_and_type(without_attributes(field)).ok_or_else(unsupported)?;
        let (field, span) =
            word(head.last()).zip(head.last().map(Tree::span)).ok_or_else(unsupported)?;
        bindings.extend([head, &parse(": ::devhost_view::Binding<"), kind, &parse(">,")].concat());
        let mut projection = parse(&format!(
            "{field}: whole.__field(\".{field}\", |whole| &whole.{field}, |whole| &mut whole.{field}),"
        ));
        // A field that lacks `Clone` or `PartialEq` is then the one that rustc underlines.
        for token in &mut projection {
            if is_word(Some(token), "__field") {
                *token = Tree::of(Ident::new("__field", span));
            }
        }
        projections.extend(projection);
    }

    let mut items = parse("#[derive(Clone, Copy)] #[allow(dead_code, missing_docs)]");
    items.extend_from_slice(without_attributes(&tokens[..=keyword]));
    items.extend(parse(&format!("{name}Fields")));
    items.push(group(Delimiter::Brace, bindings));

    let mut value = parse(&format!("{name}Fields"));
    value.push(group(Delimiter::Brace, projections));
    let mut members = parse(&format!(
        "type Fields = {name}Fields; fn fields(whole: ::devhost_view::Binding<Self>) -> Self::Fields"
    ));
    members.push(group(Delimiter::Brace, value));
    items.extend(parse(&format!("impl ::devhost_view::Observable for {name}")));
    items.push(group(Delimiter::Brace, members));

    let mut hidden = parse("const _: () =");
    hidden.push(group(Delimiter::Brace, items));
    hidden.extend(parse(";"));
    Ok(hidden)
}

fn without_attributes(mut tokens: &[Tree]) -> &[Tree] {
    while is_punct(tokens.first(), '#') {
        tokens = &tokens[2..];
    }
    tokens
}
