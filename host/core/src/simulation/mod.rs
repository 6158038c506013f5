//! Plays saves, patches, clicks, commands, waits, crashes, slow builds and lost tabs against `pipeline` and
//! `preview`, in seeded random orders. `SEED=n` plays one run, and `RUNS=n` that many.

mod app;
mod disk;
mod orderings;
mod world;

use std::time::{Duration, Instant};

use fastrand::Rng;

use app::{Body, Code, Defect, Snag, Source, count};
use world::{TAB, World};

use crate::api::{Command, Phase};
use crate::preview::{Audience, Input};

const STEPS: usize = 120;

fn edit(source: Source, version: u32, rng: &mut Rng) -> Source {
    let defect = Defect::ALL.get(rng.usize(..2 * Defect::ALL.len())).copied();
    let snag = Snag::ALL.get(rng.usize(..2 * Snag::ALL.len())).copied();
    match rng.u32(..3) {
        0 => Source { literal: rng.u32(..3), ..source },
        1 => Source { body: Body { version, snag }, ..source },
        _ => Source { code: Code { version, defect, locks: rng.bool() }, ..source },
    }
}

fn disturb(world: &mut World, saves: &mut Vec<Source>, rng: &mut Rng) {
    let process =
        rng.choice(world.processes.values_mut().filter(|it| !it.ended).collect::<Vec<_>>());
    match (rng.u32(..26), process) {
        (0..4, _) => {
            saves.push(edit(world.disk.source, saves.len() as u32, rng));
            world.disk.hollow = rng.u32(..8) == 0;
            world.save(saves[saves.len() - 1]);
        }
        (4, _) => world.save(saves[rng.usize(..saves.len())]),
        (5..11, _) => world.click(),
        (11, _) => world.command(Command::Discard { path: None }),
        (12, _) => world.command(Command::Give { from: String::new(), to: String::new() }),
        (13, _) => world.command(if rng.bool() { Command::Tree } else { Command::State }),
        (14, Some(process)) => process.end(),
        (15, Some(process)) => process.stuck = true,
        (16..18, Some(process)) if process.started && !process.stuck => process.tick(),
        (18, _) => {
            world.feed(Input::TabLeft(TAB));
            if rng.u32(..4) == 0 {
                world.feed(Input::Close);
            }
        }
        (19, _) => {
            let (tracing, draws) = (rng.bool(), rng.bool());
            world.feed(Input::Audience(Audience { tracing, draws, ..Audience::default() }));
            world.feed(Input::Open);
        }
        (20..22, _) => world.command(Command::Wait),
        _ => world.pass(Duration::from_millis(1 << rng.u32(..14))),
    }
}

fn play(seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    let (mut world, mut saves) = (World::new(rng.bool()), vec![Source::default()]);
    let calm = rng.u32(2..8);
    for _ in 0..STEPS {
        match rng.choice(world.moves()).filter(|_| rng.u32(..calm) > 0) {
            Some(step) => world.make(step),
            None => disturb(&mut world, &mut saves, rng),
        }
    }
    world.feed(Input::Open);
    world.settle(|moves| rng.usize(..moves));
    let shows_disk = |world: &World| {
        world.text() == format!("{} {}", world.disk.source.label(), count(&world.store))
    };
    assert!(world.unanswered.is_empty(), "{:?} wait for ever", world.unanswered);
    assert_ne!(world.phase(), Phase::Building, "it builds for ever");
    assert!(
        shows_disk(&world) || world.phase() == Phase::Failed && world.has_problem(),
        "the page shows {:?} and gives no reason, but the disk has {:?}",
        world.text(),
        world.disk.source
    );

    assert!(world.disk.source.compiles() || world.has_problem(), "rustc had no say");

    // Whatever went before, sound code comes to run, and closing leaves no process.
    let code = Code { version: 1000, defect: None, locks: rng.bool() };
    world.processes.values_mut().filter(|it| it.stuck).for_each(|it| it.end());
    world.save(Source { code, ..Source::default() });
    world.settle(|moves| rng.usize(..moves));
    assert!(shows_disk(&world) && world.phase() == Phase::Live, "sound code does not run");
    world.feed(Input::Close);
    world.settle(|moves| rng.usize(..moves));
    assert!(world.preview.is_gone() && world.processes.is_empty(), "a runner was left");
}

#[test]
fn any_order_ends_on_the_code_on_disk_with_nothing_lost_or_left_waiting() {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let seeds = setting("SEED").map_or(0..setting("RUNS").unwrap_or(5000), |seed| seed..seed + 1);
    let (runs, started) = (seeds.end - seeds.start, Instant::now());
    for seed in seeds {
        assert!(std::panic::catch_unwind(|| play(seed)).is_ok(), "SEED={seed} fails");
    }
    println!("{runs} runs of {STEPS} steps in {:?}", started.elapsed());
}
