//! The total, and a chart of it by category. A click on a bar filters the table.

use std::collections::BTreeMap;

use devhost_view::prelude::*;
use serde::Serialize;

use crate::expense::{Expense, euros};

/// The properties of `assets/chart.js`.
#[derive(Serialize)]
struct Chart {
    bars: Vec<Bar>,
    picked: Option<String>,
}

#[derive(Serialize)]
struct Bar {
    name: String,
    value: i64,
    caption: String,
}

#[view]
pub fn summary(all: Binding<Vec<Expense>>, category: Binding<Option<String>>) -> impl View {
    let mut sums = BTreeMap::<String, i64>::new();
    for expense in all.get() {
        *sums.entry(expense.category).or_default() += expense.cents;
    }
    let picked = category.get();
    let total = picked.as_ref().map_or(sums.values().sum(), |name| *sums.get(name).unwrap_or(&0));
    let bars = sums.into_iter().map(|(name, value)| Bar { name, value, caption: euros(value) });

    vstack![
        hstack![
            text(picked.clone().unwrap_or("All expenses".into())).foreground(Color::SECONDARY),
            if picked.is_some() {
                button("Show all", move || category.set(None)).control_size(ControlSize::Small)
            },
            spacer(),
            text(euros(total)).font(Font::Title2).content_transition(Transition::Opacity),
        ],
        custom_element("Spending by category", "chart.js", Chart { bars: bars.collect(), picked })
            .on_event("pick", move |name: Option<String>| category.set(name))
            .height(130),
    ]
    .class("card")
}
