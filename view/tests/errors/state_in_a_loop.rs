use devhost_view::prelude::*;

#[view]
fn looped() -> impl View {
    for _ in 0..3 {
        let _count = state(0);
    }
    text("")
}

#[view]
fn in_a_row() -> impl View {
    for_each([1, 2], |n| *n, |n| {
        let count = state(n);
        text(format!("{count}"))
    })
}

fn main() {}
