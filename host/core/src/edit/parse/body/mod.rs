//! Reads one function: its declarations with their uses, and its calls with their surroundings.
//!
//! Each expression leaves the calls whose views it holds on `shown`. The expression around it then
//! adds to those what it knows: a label, a branch, a collection.

mod calls;
mod variables;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Block, Expr, Signature, Stmt};

use devhost_protocol::Mark;

use super::File;
use super::labels::{self, BRANCH, Draft, Sibling};
use super::library;
use super::tokens::{Part, Tokens};
use crate::edit::outline::{Hash, Kind, hash};
use variables::Variables;

/// How many of a sibling's texts count as its label.
const LABELS: usize = 2;
/// How many tokens a sibling may have to count as a label.
const NEIGHBOUR: usize = 32;

struct Body<'a, 'f> {
    file: &'a mut File<'f>,
    kind: Kind,
    tokens: Tokens,
    variables: Variables,
    drafts: Vec<Draft>,
    shown: Vec<usize>,
    /// The control or call in which a variable would now be used.
    context: Option<Part>,
    /// Whether nothing here can be a view, as in a handler.
    in_leaf: bool,
    /// Whether the code may run many times in one run of the function.
    repeats: bool,
    branch: Hash,
}

pub fn function(file: &mut File<'_>, index: usize, signature: &Signature, block: &Block) {
    let mut stream = signature.inputs.to_token_stream();
    block.to_tokens(&mut stream);
    let mut body = Body::new(file, index, stream);
    for input in &signature.inputs {
        if let syn::FnArg::Typed(typed) = input {
            body.parameter(&typed.pat);
        }
    }
    body.block(block, &mut |body, tail| body.member(tail, Mark::default()));
    body.finish(index);
}

/// Reads a `macro_rules!` or an `app!`.
pub fn of_macro(file: &mut File<'_>, index: usize, call: &syn::Macro) {
    let mut body = Body::new(file, index, call.tokens.clone());
    match expressions(call).filter(|_| body.kind == Kind::App) {
        Some(roots) => roots.iter().for_each(|root| body.visit_expr(root)),
        None => body.scan(call.tokens.clone()),
    }
    body.finish(index);
}

fn expressions(call: &syn::Macro) -> Option<Punctuated<Expr, syn::Token![,]>> {
    call.parse_body_with(Punctuated::parse_terminated).ok()
}

fn diverges(expression: &Expr) -> bool {
    match expression {
        Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) => true,
        Expr::Macro(call) => ["panic", "todo", "unreachable", "unimplemented"]
            .iter()
            .any(|name| call.mac.path.is_ident(name)),
        _ => false,
    }
}

/// Reads an expression that is a block's or a branch's result.
type Tail<'t, 'a, 'f> = &'t mut dyn FnMut(&mut Body<'a, 'f>, &Expr);

impl<'a, 'f> Body<'a, 'f> {
    fn new(file: &'a mut File<'f>, index: usize, stream: TokenStream) -> Self {
        let mut tokens = Tokens::default();
        tokens.add(stream);
        tokens.read_names(&file.constants);
        Self {
            kind: file.outline.functions[index].kind,
            file,
            tokens,
            variables: Variables::default(),
            drafts: Vec::new(),
            shown: Vec::new(),
            context: None,
            in_leaf: false,
            repeats: false,
            branch: 0,
        }
    }

    fn finish(mut self, index: usize) {
        let function = &mut self.file.outline.functions[index];
        let all = self.tokens.all();
        // A constant's text is part of each body that shows it.
        function.body =
            hash((self.tokens.exact(all.clone()), Vec::from_iter(self.tokens.labels(all))));
        (function.parameters, function.declarations) =
            self.variables.finish(&self.tokens, &mut self.drafts);
        function.calls = self.drafts.into_iter().map(Draft::finish).collect();
    }

    /// Gives the calls whose views came of what `read` read.
    fn calls_in(&mut self, read: impl FnOnce(&mut Self)) -> Vec<usize> {
        let start = self.shown.len();
        read(self);
        self.shown[start..].to_vec()
    }

    /// Reads something, and then tells each call in it of its surroundings.
    fn around(&mut self, read: impl FnOnce(&mut Self), mut tell: impl FnMut(&mut Draft)) {
        for call in self.calls_in(read) {
            tell(&mut self.drafts[call]);
        }
    }

    fn in_leaf(&mut self, read: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.in_leaf, true);
        read(self);
        self.in_leaf = outer;
    }

    fn in_context(&mut self, part: Part, read: impl FnOnce(&mut Self)) {
        let outer = self.context.clone();
        if !self.in_leaf || outer.is_none() {
            self.context = Some(part);
        }
        read(self);
        self.context = outer;
    }

    fn repeating(&mut self, repeats: bool, read: impl FnOnce(&mut Self)) {
        let outer = self.repeats;
        self.repeats |= repeats;
        self.scoped(read);
        self.repeats = outer;
    }

    /// Reads expressions that stand side by side, so that one may be another's label.
    fn siblings<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expr>,
        mut read: impl FnMut(&mut Self, usize, &Expr),
    ) {
        let (mut siblings, mut heading) = (Vec::new(), None);
        for (index, expression) in expressions.into_iter().enumerate() {
            let first_use = self.variables.uses.len();
            let calls = self.calls_in(|body| read(body, index, expression));
            let part = self.tokens.of(expression);
            if self.variables.uses.len() > first_use {
                self.variables.put_under(first_use, heading.as_deref());
            } else if let Some(label) = self.tokens.labels(part.clone()).next() {
                heading = Some(label).filter(|_| calls.is_empty() && !self.in_leaf);
            }
            siblings.push((calls, part));
        }
        if siblings.iter().any(|(calls, _)| !calls.is_empty()) {
            let sibling = |(calls, part): (Vec<usize>, Part)| {
                let is_filler =
                    self.tokens.texts(part.clone()).next().is_some_and(library::is_filler);
                Sibling {
                    calls,
                    labels: self.tokens.labels(part.clone()).take(LABELS).collect(),
                    code: (part.len() <= NEIGHBOUR && !is_filler).then(|| self.tokens.exact(part)),
                }
            };
            labels::share(&siblings.into_iter().map(sibling).collect::<Vec<_>>(), &mut self.drafts);
        }
    }

    /// Reads a member of a stack, or a body's result. Its branches are numbered as the macros do.
    fn member(&mut self, expression: &Expr, mark: Mark) {
        let calls = self.calls_in(|body| body.branches(expression, mark, &mut None));
        self.set_context(&calls, expression);
        if mark != Mark::default() {
            calls.into_iter().for_each(|call| self.drafts[call].call.marks.push(mark));
        }
    }

    fn set_context(&mut self, calls: &[usize], expression: &Expr) {
        let mut context = None;
        for call in calls {
            let call = &mut self.drafts[*call].call;
            if call.context == 0 {
                call.context =
                    *context.get_or_insert_with(|| self.tokens.exact(self.tokens.of(expression)));
            }
        }
    }

    fn branches(&mut self, expression: &Expr, mark: Mark, count: &mut Option<u32>) {
        match expression {
            Expr::Block(block) => {
                self.block(&block.block, &mut |body, tail| body.branches(tail, mark, count))
            }
            Expr::If(_) | Expr::Match(_) => {
                count.get_or_insert(0);
                self.conditional(expression, &mut |body, tail| body.branches(tail, mark, count));
            }
            leaf => match count.as_mut().filter(|_| !diverges(leaf)) {
                Some(count) => {
                    let mark = Mark { branch: Some(*count), ..mark };
                    *count += 1;
                    self.around(|body| body.visit_expr(leaf), |draft| draft.call.marks.push(mark));
                }
                None => self.visit_expr(leaf),
            },
        }
    }

    fn conditional(&mut self, expression: &Expr, tail: Tail<'_, 'a, 'f>) {
        let tested = |body: &mut Self, test: &Expr| {
            body.in_context(body.tokens.of(test), |body| body.in_leaf(|body| body.visit_expr(test)))
        };
        match expression {
            Expr::If(branch) => self.scoped(|body| {
                let (test, holds) = match &*branch.cond {
                    Expr::Unary(syn::ExprUnary { op: syn::UnOp::Not(_), expr, .. }) => {
                        (&**expr, false)
                    }
                    test => (test, true),
                };
                tested(body, test);
                let test = body.tokens.exact(body.tokens.of(test));
                body.in_branch(hash((test, holds)), |body| body.block(&branch.then_branch, tail));
                body.in_branch(hash((test, !holds)), |body| match &branch.else_branch {
                    Some((_, otherwise)) => tail(body, otherwise),
                    None => tail(body, &Expr::Verbatim(TokenStream::new())),
                });
            }),
            Expr::Match(branch) => {
                tested(self, &branch.expr);
                for arm in &branch.arms {
                    self.in_branch(hash(arm.pat.to_token_stream().to_string()), |body| {
                        body.in_leaf(|body| body.visit_pat(&arm.pat));
                        tail(body, &arm.body);
                    });
                }
            }
            _ => unreachable!("only these branch"),
        }
    }

    fn in_branch(&mut self, branch: Hash, read: impl FnOnce(&mut Self)) {
        let outer = self.branch;
        self.branch = hash((outer, branch));
        self.around(|body| body.scoped(read), |draft| draft.clue(branch, BRANCH));
        self.branch = outer;
    }

    fn block(&mut self, block: &Block, tail: Tail<'_, 'a, 'f>) {
        self.scoped(|body| {
            for (index, statement) in block.stmts.iter().enumerate() {
                match statement {
                    Stmt::Expr(last, None) if index + 1 == block.stmts.len() => tail(body, last),
                    Stmt::Expr(expression, _) => {
                        let calls = body.calls_in(|body| body.visit_expr(expression));
                        body.set_context(&calls, expression);
                    }
                    Stmt::Local(local) => body.local(local),
                    Stmt::Item(item) => body.file.visit_item(item),
                    Stmt::Macro(statement) => body.macro_call(&statement.mac),
                }
            }
        });
    }
}

impl<'ast> Visit<'ast> for Body<'_, '_> {
    fn visit_expr(&mut self, expression: &'ast Expr) {
        let plain = &mut |body: &mut Self, inner: &Expr| body.visit_expr(inner);
        match expression {
            Expr::Call(call) => self.in_context(self.tokens.of(expression), |body| body.call(call)),
            Expr::MethodCall(call) => self.method_call(call, expression),
            Expr::Macro(call) => self.macro_call(&call.mac),
            Expr::Path(path) => self.path(&path.path),
            Expr::Tuple(syn::ExprTuple { elems, .. })
            | Expr::Array(syn::ExprArray { elems, .. }) => {
                self.siblings(elems, |body, _, member| body.visit_expr(member))
            }
            Expr::If(_) | Expr::Match(_) => self.conditional(expression, plain),
            Expr::Closure(_) | Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_) => {
                let is_thunk =
                    matches!(expression, Expr::Closure(closure) if closure.inputs.is_empty());
                self.repeating(!is_thunk, |body| visit::visit_expr(body, expression))
            }
            other => visit::visit_expr(self, other),
        }
    }

    fn visit_block(&mut self, block: &'ast Block) {
        self.block(block, &mut |body, tail| body.visit_expr(tail));
    }

    fn visit_pat_ident(&mut self, pattern: &'ast syn::PatIdent) {
        self.bind_plain(&pattern.ident);
    }

    fn visit_type(&mut self, _: &'ast syn::Type) {}

    fn visit_attribute(&mut self, _: &'ast syn::Attribute) {}
}
