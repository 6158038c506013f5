//! Serves Lucide's icons one at a time, under their own names and those of SF Symbols.

use axum::extract::Query;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use z_icons::Icon;

/// Names the icon that stands in for one that is not known.
const NEAREST_HEADER: &str = "devhost-nearest";
const LONGEST_NAME: usize = 80;

/// On each line, a name of Lucide's and then the names of SF Symbols for it.
const ALIASES: &str = include_str!("icon-aliases.txt");

#[derive(serde::Deserialize)]
pub struct Wanted {
    name: String,
}

fn aliases() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = ALIASES.lines().filter_map(|line| line.split_once(' '));
    lines.flat_map(|(own, aliases)| aliases.split(' ').map(move |alias| (alias, own)))
}

fn exact(name: &str) -> Option<&'static Icon> {
    let own = aliases().find(|(alias, _)| *alias == name).map_or(name, |(_, own)| own);
    z_icons::get(&own.replace(['.', '_'], "-"))
}

/// A known name that this one only adds words to, or else the one that is spelt most like it.
fn nearest(name: &str) -> &str {
    let shorter = name.rmatch_indices(['.', '-']).map(|(end, _)| &name[..end]);
    let known =
        z_icons::all().iter().map(|icon| icon.name()).chain(aliases().map(|(alias, _)| alias));
    let scored = known.map(|known| (strsim::damerau_levenshtein(name, known), known));
    let likeness = |known: &str| (strsim::jaro_winkler(name, known) * -1000.0) as i32;
    let (distance, best) =
        scored.min_by_key(|(distance, known)| (*distance, likeness(known))).unwrap_or_default();
    { shorter }.find(|start| distance > 2 && exact(start).is_some()).unwrap_or(best)
}

/// Lucide has only outlines. Filling one of several would hide the others, so those are tinted.
fn filled(svg: &str) -> String {
    let opacity = if svg.matches("/>").count() == 1 { 1.0 } else { 0.3 };
    svg.replacen(r#"fill="none""#, &format!(r##"fill="#fff" fill-opacity="{opacity}""##), 1)
}

/// The icon, and its name if that is not the one that was asked for.
fn find(name: &str) -> (String, Option<String>) {
    let name = crate::values::shortened(&name.trim().to_lowercase(), LONGEST_NAME);
    let words: Vec<_> = name.split('.').filter(|word| *word != "fill").collect();
    let outline = words.join(".");
    let substitute = exact(&outline).is_none().then(|| nearest(&outline));
    let icon = exact(substitute.unwrap_or(&outline)).expect("the nearest name is a known one");
    let svg = if outline == name { icon.svg_str().into() } else { filled(icon.svg_str()) };
    (svg, substitute.map(String::from))
}

pub async fn icon(Query(Wanted { name }): Query<Wanted>) -> Response {
    let (svg, nearest) = find(&name);
    let nearest = nearest.map(|name| [(NEAREST_HEADER, name)]);
    ([(header::CONTENT_TYPE, "image/svg+xml")], nearest, svg).into_response()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_alias_leads_to_an_icon_and_only_the_lightning_bolt_hides_one() {
        let is_wrong = |(alias, own): &(&str, &str)| {
            z_icons::get(own).is_none() || z_icons::get(alias).is_some()
        };
        assert_eq!(aliases().filter(is_wrong).collect::<Vec<_>>(), [("bolt", "zap")]);
    }

    #[test]
    fn a_wrong_name_gets_the_nearest_one() {
        let nearest = |name| find(name).1;
        assert_eq!(find("magnifyingglass"), find("search"));
        assert_eq!(nearest("chevron.right"), None);
        assert_eq!(nearest("stra").as_deref(), Some("star"));
        assert_eq!(nearest("calender").as_deref(), Some("calendar"));
        assert_eq!(nearest("person.crop.artframe.fill").as_deref(), Some("person"));
        for odd in ["", ".", "fill", "<script>", "é\n", &"x".repeat(100_000)] {
            assert!(nearest(odd).is_some_and(|name| name.is_ascii()), "{odd}");
        }
    }

    #[test]
    fn fill_after_a_name_fills_its_icon() {
        assert!(find("star").0.contains(r#"fill="none""#));
        assert!(find("star.fill").0.contains(r#"fill-opacity="1""#));
        assert!(find("checkmark.circle.fill").0.contains(r#"fill-opacity="0.3""#));
    }
}
