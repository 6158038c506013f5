use devhost_view::prelude::*;

#[view]
struct NotAFunction;

#[view]
fn no_return_type() {}

#[view]
async fn waits() -> impl View {}

#[view]
fn borrows(_total: &mut u32) -> impl View {}

#[view(equal)]
fn unknown_option() -> impl View {}

#[derive(Observable)]
enum NotAStruct {}

fn main() {}
