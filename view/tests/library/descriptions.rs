//! How views and declarations are described to the host, which matches them across builds.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::{Definition, Question, ViewMount};

use crate::probe::counter;

fn mounts(app: &TestApp) -> Vec<&[ViewMount]> {
    let questions = app.questions().iter();
    let views = questions.filter_map(|question| match question {
        Question::Mount { views, .. } => Some(views.as_slice()),
        _ => None,
    });
    views.collect()
}

fn children(view: AnyView) -> Vec<ViewMount> {
    mounts(&TestApp::mount(view))[1].to_vec()
}

fn definition(view: AnyView) -> Definition {
    match &TestApp::mount(view).questions()[0] {
        Question::Define { definition, .. } => definition.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_definition_lists_every_declaration_at_its_let() {
    const LINE: u32 = line!();
    #[view]
    fn profile() -> impl View {
        let name: State<String> = state("Sam".into());
        if name.get().is_empty() {
            let r#unreached = devhost_view::state::<Vec<u8>>(vec![1, 2]).binding();
            text(format!("{unreached:?}"))
        }
    }
    let definition = definition(profile());
    assert_eq!(definition.name, "profile");
    assert_eq!(definition.location.file, file!());
    let described = definition.declarations.iter().map(|declaration| {
        let (line, column) = (declaration.location.line - LINE, declaration.location.column);
        format!("{} {line}:{column} {}", declaration.name, declaration.initialiser)
    });
    let expected = ["name 3:9 \"Sam\".into()", "unreached 5:13 vec![1, 2]"];
    assert_eq!(described.collect::<Vec<_>>(), expected);
}

#[test]
fn formatting_does_not_change_an_initialisers_text() {
    #[view]
    #[rustfmt::skip]
    fn formatted() -> impl View {
        let _tight = state([1,2].map(|n|match n{1=>-1,_=>n*2}));
        let _loose = state(
            [
                1,
                2,
            ]
            .map(|n| {
                match n {
                    1 => { - 1 }
                    _ => {
                        n * 2
                    }
                }
            }),
        );
        empty_view()
    }
    for declaration in definition(formatted()).declarations {
        assert_eq!(declaration.initialiser, "[1, 2].map(|n|match n { 1=>-1, _=>n*2 })");
    }
}

#[test]
fn a_call_is_described_by_its_argument_tokens() {
    use crate::probe::counter as renamed;
    #[view]
    #[rustfmt::skip]
    fn calls() -> impl View {
        vstack![
            counter("林檎林檎"), counter("B"),
            crate::probe::counter(
                &format!("{}", 1 + 2),
            ),
            renamed("D"),
            list([1], |n| *n, |_| counter("row")),
        ]
    }
    let arguments: Vec<_> = children(calls()).into_iter().map(|view| view.arguments).collect();
    let expected = ["\"林檎林檎\"", "\"B\"", "&format!(\"{}\", 1+2)", "\"D\"", "\"row\""];
    assert_eq!(arguments, expected);
}

#[view]
fn mixed() -> impl View {
    let tab_index = state(0);
    vstack![
        counter("fixed").padding(1),
        if tab_index.get() > 0 { text("") } else { counter("branch") },
        for_each(["x", "x"], |id| *id, |id| counter(id).id((1, Some("y")))),
        tab_view(tab_index, [tab("One", counter("tab")).keep_state()]),
    ]
}

#[test]
fn all_the_views_of_a_run_mount_in_one_question_before_their_bodies() {
    let app = TestApp::mount(mixed());
    let sizes: Vec<_> = mounts(&app).iter().map(|views| views.len()).collect();
    assert_eq!(sizes, [1, 5]);
    let is_declare = |question: &&Question| matches!(question, Question::Declare { .. });
    assert_eq!(app.questions().iter().rev().take_while(is_declare).count(), 5);
}

#[test]
fn a_mount_gives_its_position_ids_and_container() {
    let described = children(mixed()).into_iter().map(|view| {
        let ids = view.ids.join("/");
        format!("{:?} {ids} {:?} {}", view.position, view.container, view.conditional)
    });
    assert_eq!(
        described.collect::<Vec<_>>(),
        [
            "[0]  None false",
            "[1, 1]  None true",
            "[2, 0, 0] x/(1, Some(\"y\")) None true",
            "[2, 1, 0] x/(1, Some(\"y\")) None true",
            "[3, 0, 0] One Some([3, 0]) true",
        ]
    );
}

#[test]
fn a_call_that_plain_code_chose_is_conditional() {
    #[view]
    fn chooser(first: bool) -> impl View {
        let chosen = if first { counter("A") } else { counter("B") };
        (chosen, counter("C"))
    }
    let conditional: Vec<_> = children(chooser(true)).iter().map(|view| view.conditional).collect();
    assert_eq!(conditional, [true, false]);
}

#[test]
fn an_element_carries_its_view_and_its_rows_ids() {
    let app =
        TestApp::mount(for_each(["a"], |id| *id, |_| (text("plain").id(2), counter("inner"))));
    let (plain, inner) = (app.element("plain"), app.element("inner"));
    assert_eq!((plain.key.as_str(), inner.key.as_str()), ("a/2", ""));
    assert_ne!(plain.view, inner.view);
}
