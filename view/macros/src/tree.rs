//! The macros' own token trees, and the only code that takes tokens from rustc or gives them back.
//!
//! Opening, copying, making or dropping one of rustc's groups is a call across its bridge. So a
//! group is read once, when it is first looked into, and is written once, if it has changed.

use std::cell::OnceCell;
use std::rc::Rc;

use devhost_literals::{Shape, Token};
use proc_macro::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

pub type Tokens = Vec<Tree>;

/// A token or a group. It is cheap to clone.
#[derive(Clone)]
pub struct Tree(Rc<Node>);

#[derive(Clone)]
struct Node {
    shape: Shape,
    span: Span,
    origin: Origin,
    inside: OnceCell<Tokens>,
}

#[derive(Clone)]
enum Origin {
    Compiler(TokenTree),
    /// A group that rustc has yet to see.
    Group(Delimiter),
    /// The whole path of an item at the library's root, and whether it starts with `::`.
    Library(&'static str, bool),
}

impl Tree {
    fn new(shape: Shape, span: Span, origin: Origin, inside: OnceCell<Tokens>) -> Self {
        Self(Rc::new(Node { shape, span, origin, inside }))
    }

    pub fn of(token: impl Into<TokenTree>) -> Self {
        let token = token.into();
        let shape = match &token {
            TokenTree::Ident(word) => Shape::Word(word.to_string()),
            TokenTree::Punct(punct) => Shape::Punct(punct.as_char()),
            TokenTree::Literal(literal) => Shape::Literal(literal.to_string()),
            TokenTree::Group(group) => group_shape(group.delimiter()),
        };
        Self::new(shape, token.span(), Origin::Compiler(token), OnceCell::new())
    }

    pub fn group(delimiter: Delimiter, inside: Tokens, span: Span) -> Self {
        Self::new(group_shape(delimiter), span, Origin::Group(delimiter), inside.into())
    }

    /// The path of an item at the library's root. To the walks it is one word that means nothing.
    pub fn library(name: &'static str, is_absolute: bool, span: Span) -> Self {
        let origin = Origin::Library(name, is_absolute);
        Self::new(Shape::Word(String::new()), span, origin, OnceCell::new())
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    /// Whether this is punctuation that runs on into more of it.
    pub fn is_joint(&self) -> bool {
        matches!(&self.0.origin, Origin::Compiler(TokenTree::Punct(punct))
            if punct.spacing() == Spacing::Joint)
    }

    pub fn delimiter(&self) -> Option<Delimiter> {
        match &self.0.origin {
            Origin::Compiler(TokenTree::Group(group)) => Some(group.delimiter()),
            Origin::Group(delimiter) => Some(*delimiter),
            _ => None,
        }
    }

    fn write(self, tokens: &mut Vec<TokenTree>) {
        let Node { span, origin, inside, .. } = Rc::unwrap_or_clone(self.0);
        match origin {
            Origin::Compiler(token) => tokens.push(token),
            Origin::Group(delimiter) => {
                let mut group =
                    Group::new(delimiter, stream(inside.into_inner().unwrap_or_default()));
                group.set_span(span);
                tokens.push(group.into());
            }
            Origin::Library(name, is_absolute) => {
                let separator = [Spacing::Joint, Spacing::Alone].map(|spacing| {
                    let mut colon = Punct::new(':', spacing);
                    colon.set_span(span);
                    TokenTree::from(colon)
                });
                if is_absolute {
                    tokens.extend_from_slice(&separator);
                }
                tokens.push(Ident::new("devhost_view", span).into());
                tokens.extend(separator);
                tokens.push(Ident::new(name, span).into());
            }
        }
    }
}

impl Token for Tree {
    fn shape(&self) -> &Shape {
        &self.0.shape
    }

    fn inside(&self) -> &[Self] {
        self.0.inside.get_or_init(|| match &self.0.origin {
            Origin::Compiler(TokenTree::Group(group)) => list(group.stream()),
            _ => Vec::new(),
        })
    }

    fn refilled(&self, inside: Tokens) -> Self {
        Self::group(self.delimiter().unwrap_or(Delimiter::None), inside, self.span())
    }
}

fn group_shape(delimiter: Delimiter) -> Shape {
    Shape::Group(match delimiter {
        Delimiter::Parenthesis => '(',
        Delimiter::Bracket => '[',
        Delimiter::Brace => '{',
        Delimiter::None => ' ',
    })
}

pub fn list(stream: TokenStream) -> Tokens {
    stream.into_iter().map(Tree::of).collect()
}

/// A group that nothing else holds goes back to rustc with no copy.
pub fn stream(trees: Tokens) -> TokenStream {
    let mut tokens = Vec::with_capacity(trees.len() + 8);
    trees.into_iter().for_each(|tree| tree.write(&mut tokens));
    tokens.into_iter().collect()
}
