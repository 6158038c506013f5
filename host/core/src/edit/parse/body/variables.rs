//! Follows a function's variables: which `let` each name means, and where it is used.

use std::collections::{HashMap, HashSet};

use proc_macro2::Span;
use quote::ToTokens;
use syn::visit::Visit;
use syn::{Expr, Pat};

use super::Body;
use crate::edit::outline::{Declaration, Kind, Variable, hash, hash_arguments};
use crate::edit::parse::collections;
use crate::edit::parse::labels::Draft;
use crate::edit::parse::library::Role;
use crate::edit::parse::tokens::{Part, Tokens, first_span, name_of};

/// How many tokens on each side of a use tell it from others.
const CONTEXT: usize = 24;
const MAX_LABELS: usize = 8;

#[derive(Default)]
pub struct Variables {
    all: Vec<Binding>,
    /// For each name, the bindings in scope, the innermost last.
    visible: HashMap<String, Vec<usize>>,
    /// The same bindings, in the order in which they were made.
    stack: Vec<usize>,
    parameters: Vec<usize>,
    declarations: Vec<(usize, Declaration, Part)>,
    /// Each use so far of a parameter or a declaration.
    pub used: Vec<usize>,
    /// Each use so far of those, or of a call's result.
    pub uses: Vec<Use>,
}

pub struct Use {
    binding: usize,
    /// The control or call that it stands in, and its own token.
    around: Part,
    token: usize,
    heading: Option<String>,
}

#[derive(Default)]
struct Binding {
    name: String,
    meaning: Meaning,
    /// The call whose result it is.
    result_of: Option<usize>,
    passed: Vec<(usize, usize)>,
}

#[derive(Default)]
enum Meaning {
    #[default]
    Unknown,
    Parameter,
    Declaration,
    /// A function of the file, by its index.
    Closure(usize),
    Value {
        /// The calls whose views it holds, until it is first used.
        calls: Vec<usize>,
        /// What it is made from.
        origins: Vec<String>,
        /// The parameters and declarations among those.
        reads: Vec<usize>,
    },
}

impl Variables {
    fn bind(&mut self, name: String, meaning: Meaning) -> usize {
        let index = self.all.len();
        self.visible.entry(name.clone()).or_default().push(index);
        self.stack.push(index);
        self.all.push(Binding { name, meaning, ..Binding::default() });
        index
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.visible.get(name)?.last().copied()
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    pub fn closure(&self, name: &str) -> Option<usize> {
        match self.all[self.find(name)?].meaning {
            Meaning::Closure(index) => Some(index),
            _ => None,
        }
    }

    /// Notes that these variables went into an argument of a call.
    pub fn pass(&mut self, used: &[usize], call: usize, argument: usize) {
        for binding in used {
            self.all[*binding].passed.push((call, argument));
        }
    }

    /// Gives a heading to the uses from `first` on that have no nearer one.
    pub fn put_under(&mut self, first: usize, heading: Option<&str>) {
        for usage in self.uses[first..].iter_mut().filter(|usage| usage.heading.is_none()) {
            usage.heading = heading.map(String::from);
        }
    }

    /// What an expression's items come from. It is nothing if a caller decides that.
    pub fn origins(&self, items: &Expr) -> Vec<String> {
        let mut found = Vec::new();
        for (name, may_be_variable) in collections::origins(items) {
            match self.find(&name).filter(|_| may_be_variable).map(|index| &self.all[index].meaning)
            {
                None | Some(Meaning::Declaration) => found.push(name),
                Some(Meaning::Value { origins, .. }) if !origins.is_empty() => {
                    found.extend_from_slice(origins)
                }
                Some(Meaning::Value { reads, .. }) if reads.is_empty() => found.push(name),
                Some(_) => return Vec::new(),
            }
        }
        found.sort();
        found.dedup();
        found
    }

    pub fn finish(
        self,
        tokens: &Tokens,
        drafts: &mut [Draft],
    ) -> (Vec<Variable>, Vec<Declaration>) {
        let names: HashSet<String> = self.all.iter().map(|binding| binding.name.clone()).collect();
        let mut uses: Vec<Vec<&Use>> = vec![Vec::new(); self.all.len()];
        self.uses.iter().for_each(|usage| uses[usage.binding].push(usage));
        let variable = |index: usize| {
            let Binding { name, passed, .. } = &self.all[index];
            let mut variable =
                Variable { name: name.clone(), passed: passed.clone(), ..Variable::default() };
            for Use { around, token: at, heading, .. } in &uses[index] {
                let near =
                    around.start.max(at.saturating_sub(CONTEXT))..around.end.min(at + CONTEXT);
                let near = near.start..near.end.max(near.start);
                // Two variables in one control differ in where they stand.
                let offset = at.wrapping_sub(near.start);
                let usage = hash((tokens.shape(near.clone(), &names, true), offset));
                variable.uses.push(usage);
                variable.shapes.push(hash((tokens.shape(near.clone(), &names, false), offset)));
                if tokens.texts(near.clone()).next() == Some("secure_field") {
                    variable.secure_labels.extend(tokens.labels(near.clone()));
                }
                let known = variable.labels.len();
                variable.labels.extend(tokens.labels(near));
                if variable.labels.len() > known {
                    variable.labelled.push(usage);
                } else if let Some(heading) = heading {
                    variable.labelled.push(hash((usage, heading)));
                    variable.headings.push(heading.clone());
                }
            }
            for list in [&mut variable.uses, &mut variable.shapes, &mut variable.labelled] {
                list.sort_unstable();
                list.dedup();
            }
            variable.labels.truncate(MAX_LABELS);
            variable.headings.dedup();
            variable.headings.truncate(MAX_LABELS);
            variable.passed.dedup();
            variable
        };
        for (index, binding) in self.all.iter().enumerate() {
            if let Some(call) = binding.result_of.map(|call| &mut drafts[call].call)
                && call.used_under.is_empty()
            {
                call.used_under = variable(index).texts().to_vec();
            }
        }
        let declaration =
            |(index, declaration, initialiser): &(usize, Declaration, Part)| Declaration {
                variable: variable(*index),
                initialiser: tokens.shape(initialiser.clone(), &names, true),
                ..declaration.clone()
            };
        let parameters = self.parameters.iter().copied().map(variable).collect();
        (parameters, self.declarations.iter().map(declaration).collect())
    }
}

/// The first name in a pattern, which is what the macros call its declaration.
fn first_name(pattern: &Pat) -> Option<String> {
    match pattern {
        Pat::Ident(name) => Some(name_of(&name.ident)),
        Pat::Wild(_) => Some("_".into()),
        Pat::Type(typed) => first_name(&typed.pat),
        Pat::Tuple(tuple) => tuple.elems.iter().find_map(first_name),
        _ => None,
    }
}

/// The call that an expression begins with, as `state(0)` in `state(0).binding()`.
fn leading_call(expression: &Expr) -> Option<&syn::ExprCall> {
    match expression {
        Expr::Call(call) => Some(call),
        Expr::MethodCall(call) => leading_call(&call.receiver),
        Expr::Field(field) => leading_call(&field.base),
        _ => None,
    }
}

impl Body<'_, '_> {
    pub(super) fn scoped(&mut self, read: impl FnOnce(&mut Self)) {
        let depth = self.variables.stack.len();
        read(self);
        let Variables { all, visible, stack, .. } = &mut self.variables;
        for binding in stack.drain(depth..) {
            visible.get_mut(&all[binding].name).map(Vec::pop);
        }
    }

    pub(super) fn bind_plain(&mut self, name: &syn::Ident) {
        let name = name_of(name);
        if !name.starts_with(char::is_uppercase) {
            self.variables.bind(name, Meaning::Unknown);
        }
    }

    pub(super) fn parameter(&mut self, pattern: &Pat) {
        self.visit_pat(pattern);
        let binding =
            self.variables.bind(first_name(pattern).unwrap_or_default(), Meaning::Parameter);
        self.variables.parameters.push(binding);
    }

    /// Notes a use of a variable, if there is one of this name. `nth` tells those in one string apart.
    pub(super) fn use_variable(&mut self, name: &str, at: Span, nth: usize) {
        let Some(index) = self.variables.find(name) else { return };
        let token = self.tokens.index(at.start());
        let around = self.context.clone().unwrap_or(token..token);
        let Variables { all, used, uses, .. } = &mut self.variables;
        let binding = &mut all[index];
        let is_state = matches!(binding.meaning, Meaning::Parameter | Meaning::Declaration);
        if is_state || binding.result_of.is_some() {
            uses.push(Use { binding: index, around, token: token + nth, heading: None });
        }
        match &mut binding.meaning {
            Meaning::Parameter | Meaning::Declaration => used.push(index),
            Meaning::Value { calls, reads, .. } => {
                used.extend_from_slice(reads);
                for call in std::mem::take(calls).into_iter().filter(|_| !self.in_leaf) {
                    self.drafts[call].call.shown_at = self.file.lines.place(at);
                    self.shown.push(call);
                }
            }
            Meaning::Unknown | Meaning::Closure(_) => {}
        }
    }

    pub(super) fn local(&mut self, local: &syn::Local) {
        let (Some(init), Some(name)) = (&local.init, first_name(&local.pat)) else {
            if let Some(init) = &local.init {
                let calls = self.calls_in(|body| body.visit_local_init(init));
                self.set_context(&calls, &init.expr);
            }
            return self.visit_pat(&local.pat);
        };
        let declarer =
            leading_call(&init.expr).filter(|call| self.role(&call.func) == Some(Role::Declarer));
        let meaning = match (&*init.expr, declarer.filter(|_| self.kind.mounts())) {
            (_, Some(call)) => {
                self.visit_expr(&init.expr);
                let place = self.file.lines.place(local.let_token.span);
                let declaration =
                    Declaration { place, branch: self.branch, ..Declaration::default() };
                let initialiser = self
                    .tokens
                    .between(call.paren_token.span.open(), call.paren_token.span.close());
                let binding = self.variables.bind(name, Meaning::Declaration);
                return self.variables.declarations.push((binding, declaration, initialiser));
            }
            (Expr::Closure(closure), _) if !self.in_leaf => {
                Meaning::Closure(self.named_closure(&name, closure))
            }
            (value, _) => self.named_value(&name, value),
        };
        init.diverge.iter().for_each(|(_, otherwise)| self.visit_expr(otherwise));
        self.visit_pat(&local.pat);
        let result_of = match &meaning {
            Meaning::Value { calls, .. } => {
                self.file.outline.names.push(hash(&name));
                calls.iter().copied().find(|call| self.drafts[*call].call.is_named(&name))
            }
            _ => None,
        };
        let binding = self.variables.bind(name, meaning);
        self.variables.all[binding].result_of = result_of;
    }

    fn named_value(&mut self, name: &str, value: &Expr) -> Meaning {
        let (start, first_use) = (self.shown.len(), self.variables.used.len());
        self.in_context(self.tokens.of(value), |body| body.visit_expr(value));
        let calls = self.shown.split_off(start);
        self.set_context(&calls, value);
        for call in &calls {
            self.drafts[*call].name(name);
        }
        let place = leading_call(value).map(|call| self.file.lines.place(first_span(&call.func)));
        if let Some(call) = calls.iter().find(|call| Some(self.drafts[**call].call.place) == place)
        {
            let call = &mut self.drafts[*call].call;
            call.arguments.push(hash(("let", name)));
            call.reported[1] = hash_arguments(name);
        }
        let mut reads = self.variables.used[first_use..].to_vec();
        reads.sort_unstable();
        reads.dedup();
        Meaning::Value { calls, origins: self.variables.origins(value), reads }
    }

    /// Makes a closure a function of its own, so that each call of it can be followed.
    fn named_closure(&mut self, name: &str, closure: &syn::ExprClosure) -> usize {
        let index = self.file.add(name.into(), Kind::Closure, closure.inputs_begin.span);
        let read = |body: &mut Body<'_, '_>| {
            body.scoped(|body| {
                closure.inputs.iter().for_each(|input| body.visit_pat(input));
                body.visit_expr(&closure.body);
            })
        };
        let mut inner = Body::new(self.file, index, closure.to_token_stream());
        let captured =
            inner.tokens.texts(inner.tokens.all()).filter(|name| self.variables.has(name));
        for name in captured.map(String::from).collect::<Vec<_>>() {
            let meaning = self.variables.closure(&name).map_or(Meaning::Unknown, Meaning::Closure);
            inner.variables.bind(name, meaning);
        }
        read(&mut inner);
        let calls = inner.shown.clone();
        inner.set_context(&calls, &closure.body);
        inner.finish(index);
        // What it does with the variables around it is a use of them.
        self.in_leaf(read);
        index
    }
}
