use devhost_protocol::ViewId;
use proptest::prelude::*;

use super::*;

/// Each line is `kind label`, indented by one space a level.
fn frame(outline: &str) -> Vec<Patch> {
    let mut parents = vec![ElementId::ROOT];
    let line = |(line, id): (&str, u32)| {
        parents.truncate(line.len() - line.trim_start().len() + 1);
        let (kind, label) = line.trim().split_once(' ').unzip();
        let element = Element {
            id: ElementId(id),
            parent: *parents.last().unwrap(),
            kind: kind.unwrap_or(line.trim()).into(),
            props: label.map(|label| ("label".into(), label.into())).into_iter().collect(),
            view: ViewId(1),
            key: String::new(),
        };
        parents.push(element.id);
        Patch::Insert { before: None, elements: vec![element] }
    };
    outline.lines().zip(100..).map(line).collect()
}

fn showing(outline: &str) -> Screen {
    let mut screen = Screen::default();
    screen.replace(1, &frame(outline)).unwrap();
    screen
}

fn id_of(screen: &Screen, label: &str) -> ElementId {
    screen.tree().elements().find(|element| element.name() == Some(label)).unwrap().id
}

#[test]
fn an_edited_text_is_one_update() {
    let mut screen = showing("stack\n text a\n field Name");
    let patches = screen.replace(2, &frame("stack\n text b\n field Name")).unwrap();
    assert!(matches!(patches[..], [Patch::Update { .. }]), "{patches:?}");
}

#[test]
fn a_wrapped_field_is_the_same_element() {
    let mut screen = showing("stack\n text a\n text b\n field Name");
    let field = id_of(&screen, "Name");
    let patches =
        screen.replace(2, &frame("stack\n text a\n text b\n stack\n  field Name")).unwrap();
    assert!(
        matches!(patches[..], [Patch::Insert { .. }, Patch::Move { id, .. }] if id == field),
        "{patches:?}"
    );
}

#[test]
fn a_late_event_reaches_only_the_element_that_it_was_meant_for() {
    let mut screen = showing("button Add\nbutton Keep");
    let (add, keep) = (id_of(&screen, "Add"), id_of(&screen, "Keep"));
    screen.replace(2, &frame("button Delete\nbutton Keep")).unwrap();
    assert_eq!(screen.aim(keep, 1), Aim::Hit(ElementId(101)));
    assert_eq!(screen.aim(add, 1), Aim::Replaced);
    assert_eq!(screen.aim(id_of(&screen, "Delete"), 2), Aim::Hit(ElementId(100)));
}

#[test]
fn a_tree_that_is_too_deep_changes_nothing() {
    let mut screen = showing("text a");
    let deep: String = (0..=MAX_DEPTH).map(|depth| " ".repeat(depth) + "stack\n").collect();
    assert!(matches!(screen.replace(2, &frame(&deep)), Err(ScreenError::TooDeep)));
    assert_eq!(screen.tree().to_string(), "text \"a\"\n");
}

fn outline() -> impl Strategy<Value = String> {
    let kinds = prop::sample::select(vec!["stack", "row", "text a", "text b", "button a"]);
    prop::collection::vec((0..4usize, kinds), 0..14).prop_map(|lines| {
        lines.into_iter().map(|(depth, line)| " ".repeat(depth) + line + "\n").collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_patched_tree_equals_the_new_one(old in outline(), new in outline()) {
        let mut screen = showing(&old);
        screen.replace(2, &frame(&new)).unwrap();
        prop_assert_eq!(screen.tree().to_string(), showing(&new).tree().to_string());
    }
}
