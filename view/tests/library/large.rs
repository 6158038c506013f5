//! Writes to a part of a large value: what they cost, and that the host's copy stays exact.

use std::cell::Cell;
use std::collections::HashMap;

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::value::to_value;
use proptest::prelude::*;
use serde::{Deserialize, Serialize, Serializer};

thread_local! {
    /// How often a row was copied, compared or serialised.
    static WORK: Cell<usize> = const { Cell::new(0) };
    static BOOK: Cell<Option<Binding<Book>>> = const { Cell::new(None) };
    static STEPS: Cell<Vec<Step>> = const { Cell::new(Vec::new()) };
}

#[derive(Default, Deserialize)]
struct Meter;

impl Clone for Meter {
    fn clone(&self) -> Self {
        WORK.set(WORK.get() + 1);
        Self
    }
}

impl PartialEq for Meter {
    fn eq(&self, _: &Self) -> bool {
        WORK.set(WORK.get() + 1);
        true
    }
}

impl Serialize for Meter {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        WORK.set(WORK.get() + 1);
        to.serialize_unit()
    }
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE", tag = "kind")]
struct Row {
    meter: Meter,
    id: u32,
    title: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tags: Vec<(u32, String)>,
    #[serde(flatten)]
    note: Note,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Note {
    text: String,
    stars: u32,
}

/// It lies where its list does, and writes the rows in another order.
#[derive(Clone, Default, PartialEq, Deserialize)]
struct Backwards(Vec<(u32, String)>);

impl Serialize for Backwards {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.iter().rev())
    }
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Book {
    name: String,
    rows: Vec<Row>,
    boxed: Box<Note>,
    backwards: Backwards,
    #[serde(serialize_with = "shouted")]
    loud: String,
    counts: HashMap<u32, u32>,
}

fn shouted<S: Serializer>(text: &str, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(&text.to_uppercase())
}

fn book_of(rows: u32) -> Book {
    let pairs = || (0..3).map(|id| (id, String::new())).collect();
    let rows = (0..rows).map(|id| Row { id, tags: pairs(), ..Row::default() }).collect();
    Book { rows, backwards: Backwards(pairs()), ..Book::default() }
}

#[view]
fn shelf(rows: u32) -> impl View {
    let book = state(book_of(rows));
    vstack![
        text(field!(book.rows).with(|rows| rows[0].title.clone())),
        text_field("Name", field!(book.name)),
        list_binding(
            field!(book.rows),
            |row| row.id,
            |row| text_field(format!("Title {}", field!(row.id).get()), field!(row.title))
        ),
    ]
}

#[test]
fn a_key_costs_the_same_however_many_rows_there_are() {
    let work = |rows, label| {
        let mut app = TestApp::mount(shelf(rows));
        WORK.set(0);
        app.send(label, "input", "typed");
        assert_eq!(app.element(label).props["value"], "typed");
        assert_eq!(app.texts(), [if label == "Name" { "" } else { "typed" }]);
        WORK.get()
    };
    for label in ["Title 0", "Name"] {
        assert_eq!(work(100, label), work(2000, label), "{label}");
    }
}

#[view]
fn twins() -> impl View {
    let rows = state(book_of(100).rows);
    vstack![
        for_each_binding(
            rows,
            |row| row.id,
            |row| text_field(format!("Left {}", field!(row.id).get()), field!(row.title))
        ),
        list_binding(rows, |row| 1000 - row.id, |row| text(row.get().title))
    ]
}

#[test]
fn another_list_of_the_same_rows_follows_at_the_cost_of_one_row() {
    let mut app = TestApp::mount(twins());
    WORK.set(0);
    app.send("Left 2", "input", "typed");
    assert_eq!(app.texts()[..4], ["", "", "typed", ""]);
    assert!(WORK.get() < 100, "{}", WORK.get());
}

#[derive(Clone, Debug)]
struct Step {
    kind: u8,
    at: usize,
    text: String,
}

type RowBindings = Vec<(Binding<Row>, Vec<Binding<(u32, String)>>)>;

fn perform(book: Binding<Book>, rows: &RowBindings, pairs: &[Binding<(u32, String)>], step: Step) {
    let Step { kind, at, text } = step;
    let (row, tags) = rows[at % rows.len()].clone();
    match kind {
        0 => field!(row.title).set(text),
        1 => field!(row.note.text).set(text),
        2 => tags.iter().for_each(|tag| field!(tag.1).set(text.clone())),
        3 => field!(row.tags).update(|tags| tags.resize(at % 3, (100 + at as u32, text))),
        4 => field!(row.id).update(|id| *id += 1000),
        5 => row.update(|row| row.note.stars += 1),
        6 => field!(book.name).set(text),
        7 => field!(book.boxed.text).set(text),
        8 => field!(book.loud).set(text),
        9 => pairs.iter().take(1).for_each(|pair| field!(pair.1).set(text.clone())),
        10 => field!(book.rows).update(|rows| rows.rotate_left(at % 5)),
        11 => field!(book.counts).update(|counts| counts.insert(at as u32, 1)),
        12 => book.update(|book| book.rows[at].title = text),
        13 => book
            .project(|book| &book.name, |book| (book.loud.push('x'), &mut book.name).1)
            .set(text),
        14 => rows.iter().for_each(|(row, _)| field!(row.title).set(text.clone())),
        _ => panic!("the handler fails"),
    }
}

#[view]
fn workshop() -> impl View {
    let book = state(book_of(70)).binding();
    BOOK.set(Some(book));
    let (mut rows, mut pairs) = (RowBindings::new(), Vec::new());
    let lines = for_each_binding(
        field!(book.rows),
        |row| row.id,
        |row| {
            let mut tags = Vec::new();
            let labels = for_each_binding(
                field!(row.tags),
                |tag| tag.0,
                |tag| {
                    tags.push(tag);
                    text_field("Tag", field!(tag.1))
                },
            );
            rows.push((row, tags));
            vstack![
                text_field("Title", field!(row.title)),
                text_field("Note", field!(row.note.text)),
                labels
            ]
        },
    );
    let reversed =
        for_each_binding(field!(book.backwards.0), |pair| pair.0, |pair| pairs.push(pair));
    vstack![
        lines,
        reversed,
        text_field("Name", field!(book.name)),
        text_field("Boxed", field!(book.boxed.text)),
        text_field("Loud", field!(book.loud)),
        button("Go", move || STEPS
            .take()
            .into_iter()
            .for_each(|step| perform(book, &rows, &pairs, step))),
    ]
}

/// What the fields of `workshop` must show.
fn fields(book: &Book) -> Vec<&str> {
    let rows = book.rows.iter().flat_map(|row| {
        [&row.title, &row.note.text].into_iter().chain(row.tags.iter().map(|tag| &tag.1))
    });
    rows.chain([&book.name, &book.boxed.text, &book.loud]).map(String::as_str).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_host_and_the_screen_hold_what_the_app_does(
        handlers in prop::collection::vec(prop::collection::vec((0..15u8, 0..8usize, "[a-c]?"), 1..4), 1..8),
        failing in 0..16usize,
    ) {
        let mut app = TestApp::mount(workshop()).allow_faults();
        let mut stored = to_value(&book_of(70)).unwrap();
        for (number, steps) in handlers.into_iter().enumerate() {
            let failure = (number == failing).then(|| (u8::MAX, 0, String::new()));
            STEPS.set(steps.into_iter().chain(failure).map(|(kind, at, text)| Step { kind, at, text }).collect());
            app.click("Go");
            stored = app.writes().last().map_or(stored, |write| write.value.clone());
            let book = BOOK.get().unwrap().get();
            let shown = app.elements().filter(|element| element.kind == "text_field");
            prop_assert_eq!(shown.map(|field| field.props["value"].as_str().unwrap()).collect::<Vec<_>>(), fields(&book));
            if number == failing {
                // This type does not read back as it was written, so the undo leaves another value.
                prop_assert!(app.writes().is_empty());
                break;
            }
            prop_assert_eq!(&stored, &to_value(&book).unwrap());
        }
    }
}
