//! Orders of events that have one right outcome, which a random run does not check.

use std::time::Duration;

use super::app::{Code, Defect, Source};
use super::world::{Move, World};
use crate::api::{Cause, Phase};

fn source(version: u32, defect: Option<Defect>, locks: bool) -> Source {
    Source { code: Code { version, defect, locks }, literal: 0 }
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
