//! An expenses tool: a sortable table, a chart, a checked editor, and CSV in and out.
//!
//! Run it with `devhost watch examples/expenses`. The chart is `assets/chart.js`.

mod editor;
mod expense;
mod overview;
mod record;
mod spreadsheet;
mod summary;

use devhost_view::prelude::*;
use devhost_view::tokio::task::spawn_blocking;

use expense::Expense;

devhost_view::app!(expenses);

#[view]
fn expenses() -> impl View {
    let all = state(Vec::<Expense>::new());
    let loading = state(AsyncJob::new());
    let path = state(Vec::<u32>::new());

    navigation_stack(path, overview::overview(all.binding(), loading.binding()), move |id| {
        record::record(all.binding(), id)
    })
    .load(all, loading, fetch)
}

/// Stands for a request to a server.
async fn fetch() -> Result<Vec<Expense>, String> {
    let read = spawn_blocking(|| spreadsheet::read(include_bytes!("sample.csv")));
    let mut all = Vec::new();
    expense::add(&mut all, read.await.map_err(|error| error.to_string())??);
    Ok(all)
}
