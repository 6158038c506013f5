//! What the host says to the page and the command line, and what they say to it.
//!
//! Data only. `preview-ui/messages.d.ts` is generated from these types.

mod inspection;
mod report;
mod socket;
mod state;
mod status;
mod tasks;
#[cfg(test)]
mod typescript;

pub use inspection::*;
pub use report::*;
pub use socket::*;
pub use state::*;
pub use status::*;
pub use tasks::*;
