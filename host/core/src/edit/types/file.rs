//! Outlines the types that one file declares. It knows nothing of other files or earlier versions.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use syn::ext::IdentExt;
use syn::visit::{self, Visit};

use super::attributes::{Attributes, Way, spelled};
use super::handed::HandedFields;
use super::outline::{Content, Form, Mark, Member, Outline, Tagging};
use super::recipes::Recipes;
use super::ty::{Named, Ty, module_of};
use super::uses::Uses;

/// Stands for the file's own module, whose name only its path tells.
const OWN_MODULE: &str = "self";

/// What one file says about stored values.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FileTypes {
    pub(super) outlines: Vec<Outline>,
    /// A store may hold `uses` in an older form, which is ignored.
    #[serde(rename = "traces")]
    pub(super) uses: Uses,
    pub(super) recipes: Recipes,
    pub(super) handed: HandedFields,
}

impl FileTypes {
    pub fn of(file: &syn::File) -> Self {
        let mut finder = Finder { module: OWN_MODULE.into(), ..Finder::default() };
        finder.visit_file(file);
        let Finder { mut outlines, imports, .. } = finder;
        for outline in &mut outlines {
            let (own_name, module) = (outline.name.clone(), outline.module.clone());
            let mut place = |named: &mut Named| match imports.get(&named.name) {
                _ if named.name == "Self" => {
                    (named.name, named.module) = (own_name.clone(), module.clone())
                }
                _ if !named.module.is_empty() => {}
                Some((name, from)) => (named.name, named.module) = (name.clone(), from.clone()),
                None => named.module = module.clone(),
            };
            outline.for_each_ty(&mut |ty| ty.for_each_named(&mut place));
        }
        Self {
            outlines,
            uses: Uses::of(file),
            recipes: Recipes::of(file),
            handed: HandedFields::of(file),
        }
    }
}

#[derive(Default)]
struct Finder {
    module: String,
    outlines: Vec<Outline>,
    /// For each name that `use` brings in, its own name and its module.
    imports: HashMap<String, (String, String)>,
}

impl Visit<'_> for Finder {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if !Attributes::of(&item.attrs).only_in_tests {
            let outer = std::mem::replace(&mut self.module, item.ident.to_string());
            visit::visit_item_mod(self, item);
            self.module = outer;
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(&item.tree, &mut Vec::new());
    }

    fn visit_item_type(&mut self, item: &syn::ItemType) {
        let form = Form::Like(Ty::of(&item.ty));
        self.outlines.push(self.outline(&item.ident, &item.generics, form));
    }

    fn visit_item_struct(&mut self, item: &syn::ItemStruct) {
        let attributes = Attributes::of(&item.attrs);
        let (form, members) = match content(&item.fields, &attributes, &attributes, "rename_all") {
            Content::Nothing => (Form::Like(Ty::Tuple(Vec::new())), Vec::new()),
            Content::Of(ty) => (Form::Like(ty), Vec::new()),
            Content::Fields(fields) => {
                let transparent = attributes.has(&["transparent"]);
                (Form::Struct { tag: attributes.text("tag"), transparent }, fields)
            }
        };
        let outline = Outline { members, ..self.outline(&item.ident, &item.generics, form) };
        self.add(outline, &attributes);
    }

    fn visit_item_enum(&mut self, item: &syn::ItemEnum) {
        let attributes = Attributes::of(&item.attrs);
        let form = Form::Enum(match (attributes.text("tag"), attributes.text("content")) {
            (Some(tag), Some(content)) => Tagging::Adjacent { tag, content },
            (Some(tag), None) => Tagging::Internal { tag },
            _ => Tagging::External,
        });
        let variant = |variant: &syn::Variant| {
            let own = Attributes::of(&variant.attrs);
            let content = content(&variant.fields, &own, &attributes, "rename_all_fields");
            let rule = |way| attributes.text_for("rename_all", way);
            let mut member = member(&variant.ident, &own, content, &rule, true);
            member.marks.extend(attributes.has(&["untagged"]).then_some(Mark::Untagged));
            member.marks.extend(own.is_default_variant.then_some(Mark::Preferred));
            member
        };
        let members = item.variants.iter().map(variant).collect();
        let outline = Outline { members, ..self.outline(&item.ident, &item.generics, form) };
        self.add(outline, &attributes);
    }
}

impl Finder {
    fn import(&mut self, tree: &syn::UseTree, modules: &mut Vec<String>) {
        let (own, given) = match tree {
            syn::UseTree::Name(name) => (&name.ident, &name.ident),
            syn::UseTree::Rename(rename) => (&rename.ident, &rename.rename),
            syn::UseTree::Glob(_) => return,
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(tree, modules));
            }
            syn::UseTree::Path(path) => {
                modules.push(path.ident.to_string());
                self.import(&path.tree, modules);
                modules.pop();
                return;
            }
        };
        self.imports.insert(given.to_string(), (own.to_string(), module_of(modules)));
    }

    fn outline(&self, name: &syn::Ident, generics: &syn::Generics, form: Form) -> Outline {
        Outline {
            name: name.unraw().to_string(),
            module: self.module.clone(),
            parameters: generics.type_params().map(|it| it.ident.to_string()).collect(),
            written: name.unraw().to_string(),
            form,
            members: Vec::new(),
        }
    }

    /// Keeps as much of an outline as the derives make true.
    fn add(&mut self, mut outline: Outline, attributes: &Attributes) {
        let derived = ["Serialize", "Deserialize"].map(|name| attributes.derives(name));
        if derived == [false; 2] || attributes.only_in_tests {
            return;
        }
        let into = attributes.text("into");
        let from = attributes.text("from").or(attributes.text("try_from"));
        let unusual = attributes.has(&["remote", "field_identifier", "variant_identifier"]);
        if derived != [true; 2] || unusual || into.is_some() || from.is_some() {
            let both = into.filter(|into| Some(into) == from.as_ref());
            outline.form = Form::Like(both.map_or(Ty::Unknown, |ty| Ty::parse(&ty)));
            outline.members.clear();
        }
        outline.written = attributes.text_for("rename", Way::Read).unwrap_or(outline.written);
        self.outlines.push(outline);
    }
}

/// `own` is what stands on the struct or variant. Failing that, `outer_rule` of `outer` names fields.
fn content(
    fields: &syn::Fields,
    own: &Attributes,
    outer: &Attributes,
    outer_rule: &str,
) -> Content {
    let rule = |way| own.text_for("rename_all", way).or(outer.text_for(outer_rule, way));
    let named = |field: &syn::Field| {
        let content = Content::Of(Ty::of(&field.ty));
        let attributes = Attributes::of(&field.attrs);
        let mut member = member(field.ident.as_ref()?, &attributes, content, &rule, false);
        member.marks.extend(own.has(&["default"]).then_some(Mark::Default));
        Some(member)
    };
    let plain = |field: &syn::Field| marks(&Attributes::of(&field.attrs)).is_empty();
    let mut types = fields.iter().map(|field| Ty::of(&field.ty));
    match fields {
        syn::Fields::Unit => Content::Nothing,
        syn::Fields::Named(_) => Content::Fields(fields.iter().filter_map(named).collect()),
        _ if !fields.iter().all(plain) || fields.is_empty() => Content::Of(Ty::Unknown),
        _ if fields.len() == 1 => Content::Of(types.next().unwrap_or_default()),
        _ => Content::Of(Ty::Tuple(types.collect())),
    }
}

fn member(
    name: &syn::Ident,
    attributes: &Attributes,
    content: Content,
    rule: &dyn Fn(Way) -> Option<String>,
    is_variant: bool,
) -> Member {
    let name = name.unraw().to_string();
    let spell = |way| {
        let by_rule = || spelled(&name, &rule(way).unwrap_or_default(), is_variant);
        attributes.text_for("rename", way).unwrap_or_else(by_rule)
    };
    let written = spell(Way::Write);
    let read = [spell(Way::Read)].into_iter().chain(attributes.texts("alias")).collect();
    Member {
        id: String::new(),
        name,
        written,
        read,
        content,
        marks: marks(attributes),
        doubt: None,
    }
}

fn marks(attributes: &Attributes) -> Vec<Mark> {
    let table: [(Mark, &[&str]); 6] = [
        (Mark::Default, &["default"]),
        (Mark::Flatten, &["flatten"]),
        (Mark::Skipped, &["skip", "skip_serializing", "skip_deserializing"]),
        (Mark::Omissible, &["skip_serializing_if"]),
        (Mark::Custom, &["with", "serialize_with", "deserialize_with"]),
        (Mark::Untagged, &["untagged"]),
    ];
    table.into_iter().filter(|(_, names)| attributes.has(names)).map(|(mark, _)| mark).collect()
}

/// An outline with the name of its file's module filled in.
pub(super) fn placed(outline: &Outline, path: &str) -> Outline {
    let path = Path::new(path);
    let module = match path.file_stem().and_then(|stem| stem.to_str()) {
        Some("lib") | None => "crate".into(),
        Some("mod") => {
            path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy()
        }
        Some(stem) => stem.into(),
    };
    let place = |own: &mut String| {
        if own == OWN_MODULE {
            *own = module.to_string();
        }
    };
    let mut outline = outline.clone();
    place(&mut outline.module);
    outline.for_each_ty(&mut |ty| ty.for_each_named(&mut |named| place(&mut named.module)));
    outline
}
