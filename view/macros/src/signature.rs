//! Splits a function into the parts that the attribute macros rearrange.

use proc_macro::{Delimiter, Group, Span, TokenTree};

use crate::syntax::after_angles;
use crate::tokens::{Error, block, delimited, is_punct, is_word};

pub struct Function<'a> {
    /// Attributes, visibility, `fn` and the name.
    pub head: &'a [TokenTree],
    pub keyword: Span,
    pub name: &'a TokenTree,
    pub generics: &'a [TokenTree],
    pub parameters: &'a Group,
    /// The arrow and the type.
    pub output: &'a [TokenTree],
    pub where_clause: &'a [TokenTree],
    pub body: &'a Group,
}

impl<'a> Function<'a> {
    pub fn split(tokens: &'a [TokenTree]) -> Result<Self, Error> {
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

    fn parts(tokens: &'a [TokenTree]) -> Option<Self> {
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
            name: &tokens[keyword + 1],
            generics: &tokens[generics..parameters],
            parameters: delimited(tokens.get(parameters), Delimiter::Parenthesis)?,
            output,
            where_clause,
            body: block(tokens.last())?,
        })
    }

    /// The first line of the function's record.
    pub fn heading(&self) -> String {
        let span = self.keyword;
        let (line, column, file) = (span.line(), span.column(), span.file());
        format!("fn\t{line}\t{column}\t{}\t{file}", self.name)
    }
}
