//! Finds what serde itself cannot bring back: skipped fields, and untagged variants of one form.

use devhost_protocol::Value;

use super::edition::Edition;
use super::history::Types;
use super::lifted;
use super::outline::{Content, Mark, Member};

pub struct Unstorable {
    /// What it adds to the path of the struct or variant.
    pub step: String,
    pub why: String,
}

impl Types {
    /// All that [`Edition::unstorable`] may say of the parts of a value of this type.
    pub fn unstorable_within(&self, type_name: &str) -> Vec<String> {
        let mut found = Vec::new();
        for outline in self.within(type_name).iter().filter_map(|history| history.at(self.version))
        {
            found.extend(outline.all_members().filter_map(skipped));
            found.extend(outline.members.iter().filter_map(|it| overlap(it, &outline.members)));
        }
        found
    }
}

impl Edition<'_> {
    /// What a lifted struct or variant may have held besides, or have been instead.
    pub fn unstorable(self, lifted: &Value) -> Vec<Unstorable> {
        let (Value::Struct(name, _) | Value::Variant(name, _)) = lifted else {
            return Vec::new();
        };
        let Some((outline, variant)) = lifted::ids(name).and_then(|(id, variant)| {
            Some((self.types.histories.get(id)?.at(self.version)?, variant))
        }) else {
            return Vec::new();
        };
        let variant = outline.members.iter().find(|member| Some(&*member.id) == variant);
        if let Value::Variant(..) = lifted {
            let why = variant.and_then(|variant| overlap(variant, &outline.members));
            return why.map(|why| Unstorable { step: String::new(), why }).into_iter().collect();
        }
        let field =
            |it: &Member| Some(Unstorable { step: format!(".{}", it.written), why: skipped(it)? });
        variant.map_or(&*outline.members, Member::fields).iter().filter_map(field).collect()
    }
}

fn skipped(field: &Member) -> Option<String> {
    let holds_nothing = matches!(&field.content, Content::Of(ty) if ty.is_named("PhantomData"));
    let is_field = !field.name.starts_with(char::is_uppercase);
    (field.is(Mark::Skipped) && is_field && !holds_nothing).then(|| {
        format!(
            "`{}` cannot be stored, since serde skips it, so each reload starts it afresh",
            field.name
        )
    })
}

/// Serde reads an untagged value as the first variant that takes it.
fn overlap(variant: &Member, all: &[Member]) -> Option<String> {
    let is_taken = |other: &&Member| match (&variant.content, &other.content) {
        (Content::Fields(few), Content::Fields(many)) => few.iter().all(|it| {
            many.iter().any(|own| own.written == it.written && own.content == it.content)
        }),
        (Content::Of(own), Content::Of(other)) => own == other || own.takes_numbers_of(other),
        (own, other) => own == other,
    };
    let later = all.iter().skip_while(|member| member.id != variant.id).skip(1);
    let other =
        later.filter(|it| it.is(Mark::Untagged) && variant.is(Mark::Untagged)).find(is_taken)?;
    Some(format!(
        "`{}` cannot be stored, since serde reads it back as `{}`; give the enum a tag",
        other.name, variant.name
    ))
}

impl super::FileTypes {
    /// Such a field may hold anything, as transient state may.
    pub fn skips_a_field(&self) -> bool {
        self.outlines
            .iter()
            .flat_map(|outline| outline.all_members())
            .any(|it| skipped(it).is_some())
    }
}
