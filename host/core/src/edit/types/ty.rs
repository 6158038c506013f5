//! A type as the source spells it. It does not know what a name stands for.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Ty {
    /// Its serialised form cannot be told from the source.
    #[default]
    Unknown,
    Named(Named),
    Tuple(Vec<Ty>),
    Array(Box<Ty>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Named {
    pub name: String,
    /// The innermost module that it seems to be in, which settles a name that several types have.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub module: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arguments: Vec<Ty>,
}

/// The module of all that a path into the standard library names.
pub const STANDARD: &str = "std";

pub const INTEGERS: [&str; 12] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

impl Ty {
    pub fn parse(text: &str) -> Self {
        syn::parse_str(text).map_or(Self::Unknown, |ty| Self::of(&ty))
    }

    pub(super) fn named(name: &str) -> Self {
        Self::Named(Named { name: name.into(), ..Named::default() })
    }

    pub(super) fn of(ty: &syn::Type) -> Self {
        match ty {
            syn::Type::Path(ty) if ty.qself.is_none() => Self::of_path(&ty.path),
            syn::Type::Tuple(tuple) => Self::Tuple(tuple.elems.iter().map(Self::of).collect()),
            syn::Type::Array(array) => Self::Array(Box::new(Self::of(&array.elem))),
            syn::Type::Slice(slice) => Self::Named(Named {
                name: "Vec".into(),
                module: STANDARD.into(),
                arguments: vec![Self::of(&slice.elem)],
            }),
            syn::Type::Paren(inner) => Self::of(&inner.elem),
            syn::Type::Reference(inner) => Self::of(&inner.elem),
            _ => Self::Unknown,
        }
    }

    fn of_path(path: &syn::Path) -> Self {
        let names: Vec<String> = path.segments.iter().map(|part| part.ident.to_string()).collect();
        let (Some((name, modules)), Some(last)) = (names.split_last(), path.segments.last()) else {
            return Self::Unknown;
        };
        let mut arguments = Vec::new();
        if let syn::PathArguments::AngleBracketed(list) = &last.arguments {
            arguments.extend(list.args.iter().filter_map(|argument| match argument {
                syn::GenericArgument::Type(ty) => Some(Self::of(ty)),
                _ => None,
            }));
        }
        Self::Named(Named { name: name.clone(), module: module_of(modules), arguments })
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        matches!(self, Self::Named(named) if named.name == name)
    }

    /// Whether both are numbers, and this one reads the small ones that the other writes.
    pub(super) fn takes_numbers_of(&self, other: &Self) -> bool {
        let is_float = |ty: &Self| ty.is_named("f32") || ty.is_named("f64");
        let is_integer =
            |ty: &Self| matches!(ty, Self::Named(named) if INTEGERS.contains(&&*named.name));
        (is_float(self) && is_float(other))
            || (is_integer(other) && (is_integer(self) || is_float(self)))
    }

    /// Visits each name in it, the innermost first.
    pub(super) fn for_each_named(&mut self, visit: &mut dyn FnMut(&mut Named)) {
        match self {
            Self::Unknown => {}
            Self::Named(named) => {
                named.arguments.iter_mut().for_each(|ty| ty.for_each_named(visit));
                visit(named);
            }
            Self::Tuple(items) => items.iter_mut().for_each(|ty| ty.for_each_named(visit)),
            Self::Array(item) => item.for_each_named(visit),
        }
    }

    /// It with each parameter replaced by its argument.
    pub(super) fn applied(&self, parameters: &[String], arguments: &[Ty]) -> Self {
        let all = |items: &[Ty]| items.iter().map(|ty| ty.applied(parameters, arguments)).collect();
        match self {
            Self::Unknown => Self::Unknown,
            Self::Named(named) => match parameters.iter().position(|name| *name == named.name) {
                Some(index) => arguments.get(index).cloned().unwrap_or_default(),
                None => Self::Named(Named {
                    name: named.name.clone(),
                    module: named.module.clone(),
                    arguments: all(&named.arguments),
                }),
            },
            Self::Tuple(items) => Self::Tuple(all(items)),
            Self::Array(item) => Self::Array(Box::new(item.applied(parameters, arguments))),
        }
    }
}

/// What a path's leading segments say of the module that it leads to.
pub(super) fn module_of(modules: &[String]) -> String {
    match (modules.first().map(String::as_str), modules.last()) {
        (Some("std" | "core" | "alloc"), _) => STANDARD.into(),
        (_, last) => last.cloned().unwrap_or_default(),
    }
}
