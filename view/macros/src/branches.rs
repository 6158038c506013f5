//! Turns expressions into views, giving each branch of an `if` or a `match` its own number.
//!
//! It reads only the outermost tokens of each member, and knows nothing of state.

use devhost_literals::Token;
use proc_macro::{Delimiter, Span};

use crate::guesses;
use crate::syntax::{block_like_end, block_of, continues, expression_end, tail_start};
use crate::tokens::{
    Error, block, call, group, ident, is_pair, is_punct, number, punct, string, word,
};
use crate::tree::{Tokens, Tree};

/// Expands a stack of this kind, or else a group.
pub fn container(kind: Option<&str>, members: Tokens) -> Tokens {
    let mut views = Vec::new();
    let mut start = 0;
    while start < members.len() {
        let end = expression_end(&members, start);
        let member = &members[start..end];
        views.extend(
            guesses::looping(member).map_or_else(|| view(member, None), Error::into_tokens),
        );
        views.push(punct(','));
        start = end + 1;
    }
    let mut arguments = vec![punct('&'), group(Delimiter::Bracket, views)];
    let name = match kind {
        Some(kind) => {
            arguments.extend([punct(','), string(kind)]);
            "__stack"
        }
        None => "__group",
    };
    call(name, arguments, Span::call_site())
}

/// Makes the last expression of a function's body a view.
pub fn body(mut statements: Tokens) -> Tokens {
    let tail = statements.split_off(tail_start(&statements));
    if !tail.is_empty() {
        statements.extend(view(&tail, None));
    }
    statements
}

/// Makes an expression a view. Inside a conditional, `branches` counts the branches so far.
fn view(expression: &[Tree], branches: Option<&mut usize>) -> Tokens {
    if diverges(expression) {
        return expression.to_vec();
    }
    if block_like_end(expression, 0) != Some(expression.len()) {
        return leaf(expression, branches);
    }
    if let Some(block) = block(expression.first()) {
        return vec![branch_block(block, branches)];
    }
    let lower = match word(expression.first()) {
        Some("if") => if_chain,
        Some("match") => match_arms,
        _ => return leaf(expression, branches),
    };
    lower(expression, branches.unwrap_or(&mut 0)).unwrap_or_else(|| expression.to_vec())
}

fn leaf(expression: &[Tree], branches: Option<&mut usize>) -> Tokens {
    let span = match expression.first() {
        Some(first) => Span::call_site().located_at(first.span()),
        None => Span::call_site(),
    };
    let mut arguments = expression.to_vec();
    if arguments.is_empty() {
        arguments.push(group(Delimiter::Parenthesis, Vec::new()));
    }
    let Some(branches) = branches else {
        return call("__any", arguments, span);
    };
    arguments.extend([punct(','), number(*branches)]);
    *branches += 1;
    call("__branch", arguments, span)
}

/// An expression that never gives a value has no type that could be a view.
fn diverges(expression: &[Tree]) -> bool {
    match word(expression.first()) {
        Some("return" | "break" | "continue") => true,
        Some("panic" | "todo" | "unreachable" | "unimplemented") => {
            is_punct(expression.get(1), '!')
        }
        _ => false,
    }
}

fn branch_block(block: &Tree, branches: Option<&mut usize>) -> Tree {
    let mut statements = block.inside().to_vec();
    let tail = statements.split_off(tail_start(&statements));
    let last = statements.rsplit(|t| is_punct(Some(t), ';')).nth(1);
    if !(tail.is_empty() && last.is_some_and(diverges)) {
        statements.extend(view(&tail, branches));
    }
    block.refilled(statements)
}

fn if_chain(tokens: &[Tree], branches: &mut usize) -> Option<Tokens> {
    let then = block_of(tokens, 0)?;
    let mut lowered = tokens[..then].to_vec();
    lowered.push(branch_block(block(tokens.get(then))?, Some(branches)));
    if let Some(keyword) = tokens.get(then + 1) {
        lowered.push(keyword.clone());
        lowered.extend(view(&tokens[then + 2..], Some(branches)));
    } else {
        let nothing = group(Delimiter::Brace, leaf(&[], Some(branches)));
        lowered.extend([ident("else"), nothing]);
    }
    Some(lowered)
}

fn match_arms(tokens: &[Tree], branches: &mut usize) -> Option<Tokens> {
    let (last, head) = tokens.split_last()?;
    let arms = block(Some(last))?.inside();
    let mut lowered = Vec::new();
    let mut start = 0;
    while start < arms.len() {
        let body = (start..arms.len()).find(|index| is_pair(arms, *index, '=', '>'))? + 2;
        let end = block_like_end(arms, body)
            .filter(|end| !continues(arms.get(*end)))
            .unwrap_or_else(|| expression_end(arms, body));
        lowered.extend_from_slice(&arms[start..body]);
        lowered.extend(view(&arms[body..end], Some(branches)));
        lowered.push(punct(','));
        start = end + usize::from(is_punct(arms.get(end), ','));
    }
    let mut whole = head.to_vec();
    whole.push(last.refilled(lowered));
    Some(whole)
}
