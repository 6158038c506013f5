//! Serves the page, the app's assets and the websocket. It passes messages on and keeps no state.

mod files;
mod guard;
mod heartbeat;
mod icons;
mod socket;
mod visitor;

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use axum::Router;
use axum::routing::get;
use axum::serve::ListenerExt;

pub use guard::{Guard, is_token, random_token};
pub use socket::{KEY_HEADER, MAX_MESSAGE, next_client};

use crate::advice::Advice;
use crate::coordinator::Input;
use crate::permits::Permits;
use crate::platform;

const FIRST_PORT: u16 = 4400;
const PORTS_TO_TRY: u16 = 100;

/// With no port, takes the first free one.
pub fn bind(host: IpAddr, port: Option<u16>) -> Result<TcpListener> {
    let mut ports =
        port.map_or(FIRST_PORT..=FIRST_PORT + PORTS_TO_TRY, |port| port..=port).peekable();
    while let Some(port) = ports.next() {
        match TcpListener::bind((host, port)) {
            Ok(listener) => return Ok(listener),
            Err(error) if error.kind() != std::io::ErrorKind::AddrInUse => {
                let message = format!("cannot listen on {}: {error}", SocketAddr::new(host, port));
                return Err(Advice::new(
                    message,
                    "pass a --host that this machine has, and a --port above 1023",
                )
                .into());
            }
            Err(_) if ports.peek().is_some() => {}
            Err(_) => {
                let help = "pass another --port, or leave it out to take the next free one";
                return Err(Advice::new(format!("port {port} is in use"), help).into());
            }
        }
    }
    unreachable!("the last port returns")
}

/// The address at which this machine reaches a listener.
pub fn reachable(mut bound: SocketAddr) -> SocketAddr {
    match bound.ip() {
        IpAddr::V4(ip) if ip.is_unspecified() => bound.set_ip(Ipv4Addr::LOCALHOST.into()),
        IpAddr::V6(ip) if ip.is_unspecified() => bound.set_ip(Ipv6Addr::LOCALHOST.into()),
        _ => {}
    }
    bound
}

/// Serves until the host is asked to stop. A shipped app takes commands only with the `key`.
pub fn serve(
    listener: TcpListener,
    guard: Guard,
    assets: PathBuf,
    permits: Permits,
    key: Option<String>,
    inputs: flume::Sender<Input>,
) -> Result<()> {
    let home = if permits.workbench { "index.html" } else { "app.html" };
    let mut router = Router::new()
        .route("/", get(async move |request| files::document(home, &request)))
        .route("/app", get(async |request| files::document("app.html", &request)))
        .route("/ws", get(socket::upgrade).with_state((permits, key, inputs)));
    if permits.separate_states {
        router = router.route_layer(axum::middleware::from_fn(visitor::identify));
    }
    let assets = Arc::new(assets);
    let router = router
        .route("/ui/{*path}", get(files::embedded).with_state(permits))
        .route("/icon", get(icons::icon))
        .route("/assets/{*path}", get(files::asset).with_state(assets.clone()))
        .route("/assets-at/{version}/{*path}", get(files::asset_at).with_state(assets.clone()))
        .route("/style-sheets", get(files::style_sheets).with_state(assets))
        .layer(axum::middleware::from_fn_with_state(Arc::new(guard), guard::check));

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    listener.set_nonblocking(true)?;
    runtime.block_on(async {
        // A frame followed by its ack would otherwise wait 40 ms for the peer's delayed ACK.
        let listener = tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| drop(stream.set_nodelay(true)));
        tokio::select! {
            result = axum::serve(listener, router).into_future() => result.context("the server stopped"),
            () = platform::stop_requested() => Ok(()),
        }
    })
}
