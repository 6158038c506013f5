//! Tells a socket that is quiet from one whose other end has gone.
//!
//! A browser answers a ping by itself, even in a tab whose timers sleep. The pings also keep a proxy
//! from closing the socket as idle.

use std::time::Duration;

use tokio::time::timeout;

const QUIET: Duration = Duration::from_secs(10);
const ANSWER: Duration = Duration::from_secs(15);

/// Waits for the next thing that the peer says, and gives none if a `ping` gets nothing out of it.
pub async fn listen<T>(next: impl Future<Output = T>, ping: impl FnOnce()) -> Option<T> {
    let mut next = std::pin::pin!(next);
    if let Ok(heard) = timeout(QUIET, &mut next).await {
        return Some(heard);
    }
    ping();
    timeout(ANSWER, next).await.ok()
}
