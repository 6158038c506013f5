//! How much a change costs, counted in bodies, patches and allocations so that no clock is needed.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use devhost_view::TestApp;
use devhost_view::prelude::*;

use crate::probe::{counter, operations};

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
    static FREED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: it passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        FREED.set(FREED.get() + layout.size());
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[view]
fn table(count: u32) -> impl View {
    let rows = state((0..count).collect::<Vec<_>>());
    vstack![
        for_each(rows.get(), |n| *n, |n| counter(&format!("r{n}"))),
        button("Swap", move || rows.update(|rows| rows.swap(1, 998))),
        button("Remove", move || rows.update(|rows| rows.remove(500))),
        button("Rotate", move || rows.update(|rows| rows.rotate_left(1))),
    ]
}

#[test]
fn a_keyed_list_changes_with_the_fewest_patches() {
    let mut app = TestApp::mount(table(1000));
    for (label, expected) in
        [("Swap", &["move", "move"][..]), ("Remove", &["remove"]), ("Rotate", &["move"])]
    {
        app.click(label);
        assert_eq!(operations(&app), expected);
        assert_eq!(app.bodies_run(), ["table"]);
    }
}

#[test]
fn a_rows_own_change_costs_the_same_in_a_list_of_any_size() {
    #[view]
    fn expanding(label: &str) -> impl View {
        let open = state(false);
        group![
            if open.get() {
                text("Details")
            },
            button(label, move || open.set(!open.get())),
        ]
    }
    for row in [counter, expanding] {
        let bytes_allocated = |count: u32| {
            let rows = for_each(0..count, |n| *n, |n| row(&format!("r{n}")));
            let mut app = TestApp::mount(rows);
            let target = app.element("r50").id;
            let costs = (0..6).map(|_| {
                let before = ALLOCATED.get();
                app.send_to(target, "click", ().into());
                assert_eq!((app.bodies_run().len(), app.patches().len()), (1, 1));
                ALLOCATED.get() - before
            });
            // The first two may grow a table that the whole app shares.
            costs.skip(2).sum::<usize>()
        };
        assert_eq!(bytes_allocated(10_000), bytes_allocated(100));
    }
}

#[test]
fn a_lazy_list_runs_as_many_bodies_however_long_it_is() {
    let bodies = |count| {
        let rows = list(0..count, |n| *n, |n: u32| counter(&n.to_string()));
        TestApp::mount(rows).bodies_run().len()
    };
    assert_eq!(bodies(100_000), bodies(1000));
}

#[test]
fn views_that_come_and_go_leave_no_memory_behind() {
    #[view]
    fn busy() -> impl View {
        let items = state(vec![(1, false), (2, true)]);
        let count = derived(move || items.with(Vec::len));
        let rows = for_each_binding(items, |item| item.0, |item| toggle("", field!(item.1)));
        (text(format!("{count}")), rows).task(std::future::pending)
    }
    #[view]
    fn churn() -> impl View {
        let round = state(0);
        (busy().id(round.get()), button("Next", move || round.update(|n| *n += 1)))
    }
    let mut app = TestApp::mount(churn());
    let mut in_use_after = |rounds| {
        for _ in 0..rounds {
            app.click("Next");
            app.request(devhost_view::protocol::Request::Poll);
        }
        ALLOCATED.get() - FREED.get().min(ALLOCATED.get())
    };
    let (early, late) = (in_use_after(100), in_use_after(2000));
    assert!(late < early + 4000, "{early} bytes grew to {late}");
}

#[test]
fn fifty_chained_modifiers_compile_and_apply() {
    macro_rules! ten_more {
        ($view:expr) => {
            $view
                .padding(1)
                .id(1)
                .padding(1)
                .on_appear(|| ())
                .padding(1)
                .padding(1)
                .on_disappear(|| ())
                .padding(1)
                .id(2)
                .padding(1)
        };
    }
    let app = TestApp::mount(ten_more!(ten_more!(ten_more!(ten_more!(ten_more!(text("deep")))))));
    assert_eq!(app.element("deep").props["modifiers"].as_array().unwrap().len(), 30);
}
