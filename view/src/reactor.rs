//! The tokio runtime that all of the app's code runs inside.
//!
//! Its timers, sockets and `tokio::spawn`ed tasks are driven on a thread of their own. It has every
//! driver that the app's choice of tokio's features allows.

use std::sync::OnceLock;

use tokio::runtime::{Builder, EnterGuard, Handle};

pub(crate) fn enter() -> EnterGuard<'static> {
    static TOKIO: OnceLock<Handle> = OnceLock::new();
    let start = || {
        let runtime = Builder::new_current_thread().enable_all().build()?;
        let handle = runtime.handle().clone();
        std::thread::Builder::new()
            .name("tokio".into())
            .spawn(move || runtime.block_on(std::future::pending::<()>()))?;
        std::io::Result::Ok(handle)
    };
    TOKIO.get_or_init(|| start().expect("tokio could not be started")).enter()
}
