//! Finds each use of a member in some code, and what stands around it. It goes by tokens, so it sees
//! into macros, and knows no types.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const TOKENS_BEFORE: usize = 5;
const TOKENS_AFTER: usize = 3;
const TOKENS_TO_A_LABEL: usize = 7;
const TOKENS_TO_A_CAPTION: usize = 80;

/// Stands for any member, so that one rename leaves the surroundings of another as they were.
const MEMBER: &str = "\0";

/// The fields are the kinds of [`Trace`](super::uses::Trace).
pub struct Surroundings {
    pub name: String,
    pub around: String,
    pub lead: Option<String>,
    pub label: Option<String>,
    pub caption: Option<String>,
    pub is_secure: bool,
}

pub fn surroundings(code: TokenStream) -> Vec<Surroundings> {
    let mut tokens = Vec::new();
    flatten(code, &mut tokens);
    // A path such as `.home.city` counts as one member, so that nesting a field changes nothing.
    let (mut masked, mut paths) = (Vec::new(), Vec::<(usize, Vec<&str>)>::new());
    for (index, token) in tokens.iter().enumerate() {
        let name = token.trim_start_matches("r#");
        match paths.last_mut() {
            _ if !is_member(&tokens, index) => masked.push(token.as_str()),
            Some((_, path)) if masked.ends_with(&[MEMBER, "."]) => {
                masked.pop();
                path.push(name);
            }
            _ => {
                paths.push((masked.len(), vec![name]));
                masked.push(MEMBER);
            }
        }
    }
    paths.iter().flat_map(|(at, path)| of_path(&masked[..*at], path, &masked[at + 1..])).collect()
}

fn of_path(before: &[&str], path: &[&str], after: &[&str]) -> Vec<Surroundings> {
    let (caption, is_secure) = control(before, after).unwrap_or_default();
    // Commas come and go with the formatting.
    let counts = |token: &&str| *token != ",";
    let back: Vec<_> =
        before.iter().copied().rev().filter(counts).take(TOKENS_TO_A_LABEL).collect();
    let ahead: Vec<_> = after.iter().copied().filter(counts).take(TOKENS_TO_A_LABEL).collect();
    let first = |tokens: &[&str], count: usize| tokens[..tokens.len().min(count)].concat();
    let in_literal = after.first() == Some(&":");
    let of_member = |(depth, name): (usize, &&str)| {
        let lead =
            format!("{depth}{}{}", caption.as_deref().unwrap_or(""), first(&back, TOKENS_BEFORE));
        Surroundings {
            name: name.to_string(),
            around: lead.clone() + MEMBER + &first(&ahead, TOKENS_AFTER),
            lead: (!in_literal).then_some(lead),
            label: label(&back, &ahead).filter(|_| depth == 0).map(String::from),
            caption: caption.clone().filter(|_| depth == 0),
            is_secure: is_secure && depth == 0,
        }
    };
    path.iter().rev().enumerate().map(of_member).collect()
}

/// The literal that a member is given; else the literal or the function before it.
fn label<'a>(back: &[&'a str], ahead: &[&'a str]) -> Option<&'a str> {
    let is_near = |token: &&&str| ![MEMBER, ";", "{", "}", ")"].contains(token);
    let is_literal =
        |token: &&&str| token.starts_with(|first: char| first == '"' || first.is_ascii_digit());
    if matches!(ahead.first(), Some(&(":" | "="))) {
        return ahead.iter().take_while(is_near).find(is_literal).copied();
    }
    let near = back.iter().take_while(is_near);
    let function = near.clone().skip_while(|token| **token != "(").nth(1);
    near.clone().find(is_literal).or(function).copied()
}

/// The text of a match arm, or else of the nearest call around the member that starts with one; and
/// whether that is a secure field.
fn control(before: &[&str], after: &[&str]) -> Option<(Option<String>, bool)> {
    if let ["=", ">", text, ..] = after {
        return Some((words(text), false));
    }
    let (mut depth, mut argument) = (0, 0);
    for (at, token) in before.iter().enumerate().rev().take(TOKENS_TO_A_CAPTION) {
        match *token {
            ")" | "}" => depth += 1,
            "(" | "{" if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            "," => argument += 1,
            "{" | ";" | "|" => break,
            "(" => {
                let (callee, first) = (before[..at].last().copied(), before.get(at + 1).copied());
                let text = first.filter(|text| text.starts_with('"') && argument > 0);
                let caption = match text {
                    Some(text) if callee == Some("!") => words(before_placeholder(text, argument)),
                    Some(text) => words(text).or_else(|| text_beside(&before[..at])),
                    None => None,
                };
                let is_secure = callee == Some("secure_field");
                if caption.is_some() || is_secure {
                    return Some((caption, is_secure));
                }
                // The caption of a container is not that of its second member.
                if argument > 0 && text.is_none() {
                    break;
                }
                argument = 0;
            }
            _ => {}
        }
    }
    None
}

/// For a control with an empty caption, the text just before it.
fn text_beside(before: &[&str]) -> Option<String> {
    let near = before.iter().rev().take(TOKENS_TO_A_LABEL);
    near.take_while(|token| **token != MEMBER).find_map(|token| words(token))
}

/// What a format string has between the placeholder of its nth argument and the one before.
fn before_placeholder(format: &str, nth: usize) -> &str {
    let is_positional = |(at, _): &(usize, &str)| format[at + 1..].starts_with(['}', ':']);
    let Some((end, _)) = format.match_indices('{').filter(is_positional).nth(nth - 1) else {
        return "";
    };
    &format[format[..end].rfind('}').unwrap_or(0)..end]
}

/// The words of a string literal, or of a piece of one, without case and punctuation.
fn words(text: &str) -> Option<String> {
    let words = text.strip_prefix(['"', '}'])?.split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    (!words.is_empty()).then(|| words.join(" ").to_lowercase())
}

fn flatten(code: TokenStream, tokens: &mut Vec<String>) {
    for token in code {
        let TokenTree::Group(group) = token else {
            tokens.push(token.to_string());
            continue;
        };
        let (open, close) =
            if group.delimiter() == Delimiter::Brace { ("{", "}") } else { ("(", ")") };
        tokens.push(open.into());
        flatten(group.stream(), tokens);
        tokens.push(close.into());
    }
}

/// Whether a token is the `x` of `a.x` or `A { x: 1 }`, the `X` of `A::X`, or the `0` of `a.0`.
fn is_member(tokens: &[String], index: usize) -> bool {
    let at = |offset| {
        index.checked_add_signed(offset).and_then(|at| tokens.get(at)).map_or("", String::as_str)
    };
    let goes_on = (at(1), at(2)) == (":", ":");
    if goes_on || !at(0).starts_with(|first: char| first.is_alphanumeric() || first == '_') {
        return false;
    }
    match (at(-2), at(-1)) {
        (":", ":") => at(0).starts_with(char::is_uppercase),
        (before, ".") => before != "." && at(1) != "(",
        (_, "{" | ",") => at(1) == ":",
        _ => false,
    }
}
