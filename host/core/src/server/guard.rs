//! Keeps other sites and other machines out, on every route.
//!
//! `Host` is checked against DNS rebinding, and `Origin` against pages on other sites or ports.
//! Beyond loopback, a request also needs the token.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

const POLICY: &str = "default-src 'self'; img-src 'self' data: https:; object-src 'none'; base-uri 'none'; \
                      form-action 'none'; frame-ancestors 'self'";

pub struct Guard {
    bound: SocketAddr,
    allowed: Vec<String>,
    pub token: Option<String>,
}

impl Guard {
    /// `token` gives the token, if one is needed.
    pub fn new(bound: SocketAddr, allowed: &[String], token: impl FnOnce() -> String) -> Self {
        let token = (!bound.ip().is_loopback()).then(token);
        let bare = |name: &String| {
            name.rsplit("://").next().unwrap_or(name).trim_end_matches('/').to_ascii_lowercase()
        };
        Self { bound, allowed: allowed.iter().map(bare).collect(), token }
    }

    fn is_allowed(&self, authority: &Authority) -> bool {
        let names = [authority.host(), authority.as_str()];
        self.allowed
            .iter()
            .any(|allowed| names.iter().any(|name| name.eq_ignore_ascii_case(allowed)))
    }

    /// Any port passes, because a forwarded one differs from ours.
    fn is_ours(&self, host: &Authority) -> bool {
        match host.host().trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) => {
                address.is_loopback()
                    || address == self.bound.ip()
                    || self.bound.ip().is_unspecified()
            }
            Err(_) => host.host().eq_ignore_ascii_case("localhost"),
        }
    }

    fn check_names(&self, headers: &HeaderMap) -> Result<(), String> {
        let text = |value: &HeaderValue| String::from_utf8_lossy(value.as_bytes()).into_owned();
        let authority = |text: &str| text.parse::<Authority>().ok().filter(|_| !text.contains('@'));
        let host = headers.get(header::HOST).map(text).unwrap_or_default();
        let refusal = |what: &str, name: &str| {
            format!(
                "devhost refuses the {what} {name:?}. If that is your own proxy or tunnel, admit it with --allow-host."
            )
        };
        let host = authority(&host)
            .filter(|host| self.is_ours(host) || self.is_allowed(host))
            .ok_or_else(|| refusal("host", &host))?;

        for origin in headers.get_all(header::ORIGIN).iter().map(text) {
            let site = origin
                .strip_prefix("http://")
                .or(origin.strip_prefix("https://"))
                .and_then(authority);
            if !site.is_some_and(|site| site == host || self.is_allowed(&site)) {
                return Err(refusal("origin", &origin));
            }
        }
        Ok(())
    }

    /// Cookies ignore ports, so the name carries ours.
    fn cookie_name(&self) -> String {
        format!("devhost-{}", self.bound.port())
    }
}

pub fn random_token() -> String {
    let mut random = [0; 16];
    getrandom::fill(&mut random).expect("the system gives random bytes");
    format!("{:032x}", u128::from_le_bytes(random))
}

/// Whether [`random_token`] could have made this.
pub fn is_token(text: &str) -> bool {
    text.len() == 32 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn fields(query: &str) -> impl Iterator<Item = (&str, &str)> {
    query.split('&').filter_map(|field| field.split_once('='))
}

pub fn cookies(headers: &HeaderMap) -> impl Iterator<Item = (&str, &str)> {
    // Other apps on this host name may set any bytes, so each cookie is read by itself.
    let lines = headers.get_all(header::COOKIE).iter();
    let cookies = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
    cookies.filter_map(|cookie| str::from_utf8(cookie).ok()?.trim().split_once('='))
}

fn has_token<'a>(
    mut pairs: impl Iterator<Item = (&'a str, &'a str)>,
    name: &str,
    token: &str,
) -> bool {
    pairs.any(|(key, value)| key == name && bool::from(value.as_bytes().ct_eq(token.as_bytes())))
}

pub async fn check(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut cookie = None;
    let admitted = guard.check_names(request.headers()).and_then(|()| {
        let Some(token) = &guard.token else {
            return Ok(());
        };
        if has_token(fields(request.uri().query().unwrap_or_default()), "token", token) {
            cookie = HeaderValue::from_str(&format!(
                "{}={token}; Path=/; HttpOnly; SameSite=Lax",
                guard.cookie_name()
            ))
            .ok();
            return Ok(());
        }
        let known = has_token(cookies(request.headers()), &guard.cookie_name(), token);
        known.then_some(()).ok_or_else(|| {
            "This devhost needs its token. Open the URL that it printed.".to_string()
        })
    });
    let mut response = match admitted {
        Ok(()) => next.run(request).await,
        Err(reason) => (StatusCode::FORBIDDEN, reason + "\n").into_response(),
    };

    let headers = response.headers_mut();
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(POLICY));
    for (name, value) in [
        ("x-content-type-options", "nosniff"),
        ("cross-origin-resource-policy", "same-origin"),
        ("referrer-policy", "no-referrer"),
        ("cache-control", "no-cache"),
    ] {
        headers.insert(name, HeaderValue::from_static(value));
    }
    if let Some(cookie) = cookie {
        headers.append(header::SET_COOKIE, cookie);
    }
    response
}
