//! 7GUIs 4: a timer whose duration can change while it runs.

use devhost_view::prelude::*;
use devhost_view::tokio::time::{Duration, Instant, sleep};

#[view]
pub fn timer() -> impl View {
    let elapsed = state(0.0_f64);
    let duration = state(15.0);

    let running = elapsed.get() < duration.get();
    let tick = move || async move {
        while elapsed.get() < duration.get() {
            let start = Instant::now();
            sleep(Duration::from_millis(100)).await;
            elapsed.set((elapsed.get() + start.elapsed().as_secs_f64()).min(duration.get()));
        }
    };

    vstack![
        text(format!("{:.1} s", elapsed.get())).font(Font::LargeTitle).monospaced_digit(),
        form((
            progress("Elapsed", if running { elapsed.get() / duration.get() } else { 1.0 }),
            slider("Duration", duration, 0.0..=30.0).step(0.5),
        )),
        button("Reset", move || elapsed.set(0.0)),
    ]
    .spacing(16)
    .width(360)
    .task_id(running, tick)
}
