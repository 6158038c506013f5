//! What someone who knows SwiftUI writes first. Each guess is made to compile, or to fail with an
//! error that says what to write. Code that compiles without this means the same with it.

use devhost_literals::Token;
use proc_macro::Delimiter;

use crate::syntax::{block_like_end, block_of, expression_end, tail_start};
use crate::tokens::{Error, block, call, group, ident, is_punct, is_word, word};
use crate::tree::{Tokens, Tree};

const CONTAINERS: [&str; 7] =
    ["form", "section", "grid", "grid_row", "scroll_view", "menu", "toolbar"];

const LOOP: &str = "a `for` loop makes no views; write `for_each(items, |item| id, |item| view)`";

/// The error for a member of a stack that is a loop over views.
pub fn looping(member: &[Tree]) -> Option<Error> {
    let body = member.last().filter(|_| is_word(member.first(), "for"))?;
    gives_value(body).then(|| Error(member[0].span(), LOOP))
}

fn gives_value(body: &Tree) -> bool {
    block(Some(body)).is_some_and(|body| tail_start(body.inside()) < body.inside().len())
}

/// If the `if` at `keyword` tests just one of these declarations: its index, and what to test instead.
pub fn condition(tokens: &[Tree], keyword: usize, states: &[String]) -> Option<(usize, Tokens)> {
    let at = keyword + 1 + usize::from(is_punct(tokens.get(keyword + 1), '!'));
    let name = word(tokens.get(at)).filter(|_| block(tokens.get(at + 1)).is_some())?;
    let test = || call("__condition", vec![tokens[at].clone()], tokens[at].span());
    states.iter().any(|state| state == name).then(|| (at, test()))
}

/// Whether the parentheses at `index` are a tuple, or the arguments of a container of the library's.
pub fn holds_members(tokens: &[Tree], index: usize) -> bool {
    let before = tokens.get(index.wrapping_sub(1));
    let is_tuple = || {
        (before.is_none() || [',', ';', '|', '=', '>'].iter().any(|c| is_punct(before, *c)))
            && tokens[index].inside().iter().any(|token| is_punct(Some(token), ','))
    };
    tokens[index].delimiter() == Some(Delimiter::Parenthesis)
        && (word(before).is_some_and(|name| CONTAINERS.contains(&name)) || is_tuple())
}

/// Makes each member that is an `if` with no last `else` an `Option`. Nothing if there is none.
pub fn optional_members(members: &[Tree]) -> Option<Tokens> {
    if !members.iter().any(|token| is_word(Some(token), "if")) {
        return None;
    }
    let (mut lowered, mut start) = (Vec::new(), 0);
    while start < members.len() {
        let end = expression_end(members, start);
        let member = &members[start..end];
        let is_if =
            is_word(member.first(), "if") && block_like_end(member, 0) == Some(member.len());
        lowered
            .extend(is_if.then(|| optional(member)).flatten().unwrap_or_else(|| member.to_vec()));
        lowered.extend(members.get(end).cloned());
        start = end + 1;
    }
    (lowered.len() != members.len()).then_some(lowered)
}

/// `Some` and not a function of the library's, so that the literals inside can still be patched.
fn optional(chain: &[Tree]) -> Option<Tokens> {
    let then = block_of(chain, 0).filter(|then| gives_value(&chain[*then]))?;
    let mut statements = chain[then].inside().to_vec();
    let tail = statements.split_off(tail_start(&statements));
    statements.extend([ident("Some"), group(Delimiter::Parenthesis, tail)]);
    let otherwise = match chain.get(then + 2..) {
        None => vec![group(Delimiter::Brace, vec![ident("None")])],
        Some(rest) if is_word(rest.first(), "if") => optional(rest)?,
        Some(_) => return None,
    };
    Some([&chain[..then], &[chain[then].refilled(statements), ident("else")], &otherwise].concat())
}
