//! One rendered app: its nodes, and the steps by which a change becomes a frame.
//!
//! A change is a transaction. Then stale bodies run and are reconciled, effects run, and the two
//! alternate until both are done. Last come the patches. Nothing here knows the ABI.

// From the bottom up: each module imports only those in the paragraphs above its own.
mod appearances;
mod node;

mod caller;
mod nodes;

mod screen;
mod tasks;
mod tracer;

mod app;

mod effects;
mod inspect;
mod trace;
mod transact;
mod unmount;

mod former;

mod reconcile;
mod requests;
mod run;

mod edit;

pub(crate) use app::Runtime;
pub(crate) use tracer::micros_since;
