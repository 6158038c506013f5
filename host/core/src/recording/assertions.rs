//! Says what a test asserts of the screen at its end.

use std::collections::{HashMap, HashSet};

use devhost_protocol::{Element, ElementId, Tree};

use super::calls::Scene;
use super::rust;

/// More of any one sort would hide what the test is about.
const MOST_TEXTS: usize = 60;
const MOST_OTHERS: usize = 12;

/// What differs from the `first` frame counts for most. `used` are the elements that the user acted on.
pub fn write(scene: &Scene, first: &Tree, used: &HashSet<ElementId>) -> Vec<String> {
    let Scene { tree, volatile } = scene;
    let texts = tree.texts();
    let are_sure = texts.iter().all(|text| volatile.may_quote(text));
    let lists_texts = are_sure && !volatile.has_timer() && texts.len() <= MOST_TEXTS;
    let mut lines = Vec::new();
    if lists_texts {
        let texts: Vec<_> = texts.into_iter().map(rust::text).collect();
        lines.push(match texts.is_empty() {
            true => "assert!(app.texts().is_empty());".into(),
            false => format!("assert_eq!(app.texts(), {});", rust::array(&texts)),
        });
    }

    let mut seen: HashSet<&str> = first.elements().filter_map(Element::name).collect();
    let unlisted = || tree.elements().filter(|it| !(lists_texts && it.is_text()));
    let new = unlisted().filter_map(|it| volatile.name(it)).filter(|name| seen.insert(name));
    let shows = |name| format!("assert!(app.shows({}));", rust::text(name));
    lines.extend(new.take(MOST_OTHERS).map(shows));

    let values: HashMap<_, _> = first.elements().map(|it| (it.id, it.props.get("value"))).collect();
    let mut controls: Vec<&Element> = tree
        .elements()
        .filter(|it| used.contains(&it.id) || values.get(&it.id) != Some(&it.props.get("value")))
        .filter(|it| volatile.value(it).is_some())
        .collect();
    controls.sort_by_key(|control| !used.contains(&control.id));
    lines.extend(controls.into_iter().take(MOST_OTHERS).filter_map(|control| {
        let value = rust::scalar(volatile.value(control)?)?;
        Some(format!(
            "assert_eq!(app.element({}).props[\"value\"], {value});",
            scene.target(control)
        ))
    }));

    if lines.is_empty() {
        lines.extend(
            tree.elements().filter_map(|it| volatile.name(it)).take(MOST_OTHERS).map(shows),
        );
    }
    lines
}
