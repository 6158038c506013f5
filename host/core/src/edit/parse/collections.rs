//! Describes what a collection's ids mean, in a form that a change of their type leaves alone.

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, Pat};

use super::library;
use super::tokens::name_of;

/// The name of a variable or constant with the fields that follow it, conversions aside.
fn chain(expression: &Expr) -> Option<(String, Vec<String>)> {
    match expression {
        Expr::Path(path) => Some((name_of(&path.path.segments.last()?.ident), Vec::new())),
        Expr::Field(field) => {
            let (root, mut fields) = chain(&field.base)?;
            fields.push(match &field.member {
                syn::Member::Named(name) => name_of(name),
                syn::Member::Unnamed(index) => index.index.to_string(),
            });
            Some((root, fields))
        }
        Expr::MethodCall(call) if library::is_conversion(&name_of(&call.method)) => {
            chain(&call.receiver)
        }
        Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. })
        | Expr::Reference(syn::ExprReference { expr, .. })
        | Expr::Paren(syn::ExprParen { expr, .. }) => chain(expr),
        _ => None,
    }
}

/// What an expression reads, in order.
#[derive(Default)]
struct Reads {
    chains: Vec<(String, Vec<String>)>,
    functions: Vec<String>,
    arithmetic: bool,
    enumerates: bool,
    /// Whether closures are left out, as a filter's is from where items come from.
    outermost: bool,
}

impl<'ast> Visit<'ast> for Reads {
    fn visit_expr(&mut self, expression: &'ast Expr) {
        match (chain(expression), expression) {
            (Some(chain), _) => self.chains.push(chain),
            (_, Expr::Closure(_) | Expr::Range(_)) if self.outermost => {}
            (_, Expr::Call(call)) => {
                self.functions.extend(chain(&call.func).map(|(name, _)| name));
                call.args.iter().for_each(|argument| self.visit_expr(argument));
            }
            (_, other) => {
                self.arithmetic |= matches!(other, Expr::Binary(_));
                self.enumerates |=
                    matches!(other, Expr::MethodCall(call) if call.method == "enumerate");
                visit::visit_expr(self, other);
            }
        }
    }
}

/// Each variable of a pattern, with the fields that lead to it.
fn bindings(pattern: &Pat, path: &str, found: &mut Vec<(String, String)>) {
    match pattern {
        Pat::Ident(name) => found.push((name_of(&name.ident), path.into())),
        Pat::Reference(inner) => bindings(&inner.pat, path, found),
        Pat::Type(inner) => bindings(&inner.pat, path, found),
        Pat::Tuple(tuple) => {
            for (index, part) in tuple.elems.iter().enumerate() {
                bindings(part, &format!("{path}.{index}"), found);
            }
        }
        Pat::Struct(fields) => {
            for field in &fields.fields {
                if let syn::Member::Named(name) = &field.member {
                    bindings(&field.pat, &format!("{path}.{name}"), found);
                }
            }
        }
        _ => {}
    }
}

/// The parts of an item that make its id, with spaces between. `.` is the whole item, `#` its
/// index, and `+` says that something is calculated from them.
pub fn key(items: &Expr, id: &Expr) -> String {
    let Expr::Closure(closure) = id else { return ".".into() };
    let mut variables = Vec::new();
    closure.inputs.iter().for_each(|input| bindings(input, "", &mut variables));
    let (mut reads, mut source) = (Reads::default(), Reads::default());
    reads.visit_expr(&closure.body);
    source.visit_expr(items);

    let parts = reads.chains.iter().filter_map(|(root, fields)| {
        let (_, start) = variables.iter().find(|(name, _)| name == root)?;
        let path = fields.iter().fold(start.clone(), |path, field| format!("{path}.{field}"));
        let path = match path.strip_prefix(".1").filter(|_| source.enumerates) {
            None if source.enumerates && path == ".0" => "#",
            inner => inner.unwrap_or(&path),
        };
        Some(if path.is_empty() { ".".into() } else { path.to_string() })
    });
    parts.chain(reads.arithmetic.then(|| "+".into())).collect::<Vec<_>>().join(" ")
}

/// The items of an array or a `vec!`, if nothing on the way drops or reorders any.
pub fn written_out(items: &Expr) -> Option<Vec<Expr>> {
    match items {
        Expr::Array(array) => Some(array.elems.iter().cloned().collect()),
        Expr::Macro(call) if call.mac.path.is_ident("vec") => {
            let list = Punctuated::<Expr, syn::Token![,]>::parse_terminated;
            Some(call.mac.parse_body_with(list).ok()?.into_iter().collect())
        }
        Expr::MethodCall(call) => {
            let name = name_of(&call.method);
            let keeps_order =
                library::is_conversion(&name) || matches!(&*name, "enumerate" | "collect" | "map");
            written_out(&call.receiver).filter(|_| keeps_order)
        }
        _ => None,
    }
}

/// The fields, variables, constants and functions that items come from. Each comes with whether it
/// may be a variable.
pub fn origins(items: &Expr) -> Vec<(String, bool)> {
    let mut reads = Reads { outermost: true, ..Reads::default() };
    reads.visit_expr(items);
    let last = |(root, mut fields): (String, Vec<String>)| {
        fields.pop().map_or((root, true), |field| (field, false))
    };
    let functions = reads.functions.into_iter().map(|name| (name, false));
    reads.chains.into_iter().map(last).chain(functions).collect()
}
