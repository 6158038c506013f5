//! Expands `#[view]` and `#[dynamic_property]`.
//!
//! A view's body becomes a nested function of one tuple. The library takes it as a function pointer,
//! so views with the same argument types share all their generic code.

use std::mem::take;

use devhost_literals::Token;
use proc_macro::{Delimiter, Ident, Punct, Spacing, Span};

use crate::body::{Walk, words};
use crate::signature::Function;
use crate::syntax::{name_and_type, typed_items};
use crate::tokens::{
    Error, call, group, ident, is_punct, is_word, library, parse, punct, string, word,
};
use crate::tree::{Tokens, Tree};
use crate::{branches, literals};

type Expander = fn(&[Tree], &Function) -> Result<Tokens, Error>;

pub fn expand(options: &[Tree], item: Tokens, expander: Expander) -> Tokens {
    match Function::split(&item).and_then(|function| expander(options, &function)) {
        Ok(expanded) => {
            let attribute = group(Delimiter::Bracket, vec![ident("track_caller")]);
            [vec![punct('#'), attribute], expanded].concat()
        }
        // The item stays, so that its callers raise no errors of their own.
        Err(error) => [error.into_tokens(), item].concat(),
    }
}

pub fn view(options: &[Tree], function: &Function) -> Result<Tokens, Error> {
    let equality = equality(options)?;
    let (mut block, record, parameters) = body(function)?;
    let mut arguments = vec![record, punct(','), ident("__body")];
    if parameters.count == 0 {
        block.extend(call("__view", arguments, Span::call_site()));
    } else {
        block.extend(call(
            "__arguments",
            vec![tuple(parameters.values)],
            function.parameters.span(),
        ));
        let method = if equality.is_empty() { "view" } else { "view_if" };
        arguments.push(punct(','));
        arguments.extend_from_slice(equality);
        block.extend([punct('.'), ident(method), tuple(arguments)]);
    }
    let mut outer = signature(function, function.head, parameters.outer);
    outer.push(function.body.refilled(block));
    Ok(outer)
}

pub fn replacement(_: &[Tree], function: &Function) -> Result<Tokens, Error> {
    let (mut block, record, parameters) = body(function)?;
    let pointer = if parameters.count == 0 { "fn() -> _" } else { "fn(_) -> _" };
    block.push(tuple([vec![record], parse(&format!(", &(__body as {pointer})"))].concat()));
    let head = parse("fn __replacement() -> (&'static str, &'static dyn ::core::any::Any)");
    Ok([head, vec![function.body.refilled(block)]].concat())
}

/// A view's `fn __body`, with its record and its parameters.
fn body(function: &Function) -> Result<(Tokens, Tree, Parameters), Error> {
    if function.output.is_empty() {
        let message = "a view needs a return type: add `-> impl View`";
        return Err(Error(function.name_token.span(), message));
    }
    let mut parameters = Parameters::default();
    let mut walk = Walk::default();
    for parameter in typed_items(function.parameters.inside()) {
        parameters.add(parameter)?;
        // The library knows when arguments change, but not what the body then does to them.
        let mut names = Vec::new();
        words(parameter, &mut names);
        if names.iter().any(|name| name == "mut") {
            walk.variables.append(&mut names);
        }
    }
    let statements = walk.body(function.body.inside())?;
    let statements = branches::body(literals::wrap(statements, &function.file));
    let statements = [take(&mut parameters.borrows), statements].concat();
    let (patterns, types) = (take(&mut parameters.patterns), take(&mut parameters.types));
    let inner = match parameters.count {
        0 => Vec::new(),
        _ => vec![tuple(patterns), punct(':'), tuple(types)],
    };
    // The function's span then encloses its body, and rustc hashes and saves spans as offsets in it.
    let keyword = Tree::of(Ident::new("fn", function.keyword));
    let mut body = signature(function, &[keyword, ident("__body")], inner);
    body.push(function.body.refilled(statements));
    Ok((body, string(&(function.heading() + &walk.record)), parameters))
}

fn signature(function: &Function, head: &[Tree], parameters: Tokens) -> Tokens {
    let mut tokens = [head, function.generics].concat();
    tokens.push(tuple(parameters));
    tokens.extend([Tree::of(Punct::new('-', Spacing::Joint)), punct('>'), library("AnyView")]);
    tokens.extend_from_slice(function.where_clause);
    tokens
}

fn tuple(tokens: Tokens) -> Tree {
    group(Delimiter::Parenthesis, tokens)
}

pub fn helper(options: &[Tree], function: &Function) -> Result<Tokens, Error> {
    if let Some(option) = options.first() {
        return Err(Error(option.span(), "this attribute takes no options"));
    }
    let mut walk = Walk::default();
    words(function.parameters.inside(), &mut walk.variables);
    let statements = walk.body(function.body.inside())?;
    let record = string(&(function.heading() + &walk.record));

    // The closure keeps `#[track_caller]` from moving the body's own panics to the caller.
    let mut arguments = vec![record];
    arguments.extend(parse(", move ||"));
    arguments.push(function.body.refilled(statements));
    let block = call("__helper", arguments, Span::call_site());
    Ok([
        function.head,
        function.generics,
        std::slice::from_ref(function.parameters),
        function.output,
        function.where_clause,
        &[function.body.refilled(block)],
    ]
    .concat())
}

fn equality(options: &[Tree]) -> Result<&[Tree], Error> {
    match options {
        [] => Ok(options),
        [name, equals, rest @ ..] if is_word(Some(name), "eq") && is_punct(Some(equals), '=') => {
            Ok(rest)
        }
        [other, ..] => Err(Error(
            other.span(),
            "the only option is `eq = |old, new| ..`, which compares two tuples of arguments",
        )),
    }
}

/// A view's parameters, as the comma-separated lists that its expansion needs.
#[derive(Default)]
struct Parameters {
    count: usize,
    /// What the caller sees.
    outer: Tokens,
    /// What is stored between runs.
    values: Tokens,
    patterns: Tokens,
    types: Tokens,
    /// Statements that lend the body what the caller lent.
    borrows: Tokens,
}

impl Parameters {
    fn add(&mut self, parameter: &[Tree]) -> Result<(), Error> {
        let span = parameter.first().map_or(Span::call_site(), Tree::span);
        let (pattern, written) = name_and_type(parameter)
            .filter(|(pattern, _)| !is_word(pattern.last(), "self"))
            .ok_or(Error(span, "a view is a free function of typed parameters"))?;
        let name = match pattern {
            [name] if word(Some(name)).is_some_and(|name| !name.starts_with('_')) => name.clone(),
            _ => Tree::of(Ident::new(&format!("argument{}", self.count), Span::mixed_site())),
        };
        self.count += 1;

        let mut kind = written.to_vec();
        if is_word(kind.first(), "impl") {
            kind.extend(missing_bounds(written));
        }
        self.outer.extend([name.clone(), punct(':')]);
        self.outer.extend_from_slice(&kind);

        if is_punct(kind.first(), '&') && !is_punct(kind.get(1), '\'') {
            if is_word(kind.get(1), "mut") {
                let message = "a view cannot borrow mutably; take a `Binding` instead";
                return Err(Error(span, message));
            }
            let owner = [&[punct('<')], &kind[1..], &parse("as ToOwned>::")].concat();
            let argument = group(Delimiter::Parenthesis, vec![name.clone()]);
            self.values.extend_from_slice(&owner);
            self.values.extend([ident("to_owned"), argument]);
            self.types.extend(owner);
            self.types.push(ident("Owned"));
            self.patterns.push(name.clone());
            let borrow = parse("= ::core::borrow::Borrow::borrow");
            let argument = group(Delimiter::Parenthesis, vec![punct('&'), name]);
            let parts: [&[_]; 4] = [&[ident("let")], parameter, &borrow, &[argument, punct(';')]];
            self.borrows.extend(parts.concat());
        } else {
            self.values.push(name);
            self.types.extend(kind);
            self.patterns.extend_from_slice(pattern);
        }
        for list in [&mut self.outer, &mut self.values, &mut self.patterns, &mut self.types] {
            list.push(punct(','));
        }
        Ok(())
    }
}

/// Arguments are kept and cloned for each run, so an `impl Trait` must allow both.
fn missing_bounds(written: &[Tree]) -> Tokens {
    let has = |bound| written.iter().any(|token| is_word(Some(token), bound));
    let clone = if has("Clone") || has("View") { "" } else { "+ Clone" };
    let lifetime = if has("static") { "" } else { "+ 'static" };
    parse(&format!("{clone} {lifetime}"))
}
