//! Why bodies ran, and what views depend on.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::{
    ClientId, Dependency, DependencyId, DependencyKind, Event, Request, Response, Trace,
};

use crate::probe::counter;

#[derive(Observable, Default, serde::Serialize, serde::Deserialize)]
struct Player {
    name: String,
    score: u32,
}

#[view]
fn game() -> impl View {
    let player = model(Player::default());
    let round = state(0);
    let winning = derived(move || player.score.get() > 1);
    vstack![
        text_field("Name", player.name),
        score(player),
        banner(winning),
        parity(round.get()).padding(1),
        counter("Lives").id("lives").padding(1),
        button("Score", move || player.score.update(|n| *n += 1)),
        button("Next", move || round.update(|n| *n += 1)),
        button("Skip", move || round.update(|n| *n += 2)),
        button("Cheat", move || {
            round.set(9);
            panic!("caught");
        }),
    ]
}

#[view]
fn score(player: Model<Player>) -> impl View {
    text(format!("{}", player.score))
}

#[view]
fn banner(winning: Derived<bool>) -> impl View {
    text(format!("{winning} {:?}", environment::<ColorScheme>()))
}

#[view]
fn parity(round: i32) -> impl View {
    text(format!("{}", round % 2))
}

fn traced(view: impl View) -> TestApp {
    let mut app = TestApp::mount(view).allow_faults();
    app.request(Request::Tracing(true));
    app
}

fn trace_of(app: &mut TestApp, request: Request) -> Option<Box<Trace>> {
    match app.request(request) {
        Response::Frame(frame) => frame.trace,
        other => panic!("{other:?} is no frame"),
    }
}

fn send(app: &mut TestApp, label: &str, name: &str) -> Option<Box<Trace>> {
    let element = app.element(label).id;
    let event = Event { client: ClientId(0), element, name: name.into(), value: "Sam".into() };
    trace_of(app, Request::Event(event))
}

fn find<'a>(all: &'a [Dependency], id: &DependencyId) -> &'a Dependency {
    all.iter().find(|dependency| dependency.id == *id).expect("each id is described")
}

fn names(all: &[Dependency], ids: &[DependencyId]) -> String {
    ids.iter().map(|id| &*find(all, id).name).collect::<Vec<_>>().join(", ")
}

fn story(trace: &Trace) -> Vec<String> {
    let all = &trace.dependencies;
    let transactions = trace.transactions.iter().map(|transaction| {
        let cause = transaction.event.as_ref().unwrap_or(&transaction.cause);
        let verb = if transaction.committed { "wrote" } else { "undid" };
        format!("{cause} {verb} {}", names(all, &transaction.wrote))
    });
    let visits = trace.visits.iter().map(|visit| {
        let mut line = format!("{}: {:?}", visit.name, visit.reason);
        line.extend(visit.woken_by.iter().map(|id| format!(" {}", find(all, id).name)));
        line.extend(
            visit.reached_from.map(|at| format!(" from {}", trace.visits[at as usize].name)),
        );
        line.extend(visit.part.then_some(", a part"));
        line.extend((visit.reason.ran() && !visit.changed).then_some(", wasted"));
        line
    });
    transactions.chain(visits).collect()
}

#[test]
fn a_trace_leads_from_the_event_to_each_body_that_ran_or_was_skipped() {
    let mut app = traced(game());
    let trace = send(&mut app, "Score", "click").unwrap();
    let mut lines = story(&trace);
    lines[1..].sort();
    assert_eq!(
        lines,
        [
            "click on button \"Score\" wrote player",
            "banner: EqualValues",
            "score: Dependency player.score"
        ]
    );
    let woken = trace.visits.iter().find_map(|visit| visit.woken_by.as_ref()).unwrap();
    assert_eq!(find(&trace.dependencies, woken).reads, trace.transactions[0].wrote);
    assert_eq!(trace.transactions[0].cause, "a handler in `game`");
    assert!(trace.micros >= trace.visits.iter().map(|visit| visit.micros).sum());

    let trace = send(&mut app, "Score", "click").unwrap();
    assert!(story(&trace).contains(&"banner: Dependency winning".into()));
}

#[test]
fn a_run_that_changes_nothing_even_below_it_is_wasted() {
    let mut app = traced(game());
    assert_eq!(
        story(&send(&mut app, "Skip", "click").unwrap())[1..],
        [
            "game: Dependency round, wasted",
            "score: EqualArguments from game",
            "banner: EqualArguments from game",
            "counter: EqualArguments from game",
            "parity: Arguments from game, wasted",
        ]
    );
    let next = story(&send(&mut app, "Next", "click").unwrap());
    assert_eq!([&next[1], &next[5]], ["game: Dependency round", "parity: Arguments from game"]);
}

#[test]
fn a_control_that_updates_alone_is_a_part_of_its_view() {
    let trace = send(&mut traced(game()), "Name", "input").unwrap();
    assert!(story(&trace).contains(&"game: Dependency player.name, a part".into()));
}

#[test]
fn a_handler_that_panics_is_shown_as_undone() {
    let trace = send(&mut traced(game()), "Cheat", "click").unwrap();
    assert_eq!(story(&trace), ["click on button \"Cheat\" undid round", "game: EqualValues"]);
}

#[test]
fn effects_and_tasks_are_transactions_of_their_own() {
    #[view]
    fn loader() -> impl View {
        let asked = state(false);
        let loaded = state(false);
        button(format!("{loaded}"), move || asked.set(true))
            .on_change(asked.get(), move |_, _| spawn(async move { loaded.set(true) }))
    }
    let mut app = traced(loader());
    let trace = send(&mut app, "false", "click").unwrap();
    assert_eq!(story(&trace)[1..], ["`on_change` in `loader` wrote ", "loader: Dependency asked"]);
    assert_eq!(trace.transactions[1].visits_before, 1);
    let trace = trace_of(&mut app, Request::Poll).unwrap();
    assert_eq!(story(&trace), ["a task in `loader` wrote loaded", "loader: Dependency loaded"]);
}

#[test]
fn a_large_render_lists_only_its_first_visits() {
    let mut app = traced(for_each(0..1200, |n| *n, parity));
    let trace = trace_of(&mut app, Request::Render).unwrap();
    assert_eq!((trace.visits.len(), trace.unlisted_visits), (1000, 200));
    assert_eq!(story(&trace)[0], "parity: Mounted");
}

#[test]
fn there_is_no_trace_unless_it_is_asked_for_and_something_ran() {
    let mut app = traced(game());
    assert_eq!(trace_of(&mut app, Request::Poll), None);
    app.request(Request::Tracing(false));
    assert_eq!(send(&mut app, "Next", "click"), None);
}

#[test]
fn the_graph_gives_each_view_with_what_it_reads() {
    let Response::Graph(graph) = TestApp::mount(game()).request(Request::Graph) else {
        panic!("there was no graph");
    };
    let all = &graph.dependencies;
    let lines = graph.views.iter().map(|view| {
        let (reads, parts) = (names(all, &view.reads), names(all, &view.part_reads));
        format!("{}({}) {:?} reads [{reads}] [{parts}]", view.name, view.arguments, view.ids)
    });
    assert_eq!(
        lines.collect::<Vec<_>>(),
        [
            "game() [] reads [round] [player.name]",
            "score(player) [] reads [player.score] []",
            "banner(winning) [] reads [ColorScheme, winning] []",
            "parity(round.get()) [] reads [] []",
            "counter(\"Lives\") [\"lives\"] reads [count] []",
        ]
    );
    assert!(graph.views[1..].iter().all(|view| view.parent == graph.views[0].view));

    let winning = find(all, &graph.views[2].reads[1]);
    let field = find(all, &winning.reads[0]);
    let player = find(all, &field.reads[0]);
    let kinds = [winning.kind, field.kind, player.kind];
    assert_eq!(kinds, [DependencyKind::Derived, DependencyKind::Field, DependencyKind::State]);
    assert_eq!((player.view, player.ordinal), (Some(graph.views[0].view), Some(0)));
}
