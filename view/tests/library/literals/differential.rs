//! Patches one compiled text into another, and compares the result with the other's own build.

use devhost_view::TestApp;
use devhost_view::protocol::{ElementId, Props, Response};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{after, before, send};

const BEFORE: &str = include_str!("before.rs");
const AFTER: &str = include_str!("after.rs");

/// For each member of the outermost stack, the props of its elements.
fn members(app: &TestApp) -> Vec<Vec<Props>> {
    let stack = app.elements().find(|element| element.parent == ElementId::ROOT).unwrap().id;
    let mut members: Vec<Vec<Props>> = Vec::new();
    for element in app.elements().skip(1) {
        members.extend((element.parent == stack).then(Vec::new));
        members.last_mut().unwrap().push(element.props.clone());
    }
    members
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_series_of_edits_shows_what_a_build_would(
        edits in prop::collection::vec(prop::collection::vec(any::<bool>(), 80), 1..4),
    ) {
        let first = BEFORE.lines().position(|line| line.contains("vstack![")).unwrap() + 1;
        let mut patched = TestApp::mount(before::sampler());
        let mut builds = [TestApp::mount(before::sampler()), TestApp::mount(after::sampler())];
        for is_edited in edits {
            let lines = BEFORE.lines().zip(AFTER.lines()).zip(&is_edited);
            let now: Vec<_> = lines.map(|((old, new), edited)| if *edited { new } else { old }).collect();
            let response = send(&mut patched, "before.rs", BEFORE, &now.join("\n"));
            prop_assert!(matches!(response, Response::Frame(frame) if !frame.needs_build));
            prop_assert!(patched.writes().is_empty() && patched.questions().is_empty());

            // The state moves on, so that formats are also patched on runs that no edit caused.
            for app in builds.iter_mut().chain([&mut patched]) {
                app.click("Add");
            }
            let built = builds.each_ref().map(members);
            for (index, member) in members(&patched).iter().enumerate() {
                prop_assert_eq!(member, &built[usize::from(is_edited[first + index])][index]);
            }
        }
    }
}

#[test]
fn overrides_hold_for_a_later_render() {
    let mut app = TestApp::mount(before::sampler());
    send(&mut app, "before.rs", BEFORE, AFTER);
    app.reload();
    assert_eq!(app.tree(), TestApp::mount(after::sampler()).tree());
    assert_ne!(app.tree(), TestApp::mount(before::sampler()).tree());
}
