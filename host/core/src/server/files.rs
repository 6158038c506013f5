//! The page, which is embedded in the binary, and the files in the app's `assets/`.

use std::borrow::Cow;
use std::path::{Component, Path as FilePath, PathBuf};
use std::sync::Arc;

use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};

use crate::permits::Permits;

/// The files that only the workbench needs start with one of these.
const WORKBENCH: [&str; 3] = ["index.html", "workbench", "inspector"];

/// A debug build reads the page from disk, so that an edit of it needs no compiler.
fn page_file(path: &str) -> Option<Cow<'static, [u8]>> {
    #[cfg(debug_assertions)]
    let file = std::fs::read(
        FilePath::new(env!("CARGO_MANIFEST_DIR")).join("../../preview-ui").join(path),
    )
    .ok();
    #[cfg(not(debug_assertions))]
    let file = {
        static PAGE: include_dir::Dir =
            include_dir::include_dir!("$CARGO_MANIFEST_DIR/../../preview-ui");
        PAGE.get_file(path).map(include_dir::File::contents)
    };
    file.filter(|_| !path.ends_with(".d.ts")).map(Cow::from)
}

fn not_found() -> Response {
    (StatusCode::NOT_FOUND, "There is no such file.\n").into_response()
}

/// Whether a path only leads down, and to nothing hidden.
fn is_plain(path: &str) -> bool {
    let visible = |part: Component<'_>| matches!(part, Component::Normal(name) if !name.as_encoded_bytes().starts_with(b"."));
    !path.contains('\\') && FilePath::new(path).components().all(visible)
}

/// A document names its files by relative addresses, which hold under any sub-path that ends in a
/// slash. A proxy that names its prefix makes them hold without the slash too.
pub fn document(path: &str, request: &HeaderMap) -> Response {
    let Some(file) = page_file(path) else { return not_found() };
    let prefix = request.get("x-forwarded-prefix").and_then(|prefix| prefix.to_str().ok());
    match prefix.map(|prefix| prefix.trim_end_matches('/')).filter(|prefix| is_own_path(prefix)) {
        Some(prefix) => {
            let html = String::from_utf8_lossy(&file).replace("\"ui/", &format!("\"{prefix}/ui/"));
            send(path, html.into_bytes().into(), request)
        }
        None => send(path, file, request),
    }
}

/// Whether it is a path on this site that needs no escaping.
fn is_own_path(prefix: &str) -> bool {
    prefix.starts_with('/')
        && !prefix.starts_with("//")
        && prefix.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/-._~%@+".contains(&byte))
}

fn send(path: &str, data: Cow<'static, [u8]>, request: &HeaderMap) -> Response {
    let tag = format!("\"{:x}\"", xxhash_rust::xxh3::xxh3_64(&data));
    let is_cached = request.get(header::IF_NONE_MATCH).is_some_and(|cached| *cached == tag);
    let headers = [(header::CONTENT_TYPE, content_type(path)), (header::ETAG, tag)];
    if is_cached {
        (StatusCode::NOT_MODIFIED, headers).into_response()
    } else {
        (headers, data).into_response()
    }
}

pub async fn embedded(
    State(permits): State<Permits>,
    Path(path): Path<String>,
    request: HeaderMap,
) -> Response {
    if !permits.workbench && WORKBENCH.iter().any(|start| path.starts_with(start)) {
        return not_found();
    }
    let file = Some(&*path).filter(|path| is_plain(path)).and_then(page_file);
    file.map_or_else(not_found, |file| send(&path, file, &request))
}

pub async fn asset(State(assets): State<Arc<PathBuf>>, Path(path): Path<String>) -> Response {
    let read = async {
        let root = tokio::fs::canonicalize(&*assets).await.ok()?;
        // Resolving links keeps one inside the folder from leading out of it.
        let file = tokio::fs::canonicalize(root.join(&path)).await.ok()?;
        tokio::fs::read(
            Some(file)
                .filter(|file| is_plain(&path) && file.starts_with(&root) && file.is_file())?,
        )
        .await
        .ok()
    };
    let Some(bytes) = read.await else {
        return not_found();
    };
    // An SVG or HTML file opened by itself must not run scripts with the workbench's rights.
    let policy = "default-src 'none'; style-src 'unsafe-inline'; sandbox".to_string();
    (
        [(header::CONTENT_TYPE, content_type(&path)), (header::CONTENT_SECURITY_POLICY, policy)],
        bytes,
    )
        .into_response()
}

/// The same files under another address for each version. A browser never fetches a module twice,
/// and a query would not reach the modules and style sheets that one imports.
pub async fn asset_at(
    assets: State<Arc<PathBuf>>,
    Path((_, path)): Path<(u64, String)>,
) -> Response {
    asset(assets, Path(path)).await
}

/// The names of the style sheets at the top of `assets/`, in order, as JSON.
pub async fn style_sheets(State(assets): State<Arc<PathBuf>>) -> Response {
    let entries = std::fs::read_dir(&*assets).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let mut names: Vec<_> = names.filter(|name| name.ends_with(".css") && is_plain(name)).collect();
    names.sort();
    let list = serde_json::Value::from(names).to_string();
    ([(header::CONTENT_TYPE, "application/json")], list).into_response()
}

fn content_type(path: &str) -> String {
    match mime_guess::from_path(path).first_or_octet_stream() {
        kind if kind.type_() == "text" => format!("{kind}; charset=utf-8"),
        kind => kind.to_string(),
    }
}
