//! Which call or declaration becomes which, from texts alone.

use std::sync::Arc;

use super::{Code, Lineage, Outline, Source, Sources, Tag, Trust};

fn read(lineage: &mut Lineage, text: &str) -> Code {
    let text = format!("{text} #[view] fn score() -> impl View {{ let n = state(0); n }}");
    let outline = Arc::new(Outline::of(&[&text]).remove(0));
    let sources: Sources = [("src/lib.rs".into(), Source { outline, compiled: None })].into();
    lineage.read(&sources);
    Code::of(lineage, &sources)
}

fn root(body: &str) -> String {
    format!("#[view] fn root() -> impl View {{ {body} }}")
}

/// For each part of the last source, its number in the first: `2?` for a guess, and `-` for none.
fn follow(sources: &[String], parts: fn(&Code) -> Vec<Tag>) -> String {
    let mut lineage = Lineage::default();
    let codes: Vec<Code> = sources.iter().map(|text| read(&mut lineage, text)).collect();
    let (old, last) = (parts(&codes[0]), &codes[codes.len() - 1]);
    let origin = |new: &Tag| {
        let found = old.iter().zip(1..).find_map(|(old, number)| {
            match last.links(*old).iter().find(|link| link.to == *new).map(|link| &link.trust) {
                _ if old == new => Some(number.to_string()),
                Some(Trust::Sure) => Some(number.to_string()),
                Some(Trust::Likely(_)) => Some(format!("{number}?")),
                _ => None,
            }
        });
        found.unwrap_or("-".into())
    };
    parts(last).iter().map(origin).collect::<Vec<_>>().join(" ")
}

fn calls(bodies: &[&str], items: &str) -> String {
    let sources: Vec<_> = bodies.iter().map(|body| root(body) + items).collect();
    follow(&sources, |code| {
        let calls = code.named("root").flat_map(|root| &root.calls);
        calls.filter(|call| call.name == "score" || call.name == "panel").map(|it| it.tag).collect()
    })
}

/// Each form lists its fields as `name:Label`.
fn fields(forms: [&str; 2]) -> String {
    let source = |form: &str| {
        let fields: Vec<_> = form.split(' ').filter_map(|field| field.split_once(':')).collect();
        let lets = fields.iter().map(|(name, _)| format!("let {name} = state(String::new());"));
        let uses = fields.iter().map(|(name, label)| format!("text_field({label:?}, {name}),"));
        root(&format!("{} vstack![{}]", String::from_iter(lets), String::from_iter(uses)))
    };
    follow(&forms.map(source), declarations)
}

fn declarations(code: &Code) -> Vec<Tag> {
    code.named("root").flat_map(|root| &root.declarations).map(|(tag, ..)| *tag).collect()
}

#[test]
fn whatever_tells_two_calls_apart_takes_them_along() {
    let items = "impl Team { fn panel(self) -> impl View { score() } }";
    for [first, second] in [
        ["section(HOME, score())", "section(AWAY, score())"],
        ["section(Team::Home.label(), score())", "section(Team::Away.label(), score())"],
        ["hstack![text(home.get()), score()]", "hstack![text(away.get()), score()]"],
        ["vstack![home_header(), score()]", "vstack![away_header(), score()]"],
        ["text(home), score()", "text(away), score()"],
        ["score().foreground(Color::RED)", "score().foreground(Color::BLUE)"],
        ["home.panel()", "away.panel()"],
        ["Team(\"H\").panel()", "Team(\"A\").panel()"],
    ] {
        let both = format!("vstack![{first}, {second}]");
        assert_eq!(calls(&[&both, &format!("vstack![{second}, {first}]")], items), "2 1", "{both}");
        assert_eq!(calls(&[&both, &format!("vstack![{second}]")], items), "2", "{both}");
    }
}

#[test]
fn a_divider_or_a_tuned_number_moves_no_call() {
    let before = "vstack![score().padding(4), divider(), score().padding(8)]";
    let after = "vstack![divider(), score().padding(8), score().padding(12)]";
    assert_eq!(calls(&[before, after], ""), "1 2");
}

#[test]
fn a_label_is_known_through_a_constant_or_a_variable() {
    let (before, items) = (r#"(score("A"), score("B"))"#, r#"const B: &str = "B";"#);
    assert_eq!(calls(&[before, r#"let a = "A"; (score(B), score(a))"#], items), "2 1");
}

#[test]
fn labels_that_change_places_over_several_saves_end_as_in_one() {
    for (saves, expected) in [("AB BB BA", "2 1"), ("AB XB XA BA", "2 1"), ("AB BB BA AB", "1 2")] {
        let body = |labels: &str| format!("(score({:?}), score({:?}))", &labels[..1], &labels[1..]);
        let bodies: Vec<_> = saves.split(' ').map(body).collect();
        let bodies: Vec<_> = bodies.iter().map(String::as_str).collect();
        assert_eq!(calls(&bodies, ""), expected, "{saves}");
    }
}

#[test]
fn texts_that_change_places_in_one_call_make_a_guess() {
    assert_eq!(calls(&[r#"score("A", "B")"#, r#"score("B", "A")"#], ""), "1?");
}

#[test]
fn a_control_outranks_a_name() {
    assert_eq!(fields(["name:Name", "full:Name name:Company"]), "1 -");
    assert_eq!(fields(["a:Street b:Flat", "a:Company b:Street c:Flat"]), "- 1 2");
    assert_eq!(fields(["a:Street b:Flat", "flat:Flat street:Street"]), "2 1");
    assert_eq!(fields(["a:Street b:Flat", "a:Road b:Apartment"]), "1 2");
}

#[test]
fn a_heading_labels_the_declaration_below_it() {
    let source = |[a, b]: [&str; 2], heading: &str| {
        root(&format!(
            r#"let {a} = state(0); let {b} = state(0);
            vstack![text({heading:?}), text({a}.to_string()), text("Height"), text({b}.to_string())]"#
        ))
    };
    let after = |names, heading| {
        follow(&[source(["w", "h"], "Width"), source(names, heading)], declarations)
    };
    assert_eq!(after(["cols", "rows"], "Width"), "1 2");
    assert_eq!(after(["h", "w"], "Width"), "1 2");
    assert_eq!(after(["age", "h"], "Years"), "1? 2");
}

#[test]
fn source_that_does_not_parse_in_between_changes_nothing() {
    let [first, last] = [r#"(score("A"), score("B"))"#, r#"(score("B"), score("A"))"#];
    for broken in ["(score(\"A\"), score(", "let = ;", "\"", "\u{0}"] {
        assert_eq!(calls(&[first, broken, last], ""), "2 1", "{broken}");
    }
}

#[test]
fn a_mended_text_is_known_by_its_earlier_spellings() {
    let mut lineage = Lineage::default();
    let lists = [r#"["Nwes", "Item 2"]"#, r#"["News", "Item 3"]"#, r#"["Newsfeed", "Other"]"#];
    let [.., code] = lists.map(|list| read(&mut lineage, &root(list)));
    assert_eq!(Vec::from_iter(code.earlier_spellings("Newsfeed")), ["News", "Nwes"]);
    assert_eq!(code.earlier_spellings("Item 3").chain(code.earlier_spellings("Other")).count(), 0);
}

#[test]
fn a_column_counts_as_rustc_does() {
    let text = "\u{feff}fn f() {\r\n\t(\"配送\", score()) }";
    assert_eq!(Outline::of(&[text])[0].functions[0].calls[0].place, super::Place(2, 14));
}

#[test]
fn a_call_in_a_label_is_followed_and_a_glob_may_bring_the_apps_own_table() {
    let row = |title: &str| format!("button(hstack![label({title:?}, \"star\"), score()], || ())");
    let [first, second] =
        [["A", "B"], ["B", "A"]].map(|it| format!("vstack![{}]", it.map(row).join(",")));
    assert_eq!(calls(&[&first, &second], ""), "2 1");

    let calls_table = |imports: &str| {
        let code = read(&mut Lineage::default(), &format!("{imports} {}", root("table(1, 2, 3)")));
        code.named("root").flat_map(|root| &root.calls).any(|call| call.name == "table")
    };
    assert!(calls_table("use crate::widgets::*;") && !calls_table("use devhost_view::prelude::*;"));
}
