use devhost_view::prelude::*;

struct Ticket;

#[view]
fn stub(_ticket: Ticket) -> impl View {
    text("")
}

fn main() {}
