//! Tells the browsers that visit `devhost run` apart, by a random id in a cookie.

use axum::extract::Request;
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;

use super::guard::{cookies, is_token, random_token};

/// Cookies ignore ports, so a visitor is still known after a restart on another one.
const COOKIE: &str = "devhost-visitor";

/// The longest that browsers allow. The store has its own, shorter limit.
const MAX_AGE_DAYS: u32 = 400;

#[derive(Clone)]
pub struct Visitor(pub String);

pub async fn identify(mut request: Request, next: Next) -> Response {
    let known = cookies(request.headers()).find(|(name, id)| *name == COOKIE && is_token(id));
    let id = known.map_or_else(random_token, |(_, id)| id.into());
    let cookie = format!(
        "{COOKIE}={id}; Path=/; HttpOnly; SameSite=Lax; Max-Age={}",
        MAX_AGE_DAYS * 24 * 60 * 60
    );
    request.extensions_mut().insert(Visitor(id));
    let mut response = next.run(request).await;
    response
        .headers_mut()
        .append(header::SET_COOKIE, HeaderValue::from_str(&cookie).expect("it is ASCII"));
    response
}
