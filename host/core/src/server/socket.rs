//! Carries messages between one websocket and the coordinator.

use std::sync::atomic::{AtomicU32, Ordering};

use axum::Extension;
use axum::extract::ws::{CloseFrame, Message, WebSocket, close_code};
use axum::extract::{Query, State, WebSocketUpgrade};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use devhost_protocol::ClientId;
use futures_util::{SinkExt, StreamExt};
use serde::Deserialize;
use subtle::ConstantTimeEq;

use super::heartbeat;
use super::visitor::Visitor;
use crate::api::{ClientMessage, HostMessage};
use crate::coordinator::Input;
use crate::permits::Permits;
use crate::tabs::{Outgoing, Role, Scope};

/// Room for an imported state. An event has far less, since its value is stored and sent on.
pub const MAX_MESSAGE: usize = 64 << 20;
const MAX_EVENT: usize = 8 << 20;
const MAX_NAME: usize = 500;

/// A header, so that the key is in no log of addresses, and no page can send it.
pub const KEY_HEADER: &str = "devhost-key";

#[derive(Deserialize)]
pub struct Options {
    #[serde(default)]
    role: Role,
    preview: Option<String>,
    variant: Option<String>,
}

pub fn next_client() -> ClientId {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    ClientId(NEXT.fetch_add(1, Ordering::Relaxed))
}

pub async fn upgrade(
    State((permits, key, inputs)): State<(Permits, Option<String>, flume::Sender<Input>)>,
    Query(Options { mut role, preview, variant }): Query<Options>,
    visitor: Option<Extension<Visitor>>,
    headers: HeaderMap,
    request: WebSocketUpgrade,
) -> Response {
    let mut scope = Scope { preview: preview.filter(|id| !id.is_empty()), instance: variant };
    let mut limit = MAX_MESSAGE;
    let has_key = (headers.get(KEY_HEADER).zip(key))
        .is_some_and(|(given, key)| given.as_bytes().ct_eq(key.as_bytes()).into());
    if permits.visitors && !has_key {
        role = Role::Tab;
        (scope, limit) =
            (Scope { preview: None, instance: visitor.map(|visitor| visitor.0.0) }, MAX_EVENT * 2);
    } else if scope
        .preview
        .iter()
        .chain(&scope.instance)
        .any(|name| name.len() > MAX_NAME || name.contains('@'))
    {
        return (StatusCode::BAD_REQUEST, "That is not the name of a preview or a variant.\n")
            .into_response();
    }
    let request = request.max_message_size(limit).max_frame_size(limit).read_buffer_size(16 << 10);
    request.on_upgrade(move |socket| carry(socket, role, scope, inputs))
}

async fn carry(socket: WebSocket, role: Role, scope: Scope, inputs: flume::Sender<Input>) {
    let client = next_client();
    let (outbox, outgoing) = flume::unbounded();
    let _ = inputs.send_async(Input::Connected { client, role, scope, outbox }).await;
    let (mut sink, mut stream) = socket.split();

    // These pass the coordinator by, since it may be busy for longer than a tab would wait.
    let (signs_of_life, due) = flume::bounded(2);

    let write = async {
        loop {
            let message = tokio::select! {
                sign = due.recv_async() => sign.ok()?,
                message = outgoing.recv_async() => match message.ok()? {
                    Outgoing::Text(text) => Message::text(&*text),
                    Outgoing::Gap => {
                        inputs.send_async(Input::CaughtUp(client)).await.ok()?;
                        continue;
                    }
                },
            };
            sink.send(message).await.ok()?;
        }
    };
    let read = async {
        loop {
            let ping = || drop(signs_of_life.try_send(Message::Ping(Default::default())));
            let heard = match role {
                Role::Tab => heartbeat::listen(stream.next(), ping).await?,
                // The command line reads only while it waits for a reply.
                Role::Command => stream.next().await,
            };
            let said = match heard? {
                Ok(Message::Text(text)) => decode(&text),
                Ok(Message::Binary(_)) => Err("messages are JSON text, not binary".into()),
                Ok(_) => continue,
                Err(error) => return Some(error.to_string()),
            };
            if let Ok(ClientMessage::Ping) = said {
                let pong = serde_json::to_string(&HostMessage::Pong).expect("it always encodes");
                let _ = signs_of_life.try_send(Message::text(pong));
                continue;
            }
            inputs.send_async(Input::Said(client, said)).await.ok()?;
        }
    };
    let complaint: Option<String> =
        tokio::select! { complaint = write => complaint, complaint = read => complaint };
    let _ = inputs.send_async(Input::Disconnected(client)).await;
    if let Some(complaint) = complaint {
        // A close frame holds 123 bytes of reason.
        let reason: String = complaint.chars().filter(char::is_ascii).take(120).collect();
        let close = sink.send(Message::Close(Some(CloseFrame {
            code: close_code::POLICY,
            reason: reason.into(),
        })));
        let _ = tokio::time::timeout(std::time::Duration::from_secs(1), close).await;
    }
}

fn decode(text: &str) -> Result<ClientMessage, String> {
    match serde_json::from_str(text) {
        Ok(ClientMessage::Event { .. }) if text.len() > MAX_EVENT => {
            Err(format!("an event may take {} MiB at most", MAX_EVENT >> 20))
        }
        Ok(message) => Ok(message),
        Err(error) => Err(format!(
            "the message cannot be read: {}",
            crate::values::shortened(&error.to_string(), 300)
        )),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const EVENT: &str =
        r#"{"type":"event","generation":1,"sequence":2,"element":3,"name":"input","value":["é"]}"#;

    #[test]
    fn deep_nesting_and_huge_events_are_refused() {
        assert!(decode(EVENT).is_ok());
        assert!(
            decode(&EVENT.replace("[", &"[".repeat(100_000)))
                .unwrap_err()
                .contains("recursion limit")
        );
        assert_eq!(
            decode(&EVENT.replace("é", &"x".repeat(MAX_EVENT))).unwrap_err(),
            "an event may take 8 MiB at most"
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_damaged_message_is_an_event_or_a_short_refusal(at: prop::sample::Index, cut in 0..8usize, noise: String) {
            let mut text: Vec<char> = EVENT.chars().collect();
            let at = at.index(text.len());
            text.splice(at..(at + cut).min(text.len()), noise.chars());
            match decode(&text.into_iter().collect::<String>()) {
                Ok(message) => prop_assert!(matches!(message, ClientMessage::Event { .. }), "{:?}", message),
                Err(reason) => prop_assert!(reason.starts_with("the message cannot be read") && reason.len() < 2000),
            }
        }
    }
}
