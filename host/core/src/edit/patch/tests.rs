//! Which edits take which way, and what opening leaves closed. No compiler runs here.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::*;

const PRELUDE: &str = "use devhost_view::prelude::*;\n";

/// Files with `// file name.rs` between them. The first is `lib.rs`.
fn files(text: &str) -> BTreeMap<PathBuf, Arc<Version>> {
    let text = format!("lib.rs\n{text}");
    let file = |part: &str| {
        let (name, text) = part.split_once('\n').unwrap();
        (Path::new("/src").join(name), Version::of(&[PRELUDE, text].concat()).into())
    };
    text.split("\n// file ").map(file).collect()
}

fn crates(files: &BTreeMap<PathBuf, Arc<Version>>) -> Crates {
    let root = Root { name: "app".into(), file: "/src/lib.rs".into(), is_unoptimised: true };
    Crates::read(vec![root], |file| files.get(file).cloned())
}

/// The two texts that each `«old¦new»` marks.
fn versions(marked: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let parts = marked.split(['«', '»']).enumerate();
        parts
            .map(|(at, part)| if at % 2 == 0 { part } else { part.split('¦').nth(side).unwrap() })
            .collect()
    })
}

/// Gives the names of the functions that are compiled, and the revision that follows.
fn edit(marked: &str) -> Result<(String, Revision), String> {
    let [old, new] = versions(marked).map(|text| files(&text));
    let crates = crates(&old);
    let names = old.keys().map(|file| (file.clone(), file.display().to_string())).collect();
    let opening = crates.opening(&names);
    let show = |file: &Path| file.file_name().unwrap().display().to_string();
    let built = Built {
        opening: Some(&opening),
        crates: &|| Ok(&crates),
        passes_places: &|| old.values().any(|it| it.may_pass_places()),
        names: &names,
        show: &show,
    };
    let edited = old.iter().filter(|(file, built)| built.text != new[*file].text);
    let edited: Vec<_> =
        edited.map(|(file, built)| Edited { file, built, now: &new[file] }).collect();
    let (mut patches, mut compiled) = (Vec::new(), Vec::new());
    loop {
        match revise(&built, &edited, &patches, 1)? {
            Found::Revision(revision) => return Ok((compiled.join(" "), revision)),
            Found::Orders(orders) => {
                assert!(
                    patches.is_empty(),
                    "a patch does not serve the code that it was made from"
                );
                for Order { patch, .. } in orders {
                    compiled.extend(patch.functions.iter().map(|it| it.function().name.clone()));
                    patches.push(patch.into());
                }
                compiled.sort();
            }
        }
    }
}

#[test]
fn only_what_must_be_is_compiled() {
    for (marked, expected) in [
        ("#[view] fn a() -> V { «b()¦c()» } #[view] fn b() -> V { a() }", "a"),
        ("fn a() -> u8 { «1¦2» } fn b() -> u8 { a() }", "a"),
        ("struct T; impl T { fn a(&self) -> u8 { «1¦2» } }", "a"),
        ("fn a<T>() -> u8 { «1¦2» } fn b() -> u8 { a::<()>() } fn c() { b(); }", "a b"),
        ("fn a() -> impl View { «b()¦c()» } #[view] fn v() -> V { a() }", "a v"),
        ("fn a(«¦n: u8») {} fn b() { a(«¦1») }", "a b"),
        ("fn «a¦renamed»() {} fn b() { «a¦renamed»() }", "b renamed"),
        ("«¦fn text() {}» fn b() { text() }", "b text"),
        ("mod m; «¦fn x() {}»\n// file m.rs\nfn y() { super::x() }", "x y"),
        ("mod m; fn x() {} fn z() { x() }\n// file m.rs\n«¦fn x() {}»", "x"),
        ("«¦\n\n/// Moved.\n»fn a() {} fn b() {}", ""),
        ("«fn a() {} fn b() {}¦fn b() {} fn a() {}» «fn unused() {}¦»", ""),
        ("use «a::b; use c::d¦c::d; use a::b»;", ""),
        ("#[cfg(test)] mod tests { fn a() { «1¦2» } } #[test] fn b() { «1¦2» }", ""),
        ("fn a() { stringify!(«a+b¦a + b») }", "a"),
        ("«¦\n»fn a() { line!(); } fn b() {}", "a"),
    ] {
        assert_eq!(edit(marked).map(|(names, _)| names).as_deref(), Ok(expected), "{marked}");
    }
}

#[test]
fn in_doubt_the_whole_is_built() {
    for (marked, reason) in [
        ("const fn a() -> u8 { «1¦2» }", "because of `const`"),
        ("fn a() { static N: u8 = «1¦2»; }", "an item inside it"),
        ("fn a() { «struct T;¦» }", "an item inside it"),
        ("fn a() { «¦include_str!(\"a\");» }", "an included file"),
        ("#[tracing::instrument] fn a() { «1¦2» }", "may rewrite it"),
        ("#[cfg(unix)] fn a() { «1¦2» }", "may rewrite it"),
        ("#[cfg(unix)] mod m { fn a() { «1¦2» } }", "an attribute around it"),
        ("impl<T> W<T> { fn a() { «1¦2» } }", "a generic type"),
        ("trait T { fn a() { «1¦2» } }", "or a trait"),
        ("impl W { «¦fn a() {}» }", "a new method"),
        ("«¦#[preview] fn a() -> V {}»", "a new method or preview"),
        ("macro_rules! m { () => {} } fn a() { m!(); «1¦2» }", "the app's macro `m!`"),
        ("make!(helper); fn a() { helper(«1¦2») }", "a macro may define"),
        ("use a::«b¦c»;", "an import changed"),
        ("const N: u8 = «1¦2»;", "outside the functions"),
        ("«fn drop(_: u8) {}¦» fn a() { drop(1) }", "`drop` was removed"),
        ("fn a<T>() { «1¦2» } const F: fn() = a::<u8>;", "named outside any function"),
        ("fn a<T>() { «1¦2» } use a as b;", "named outside any function"),
        ("fn a() { dbg!(«1¦2») }", "its own place"),
        ("macro_rules! here { () => { line!() } } «¦\n»fn a() { here!() }", "its own place"),
        (
            "mod m; «¦\n»fn a() { m::at() }\n// file m.rs\n#[track_caller] pub fn at() { Location::caller() }",
            "its own place",
        ),
        ("macro_rules! m { () => {} } fn a() { m!(0«¦,») }", "the app's macro `m!`"),
        ("macro_rules! m { ($a:expr, $b:expr«¦,») => {} }", "outside the functions"),
        ("fn a() { «¦(» }", "not valid Rust"),
    ] {
        let found = edit(marked).map(|(names, _)| names).expect_err(marked);
        assert!(found.contains(reason), "{marked}: {found}");
    }
}

#[test]
fn a_function_reaches_the_views_that_call_it() {
    let marked = "fn a() { «1¦2» } impl T { fn b(&self) { a() } }
        #[view] fn near() -> V { t.b() } #[view] fn above() -> V { near() } #[view] fn apart() -> V { b() }";
    let reach = edit(marked).unwrap().1.reach;
    let reached =
        ["near", "above", "apart"].map(|view| reach.differs(&Reach::default(), "lib.rs", view));
    assert_eq!((reached, reach.obstacle(&Reach::default())), ([true, false, false], None));
}

#[test]
fn code_whose_old_results_may_linger_takes_a_new_runner() {
    for marked in [
        "fn a() { «1¦2» } static S: LazyLock<u8> = LazyLock::new(a);",
        "fn a() { «1¦2» } fn b() { static S: OnceLock<u8> = X; S.get_or_init(a) }",
        "static S: OnceLock<u8> = X; #[view] fn v() -> V { S.get_or_init(|| «1¦2») }",
        "static S: Mutex<u8> = X; fn a() { «1¦2» } fn b() { *S.lock() = a() }",
        "thread_local! { static S: u8 = a(); } fn a() { «1¦2» }",
        "fn a() { «1¦2» } fn b() { std::thread::spawn(|| loop { a() }) }",
        "fn a() { «1¦2» } struct T { #[serde(default = \"a\")] n: u8 }",
        "fn a() { «1¦2» } impl Display for T { fn fmt() { a() } }",
        "fn a() { «1¦2» } #[view] fn v(f: fn()) -> V { v(a) }",
        "static S: OnceLock<u8> = X; fn s() -> &OnceLock<u8> { &S } fn a() { s().set(«1¦2») }",
        "static S: OnceLock<u8> = X; fn b(n: u8) { S.set(n) } fn c(n: u8) { b(n) } fn a() { c(«1¦2») }",
        "struct C(OnceLock<u8>); struct D(C); static S: D = X; fn a() { S.put(«1¦2») }",
        "#[view] fn v() -> V { let n = app_storage(\"n\", «1¦2»); }",
        "static S: OnceLock<u8> = X; use S as T; fn a() { T.set(«1¦2») }",
        "fn every(f: impl Fn()) { thread::spawn(f) } #[view] fn v() -> V { every(|| «1¦2») }",
        "static N: AtomicU8 = X; fn a() { N.store(«1¦2») } #[view] fn v() -> V { x.on_appear(a) }",
    ] {
        assert!(edit(marked).unwrap().1.reach.obstacle(&Reach::default()).is_some(), "{marked}");
    }
}

#[test]
fn what_only_looks_lasting_or_alike_restarts_nothing_more() {
    for marked in [
        "static S: OnceLock<u8> = X; fn db() -> &Db { S.get_or_init(open) } #[view] fn v() -> V { db().get(«1¦2») }",
        "mod m { pub fn a() { «1¦2» } } use m::a; fn apply(f: fn()) {} #[view] fn v() -> V { a() }",
        "mod m { pub fn a() { «1¦2» } } fn a() {} #[view] fn v() -> V { m::a() } #[view] fn apart() -> V { a() }",
    ] {
        let (reach, none) = (edit(marked).unwrap().1.reach, Reach::default());
        let reached = ["v", "apart"].map(|view| reach.differs(&none, "lib.rs", view));
        assert_eq!((reached, reach.obstacle(&none)), ([true, false], None), "{marked}");
    }
}

#[test]
fn a_view_restarts_where_the_apps_own_equality_could_hide_an_edit() {
    let marked = "impl PartialEq for Act { fn eq() {} } #[view] fn kid(act: Act) -> V {}
        #[view] fn v() -> V { kid(Act(|| «1¦2»)) }";
    assert!(edit(marked).unwrap().1.reach.differs(&Reach::default(), "lib.rs", "kid"));
}

#[test]
fn an_initialiser_that_sets_something_up_runs_once() {
    let marked = "static N: AtomicU8 = X; fn count() { N.add() } fn id() { count() }
        #[view] fn a() -> V { let x = state(id()); «1¦2» } #[view] fn b() -> V { let x = state(0); id() }";
    let reach = edit(marked).unwrap().1.reach;
    assert_eq!(["a", "b"].map(|view| reach.runs_once("lib.rs", view)), [true, false]);
}

fn opened(text: &str) -> String {
    let crates = crates(&files(text));
    let all: String = crates.opened().map(|(_, text)| text.replace(PRELUDE, "")).collect();
    all.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn opening_makes_every_item_public() {
    assert_eq!(
        opened(
            "struct A(u8); pub(crate) struct B { n: u8 } impl B { const N: u8 = 1; fn m() {} } \
                impl T for B { fn t() {} } thread_local! { static L: u8 = 1 } #[view]\nfn v() {} use a::b;"
        ),
        "pub struct A( pub u8); pub struct B { pub n: u8 } impl B { pub const N: u8 = 1; pub fn m() {} } \
         impl T for B { fn t() {} } thread_local! { pub static L: u8 = 1 } #[view] pub fn v() {} use a::b;"
    );
}

#[test]
fn what_other_code_could_mistake_stays_closed_and_takes_no_patch() {
    for (outside, inside, closed, user) in [
        ("use m::*; fn a() { drop(1) }", "fn drop() {}", "} fn drop", "drop()"),
        ("fn a() { use m::*; b() } fn b() {}", "fn b() {}", "} fn b", "b()"),
        ("fn a() { t.len() }", "pub struct T; impl T { fn len(&self) {} }", "{ fn len", "t.len()"),
        ("fn a() { t.n }", "pub struct T { n: u8 } impl Deref for T {}", "{ n:", "t.n"),
    ] {
        let app = format!("mod m; {outside}\n// file m.rs\npub fn user() {{ «¦{user}» }} {inside}");
        assert!(opened(&versions(&app)[0]).contains(closed), "{app}");
        assert!(
            edit(&app).is_err_and(|reason| reason.contains("could mean something else")),
            "{app}"
        );
    }
    let newly_named =
        "mod m; fn a() { «¦t.len()» }\n// file m.rs\npub struct T; impl T { fn len(&self) {} }";
    assert!(edit(newly_named).is_err_and(|reason| reason.contains("could mean something else")));
}

#[test]
fn places_lead_from_the_opened_copy_to_the_disk() {
    let (_, revision) = edit("«¦\n»#[view] fn a() -> V { «¦\t»b() }").unwrap();
    let [moves] = &revision.edits.moves[..] else { panic!("one file moved") };
    let opened = (2, "#[view] pub  fn a() -> V { b".len() as u32);
    assert_eq!([moves.tokens.apply(opened), moves.sites.apply(opened)], [(3, 24), (3, 27)]);
}

#[test]
fn only_a_new_meeting_with_a_private_item_may_be_a_trespass() {
    let may_trespass = |lib: &str, shop: &str| {
        let texts = versions(&format!("mod shop;\n{lib}\n// file shop.rs\n{shop}"));
        let [old, new] = texts.map(|text| crates(&files(&text)));
        new.may_trespass(&old)
    };
    for (lib, shop) in [
        ("fn f() { «¦shop::code();» }", "fn code() {}"),
        ("fn f() { shop::code(); }", "«pub ¦»fn code() {}"),
        ("«¦use shop::Cart;»", "struct Cart;"),
        ("fn f(it: shop::Cart) { «¦it.total;» }", "pub struct Cart { total: u8 }"),
        ("fn f() { shop::Cart { «¦total: 1» }; }", "pub struct Cart { «¦total: u8» }"),
        ("fn f() { «¦shop::Id(1);» }", "pub struct Id(u8);"),
        ("fn f(it: shop::Id) { it.get(); }", "pub struct Id; impl Id { «pub ¦»fn get(&self) {} }"),
    ] {
        assert!(may_trespass(lib, shop), "{lib} with {shop}");
    }
    for (lib, shop) in [
        ("fn f() { «¦shop::code();» }", "pub(crate) fn code() {}"),
        ("fn code() {}", "fn f() { «¦super::code();» }"),
        ("fn f(it: Own) { it.total; «¦g();» }", "pub struct Cart { total: u8 }"),
        ("fn f() { shop::Cart { «¦total: 1» }; }", "pub struct Cart { «¦pub total: u8» }"),
        ("fn f() {}", "struct Cart { «¦total: u8» }"),
    ] {
        assert!(!may_trespass(lib, shop), "{lib} with {shop}");
    }
}
