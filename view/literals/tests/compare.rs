//! Which edits are patched, and which are compiled.

use devhost_literals::{NeedsBuild, compare, redefines_macros, site_id};
use devhost_protocol::{Literal, Override};

const PRELUDE: &str = "use devhost_view::prelude::*;\n";

/// Compares the two texts that `«old|new»` marks in a file.
fn edit_file(marked: &str) -> Result<Vec<Override>, NeedsBuild> {
    let (head, rest) = marked.split_once('«').unwrap();
    let (change, tail) = rest.split_once('»').unwrap();
    let (old, new) = change.split_once('|').unwrap();
    compare("src/lib.rs", &[head, old, tail].concat(), &[head, new, tail].concat())
}

fn edit(body: &str) -> Result<Vec<Override>, NeedsBuild> {
    edit_file(&format!("{PRELUDE}#[view]\nfn root() -> impl View {{\n{body}\n}}\n"))
}

#[track_caller]
fn patched(body: &str) -> Literal {
    let [only] = &edit(body).expect(body)[..] else {
        panic!("{body} did not give one override");
    };
    only.value.clone()
}

#[test]
fn a_literal_gives_the_value_that_rustc_would() {
    assert_eq!(patched(r#"text(«"a"|"\n\u{e9}"»)"#), Literal::Text("\né".into()));
    assert_eq!(patched(r##"text(«"a"|r#"\"b"#»)"##), Literal::Text("\\\"b".into()));
    assert_eq!(patched("spacer().offset(1,«1|-0x1_0»)"), Literal::Integer(-16));
    assert_eq!(patched("spacer().padding(«-1.0|1_0.5e1»)"), Literal::Float("10.5e1".into()));
    assert_eq!(patched("spacer().disabled(«true|false»)"), Literal::Flag(false));
    let words = |words: [&str; 3]| words.map(String::from).into();
    assert_eq!(
        patched(r#"text(format!(«"{a}: {:>2}"|"{{{a}}} {:>2}!"», b))"#),
        Literal::Format { compiled: words(["", ": ", ""]), now: words(["{", "} ", "!"]) }
    );
}

#[test]
fn comments_and_spacing_that_move_nothing_give_no_override() {
    assert_eq!(edit("text(\"a\") «// one|/* two */»"), Ok(vec![]));
    assert_eq!(edit("«|  »text(\"a\")"), Ok(vec![]));
}

#[test]
fn a_constant_stands_for_another_of_its_type() {
    let constant = |name: &str| Literal::Constant(name.into());
    assert_eq!(patched("spacer().tint(Color::«RED|BLUE»)"), constant("BLUE"));
    assert_eq!(patched("spacer().tint(Color::«RED|CLEAR».opacity(0.5))"), constant("CLEAR"));
    assert_eq!(patched("text(a).font(if b { Font::«Title|Body» } else { c })"), constant("Body"));
}

#[test]
fn what_a_formatter_adds_or_removes_changes_nothing() {
    for body in [
        "card(a, b«|,»)",
        "vstack![a«|,»]",
        "(a, b«|,»)",
        "button(a, move || «b.set(1)|{ b.set(1) }»)",
        "let f = |a, b| «{ if a { b } else { c } }|if a { b } else { c }»; f",
        "match a { 1 => «b,|{ b }» _ => c }",
        "match a { 1 => { b; }«,|» _ => c }",
        "match a { 1 => b, _ => «{ c }|c,» }",
        "«|/** Doc */»\nfn inner() {}",
    ] {
        assert_eq!(edit(body), Ok(vec![]), "{body}");
    }
    for body in [
        "(a«|,»)",
        "let (a«|,») = b; a",
        "(b::<A, B>«|,»)",
        "card(«|,»)",
        "card(a,«|,»)",
        "card(a || «{ b = c }|b = c»)",
        "button(a, || «{ b.set(1); }|b.set(1)»)",
        "button(a, || «{ if a { b } *c }|if a { b } *c»)",
        "«#[derive(Parser)] struct A;|/** Doc */ #[derive(Parser)] struct A;»",
    ] {
        assert_eq!(edit(body), Err(NeedsBuild::Code(4)), "{body}");
    }
}

#[test]
fn crlf_and_a_byte_order_mark_change_nothing() {
    let clean = "#[view] fn a() -> impl View { text(\"é\") }\n#[view] fn b() -> impl View {\n\
        text(\"x\ny\") }\nuse devhost_view::{TestApp, prelude::*};";
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let edited = clean.replace('é', "e").replace("x\n", "z\n");
    let expected = compare("a.rs", clean, &edited).unwrap();
    assert_eq!(expected[0].site, site_id(0, "a.rs", 1, 36));
    assert_eq!(expected[1].value, Literal::Text("z\ny".into()));
    assert_eq!(compare("a.rs", &windows(clean), &windows(&edited)).unwrap(), expected);
    assert_eq!(compare("a.rs", clean, &windows(clean)), Ok(vec![]));
}

#[test]
fn a_literal_that_is_more_than_looks_is_compiled() {
    for body in [
        "let count = state(«0|1»); spacer()",
        r#"let held = transient(text("«a|b»")); spacer()"#,
        r#"spacer().id("«a|b»")"#,
        r#"tab_view(page, [tab("«a|b»", spacer())])"#,
        r#"picker("a", choice, [("«a|b»", "Label")])"#,
        r#"navigation_link("a", "«a|b»")"#,
        r#"slider("a", level, 0..=«1|2»)"#,
        r#"match name { "«a|b»" => spacer(), _ => divider() }"#,
        r#"text(if name == "«a|b»" { "x" } else { "y" })"#,
        r#"text(if flag { "«a|b»" } else { "y" }.repeat(2))"#,
        r#"const WORDS: fn() -> AnyView = || text("«a|b»"); WORDS()"#,
        r#"fn inner() -> AnyView { text("«a|b»") } inner()"#,
        r#"counter("«a|b»")"#,
        r#"card(text("«a|b»"))"#,
        r#"card::<(u8, u8)>(text("«a|b»"))"#,
        r#"mine::text("«a|b»")"#,
        r#"form(wrap![text("«a|b»")])"#,
        r#"text("«a|b»".to_uppercase())"#,
        r#"text(format!("{}", "«a|b»"))"#,
        r#"button("a", move || name.set("«a|b»".into()))"#,
        "let color = Color::rgb(«1|2», 0, 0); spacer().id(color)",
        "spacer().tint(Color::rgb(«1|2», 0, 0).mine())",
        "spacer().padding(«1|2» + 1)",
        "spacer().mine().padding(«1|2»)",
        "spacer().step(«1|2»)",
        "thing.padding(«1|2»)",
        "spacer().id(Color::«RED|BLUE»)",
        "spacer().tint(Color::«RED|BLUE».mine())",
        "spacer().font(Mine::«Title|Body»)",
    ] {
        assert_eq!(edit(body), Err(NeedsBuild::Code(4)), "{body}");
    }
}

#[test]
fn a_value_that_a_build_would_treat_differently_is_compiled() {
    for body in [
        "spacer().padding(«1|1.5»)",
        "spacer().padding(«1|2147483648»)",
        "spacer().padding(«1|1u8»)",
        "spacer().padding(«1f32|2f32»)",
        "spacer().padding(«1.0|1e999»)",
        "spacer().padding(«1|wide»)",
        "spacer().line_limit(«1|-1»)",
        "spacer().font(Font::«Title|Center»)",
        "spacer().tint(Color::«RED|MINE»)",
        "spacer().tint(Color::rgb(«1|256», 0, 0))",
        r#"text(«"a"|b"a"»)"#,
        r#"text(«"a"|"a"x»)"#,
        r#"text(format!("«{a}|{b}»"))"#,
        r#"text(format!("«{a}|{a:?}»"))"#,
        r#"text(format!("«{a}|{a} {»"))"#,
        r#"text(format!("«{a}|{a} }»"))"#,
        r#"text(format!("«{a}{b}|{a} {b}»"))"#,
    ] {
        assert_eq!(edit(body), Err(NeedsBuild::Value(4)), "{body}");
    }
}

#[test]
fn an_edit_that_moves_a_line_or_a_declaration_is_compiled() {
    for body in [
        "«|\n»spacer()",
        "«| »let count = state(0); spacer()",
        "let a = text(\"«a|ab»\"); let count = state(0); a",
        "(text(\"«a|a\nb»\"), spacer())",
    ] {
        assert_eq!(edit(body), Err(NeedsBuild::Moved(4)), "{body}");
    }
}

#[test]
fn text_that_rustc_would_refuse_is_compiled() {
    let deep = format!("«|{}{}»", "(".repeat(10_000), ")".repeat(10_000));
    for body in ["text(\"«a|a\"»\")", "text(\"«a|\\q»\")", "text(\"«a|\u{202e}»\")", "«|/*»", &deep]
    {
        assert_eq!(edit(body), Err(NeedsBuild::Unreadable), "{body}");
    }
}

#[test]
fn a_name_that_may_not_be_the_librarys_is_compiled() {
    let view = "#[view] fn root() -> impl View { text(\"«a|b»\") }";
    let with_prelude = [
        format!("fn text(_: &str) -> AnyView {{ spacer() }} {view}"),
        format!("pub(crate) const fn text() {{}} {view}"),
        format!("static text: fn(&str) -> AnyView = mine; {view}"),
        format!("use mine::{{a, text}}; {view}"),
        format!("use devhost_view::tab as text; {view}"),
        format!("use mine::view; {view}"),
        format!("define_widgets!(); {view}"),
        format!("mod inner {{ use super::*; {view} }}"),
        format!("#[cfg(test)] mod inner {{ {PRELUDE} {view} }}"),
        format!("#[cfg(unix)] {view}"),
        format!("#[mine::rewrite] {view}"),
        view.replace("#[view]", ""),
        view.replace("root()", "root(text: impl Fn(&str) -> AnyView)"),
        view.replace("{ text", "{ let text = mine; text"),
        view.replace("{ text", "{ fn text() {} text"),
        view.replace("{ text", "{ use mine::*; text"),
        view.replace("{ text", "{ define!(); text"),
        view.replace("{ text", "{ #[cfg(unix)] text"),
    ];
    let without = [format!("use mine::*; {view}"), format!("#[cfg(unix)] {PRELUDE} {view}")];
    for file in with_prelude.iter().map(|rest| format!("{PRELUDE}{rest}")).chain(without) {
        assert!(matches!(edit_file(&file), Err(NeedsBuild::Code(_))), "{file}");
    }
}

#[test]
fn a_name_that_the_compiler_has_proved_is_patched() {
    let view = "/// Doc\n#[view] pub fn root() -> impl View { text(\"«a|b»\") }";
    for file in [
        format!("//! Doc\n{PRELUDE} use mine::*; devhost_view::app!(root); {view}"),
        format!("{PRELUDE} struct Note {{ text: String }} impl Note {{ fn text() {{}} }} {view}"),
        format!("{PRELUDE} #[view] fn other(text: String) -> impl View {{ spacer() }} {view}"),
        format!("mod inner {{ {PRELUDE} {view} }}"),
        format!("{PRELUDE}{}", view.replace("[view]", "[preview(\"Title\")]")),
        format!("{PRELUDE}{}", view.replace("{ text", "{ if !note.text { println!(); } text")),
    ] {
        assert_eq!(edit_file(&file).map(|found| found.len()), Ok(1), "{file}");
    }
}

#[test]
fn a_modifier_after_the_apps_own_call_names_that_call() {
    let found = edit("  rows::counter(1).bold().padding(«1|2»)").unwrap();
    assert_eq!(found[0].receiver.as_ref().unwrap().to_string(), "src/lib.rs:4:3");
}

#[test]
fn macros_from_elsewhere_may_redefine_format() {
    assert!(redefines_macros("#[macro_use] extern crate mine;"));
    assert!(redefines_macros("mod a { macro_rules! vstack { () => {} } }"));
    assert!(!redefines_macros("#[macro_use] mod macros;"));
}

#[test]
fn an_override_names_the_oldest_rules_that_find_its_literal() {
    let rules = |body| edit(body).unwrap()[0].rules;
    assert_eq!(rules(r#"text(«"a"|"b"»).blur(1)"#), 2);
    assert_eq!(rules(r#"text("a").blur(«1|2»)"#), 4);
    assert_eq!(rules(r#"icon("a").padding(«1|2»)"#), 4);
    assert_eq!(rules("form(a).list_style(ListStyle::«Plain|Sidebar»)"), 4);
}

#[test]
fn a_trait_may_take_the_name_of_a_modifier_that_borrows_its_view() {
    assert!(redefines_macros("trait Own: View { fn blur(self, by: i32) -> AnyView; }"));
    assert!(!redefines_macros("trait Own: View { fn card(self) -> AnyView; } fn blur() {}"));
}
