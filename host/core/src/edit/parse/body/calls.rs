//! Reads the calls in a function: of functions, methods and macros, the library's and the app's.

use devhost_protocol::Mark;
use proc_macro2::{Span, TokenStream, TokenTree};
use syn::Expr;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};

use super::{Body, expressions};
use crate::edit::outline::{Call, Collection, Form, Place, hash, hash_arguments};
use crate::edit::parse::collections;
use crate::edit::parse::labels::{ARGUMENT, Draft, MODIFIER};
use crate::edit::parse::library::{self, Role};
use crate::edit::parse::tokens::{name_of, split_format, string_value};

/// An argument of more tokens is content, which changes often, and not what a call is known by.
const SHORT: usize = 12;

type Arguments = Punctuated<Expr, syn::Token![,]>;

fn names(path: &syn::Path) -> Vec<String> {
    path.segments.iter().map(|segment| name_of(&segment.ident)).collect()
}

fn is_function_name(name: &str) -> bool {
    !name.starts_with(char::is_uppercase) && name != "self"
}

impl Body<'_, '_> {
    /// What a function is, if it is the library's.
    pub(super) fn role(&self, function: &Expr) -> Option<Role> {
        let Expr::Path(path) = function else { return None };
        self.role_of(&names(&path.path))
    }

    fn role_of(&self, path: &[String]) -> Option<Role> {
        let (name, qualifier) = path.split_last()?;
        let is_hidden =
            self.file.own_names.contains(name) || self.variables.closure(name).is_some();
        let is_ours = if qualifier.is_empty() { !is_hidden } else { library::is_path(qualifier) };
        library::function(name).filter(|_| is_ours)
    }

    pub(super) fn call(&mut self, call: &syn::ExprCall) {
        let Expr::Path(function) = &*call.func else {
            self.visit_expr(&call.func);
            return self.arguments(&call.args);
        };
        let (path, at) = (names(&function.path), function.path.span());
        let place = self.file.lines.place(at);
        let arguments: Vec<&Expr> = call.args.iter().collect();
        match (self.role_of(&path), &arguments[..]) {
            (Some(_), _) if self.may_be_imported(&path) => {
                self.own_call(path, Form::Call, at, &call.args)
            }
            (Some(Role::Labelled), [label, ..]) if self.may_be_view(label) => {
                self.siblings(arguments, |body, index, argument| match index {
                    0 => body.visit_expr(argument),
                    _ => body.in_leaf(|body| body.visit_expr(argument)),
                })
            }
            (Some(Role::Leaf | Role::Labelled | Role::Table | Role::Declarer), _) => {
                self.in_leaf(|body| body.arguments(&call.args))
            }
            (Some(Role::Rows), [items, id, row]) => {
                let rows = self.rows(items, id);
                self.in_context(self.tokens.of(items), |body| {
                    body.in_leaf(|body| body.visit_expr(items))
                });
                self.in_leaf(|body| body.visit_expr(id));
                self.in_collection(place, rows, row);
            }
            (Some(role @ (Role::Tab | Role::Navigation)), _) => {
                let (collection, content) = match role {
                    Role::Navigation => (Collection::Single, 2),
                    _ if self.repeats => (
                        Collection::Rows { key: ".".into(), from: Vec::new(), items: Vec::new() },
                        1,
                    ),
                    _ => (Collection::Tab, 1),
                };
                self.siblings(arguments, |body, index, argument| match index == content {
                    true => body.in_collection(place, collection.clone(), argument),
                    false => body.visit_expr(argument),
                });
            }
            (Some(_), _) => self.arguments(&call.args),
            (None, _) => self.own_call(path, Form::Call, at, &call.args),
        }
    }

    /// Whether a glob import could bring in a function of the app's under this name of the library's.
    fn may_be_imported(&self, path: &[String]) -> bool {
        self.file.has_foreign_glob
            && matches!(path, [name] if library::later_function(name).is_some())
    }

    /// Whether a control's label may hold a view of the app's.
    fn may_be_view(&self, label: &Expr) -> bool {
        match label {
            Expr::Call(call) => self.role(&call.func) != Some(Role::Leaf),
            Expr::Macro(call) => {
                names(&call.mac.path).last().is_some_and(|it| library::is_stack(it))
            }
            Expr::MethodCall(call) => self.may_be_view(&call.receiver),
            Expr::Tuple(_) | Expr::If(_) | Expr::Match(_) => true,
            _ => false,
        }
    }

    fn rows(&self, items: &Expr, id: &Expr) -> Collection {
        let (key, from) = (collections::key(items, id), self.variables.origins(items));
        let written = collections::written_out(items).filter(|_| key == "#");
        let hashed = |item: &Expr| self.tokens.exact(self.tokens.of(item)) as u32;
        Collection::Rows { items: written.iter().flatten().map(hashed).collect(), key, from }
    }

    /// The collection that a method's last argument stands in, and where the library says that is.
    fn collection_of(&self, call: &syn::ExprMethodCall) -> Option<(Place, Collection)> {
        let mut start = &*call.receiver;
        while let Expr::MethodCall(earlier) = start {
            start = &earlier.receiver;
        }
        match (&*name_of(&call.method), call.args.len(), start) {
            ("sheet_item", 3, _) => {
                Some((self.file.lines.place(call.method.span()), Collection::Single))
            }
            ("column", 2, Expr::Call(table))
                if self.role(&table.func) == Some(Role::Table) && table.args.len() == 3 =>
            {
                let rows = self.rows(&table.args[0], &table.args[1]);
                Some((self.file.lines.place(table.func.span()), rows))
            }
            _ => None,
        }
    }

    fn arguments(&mut self, arguments: &Arguments) {
        self.siblings(arguments, |body, _, argument| body.visit_expr(argument));
    }

    fn in_collection(&mut self, place: Place, collection: Collection, content: &Expr) {
        let tell = |draft: &mut Draft| {
            if let Collection::Rows { from, .. } = &collection {
                from.iter().for_each(|origin| draft.clue(("from", origin), ARGUMENT / 2));
                draft.clue("row", MODIFIER);
            }
            draft.call.marks.push(Mark { line: place.0, column: place.1, ..Mark::default() });
            draft.call.collections.push((place, collection.clone()));
        };
        // A row is told apart by its id, so what its closure makes is made once.
        let outer = std::mem::replace(&mut self.repeats, false);
        match content {
            Expr::Closure(_) => {
                self.around(|body| body.scoped(|body| visit::visit_expr(body, content)), tell)
            }
            _ => self.around(|body| body.visit_expr(content), tell),
        }
        self.repeats = outer;
    }

    pub(super) fn method_call(&mut self, call: &syn::ExprMethodCall, whole: &Expr) {
        let (name, at) = (name_of(&call.method), call.method.span());
        // A modifier belongs with its own arguments, and a short chain is one use of its variable.
        let (all, own) =
            (self.tokens.of(whole), self.tokens.between(at, call.paren_token.span.close()));
        let is_short = own.start.saturating_sub(all.start) <= SHORT;
        let context = self.context.clone().filter(|_| library::is_conversion(&name));
        let context = context.unwrap_or(if is_short { all } else { own.clone() });
        self.in_context(context, |body| {
            let labels: Vec<String> =
                body.tokens.labels(own.start..own.end.min(own.start + SHORT)).collect();
            let place = body.file.lines.place(at);
            // A colour tells two rows apart. A number is more often tuned than moved.
            let constant = (own.len() <= SHORT && body.tokens.has_constant(own.clone()))
                .then(|| body.tokens.exact(own.clone()));
            body.around(
                |body| body.visit_expr(&call.receiver),
                |draft| {
                    draft.clue(&name, MODIFIER);
                    labels.iter().for_each(|label| draft.clue((&name, label), 2 * MODIFIER));
                    constant.iter().for_each(|constant| draft.clue(constant, 2 * MODIFIER));
                    if name == "id" && call.args.len() == 1 {
                        draft.call.collections.push((place, Collection::Single));
                    }
                },
            );
            if let Some((place, collection)) = body.collection_of(call) {
                body.siblings(&call.args, |body, index, argument| {
                    match index + 1 == call.args.len() {
                        true => body.in_collection(place, collection.clone(), argument),
                        false => body.visit_expr(argument),
                    }
                });
            } else if library::is_leaf_method(&name) {
                body.in_leaf(|body| body.arguments(&call.args));
            } else if library::is_common_method(&name) {
                body.arguments(&call.args);
            } else {
                let (receiver, known) = (body.tokens.of(&call.receiver), body.drafts.len());
                body.own_call(vec![name], Form::Method, at, &call.args);
                let last = (known..body.drafts.len()).last();
                if let Some(index) = last.filter(|it| body.drafts[*it].call.place == place)
                    && receiver.len() <= SHORT
                {
                    body.know_by(index, receiver);
                }
            }
        });
    }

    pub(super) fn macro_call(&mut self, call: &syn::Macro) {
        let (path, at) = (names(&call.path), call.path.span());
        let name = path.last().map_or("", String::as_str);
        let part = self.tokens.between(at, call.delimiter.span().close());
        if library::is_leaf_macro(name) {
            let part = self.context.clone().filter(|_| self.in_leaf).unwrap_or(part);
            return self
                .in_context(part, |body| body.in_leaf(|body| body.scan(call.tokens.clone())));
        }
        let Place(line, column) = self.file.lines.place(at);
        match expressions(call) {
            Some(members) if library::is_stack(name) => {
                let outer = self.context.take();
                self.siblings(&members, |body, index, member| {
                    body.member(member, Mark { line, column, member: index as u32, branch: None })
                });
                self.context = outer;
            }
            Some(items) if name == "vec" => self.arguments(&items),
            Some(arguments) => {
                self.in_context(part, |body| body.own_call(path, Form::Macro, at, &arguments))
            }
            None => self.in_context(part.clone(), |body| {
                body.scan(call.tokens.clone());
                if let Some(index) = body.mention(path, Form::Macro, at) {
                    body.know_by(index, part);
                }
            }),
        }
    }

    pub(super) fn path(&mut self, path: &syn::Path) {
        let (names, at) = (names(path), path.span());
        if let [name] = &names[..] {
            self.use_variable(name, at, 0);
        }
        if self.role_of(&names).is_none() || self.may_be_imported(&names) {
            self.mention(names, Form::Value, at);
        }
    }

    fn own_call(&mut self, path: Vec<String>, form: Form, at: Span, arguments: &Arguments) {
        let mut uses = Vec::new();
        self.siblings(arguments, |body, _, argument| {
            let start = body.variables.used.len();
            body.visit_expr(argument);
            uses.push(body.variables.used[start..].to_vec());
        });
        let Some(index) = self.mention(path, form, at) else { return };
        let parts: Vec<_> = arguments.iter().map(|argument| self.tokens.of(argument)).collect();
        if let Some((first, last)) = parts.first().zip(parts.last()) {
            self.drafts[index].call.reported[0] = self.tokens.as_arguments(first.start..last.end);
        }
        for (position, (part, uses)) in parts.into_iter().zip(uses).enumerate() {
            if part.len() <= SHORT {
                self.variables.pass(&uses, index, position);
                self.know_by(index, part);
            } else if let Some(label) = self.tokens.labels(part).next() {
                self.drafts[index].clue(label, ARGUMENT / 4);
            }
        }
    }

    /// Makes some tokens one of the arguments that a call is known by.
    fn know_by(&mut self, index: usize, part: std::ops::Range<usize>) {
        let labels: Vec<String> = self.tokens.labels(part.clone()).collect();
        // `"A"` and `"A".into()` say the same.
        let argument = match &labels[..] {
            [label] => hash(label),
            _ => self.tokens.exact(part.clone()),
        };
        let draft = &mut self.drafts[index];
        draft.call.arguments.push(argument);
        draft.call.clues.push((argument, ARGUMENT));
        draft.clue((self.tokens.exact(part), draft.call.arguments.len()), 2 * MODIFIER);
        draft.call.has_own_title |= !labels.is_empty();
        draft.call.title.extend(labels);
    }

    /// Notes a mention of what may be one of the app's functions, and gives its index.
    fn mention(&mut self, mut qualifier: Vec<String>, form: Form, at: Span) -> Option<usize> {
        let name = qualifier.pop()?;
        let is_local = qualifier.is_empty() && matches!(form, Form::Call | Form::Value);
        let closure = self.variables.closure(&name).filter(|_| is_local);
        let is_variable = is_local && closure.is_none() && self.variables.has(&name);
        if self.in_leaf || is_variable || !is_function_name(&name) || library::is_path(&qualifier) {
            return None;
        }
        let place = self.file.lines.place(at);
        let reported = [hash_arguments(""), hash_arguments(&name)];
        let call = Call {
            name,
            qualifier,
            closure,
            form,
            place,
            shown_at: place,
            reported,
            ..Call::default()
        };
        let mut draft = Draft::new(call);
        if let Some(module) = draft.call.qualifier.last().cloned() {
            draft.clue(("in", module), ARGUMENT);
        }
        self.drafts.push(draft);
        self.shown.push(self.drafts.len() - 1);
        Some(self.drafts.len() - 1)
    }

    /// Finds the variables and calls in tokens that are no expressions, as in a `macro_rules!`.
    pub(super) fn scan(&mut self, stream: TokenStream) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let is = |index: usize, wanted: char| matches!(tokens.get(index), Some(TokenTree::Punct(punct)) if punct.as_char() == wanted);
        for (index, token) in tokens.iter().enumerate() {
            let before = index.wrapping_sub(1);
            match token {
                TokenTree::Group(group) => self.scan(group.stream()),
                TokenTree::Literal(literal) => {
                    let text = string_value(literal).unwrap_or_default();
                    for (nth, name) in split_format(&text).1.into_iter().enumerate() {
                        self.use_variable(name, literal.span(), nth);
                    }
                }
                TokenTree::Ident(word) if !is(before, '.') && !is(before, '$') => {
                    let name = name_of(word);
                    self.use_variable(&name, word.span(), 0);
                    let (form, arguments) = match tokens.get(index + 1) {
                        Some(TokenTree::Group(group)) => (Form::Call, Some(group)),
                        _ if is(index + 1, '!') => (Form::Macro, None),
                        _ => (Form::Value, None),
                    };
                    let is_library = library::is_stack(&name) || library::is_leaf_macro(&name);
                    let path = vec![name];
                    if !is_library
                        && !is(index + 1, ':')
                        && self.role_of(&path).is_none()
                        && let Some(call) = self.mention(path, form, word.span())
                        && let Some(group) = arguments
                    {
                        self.know_by(
                            call,
                            self.tokens.between(group.span_open(), group.span_close()),
                        );
                    }
                }
                _ => {}
            }
        }
    }
}
