//! What speaks for two types, or two members, being one. It decides nothing.

use std::collections::{HashMap, HashSet};

use super::attributes::spelled;
use super::outline::{Content, Member, Outline};
use super::ty::{INTEGERS, Ty};
use super::uses::{Trace, Uses};

/// What one edit shows beyond the type in hand.
pub struct Evidence {
    pub version: u32,
    pub uses_before: Uses,
    pub uses_after: Uses,
    /// The new name of each type that was renamed.
    pub renamed: HashMap<String, String>,
    /// The names of fields that left one type and came to one that holds it, or that it holds.
    pub moved: HashSet<String>,
    /// The names of the type parameters.
    pub parameters: HashSet<String>,
}

impl Evidence {
    /// How many of the traces that `was` had, `is` has.
    pub fn shared(&self, trace: Trace, was: &str, is: &str) -> usize {
        self.uses_before.get(trace, was).intersection(self.uses_after.get(trace, is)).count()
    }

    /// How many traces `was` lost and `is` gained.
    pub fn passed(&self, trace: Trace, was: &str, is: &str) -> usize {
        let (before, after) = (&self.uses_before, &self.uses_after);
        let shared = before.get(trace, was).intersection(after.get(trace, is));
        shared
            .filter(|it| !after.get(trace, was).contains(it) && !before.get(trace, is).contains(it))
            .count()
    }

    /// Whether a member's type has a parameter in it, which may stand for any type.
    pub fn is_generic(&self, member: &Member) -> bool {
        let signature = self.signature(member, false);
        signature.split(['<', '>', '(', ')', ',', ';']).any(|name| self.parameters.contains(name))
    }

    /// Text that is equal for members of one type; `loosely`, for those that convert.
    pub fn signature(&self, member: &Member, loosely: bool) -> String {
        match &member.content {
            Content::Nothing => String::new(),
            Content::Of(ty) => self.spell(ty, loosely),
            Content::Fields(fields) => {
                fields.iter().map(|it| self.signature(it, loosely) + ";").collect()
            }
        }
    }

    fn spell(&self, ty: &Ty, loosely: bool) -> String {
        let all = |items: &[Ty]| {
            items.iter().map(|ty| self.spell(ty, loosely)).collect::<Vec<_>>().join(",")
        };
        let named = match ty {
            Ty::Unknown => return "?".into(),
            Ty::Tuple(items) => return format!("({})", all(items)),
            Ty::Array(item) => return format!("Vec<{}>", self.spell(item, loosely)),
            Ty::Named(named) => named,
        };
        let name = self.renamed.get(&named.name).unwrap_or(&named.name).as_str();
        let name = match name {
            _ if !loosely => name,
            "Option" | "Box" | "Rc" | "Arc" => return all(&named.arguments),
            "VecDeque" | "HashSet" | "BTreeSet" => "Vec",
            "BTreeMap" => "HashMap",
            "f32" | "f64" => "number",
            _ if INTEGERS.contains(&name) => "number",
            _ => name,
        };
        format!("{name}<{}>", all(&named.arguments))
    }
}

/// How much speaks for two types of different names being one; 0 if too little does.
pub fn likeness(old: &Outline, new: &Outline, [before, after]: [&Uses; 2]) -> usize {
    let has = |member: &&Member| old.members.iter().any(|past| past.name == member.name);
    let shared = new.members.iter().filter(has).count();
    let in_line = old
        .members
        .iter()
        .zip(&new.members)
        .filter(|(old, new)| old.name != new.name && old.content == new.content)
        .count();
    let has_the_uses_of = |new: &Member, old: &Member| {
        let share = |trace| !before.get(trace, &old.name).is_disjoint(after.get(trace, &new.name));
        old.name != new.name && (share(Trace::Caption) || share(Trace::Lead))
    };
    let used = new.members.iter().filter(|it| old.members.iter().any(|o| has_the_uses_of(it, o)));
    let (used, fewest) = (used.count(), old.members.len().min(new.members.len()));
    let has_a_name = shared > 0 || alike(&old.name, &new.name);
    let enough = (has_a_name && 2 * (shared + in_line) >= fewest) || 2 * used > fewest;
    let same_form = std::mem::discriminant(&old.form) == std::mem::discriminant(&new.form);
    if enough && same_form { 1 + 2 * (shared + used) + in_line } else { 0 }
}

/// Whether one name is the other with a word more, or with a slip mended.
pub fn alike(a: &str, b: &str) -> bool {
    let words = |name: &str| -> Vec<String> {
        let snake = spelled(name, "snake_case", true);
        snake.split('_').map(|word| word.trim_end_matches('s').into()).collect()
    };
    let (first, second) = (words(a), words(b));
    let within = |few: &[String], many: &[String]| few.iter().all(|word| many.contains(word));
    let digits = |name: &str| name.matches(char::is_numeric).collect::<String>();
    let slip =
        a.len().min(b.len()) > 4 && digits(a) == digits(b) && strsim::osa_distance(a, b) == 1;
    within(&first, &second) || within(&second, &first) || slip
}

/// What [`Evidence::moved`] holds, given each type before and after.
pub fn moved_fields<'a>(
    types: impl Iterator<Item = (Option<&'a Outline>, Option<&'a Outline>)>,
) -> HashSet<String> {
    let (mut lost, mut gained) = (Vec::new(), HashMap::<_, Vec<_>>::new());
    for (old, new) in types {
        let names = |outline: Option<&'a Outline>| -> HashSet<&String> {
            let members = outline.into_iter().flat_map(Outline::all_members);
            members
                .map(|it| &it.name)
                .filter(|name| !name.starts_with(char::is_uppercase))
                .collect()
        };
        let (before, after) = (names(old), names(new));
        lost.extend(before.difference(&after).map(|name| (*name, [old, new])));
        after
            .difference(&before)
            .for_each(|name| gained.entry(*name).or_default().push([old, new]));
    }
    let holds = |outer: &[Option<&Outline>; 2], inner: &[Option<&Outline>; 2]| {
        outer
            .iter()
            .flatten()
            .flat_map(|it| it.holds())
            .any(|name| inner.iter().flatten().any(|it| it.name == name))
    };
    lost.retain(|(name, from)| {
        gained.get(name).into_iter().flatten().any(|to| holds(from, to) || holds(to, from))
    });
    lost.into_iter().map(|(name, _)| name.clone()).collect()
}
