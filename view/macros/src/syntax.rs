//! Finds where a piece of Rust's grammar ends in a list of tokens, without parsing it.

use proc_macro::Delimiter;

use crate::tokens::{block, delimited, is_pair, is_punct, is_word, word};
use crate::tree::Tree;

/// The index after the `>` that closes the `<` at `open`.
pub fn after_angles(tokens: &[Tree], open: usize) -> usize {
    let mut depth = 0;
    let mut index = open;
    while let Some(token) = tokens.get(index) {
        if is_pair(tokens, index, '-', '>') {
            index += 1;
        } else if is_punct(Some(token), '<') {
            depth += 1;
        } else if is_punct(Some(token), '>') {
            depth -= 1;
        }
        index += 1;
        if depth == 0 {
            break;
        }
    }
    index
}

/// The index of the comma that ends the expression at `start`, or else the length.
pub fn expression_end(tokens: &[Tree], start: usize) -> usize {
    let mut index = start;
    while index < tokens.len() && !is_punct(tokens.get(index), ',') {
        let opens_generics =
            is_punct(tokens.get(index), '<') && index >= 2 && is_pair(tokens, index - 2, ':', ':');
        index = if opens_generics { after_angles(tokens, index) } else { index + 1 };
    }
    index
}

/// Splits parameters or fields at their commas.
pub fn typed_items(tokens: &[Tree]) -> Vec<&[Tree]> {
    let mut items = Vec::new();
    let (mut start, mut index) = (0, 0);
    while index < tokens.len() {
        if is_punct(tokens.get(index), '<') {
            index = after_angles(tokens, index);
            continue;
        }
        if is_punct(tokens.get(index), ',') {
            items.push(&tokens[start..index]);
            start = index + 1;
        }
        index += 1;
    }
    if start < tokens.len() {
        items.push(&tokens[start..]);
    }
    items
}

/// Splits a parameter or a field at the colon before its type.
pub fn name_and_type(item: &[Tree]) -> Option<(&[Tree], &[Tree])> {
    let mut index = 0;
    while index < item.len() {
        if is_pair(item, index, ':', ':') {
            index += 1;
        } else if is_punct(item.get(index), ':') {
            return Some((&item[..index], &item[index + 1..]));
        }
        index += 1;
    }
    None
}

/// The index of the `=` that ends the pattern and type of the `let` at `start`.
pub fn let_equals(tokens: &[Tree], start: usize) -> Option<usize> {
    let mut index = start;
    while index < tokens.len() && !is_punct(tokens.get(index), ';') {
        if is_punct(tokens.get(index), '<') {
            index = after_angles(tokens, index);
        } else if is_pair(tokens, index, '.', '=') {
            index += 2;
        } else if is_punct(tokens.get(index), '=') {
            return Some(index);
        } else {
            index += 1;
        }
    }
    None
}

/// The index of the block that belongs to the `if`, `match`, `for` or the like at `keyword`.
pub fn block_of(tokens: &[Tree], keyword: usize) -> Option<usize> {
    let mut index = keyword + 1;
    if is_word(tokens.get(keyword), "for") {
        index += tokens[index..].iter().position(|t| is_word(Some(t), "in"))?;
    }
    loop {
        let token = tokens.get(index)?;
        if block(Some(token)).is_some() && !is_macro_body(tokens, index) {
            return Some(index);
        }
        index = match word(Some(token)) {
            Some("let") => let_equals(tokens, index)?,
            Some("if" | "match" | "unsafe") => block_like_end(tokens, index)?,
            _ => index + 1,
        };
    }
}

fn is_macro_body(tokens: &[Tree], index: usize) -> bool {
    index >= 2
        && is_punct(tokens.get(index - 1), '!')
        && word(tokens.get(index - 2)).is_some_and(|name| name != "if" && name != "while")
}

/// The index after the statement at `start`, if it is of a kind that ends with a block.
pub fn block_like_end(tokens: &[Tree], start: usize) -> Option<usize> {
    if block(tokens.get(start)).is_some() {
        return Some(start + 1);
    }
    match word(tokens.get(start))? {
        "if" => {
            let end = block_of(tokens, start)? + 1;
            if is_word(tokens.get(end), "else") {
                block_like_end(tokens, end + 1)
            } else {
                Some(end)
            }
        }
        "match" | "for" | "while" | "loop" | "unsafe" => Some(block_of(tokens, start)? + 1),
        "fn" | "struct" | "enum" | "impl" | "trait" | "mod" | "macro_rules" => {
            Some(item_end(tokens, start))
        }
        _ => None,
    }
}

/// The index after the first block or semicolon from `start` on.
pub fn item_end(tokens: &[Tree], start: usize) -> usize {
    let ends = |token| block(Some(token)).is_some() || is_punct(Some(token), ';');
    let length = tokens[start..].iter().position(ends);
    length.map_or(tokens.len(), |length| start + length + 1)
}

/// The index at which a block's final expression starts; the length if it has none.
pub fn tail_start(tokens: &[Tree]) -> usize {
    let semicolon = tokens.iter().rposition(|t| is_punct(Some(t), ';'));
    let mut start = semicolon.map_or(0, |index| index + 1);
    loop {
        let mut statement = start;
        while is_punct(tokens.get(statement), '#') {
            statement += 2;
        }
        if is_punct(tokens.get(statement), '\'') {
            statement += 3;
        }
        match block_like_end(tokens, statement) {
            Some(end) if end < tokens.len() && !continues(tokens.get(end)) => start = end,
            _ => return start,
        }
    }
}

/// Whether this token carries on an expression that could have ended with a block.
pub fn continues(token: Option<&Tree>) -> bool {
    is_punct(token, '.') || is_punct(token, '?')
}

/// A call of a function by its path.
pub struct Call<'a> {
    /// The last segment of the path.
    pub name: &'a str,
    /// The index of the parentheses.
    pub arguments: usize,
}

/// The call whose path starts with the identifier at `start`.
pub fn call_at(tokens: &[Tree], start: usize) -> Option<Call<'_>> {
    let mut last = start;
    let mut index = start + 1;
    while is_pair(tokens, index, ':', ':') {
        if is_punct(tokens.get(index + 2), '<') {
            index = after_angles(tokens, index + 2);
        } else {
            last = index + 2;
            index += 3;
        }
    }
    delimited(tokens.get(index), Delimiter::Parenthesis)?;
    Some(Call { name: word(tokens.get(last))?, arguments: index })
}
