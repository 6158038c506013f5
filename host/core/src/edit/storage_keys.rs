//! Reads from the source which keys of `app_storage` an app may use.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

#[derive(Default)]
pub struct StorageKeys {
    /// How each key that is not a constant's starts, and whether that is all of it.
    starts: Vec<(String, bool)>,
    names_a_constant: bool,
    /// Every string literal.
    texts: Vec<String>,
}

impl StorageKeys {
    pub fn of(sources: impl IntoIterator<Item = String>) -> Self {
        let mut keys = Self::default();
        sources.into_iter().flat_map(|text| text.parse()).for_each(|tokens| keys.read(tokens));
        keys
    }

    /// False only if no call can give this key.
    pub fn may_use(&self, key: &str) -> bool {
        let fits = |(start, is_all): &(String, bool)| {
            key.strip_prefix(start).is_some_and(|rest| rest.is_empty() || !is_all)
        };
        self.starts.iter().any(fits)
            || self.names_a_constant && self.texts.iter().any(|text| text == key)
    }

    fn read(&mut self, tokens: TokenStream) {
        let tokens = Vec::from_iter(tokens);
        for (at, token) in tokens.iter().enumerate() {
            match token {
                TokenTree::Group(group) => self.read(group.stream()),
                TokenTree::Ident(name) if name == "app_storage" => self.read_use(&tokens[at + 1..]),
                _ => self.texts.extend(text_of(token)),
            }
        }
    }

    fn read_use(&mut self, after: &[TokenTree]) {
        let is = |token: &TokenTree, mark: &str| token.to_string() == mark;
        let arguments = match after {
            [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Parenthesis => {
                group.stream()
            }
            [next, ..] if is(next, "as") => TokenStream::new(),
            // With a type given, the arguments follow its `>`.
            [next, ..] if is(next, ":") => (after.windows(2))
                .find_map(|pair| match pair {
                    [end, TokenTree::Group(group)] if is(end, ">") => Some(group.stream()),
                    _ => None,
                })
                .unwrap_or_default(),
            _ => return,
        };
        let key = arguments.into_iter().take_while(|it| !is(it, ",")).skip_while(|it| is(it, "&"));
        let start = match &Vec::from_iter(key)[..] {
            [only @ TokenTree::Literal(_)] => text_of(only).map(|text| (text, true)),
            [name, _, TokenTree::Group(group)] if is(name, "format") => {
                let pattern = group.stream().into_iter().next().as_ref().and_then(text_of);
                pattern.and_then(|it| Some((it.split(['{', '}']).next()?.into(), false)))
            }
            [.., TokenTree::Ident(name)] if !name.to_string().contains(char::is_lowercase) => {
                self.names_a_constant = true;
                return;
            }
            _ => None,
        };
        self.starts.push(start.unwrap_or_default());
    }
}

fn text_of(token: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = token else { return None };
    let syn::Lit::Str(text) = syn::Lit::new(literal.clone()) else { return None };
    Some(text.value())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_is_ruled_out_only_where_every_call_shows_another() {
        for (source, may_use) in [
            (r##"vstack![app_storage(r#"note"#, 1)]"##, true),
            (r#"use x::app_storage; text("note"); app_storage("not", 1) // app_storage(a)"#, false),
            (r#"app_storage::<(u8, u8)>("notes", (1, 2))"#, false),
            (r#"const KEY: &str = "note"; app_storage(keys::KEY, 1)"#, true),
            (r#"const KEY: &str = "memo"; app_storage(KEY, 1)"#, false),
            (r#"app_storage(&format!("no{end}"), 1)"#, true),
            (r#"app_storage(&format!("tab-{}", n), 1)"#, false),
            ("app_storage(key, 1)", true),
            ("use x::app_storage as setting;", true),
        ] {
            assert_eq!(StorageKeys::of([source.into()]).may_use("note"), may_use, "{source}");
        }
    }
}
