//! Recordings with made-up times, for what no end-to-end test could wait for.

use std::time::Duration;

use devhost_protocol::ViewId;
use serde_json::json;

use super::*;

const LABEL: ElementId = ElementId(1);
const FIELD: ElementId = ElementId(2);

struct Story {
    recording: Recording,
    now: Instant,
}

impl Story {
    fn new() -> Self {
        let element = |id, kind: &str, props| Element {
            id,
            parent: ElementId::ROOT,
            kind: kind.into(),
            props: serde_json::from_value(props).unwrap(),
            view: ViewId::APP,
            key: String::new(),
        };
        let elements = vec![
            element(LABEL, "text", json!({"text": "Ready"})),
            element(FIELD, "text_field", json!({"label": "Age", "value": ""})),
        ];
        let (mut tree, now) = (Tree::default(), Instant::now());
        tree.apply(&Patch::Insert { before: None, elements }).unwrap();
        Self { recording: Recording::begin(&tree, Traits::default(), now), now }
    }

    fn frame(&mut self, trigger: Trigger, id: ElementId, props: Json, running_tasks: usize) {
        let patches = vec![Patch::Update { id, props: serde_json::from_value(props).unwrap() }];
        let frame = Frame { patches, running_tasks, ..Frame::default() };
        self.recording.add(trigger, &frame, &Progress::default(), self.now);
    }

    fn types(&mut self, typed: &str, shown: &str, running_tasks: usize) {
        let event = UserEvent { element: FIELD, name: "input".into(), value: typed.into() };
        self.frame(Trigger::Event(event), FIELD, json!({"value": shown}), running_tasks);
    }

    fn task_says(&mut self, seconds: u64, words: &str, running_tasks: usize) {
        self.now += Duration::from_secs(seconds);
        self.frame(Trigger::Tasks, LABEL, json!({"text": words}), running_tasks);
    }

    fn test(&self) -> Result<String, String> {
        self.recording.as_test(None, self.now).map(|test| test.text)
    }
}

#[test]
fn a_text_that_the_field_refused_does_not_stand_for_the_one_before() {
    let mut story = Story::new();
    for (typed, shown) in [("4", "4"), ("42", "42"), ("42x", "42")] {
        story.types(typed, shown, 0);
    }
    assert!(story.test().unwrap().contains(r#"for value in ["42", "42x"]"#));
}

#[test]
fn a_countdown_that_has_ended_is_waited_for_and_asserted() {
    let mut story = Story::new();
    story.types("3", "3", 1);
    for (words, tasks) in [("2", 1), ("1", 1), ("Go", 0)] {
        story.task_says(1, words, tasks);
    }
    let text = story.test().unwrap();
    assert!(
        text.contains("app.finish_tasks();") && text.contains(r#"app.texts(), ["Go"]"#),
        "{text}"
    );
}

#[test]
fn answers_to_several_requests_are_no_timer() {
    let mut story = Story::new();
    for (query, answer) in [("a", "Apples"), ("b", "Beans")] {
        story.types(query, query, 2);
        story.task_says(1, answer, 1);
    }
    let text = story.test().unwrap();
    assert!(text.contains(r#"app.running_tasks() <= 1 && app.shows("Beans")"#), "{text}");
}

#[test]
fn a_task_begins_before_the_next_step_but_does_not_break_up_typing() {
    let mut story = Story::new();
    for typed in ["a", "ab", "abc"] {
        story.types(typed, typed, 1);
    }
    let event = UserEvent { element: FIELD, name: "clear".into(), value: Json::Null };
    story.frame(Trigger::Event(event), FIELD, json!({"value": ""}), 1);
    let text = story.test().unwrap();
    assert!(text.contains(r#"for value in ["a", "abc"]"#), "{text}");
    assert!(text.contains("}\n    app.poll_tasks();\n    app.send("), "{text}");
}

#[test]
fn a_reading_of_a_timer_is_left_out_even_if_taken_after_its_first_tick() {
    let mut story = Story::new();
    story.types("a", "a", 1);
    story.task_says(1, "1.03 s", 1);
    let event = UserEvent { element: FIELD, name: "lap".into(), value: Json::Null };
    story.frame(Trigger::Event(event), FIELD, json!({"label": "Lap at 1.03"}), 1);
    story.task_says(1, "2.05 s", 1);
    let text = story.test().unwrap();
    assert!(text.contains("A timer was running") && !text.contains("1.03"), "{text}");
}

#[test]
fn a_task_that_takes_longer_than_a_test_waits_is_refused() {
    let mut story = Story::new();
    story.types("a", "a", 1);
    story.task_says(45, "Done", 0);
    assert!(story.test().unwrap_err().contains("took 45 s"));
}

#[test]
fn a_recording_holds_bounded_memory() {
    let (mut story, large) = (Story::new(), "x".repeat(LARGEST / 8));
    (0..5).for_each(|_| story.types(&large, &large, 0));
    assert!(story.test().unwrap_err().contains("too much"));
}
