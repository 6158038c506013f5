//! Reads `#[derive(..)]` and `#[serde(..)]`, and spells names as serde does.

use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, Lit, Meta, Token};

/// What stands in the attributes of one item, field or variant.
#[derive(Default)]
pub struct Attributes {
    derives: Vec<String>,
    serde: Vec<Meta>,
    pub only_in_tests: bool,
    pub is_default_variant: bool,
}

/// Whether a name is for writing or for reading; `rename` may give one for each.
#[derive(Clone, Copy)]
pub enum Way {
    Write,
    Read,
}

impl Attributes {
    pub fn of(attributes: &[Attribute]) -> Self {
        let mut found = Self::default();
        attributes.iter().for_each(|attribute| found.add(&attribute.meta));
        found
    }

    fn add(&mut self, meta: &Meta) {
        match last_name(meta).as_str() {
            "derive" => self.derives.extend(inside(meta).iter().map(last_name)),
            "default" => self.is_default_variant = true,
            "serde" => self.serde.extend(inside(meta)),
            "serde_as" => self.serde.push(syn::parse_quote!(with)),
            "cfg" => self.only_in_tests |= inside(meta).iter().any(|it| last_name(it) == "test"),
            // An app that stores the type has serde switched on.
            "cfg_attr" => inside(meta).iter().skip(1).for_each(|meta| self.add(meta)),
            _ => {}
        }
    }

    pub fn derives(&self, name: &str) -> bool {
        self.derives.iter().any(|derived| derived == name)
    }

    pub fn has(&self, names: &[&str]) -> bool {
        self.serde.iter().any(|meta| names.iter().any(|name| meta.path().is_ident(name)))
    }

    pub fn texts(&self, name: &str) -> impl Iterator<Item = String> {
        self.serde.iter().filter(move |meta| meta.path().is_ident(name)).filter_map(text)
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.texts(name).next()
    }

    /// The text of an attribute that may be given for each way.
    pub fn text_for(&self, name: &str, way: Way) -> Option<String> {
        let key = match way {
            Way::Write => "serialize",
            Way::Read => "deserialize",
        };
        let lists = self.serde.iter().filter(|meta| meta.path().is_ident(name));
        let mut one_way = lists.flat_map(inside).filter(|meta| meta.path().is_ident(key));
        self.text(name).or_else(|| text(&one_way.next()?))
    }
}

fn last_name(meta: &Meta) -> String {
    meta.path().segments.last().map(|last| last.ident.to_string()).unwrap_or_default()
}

fn inside(meta: &Meta) -> Vec<Meta> {
    let Meta::List(list) = meta else {
        return Vec::new();
    };
    let parsed = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
    parsed.into_iter().flatten().collect()
}

fn text(meta: &Meta) -> Option<String> {
    match &meta.require_name_value().ok()?.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    }
}

/// A name under a `rename_all` rule. Serde starts a word of a variant at every capital, where
/// case-conversion crates keep an acronym whole.
pub fn spelled(name: &str, rule: &str, is_variant: bool) -> String {
    let (mut snake, mut pascal) = (String::new(), String::new());
    let mut starts_word = true;
    for letter in name.chars() {
        if is_variant && letter.is_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.push(if is_variant { letter.to_ascii_lowercase() } else { letter });
        match letter {
            _ if is_variant => pascal.push(letter),
            '_' => {}
            _ if starts_word => pascal.push(letter.to_ascii_uppercase()),
            _ => pascal.push(letter),
        }
        starts_word = letter == '_';
    }
    match rule {
        "lowercase" if is_variant => name.to_ascii_lowercase(),
        "UPPERCASE" => name.to_ascii_uppercase(),
        "PascalCase" => pascal,
        "camelCase" => {
            let mut letters = pascal.chars();
            letters
                .next()
                .map(|first| first.to_ascii_lowercase())
                .into_iter()
                .chain(letters)
                .collect()
        }
        "snake_case" => snake,
        "SCREAMING_SNAKE_CASE" => snake.to_ascii_uppercase(),
        "kebab-case" => snake.replace('_', "-"),
        "SCREAMING-KEBAB-CASE" => snake.to_ascii_uppercase().replace('_', "-"),
        _ => name.into(),
    }
}
