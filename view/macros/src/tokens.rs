//! Reads and makes single tokens. It knows no grammar.

use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

pub type Tokens = Vec<TokenTree>;

/// A mistake in the user's code.
pub struct Error(pub Span, pub &'static str);

impl Error {
    pub fn into_tokens(self) -> TokenStream {
        let Self(span, message) = self;
        let mut message = TokenTree::from(Literal::string(message));
        message.set_span(span);
        let mut bang = punct('!');
        bang.set_span(span);
        let message = group_at(Delimiter::Brace, vec![message], span);
        stream(vec![Ident::new("compile_error", span).into(), bang, message])
    }
}

pub fn list(stream: TokenStream) -> Tokens {
    stream.into_iter().collect()
}

pub fn stream(tokens: Tokens) -> TokenStream {
    tokens.into_iter().collect()
}

pub fn parse(code: &str) -> Tokens {
    list(code.parse().expect("the macros write balanced code"))
}

pub fn word(token: Option<&TokenTree>) -> Option<String> {
    match token {
        Some(TokenTree::Ident(ident)) => Some(ident.to_string()),
        _ => None,
    }
}

pub fn is_word(token: Option<&TokenTree>, wanted: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident.to_string() == wanted)
}

pub fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// Whether a two-character operator starts at this index.
pub fn is_pair(tokens: &[TokenTree], index: usize, first: char, second: char) -> bool {
    matches!(tokens.get(index), Some(TokenTree::Punct(punct))
        if punct.as_char() == first && punct.spacing() == Spacing::Joint)
        && is_punct(tokens.get(index + 1), second)
}

pub fn delimited(token: Option<&TokenTree>, delimiter: Delimiter) -> Option<&Group> {
    match token {
        Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

pub fn block(token: Option<&TokenTree>) -> Option<&Group> {
    delimited(token, Delimiter::Brace)
}

pub fn ident(name: &str) -> TokenTree {
    Ident::new(name, Span::call_site()).into()
}

pub fn punct(character: char) -> TokenTree {
    Punct::new(character, Spacing::Alone).into()
}

pub fn number(number: usize) -> TokenTree {
    Literal::usize_unsuffixed(number).into()
}

pub fn group(delimiter: Delimiter, inside: Tokens) -> TokenTree {
    Group::new(delimiter, stream(inside)).into()
}

pub fn group_at(delimiter: Delimiter, inside: Tokens, span: Span) -> TokenTree {
    let mut group = group(delimiter, inside);
    group.set_span(span);
    group
}

/// The path of an item at the library's root.
pub fn library(name: &str, span: Span) -> Tokens {
    let mut path = Vec::with_capacity(8);
    for segment in ["devhost_view", name] {
        for spacing in [Spacing::Joint, Spacing::Alone] {
            let mut colon = Punct::new(':', spacing);
            colon.set_span(span);
            path.push(colon.into());
        }
        path.push(Ident::new(segment, span).into());
    }
    path
}

/// A call of a function at the library's root. Errors and panics in it point at `span`.
pub fn call(name: &str, arguments: Tokens, span: Span) -> Tokens {
    let mut call = library(name, span);
    call.push(group_at(Delimiter::Parenthesis, arguments, span));
    call
}
