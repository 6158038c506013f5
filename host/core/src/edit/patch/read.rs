//! Lists the items of a file.

use devhost_literals::Place;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::{Attribute, Block, Ident, Item, Signature, Visibility};

use super::items::{
    Function, Import, Items, Kind, Module, Owner, Private, Role, Scope, Static, Swap,
};
use super::names::{Name, Names, name};
use super::syntax::{
    InnerGlobs, around_elides, attributes_in, changing, declaration, has, is_plain, is_test,
    last_name, leaves, member_keys, place, places, scope, stream, swap, text,
};
use crate::edit::outline::hash;
use crate::edit::parse::with_syntax;

pub fn items(text: &str) -> Option<Items> {
    with_syntax(text, |_, syntax| {
        let mut reader = Reader { items: Items::default(), module: 0, is_conditional: false };
        reader.items.modules.push(Module::default());
        reader.here().mentions = Names::of(stream(&syntax.attrs), "");
        syntax.items.iter().for_each(|item| reader.item(item));
        reader.items.modules.iter_mut().for_each(|module| module.imports.sort());
        reader.items
    })
}

struct Reader {
    items: Items,
    module: usize,
    /// Whether a `#[cfg]` stands around the item in hand.
    is_conditional: bool,
}

/// The `impl` or the trait whose functions are being read.
struct Around<'a> {
    name: String,
    self_type: String,
    of_trait: Option<String>,
    is_generic: bool,
    attributes: &'a [Attribute],
}

impl Reader {
    fn here(&mut self) -> &mut Module {
        &mut self.items.modules[self.module]
    }

    fn item(&mut self, item: &Item) {
        let (attributes, visibility, ident) = match item {
            Item::Fn(it) => (&it.attrs, &it.vis, &it.sig.ident),
            Item::Mod(it) => (&it.attrs, &it.vis, &it.ident),
            Item::Struct(it) => (&it.attrs, &it.vis, &it.ident),
            Item::Enum(it) => (&it.attrs, &it.vis, &it.ident),
            Item::Union(it) => (&it.attrs, &it.vis, &it.ident),
            Item::Type(it) => (&it.attrs, &it.vis, &it.ident),
            Item::Trait(it) => (&it.attrs, &it.vis, &it.ident),
            Item::Const(it) => (&it.attrs, &it.vis, &it.ident),
            Item::Static(it) => (&it.attrs, &it.vis, &it.ident),
            Item::Use(it) => return self.import(it),
            Item::Impl(it) => return self.implementation(it),
            Item::Macro(it) => return self.of_macro(it),
            other => return self.mention(other.to_token_stream(), true),
        };
        if is_test(attributes) {
            return self.items.aside.push(places(item.span()));
        }
        let (written, own) = (ident.to_string(), ident.unraw().to_string());
        let mut keys = vec![name(&own)];
        if !matches!(item, Item::Mod(_)) && !has(attributes, "cfg") && own != "_" {
            self.here().defined.push(written.clone());
        }
        let start = match item {
            Item::Fn(it) => {
                self.function(attributes, visibility, &it.sig, &it.block, None);
                it.sig.span()
            }
            Item::Mod(it) => {
                self.submodule(it);
                it.mod_token.span
            }
            Item::Trait(it) => {
                keys.extend(self.definition(it));
                self.here().traits.push(written);
                it.unsafety.map_or(it.trait_token.span, |word| word.span)
            }
            _ => self.data(item, &own, scope(visibility)),
        };
        if own != "_" {
            let has_record =
                ["view", "preview", "dynamic_property"].iter().any(|it| has(attributes, it));
            // After the attribute, `pub` moves no column of the function's.
            let attribute =
                attributes.last().filter(|last| has_record && !last.path().is_ident("doc"));
            let at = attribute
                .map_or(place(start.start()), |last| places(last.bracket_token.span.close()).end);
            self.note_private(visibility, at, Role::Item(own), keys, has_record);
        }
    }

    /// Reads a type, a constant or a static, and gives its keyword.
    fn data(&mut self, item: &Item, own: &str, scope: Scope) -> Span {
        let tokens = item.to_token_stream();
        let is_value = matches!(item, Item::Const(_) | Item::Static(_));
        self.mention(tokens.clone(), is_value);
        if !is_value {
            let (kind, inside) = (changing(&tokens.to_string()), Names::of(tokens.clone(), ""));
            self.here().types.push((name(own), kind, inside));
            let in_attributes = Names::of(attributes_in(tokens), "");
            if in_attributes.has("Deref") {
                self.here().pointers.push(own.into());
            }
            self.here().calls.add(&in_attributes);
            self.here().private_types.extend((scope == Scope::Module).then(|| own.into()));
        }
        let mut fields = |fields: &mut dyn Iterator<Item = &syn::Field>| {
            for (index, field) in fields.enumerate() {
                let start = field.ident.as_ref().map_or_else(|| field.ty.span(), Ident::span);
                let key =
                    field.ident.as_ref().map_or(index.to_string(), |it| it.unraw().to_string());
                let keys = vec![name(&format!(".{key}"))];
                self.note_private(
                    &field.vis,
                    place(start.start()),
                    Role::Field(own.into()),
                    keys,
                    false,
                );
            }
        };
        match item {
            Item::Struct(it) => {
                fields(&mut it.fields.iter());
                it.struct_token.span
            }
            Item::Union(it) => {
                fields(&mut it.fields.named.iter());
                it.union_token.span
            }
            Item::Static(it) => {
                let is_mutable = matches!(it.mutability, syn::StaticMutability::Mut(_));
                let kind = changing(&text(&it.ty)).or(is_mutable.then_some(Static::Shared));
                self.here().statics.push((name(own), kind, Names::of(it.ty.to_token_stream(), "")));
                it.static_token.span
            }
            Item::Enum(it) => it.enum_token.span,
            Item::Type(it) => it.type_token.span,
            Item::Const(it) => it.const_token.span,
            _ => unreachable!("the caller reads the other kinds"),
        }
    }

    fn mention(&mut self, tokens: TokenStream, may_call: bool) {
        let names = Names::of(tokens, "");
        self.here().mentions.add(&names);
        if may_call {
            self.here().calls.add(&names);
        }
    }

    fn note_private(
        &mut self,
        visibility: &Visibility,
        at: Place,
        role: Role,
        keys: Vec<Name>,
        has_record: bool,
    ) {
        let (module, scope) = (self.module, scope(visibility));
        let visibility = match visibility {
            Visibility::Public(_) => return,
            Visibility::Restricted(written) => places(written.span()),
            Visibility::Inherited => at..at,
        };
        self.items.private.push(Private { module, scope, visibility, has_record, role, keys });
    }

    fn submodule(&mut self, item: &syn::ItemMod) {
        let Some((_, items)) = &item.content else {
            let path = item.attrs.iter().find_map(|attribute| match &attribute.meta {
                syn::Meta::NameValue(it) if it.path.is_ident("path") => {
                    syn::parse2::<syn::LitStr>(it.value.to_token_stream()).ok()
                }
                _ => None,
            });
            return self.here().files.push((item.ident.to_string(), path.map(|it| it.value())));
        };
        let path = [&self.here().path[..], &[item.ident.to_string()]].concat();
        let outer = (self.module, self.is_conditional);
        self.items.modules.push(Module { path, ..Module::default() });
        self.module = self.items.modules.len() - 1;
        self.is_conditional |= has(&item.attrs, "cfg") || has(&item.attrs, "path");
        items.iter().for_each(|item| self.item(item));
        (self.module, self.is_conditional) = outer;
    }

    fn import(&mut self, item: &syn::ItemUse) {
        self.items.aside.push(places(item.span()));
        let conditions: Vec<_> = item.attrs.iter().filter(|it| it.path().is_ident("cfg")).collect();
        let head = format!("{} {}", stream(&conditions), text(&item.vis));
        let is_private = scope(&item.vis) == Scope::Module;
        let mut found = Vec::new();
        leaves(&item.tree, Vec::from_iter(item.leading_colon.map(|_| String::new())), &mut found);
        let imports = found.into_iter().map(|(path, name)| Import {
            head: head.clone(),
            is_private,
            path,
            name,
        });
        self.here().imports.extend(imports.filter(|_| !is_test(&item.attrs)));
        self.here().mentions.add(&Names::of(item.tree.to_token_stream(), ""));
    }

    fn of_macro(&mut self, item: &syn::ItemMacro) {
        self.mention(item.to_token_stream(), true);
        let tokens: Vec<TokenTree> = item.mac.tokens.clone().into_iter().collect();
        let called = last_name(&item.mac.path);
        if let Some(own) = &item.ident {
            return self.here().macros.push(own.unraw().to_string());
        } else if !matches!(&*called, "app" | "thread_local") {
            let mut names = Names::of(item.mac.tokens.clone(), "");
            names.add(&Names::of(item.to_token_stream(), ""));
            self.here().generated.add(&names);
        }
        for declaration in
            tokens.split(|it| matches!(it, TokenTree::Punct(it) if it.as_char() == ';'))
        {
            let is_keyword =
                |it: &TokenTree| matches!(it, TokenTree::Ident(word) if word == "static");
            let Some(at) = declaration.iter().position(is_keyword) else { continue };
            let mut words = declaration[at + 1..].iter().map(ToString::to_string);
            let Some(own) = words.find(|word| word != "ref") else { continue };
            let inside = Names::of(declaration[at..].iter().cloned().collect(), "");
            self.here().statics.push((name(&own), changing(&String::from_iter(words)), inside));
            let has_visibility = declaration[..at].iter().any(|it| it.to_string() == "pub");
            if called == "thread_local" && !has_visibility {
                let (at, keys) = (place(declaration[at].span().start()), vec![name(&own)]);
                self.here().defined.extend((!has(&item.attrs, "cfg")).then(|| own.clone()));
                self.note_private(&Visibility::Inherited, at, Role::Item(own), keys, false);
            }
        }
    }

    /// Gives the names of a trait's methods.
    fn definition(&mut self, item: &syn::ItemTrait) -> Vec<Name> {
        self.mention(item.to_token_stream(), false);
        let own = item.ident.unraw().to_string();
        let (self_type, of_trait) = (own.clone(), Some(own.clone()));
        let around =
            Around { name: own, self_type, of_trait, is_generic: true, attributes: &item.attrs };
        let mut methods = Vec::new();
        for member in &item.items {
            let syn::TraitItem::Fn(it) = member else {
                self.mention(member.to_token_stream(), true);
                continue;
            };
            methods.push(name(&format!(".{}", it.sig.ident.unraw())));
            if let Some(block) = &it.default {
                self.function(&it.attrs, &Visibility::Inherited, &it.sig, block, Some(&around));
            }
        }
        methods
    }

    fn implementation(&mut self, item: &syn::ItemImpl) {
        if is_test(&item.attrs) {
            return self.items.aside.push(places(item.span()));
        }
        let path = item.trait_.as_ref().map(|(path, _)| path);
        let around = Around {
            name: if let syn::Type::Path(it) = &*item.self_ty {
                last_name(&it.path)
            } else {
                String::new()
            },
            self_type: text(&item.self_ty),
            of_trait: path.map(text),
            is_generic: !item.generics.params.is_empty() || around_elides(&item.self_ty),
            attributes: &item.attrs,
        };
        self.mention(
            [item.self_ty.to_token_stream(), path.to_token_stream()].into_iter().collect(),
            false,
        );
        if path.is_some_and(|path| last_name(path) == "Deref") {
            self.here().pointers.push(around.name.clone());
        }
        for member in &item.items {
            let (visibility, start, ident) = match member {
                syn::ImplItem::Fn(it) if is_test(&it.attrs) => {
                    self.items.aside.push(places(it.span()));
                    continue;
                }
                syn::ImplItem::Fn(it) => {
                    self.function(&it.attrs, &it.vis, &it.sig, &it.block, Some(&around));
                    (&it.vis, it.sig.span(), &it.sig.ident)
                }
                other => {
                    self.mention(other.to_token_stream(), true);
                    let syn::ImplItem::Const(it) = other else { continue };
                    (&it.vis, it.const_token.span, &it.ident)
                }
            };
            if path.is_none() {
                let (role, keys) =
                    (Role::Member(around.name.clone()), member_keys(&around.name, ident));
                self.note_private(visibility, place(start.start()), role, keys, false);
            }
        }
    }

    fn function(
        &mut self,
        attributes: &[Attribute],
        visibility: &Visibility,
        signature: &Signature,
        block: &Block,
        around: Option<&Around<'_>>,
    ) {
        let (own, body) = (signature.ident.unraw().to_string(), block.to_token_stream());
        let owner = around.map_or("", |around| &around.name);
        let inside = Names::of(body.clone(), owner);
        let mut mentions = Names::of(signature.inputs.to_token_stream(), owner);
        let rest = [
            stream(attributes),
            signature.output.to_token_stream(),
            signature.generics.to_token_stream(),
            signature.generics.where_clause.to_token_stream(),
        ];
        mentions.add(&Names::of(rest.into_iter().collect(), owner));
        mentions.add(&inside);
        let mut globs = InnerGlobs(&mut self.items.modules[self.module].inner_globs);
        inside.has("use").then(|| globs.visit_block(block));

        let kind = match () {
            () if has(attributes, "preview") => Kind::Preview,
            () if has(attributes, "view") => Kind::View,
            () => Kind::Plain,
        };
        let is_conditional =
            self.is_conditional || around.is_some_and(|it| !is_plain(it.attributes, ""));
        let swap = match swap(attributes, signature, &inside, kind) {
            _ if is_conditional => Swap::Never("an attribute around it"),
            Swap::Copy if around.is_some() => Swap::Never("a generic, inline or async method"),
            Swap::Jump if around.is_some_and(|it| it.is_generic) => {
                Swap::Never("a method of a generic type or a trait")
            }
            swap => swap,
        };
        let start = place(signature.span().start());
        let first = attributes.first().map(|first| first.pound_token.span);
        let first =
            first.or((!matches!(visibility, Visibility::Inherited)).then(|| visibility.span()));
        let mut id =
            hash((&self.here().path, around.map(|it| (&it.self_type, &it.of_trait)), &own));
        while self.items.functions.iter().any(|other| other.id == id) {
            id += 1;
        }
        self.items.functions.push(Function {
            id,
            module: self.module,
            keys: around.map_or(vec![name(&own)], |it| member_keys(&it.name, &signature.ident)),
            name: signature.ident.to_string(),
            owner: around.map(|it| Owner {
                self_type: it.self_type.clone(),
                of_trait: it.of_trait.clone(),
                declaration: declaration(signature),
            }),
            kind,
            swap,
            scope: if around.is_some_and(|it| it.of_trait.is_some()) {
                Scope::Public
            } else {
                scope(visibility)
            },
            places: first.map_or(start, |first| place(first.start()).min(start))
                ..places(block.brace_token.span.close()).end,
            signature: start,
            keyword: place(signature.fn_token.span.start()),
            body: place(block.brace_token.span.open().start()),
            takes_input: !signature.inputs.is_empty()
                || changing(&text(&signature.output)).is_some(),
            mentions,
            initialisers: Names::in_calls_of(&["state", "transient", "model"], body),
        });
    }
}
