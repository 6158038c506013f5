//! Says which of the app's functions a call means, as far as names and imports show that.
//!
//! It knows no types, so a method may mean any of its name. A running app settles what is left open.

use std::collections::HashMap;

use super::fate::{Tag, TaggedFile};
use super::outline::{Call, Form, Function, Kind};

/// How many `use` items a name is followed through.
const HOPS: usize = 4;

struct Named<'a> {
    tag: Tag,
    file: &'a str,
    function: &'a Function,
    /// From the crate's name down.
    module: Vec<&'a str>,
}

pub struct Resolver<'a> {
    functions: HashMap<&'a str, Vec<Named<'a>>>,
    /// The names that `use .. as` gives, each with the path that it stands for.
    aliases: HashMap<&'a str, &'a [String]>,
}

/// The module that a file is by convention, from its crate's folder down.
fn module_of(file: &str) -> Vec<&str> {
    let parts: Vec<&str> = file.trim_end_matches(".rs").split('/').collect();
    let source = parts.iter().rposition(|part| *part == "src");
    let package = source.and_then(|at| parts[..at].last().copied()).unwrap_or("crate");
    let inside = parts[source.map_or(0, |at| at + 1)..].iter().copied();
    [package]
        .into_iter()
        .chain(inside.filter(|part| !matches!(*part, "lib" | "main" | "mod")))
        .collect()
}

fn with_inline<'a>(file: &'a str, inline: &'a [String]) -> Vec<&'a str> {
    module_of(file).into_iter().chain(inline.iter().map(String::as_str)).collect()
}

impl<'a> Resolver<'a> {
    pub fn new(files: impl Iterator<Item = (&'a str, &'a TaggedFile)>) -> Self {
        let mut resolver = Self { functions: HashMap::new(), aliases: HashMap::new() };
        for (file, TaggedFile { outline, tags }) in files {
            for (function, tags) in
                outline.functions.iter().zip(tags).filter(|(f, _)| f.kind != Kind::Closure)
            {
                let named = Named {
                    tag: tags.function,
                    file,
                    function,
                    module: with_inline(file, &function.module),
                };
                resolver.functions.entry(&function.name).or_default().push(named);
            }
            for import in
                outline.imports.iter().filter(|import| import.name.as_ref() != import.path.last())
            {
                resolver
                    .aliases
                    .extend(import.name.as_deref().map(|name| (name, &import.path[..])));
            }
        }
        resolver
    }

    pub fn callees(
        &self,
        (name, file): (&str, &TaggedFile),
        caller: &Function,
        call: &Call,
    ) -> Vec<Tag> {
        if let Some(closure) = call.closure {
            return file.tags.get(closure).map(|tags| tags.function).into_iter().collect();
        }
        let imports =
            || file.outline.imports.iter().filter(|import| import.module == caller.module);
        let mut path: Vec<&str> =
            call.qualifier.iter().chain([&call.name]).map(String::as_str).collect();
        if let Some(import) = imports()
            .find(|import| import.name.as_deref() == Some(path[0]) && call.form != Form::Method)
        {
            path.splice(..1, import.path.iter().map(String::as_str));
        }
        for _ in 0..HOPS {
            let unknown = path.last().filter(|name| !self.functions.contains_key(*name));
            let Some(real) = unknown.and_then(|name| self.aliases.get(name)) else { break };
            path = real.iter().map(String::as_str).collect();
        }
        let Some((last, qualifier)) = path.split_last() else { return Vec::new() };
        let of_type = qualifier.last().filter(|name| name.starts_with(char::is_uppercase));
        let candidates = self.functions.get(last).into_iter().flatten().filter(|named| match named
            .function
            .kind
        {
            Kind::Macro => call.form == Form::Macro,
            Kind::Method => {
                call.form == Form::Method
                    || of_type.is_some_and(|name| *name == "Self" || *name == named.function.within)
            }
            _ => matches!(call.form, Form::Call | Form::Value) && of_type.is_none(),
        });
        let candidates: Vec<_> = candidates.collect();
        if candidates.len() <= 1 {
            return candidates.iter().map(|named| named.tag).collect();
        }

        let here = with_inline(name, &caller.module);
        let globs: Vec<Vec<&str>> = imports()
            .filter(|import| import.name.is_none())
            .map(|import| import.path.iter().map(String::as_str).collect())
            .collect();
        let nearness = |named: &Named<'_>| {
            let through_glob =
                globs.iter().any(|glob| is_at(&named.module, &here, &[glob, qualifier].concat()));
            let is_nested = named.file == name && named.function.within == caller.name;
            (
                is_nested,
                is_at(&named.module, &here, qualifier),
                through_glob,
                qualifier.last().is_some_and(|last| named.module.contains(last)),
            )
        };
        let best = candidates.iter().map(|named| nearness(named)).max();
        candidates
            .iter()
            .filter(|named| Some(nearness(named)) == best)
            .map(|named| named.tag)
            .collect()
    }
}

/// Whether a path, written in the module `here`, leads to a module.
fn is_at(module: &[&str], here: &[&str], path: &[&str]) -> bool {
    let mut reached = here.to_vec();
    for step in path {
        match *step {
            "crate" => reached.truncate(1),
            "super" => drop(reached.pop()),
            "self" => {}
            name => reached.push(name),
        }
    }
    let is_other_crate = module.len() == path.len()
        && module.iter().zip(path).all(|(folder, name)| folder.replace('-', "_") == *name);
    reached == module || is_other_crate
}
