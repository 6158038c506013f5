//! Wraps a body's patchable literals in a lookup: `text("Hi")` becomes `text(__text(7, "Hi"))`.
//!
//! The lookup keeps the literal's type, so it is harmless where `text` is not the library's.

use devhost_literals::{Finder, Form, PATCH_VARIABLE, Site, find, site_id};
use proc_macro::{Delimiter, Literal};

use crate::tokens::punct;
use crate::tree::{Tokens, Tree};

/// A macro is built with the profile of the app, so an optimised app has no lookups.
pub const ENABLED: bool = cfg!(debug_assertions);

pub fn wrap(body: Tokens, file: &str) -> Tokens {
    if !ENABLED {
        return body;
    }
    let patch = std::env::var(PATCH_VARIABLE).ok().and_then(|number| number.parse().ok());
    find(&body, &mut Wrapper { file, patch: patch.unwrap_or(0) }).unwrap_or(body)
}

struct Wrapper<'a> {
    file: &'a str,
    patch: u32,
}

impl Finder<Tree> for Wrapper<'_> {
    /// A macro cannot tell. The host can, and overrides no other literal.
    fn is_ours(&self, _: &str) -> bool {
        true
    }

    fn found(&mut self, site: Site<'_, Tree>) -> Option<Tokens> {
        let span = site.start.span();
        let id = site_id(self.patch, self.file, span.line(), span.column());
        // With the literal's span, the id would be linted as if it were written as the literal is.
        let mut arguments = vec![Tree::of(Literal::u64_unsuffixed(id)), punct(',')];
        arguments.extend_from_slice(site.expression);
        let lookup = if site.form == Form::Text { "__text" } else { "__literal" };
        // Every token is parsed, resolved and hashed on each save, so the path has no leading `::`.
        let lookup = Tree::library(lookup, false, span);
        Some(vec![lookup, Tree::group(Delimiter::Parenthesis, arguments, span)])
    }
}
