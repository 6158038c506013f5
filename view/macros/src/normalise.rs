//! Writes tokens as one line of text that a person can read and that rustfmt cannot change.
//!
//! Spacing comes from the tokens' kinds alone. Trailing separators go, as do the braces around a
//! closure or a match arm of one expression.

use proc_macro::{Delimiter, Group, TokenTree};

use crate::tokens::{Tokens, is_pair, is_punct, list};

/// The text between a group's delimiters.
pub fn inside(group: &Group) -> String {
    let mut text = String::new();
    write(&trimmed(group), &mut text);
    text
}

fn trimmed(group: &Group) -> Tokens {
    let mut tokens = list(group.stream());
    if is_punct(tokens.last(), ',') || is_punct(tokens.last(), ';') {
        tokens.pop();
    }
    tokens
}

fn write(tokens: &[TokenTree], text: &mut String) {
    for (index, token) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1);
        match token {
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' if is_punct(next, '>') => {}
                ':' if !is_pair(tokens, index, ':', ':') && !text.ends_with(':') => {
                    text.push_str(": ");
                }
                separator @ (',' | ';') => text.extend([separator, ' ']),
                other => text.push(other),
            },
            TokenTree::Group(group) => {
                let is_arm = index >= 2 && is_pair(tokens, index - 2, '=', '>');
                write_group(group, is_arm || text.ends_with('|'), text);
                let ends_arm = is_arm && group.delimiter() == Delimiter::Brace;
                if ends_arm && next.is_some() && !is_punct(next, ',') {
                    text.push_str(", ");
                }
            }
            word => {
                if text.ends_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | '"' | ')')) {
                    text.push(' ');
                }
                for character in word.to_string().chars() {
                    match character {
                        '\n' => text.push_str("\\n"),
                        '\t' => text.push_str("\\t"),
                        other => text.push(other),
                    }
                }
            }
        }
    }
}

fn write_group(group: &Group, braces_are_optional: bool, text: &mut String) {
    let tokens = trimmed(group);
    let is_expression = || !tokens.is_empty() && !tokens.iter().any(|t| is_punct(Some(t), ';'));
    let (open, close) = match group.delimiter() {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace if braces_are_optional && is_expression() => ("", ""),
        Delimiter::Brace => (" { ", " }"),
        Delimiter::None => ("", ""),
    };
    text.push_str(open);
    write(&tokens, text);
    text.push_str(close);
}
