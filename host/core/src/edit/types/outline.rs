//! All that decides how one type is serialised, as data.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::ty::Ty;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    pub name: String,
    /// Its innermost module.
    pub module: String,
    pub parameters: Vec<String>,
    /// The name that serde is told.
    pub written: String,
    pub form: Form,
    /// Its fields or variants.
    pub members: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Form {
    Struct {
        tag: Option<String>,
        transparent: bool,
    },
    Enum(Tagging),
    /// It is written as another type is: an alias, a newtype, a tuple struct or a conversion.
    Like(Ty),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Tagging {
    External,
    Internal { tag: String },
    Adjacent { tag: String, content: String },
}

/// A named field, or a variant.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Member {
    /// The first name that it had, made unique in its type.
    pub id: String,
    pub name: String,
    pub written: String,
    /// The names by which it is read: its own, and then its aliases.
    pub read: Vec<String>,
    pub content: Content,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Mark>,
    /// The last rename that its uses did not fully bear out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub doubt: Option<Doubt>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Content {
    /// That of a unit variant.
    #[default]
    Nothing,
    Of(Ty),
    /// That of a struct variant.
    Fields(Vec<Member>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mark {
    /// Serde fills it in when it is missing.
    Default,
    Flatten,
    /// It is not written, or not read.
    Skipped,
    /// It is left out when a condition holds.
    Omissible,
    /// A function of the app's writes or reads it, so its type says nothing of its form.
    Custom,
    Untagged,
    /// The variant that `#[default]` names.
    Preferred,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Doubt {
    /// The version that brought the new name.
    pub version: u32,
    /// Whether some evidence was against it, or spoke for another member too.
    pub guessed: bool,
}

impl Member {
    pub fn is(&self, mark: Mark) -> bool {
        self.marks.contains(&mark)
    }

    pub fn fields(&self) -> &[Member] {
        if let Content::Fields(fields) = &self.content { fields } else { &[] }
    }

    pub fn answers_to(&self, written: &str) -> bool {
        self.written == written || self.read.iter().any(|name| name == written)
    }

    /// False if it has another name each way, or may be left out with nothing to fill it in.
    pub fn reads_what_it_writes(&self) -> bool {
        let is_option = matches!(&self.content, Content::Of(ty) if ty.is_named("Option"));
        self.read.contains(&self.written)
            && (!self.is(Mark::Omissible) || self.is(Mark::Default) || is_option)
    }

    fn for_each_ty(&mut self, visit: &mut dyn FnMut(&mut Ty)) {
        match &mut self.content {
            Content::Nothing => {}
            Content::Of(ty) => visit(ty),
            Content::Fields(fields) => fields.iter_mut().for_each(|field| field.for_each_ty(visit)),
        }
    }
}

impl Outline {
    pub fn for_each_ty(&mut self, visit: &mut dyn FnMut(&mut Ty)) {
        if let Form::Like(ty) = &mut self.form {
            visit(ty);
        }
        self.members.iter_mut().for_each(|member| member.for_each_ty(visit));
    }

    /// The names of the types in it.
    pub fn holds(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        self.clone()
            .for_each_ty(&mut |ty| ty.for_each_named(&mut |it| names.extend([it.name.clone()])));
        names
    }

    /// Its members, and the fields of its variants.
    pub fn all_members(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().flat_map(|member| std::iter::once(member).chain(member.fields()))
    }
}
