//! Orders of events that have one right outcome, which a random run does not check.

use std::time::Duration;

use super::app::{Body, Code, Defect, Snag, Source};
use super::world::{Move, World};
use crate::api::{Cause, Command, Phase};
use crate::ledger::{Change, Task, Work};
use crate::permits::{Mode, Permits};
use crate::preview::Input;
use crate::reconnect::Progress;
use crate::runner::{FromRunner, Heard, Update};

fn source(version: u32, defect: Option<Defect>, locks: bool) -> Source {
    Source { code: Code { version, defect, locks }, ..Source::default() }
}

fn running(first: Source) -> World {
    let mut world = World::new(false);
    world.save(first);
    world.settle(|_| 0);
    world.click();
    world.settle(|_| 0);
    world
}

/// Makes every move but those that `held` names. No time passes.
fn run_without(world: &mut World, held: impl Fn(Move) -> bool) {
    while let Some(step) = world.moves().into_iter().find(|step| !held(*step)) {
        world.make(step);
    }
}

#[test]
fn a_save_during_a_build_cancels_it() {
    let mut world = running(source(1, None, false));
    world.save(source(2, None, false));
    world.make(Move::Signal);
    world.save(source(3, None, false));
    world.settle(|_| 0);
    assert_eq!((world.text(), &world.timeline[1..]), ("3.0 1", &[Cause::Save][..]));
}

#[test]
fn a_save_cancels_the_check_of_a_patch_and_keeps_the_runner() {
    let mut world = running(source(1, None, false));
    let runners = Vec::from_iter(world.processes.keys().copied());
    for version in [1, 2] {
        world.save(Source { body: Body { version, snag: None }, ..world.disk.source });
        run_without(&mut world, |step| matches!(step, Move::FinishCheck));
        world.pass(Duration::from_secs(1));
        assert_eq!((world.text(), world.phase()), (&*format!("1.0+{version} 1"), Phase::Live));
        assert_eq!(world.disk.checking, Some(world.disk.source));
    }
    assert_eq!(Vec::from_iter(world.processes.keys().copied()), runners);
}

#[test]
fn a_refused_patch_is_taken_back_and_a_click_on_it_is_kept() {
    let mut world = running(source(1, None, false));
    world
        .save(Source { body: Body { version: 1, snag: Some(Snag::Refused) }, ..world.disk.source });
    run_without(&mut world, |_| false);
    world.click();
    run_without(&mut world, |_| false);
    assert_eq!(world.text(), "1.0+1 2");
    world.settle(|_| 0);
    assert_eq!((world.text(), world.phase()), ("1.0 2", Phase::Failed));
}

#[test]
fn a_wait_needs_no_signal_and_outlasts_both_the_check_and_a_save_during_it() {
    let mut world = running(source(1, None, false));
    let patched = |version, snag| Source { body: Body { version, snag }, ..source(1, None, false) };
    world.save(patched(1, None));
    world.disk.signalled = false;
    world.command(Command::Wait);
    run_without(&mut world, |_| false);
    assert_eq!((world.text(), world.unanswered.len()), ("1.0+1 1", 1));
    world.save(patched(2, Some(Snag::Refused)));
    world.disk.signalled = false;
    world.settle(|_| 0);
    assert_eq!((world.text(), world.phase(), world.unanswered.len()), ("1.0 1", Phase::Failed, 0));
}

#[test]
fn going_back_during_a_build_needs_no_other() {
    let mut world = running(source(1, None, false));
    world.save(source(2, None, false));
    world.make(Move::Signal);
    let builds = world.disk.builds;
    world.save(source(1, None, false));
    world.settle(|_| 0);
    assert_eq!((world.text(), world.phase(), world.disk.builds), ("1.0 1", Phase::Live, builds));
}

#[test]
fn a_click_during_a_reload_is_shown_at_once_and_kept() {
    let mut world = running(source(1, None, false));
    let old = *world.processes.keys().next().unwrap();
    let new_at_work = |step| matches!(step, Move::Work(number) if number != old);
    world.save(source(2, None, false));
    run_without(&mut world, new_at_work);
    world.click();
    run_without(&mut world, new_at_work);
    assert_eq!(world.text(), "1.0 2");
    world.settle(|_| 0);
    assert_eq!((world.text(), world.dropped), ("2.0 2", 0));
}

#[test]
fn a_handler_that_never_ends_holds_a_save_up_for_two_seconds() {
    let mut world = running(source(1, None, false));
    world.processes.values_mut().for_each(|process| process.stuck = true);
    world.click();
    world.save(source(2, None, false));
    run_without(&mut world, |_| false);
    assert_eq!(world.text(), "1.0 1");
    world.pass(Duration::from_secs(2));
    run_without(&mut world, |_| false);
    assert_eq!((world.text(), world.dropped), ("2.0 1", 1));
}

#[test]
fn restarts_back_off_and_then_stop_until_the_next_save() {
    let mut world = running(source(1, None, false));
    let began = world.now;
    world.save(source(2, Some(Defect::CrashesOnStart), false));
    world.settle(|_| 0);
    assert_eq!(world.timeline[2..], [Cause::Restart; 4]);
    assert_eq!(world.now - began, Duration::from_millis(125 + 375 + 875));
    assert_eq!(world.phase(), Phase::Failed);
    world.save(source(3, None, false));
    world.settle(|_| 0);
    assert_eq!((world.text(), world.phase()), ("3.0 1", Phase::Live));
}

#[test]
fn failing_code_leaves_an_app_that_holds_nothing_running_and_brings_any_other_back() {
    for (locks, restarts) in [(false, &[][..]), (true, &[Cause::Restart][..])] {
        let mut world = running(source(1, None, locks));
        world.save(source(2, Some(Defect::PanicsInRender), locks));
        world.settle(|_| 0);
        world.click();
        world.settle(|_| 0);
        assert_eq!((world.text(), world.phase()), ("1.0 2", Phase::Failed));
        assert_eq!(&world.timeline[1..], restarts);
    }
}

#[test]
fn literals_wait_for_a_busy_app_and_replace_only_one_that_is_stuck() {
    for stuck in [false, true] {
        let first = source(1, None, false);
        let mut world = running(first);
        let old = *world.processes.keys().next().unwrap();
        world.processes.values_mut().for_each(|process| process.stuck = stuck);
        world.click();
        world.save(Source { literal: 1, ..first });
        run_without(&mut world, |step| matches!(step, Move::Work(_)));
        world.settle(|_| 0);
        assert_eq!(world.text(), if stuck { "1.1 1" } else { "1.1 2" });
        assert_eq!(world.processes.contains_key(&old), !stuck);
    }
}

#[test]
fn a_visitors_app_lingers_for_as_long_as_a_task_is_unfinished() {
    let mut world = running(source(1, None, false));
    let runner = *world.processes.keys().next().unwrap();
    let task = Task { view: "root".into(), location: Default::default(), wrote: Vec::new() };
    let work = Work { task: Some(task), appearance: None };
    for (work, seconds) in [(Some(work.into()), 300), (None, 30)] {
        let progress = Progress { changes: vec![Change::Work(1, work)], ..Progress::default() };
        let polled =
            FromRunner::Polled(Update { frame: Default::default(), progress, panic: None });
        world.feed(Input::Heard(runner, Heard::Message(polled.into())));
        let permits = Permits::of(Mode::Run { shared: false }, true);
        assert_eq!(world.preview.linger(permits), Duration::from_secs(seconds));
    }
}
