//! Decides whether one literal may stand for another, and gives its value.

use devhost_protocol::Literal;
use litrs::{FloatLit, IntegerLit, StringLit};

use super::text::Flat;
use crate::{Form, Shape, constants};

/// The value of `now`, if code with it in place of `compiled` would compile to the same types.
pub(super) fn change(form: Form, compiled: &[&Flat], now: &[&Flat]) -> Option<Literal> {
    if let (Form::Constant(owner), [Flat { shape: Shape::Word(name), .. }]) = (form, now) {
        return constants::type_of(owner, name).map(|_| Literal::Constant(name.clone()));
    }
    match (form, read(compiled)?, read(now)?) {
        (Form::Format, Literal::Text(compiled), Literal::Text(now)) => format(&compiled, &now),
        (Form::UpTo(most), Literal::Integer(_), Literal::Integer(number)) => {
            (now.len() == 1 && number <= most).then_some(Literal::Integer(number))
        }
        (Form::Text, Literal::Text(_), value @ Literal::Text(_))
        | (Form::Number, Literal::Integer(_), value @ Literal::Integer(_))
        | (Form::Number, Literal::Float(_), value @ Literal::Float(_))
        | (Form::Flag, Literal::Flag(_), value @ Literal::Flag(_)) => Some(value),
        _ => None,
    }
}

/// The value of a literal with no suffix, after its sign if it has one.
fn read(tokens: &[&Flat]) -> Option<Literal> {
    let is_negative = tokens.len() == 2;
    let text = match &tokens.last()?.shape {
        Shape::Word(word) if !is_negative => return word.parse().ok().map(Literal::Flag),
        Shape::Literal(text) => text.as_str(),
        _ => return None,
    };
    if let Ok(string) = StringLit::parse(text) {
        let is_plain = string.suffix().is_empty() && !is_negative;
        return is_plain.then(|| Literal::Text(string.value().into()));
    }
    if let Ok(integer) = IntegerLit::parse(text) {
        let value: i32 = integer.value().filter(|_| integer.suffix().is_empty())?;
        return Some(Literal::Integer(if is_negative { -value } else { value }));
    }
    let float = FloatLit::parse(text).ok().filter(|float| float.suffix().is_empty())?;
    let sign = if is_negative { "-" } else { "" };
    let digits = format!("{sign}{}", float.number_part().replace('_', ""));
    digits.parse::<f64>().ok()?.is_finite().then_some(Literal::Float(digits))
}

fn format(compiled: &str, now: &str) -> Option<Literal> {
    let (compiled, placeholders) = split(compiled)?;
    let (now, _) = split(now).filter(|(_, found)| *found == placeholders)?;
    // The library finds the words in the formatted text, so it cannot find where there were none.
    let mut between = 1..compiled.len() - 1;
    let fills_a_gap = between.any(|index| compiled[index].is_empty() && !now[index].is_empty());
    (!fills_a_gap).then_some(Literal::Format { compiled, now })
}

/// A format string's fixed words, and the placeholders between them.
fn split(mut rest: &str) -> Option<(Vec<String>, Vec<&str>)> {
    let (mut pieces, mut placeholders) = (Vec::new(), Vec::new());
    let mut piece = String::new();
    while let Some(brace) = rest.find(['{', '}']) {
        piece.push_str(&rest[..brace]);
        rest = &rest[brace..];
        if rest.starts_with("{{") || rest.starts_with("}}") {
            piece.push_str(&rest[..1]);
            rest = &rest[2..];
            continue;
        }
        let (placeholder, after) = rest.strip_prefix('{')?.split_once('}')?;
        // In `{:}<5}` the first closing brace is the fill.
        if placeholder.ends_with(':') {
            return None;
        }
        pieces.push(std::mem::take(&mut piece));
        placeholders.push(placeholder);
        rest = after;
    }
    pieces.push(piece + rest);
    Some((pieces, placeholders))
}
