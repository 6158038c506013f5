//! Splits a function into the parts that the attribute macros rearrange.

use proc_macro::{Delimiter, Span};

use crate::syntax::after_angles;
use crate::tokens::{Error, block, delimited, is_punct, is_word, word};
use crate::tree::Tree;

pub struct Function<'a> {
    /// Attributes, visibility, `fn` and the name.
    pub head: &'a [Tree],
    pub keyword: Span,
    pub name: &'a str,
    pub name_token: &'a Tree,
    pub file: String,
    pub generics: &'a [Tree],
    pub parameters: &'a Tree,
    /// The arrow and the type.
    pub output: &'a [Tree],
    pub where_clause: &'a [Tree],
    pub body: &'a Tree,
}

impl<'a> Function<'a> {
    pub fn split(tokens: &'a [Tree]) -> Result<Self, Error> {
        let function = Self::parts(tokens)
            .ok_or(Error(Span::call_site(), "this attribute belongs on a function with a body"))?;
        match function.head.iter().find(|t| is_word(Some(t), "async")) {
            Some(keyword) => Err(Error(
                keyword.span(),
                "a body cannot be `async`; await inside `.task(..)` instead",
            )),
            None => Ok(function),
        }
    }

    fn parts(tokens: &'a [Tree]) -> Option<Self> {
        let keyword = tokens.iter().position(|t| is_word(Some(t), "fn"))?;
        let generics = keyword + 2;
        let parameters = if is_punct(tokens.get(generics), '<') {
            after_angles(tokens, generics)
        } else {
            generics
        };
        let rest = tokens.get(parameters + 1..tokens.len() - 1)?;
        let clause = rest.iter().position(|t| is_word(Some(t), "where"));
        let (output, where_clause) = rest.split_at(clause.unwrap_or(rest.len()));
        Some(Self {
            head: &tokens[..generics],
            keyword: tokens[keyword].span(),
            name: word(tokens.get(keyword + 1))?,
            name_token: &tokens[keyword + 1],
            file: tokens[keyword].span().file(),
            generics: &tokens[generics..parameters],
            parameters: delimited(tokens.get(parameters), Delimiter::Parenthesis)?,
            output,
            where_clause,
            body: block(tokens.last())?,
        })
    }

    /// The first line of the function's record.
    pub fn heading(&self) -> String {
        let Self { keyword, name, file, .. } = self;
        format!("fn\t{}\t{}\t{name}\t{file}", keyword.line(), keyword.column())
    }
}
