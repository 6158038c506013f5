//! An initialiser's source, cut into the parts that make each field and row of its value.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Expr, Token};

use crate::edit::Types;

/// Syn parses by recursion, and a runner's stack must outlast any source that rustc accepts.
const MAX_NESTING: usize = 48;

#[derive(Default)]
pub struct Code {
    tokens: Vec<String>,
    parts: Parts,
}

#[derive(Default)]
enum Parts {
    #[default]
    Opaque,
    /// The fields of a struct, and what follows its `..`.
    Fields(Vec<(String, Code)>, Option<Box<Code>>),
    Items(Vec<Code>),
}

/// The code that makes a part of the value.
#[derive(Clone, Copy)]
pub struct Maker<'a> {
    code: &'a Code,
    /// False where it makes more than that part, as a call does.
    pub is_exact: bool,
}

impl Code {
    pub fn parse(text: &str) -> Self {
        let Ok(stream) = text.parse::<TokenStream>() else {
            return Self::opaque(text);
        };
        let mut tokens = Vec::new();
        let shallow = flatten(stream.clone(), &mut tokens) <= MAX_NESTING;
        let expression = shallow.then(|| syn::parse2(stream).ok()).flatten();
        Self { tokens, parts: expression.map(|it| parts(&it)).unwrap_or_default() }
    }

    pub fn opaque(text: &str) -> Self {
        Self { tokens: vec![text.into()], parts: Parts::Opaque }
    }

    fn of(expression: &Expr) -> Self {
        let mut tokens = Vec::new();
        flatten(expression.to_token_stream(), &mut tokens);
        Self { tokens, parts: parts(expression) }
    }

    pub fn maker(&self) -> Maker<'_> {
        Maker { code: self, is_exact: true }
    }
}

/// Gives the depth of the deepest group.
fn flatten(stream: TokenStream, tokens: &mut Vec<String>) -> usize {
    let mut depth = 0;
    for token in stream {
        let TokenTree::Group(group) = token else {
            tokens.push(token.to_string());
            continue;
        };
        tokens.push(if group.delimiter() == Delimiter::Brace { "{" } else { "(" }.into());
        depth = depth.max(1 + flatten(group.stream(), tokens));
        tokens.push(")".into());
    }
    depth
}

fn parts(expression: &Expr) -> Parts {
    let items =
        |items: &Punctuated<Expr, Token![,]>| Parts::Items(items.iter().map(Code::of).collect());
    // A collection may be a set, whose order is not that of the source. But rows are seldom in sets.
    let converted = |inner: &Expr| match parts(inner) {
        Parts::Items(items) if items.iter().any(|item| matches!(item.parts, Parts::Opaque)) => {
            Parts::Opaque
        }
        parts => parts,
    };
    match expression {
        Expr::Struct(literal) => {
            let field = |field: &syn::FieldValue| match &field.member {
                syn::Member::Named(name) => (name.unraw().to_string(), Code::of(&field.expr)),
                syn::Member::Unnamed(index) => (index.index.to_string(), Code::of(&field.expr)),
            };
            let rest = literal.rest.as_deref().map(|rest| Box::new(Code::of(rest)));
            Parts::Fields(literal.fields.iter().map(field).collect(), rest)
        }
        Expr::Tuple(tuple) => items(&tuple.elems),
        Expr::Array(array) => items(&array.elems),
        Expr::Paren(inner) => parts(&inner.expr),
        Expr::Macro(call) if call.mac.path.is_ident("vec") => Punctuated::parse_terminated
            .parse2(call.mac.tokens.clone())
            .map(|all| items(&all))
            .unwrap_or_default(),
        Expr::MethodCall(call) if call.method == "to_vec" => parts(&call.receiver),
        Expr::MethodCall(call) if call.method == "into" => converted(&call.receiver),
        Expr::Call(call) => {
            let Expr::Path(callee) = &*call.func else {
                return Parts::Opaque;
            };
            let names: Vec<_> =
                callee.path.segments.iter().rev().map(|it| it.ident.to_string()).collect();
            let names: Vec<_> = names.iter().map(String::as_str).collect();
            let constructs = names[0].starts_with(char::is_uppercase);
            match (&names[..], call.args.first().filter(|_| call.args.len() == 1)) {
                (
                    ["new", "Box" | "Rc" | "Arc", ..] | ["from", "Vec" | "VecDeque", ..],
                    Some(only),
                ) => parts(only),
                (_, Some(only)) if constructs => parts(only),
                _ if constructs => items(&call.args),
                _ => Parts::Opaque,
            }
        }
        _ => Parts::Opaque,
    }
}

impl<'a> Maker<'a> {
    pub fn field(self, name: &str) -> Self {
        let own = match &self.code.parts {
            _ if !self.is_exact => None,
            Parts::Fields(fields, rest) => match fields.iter().find(|(own, _)| own == name) {
                Some((_, code)) => Some(code),
                None => {
                    return Self { code: rest.as_deref().unwrap_or(self.code), is_exact: false };
                }
            },
            Parts::Items(items) => name.parse().ok().and_then(|index: usize| items.get(index)),
            Parts::Opaque => None,
        };
        own.map_or(self.inside(), Code::maker)
    }

    /// The code of each row, if it spells out that many.
    pub fn rows(self, count: usize) -> Option<&'a [Code]> {
        match &self.code.parts {
            Parts::Items(items) if self.is_exact && items.len() == count => Some(items),
            _ => None,
        }
    }

    /// For a part that has no code of its own.
    pub fn inside(self) -> Self {
        Self { is_exact: false, ..self }
    }

    pub fn digest(self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(self.code.tokens.join(" ").as_bytes())
    }

    pub fn has_word(self, word: &str) -> bool {
        self.code.tokens.iter().any(|token| token == word)
    }

    /// Whether some literal holds this text.
    pub fn spells(self, text: &str) -> bool {
        self.literals().any(|literal| literal.replace('_', "").contains(text))
    }

    pub fn literals(self) -> impl Iterator<Item = &'a String> {
        self.code
            .tokens
            .iter()
            .filter(|token| token.starts_with(|it: char| it.is_ascii_digit() || it == '"'))
    }

    /// Whether `later` is other code, and not just this code with variables or fields renamed.
    pub fn is_edited(self, later: Self, types: &Types) -> bool {
        let (was, is) = (&self.code.tokens, &later.code.tokens);
        let renamed = |index: usize| {
            let at = |offset| {
                index
                    .checked_add_signed(offset)
                    .and_then(|at| is.get(at))
                    .map_or("", String::as_str)
            };
            let (a, b) = (&was[index], &is[index]);
            let is_variable =
                |a: &str, b: &str| is_name(a) && is_name(b) && !types.in_one_scope(a, b);
            match (at(-2), at(-1), at(1)) {
                ("!", "(", _) if a.starts_with('"') => {
                    let [a, b] = [a, b].map(|text| text.split(['{', '}', ':']).collect::<Vec<_>>());
                    let captured = |name: &str| at(0).contains(&format!("{{{name}"));
                    a.len() == b.len()
                        && a.iter()
                            .zip(&b)
                            .all(|(a, b)| a == b || (captured(b) && is_variable(a, b)))
                }
                (_, _, "(" | "!") | (":", ":", _) => false,
                (before, ".", _) if before != "." => types.was_renamed(a, b),
                _ => is_variable(a, b),
            }
        };
        was.len() != is.len()
            || (0..was.len()).any(|index| was[index] != is[index] && !renamed(index))
    }
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_lowercase() || first == '_')
        && token.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        && !["true", "false"].contains(&token)
}
