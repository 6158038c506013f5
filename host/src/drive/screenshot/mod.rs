//! `devhost screenshot`.
//!
//! Telling the app of another screen could flip a branch and drop its state, and every tab would see
//! that. So the page only looks on, and where the app has to be told, a throwaway copy of it is.

mod chromium;

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use devhost_core::api::{ClientMessage, Phase};
use devhost_core::server::random_token;
use devhost_core::store::Address;
use devhost_core::tabs::Scope;
use devhost_protocol::{ColorScheme, Traits};
use serde_json::json;

use chromium::Chromium;

use super::arguments::{Screenshot, Theme};
use super::failure::Failure;
use super::session::{Session, warn};
use crate::{print, print_json, shell_word};

pub fn run(arguments: &Screenshot) -> Result<()> {
    let Screenshot { file, size, theme, delay, options } = arguments;
    let is_piped = file == Path::new("-");
    ensure!(!(is_piped && options.json), "standard output cannot take both the picture and JSON");
    ensure!(!file.is_dir(), "{} is a folder; name a file, such as app.png", file.display());
    ensure!(
        !holds_other_data(file),
        "{} is no PNG, so it was left as it is; name another file",
        file.display()
    );
    let program = chromium::find()?;
    let (host, mut scope) = (options.host()?, options.scope());
    let mut original = Session::open(&host, &scope)?;
    let (status, screen, warnings) = original.settle()?;
    warnings.iter().for_each(|text| warn(text));

    let (width, height) = size.unwrap_or((status.traits.width, status.traits.height));
    let color_scheme = theme.map_or(status.traits.color_scheme, |theme| match theme {
        Theme::Light => ColorScheme::Light,
        Theme::Dark => ColorScheme::Dark,
    });
    let traits = Traits { color_scheme, width, height, ..Traits::default() };
    let is_copy =
        traits != status.traits || screen.tree.elements().any(|it| it.kind == "geometry_reader");
    let _copy = is_copy.then(|| start_copy(&host, &mut scope, traits)).transpose()?;

    let delay = Duration::from_millis((*delay).into());
    let picture = capture(&program, &page_of(&host, &scope), traits, is_copy, delay)?;
    if is_piped {
        return Ok(std::io::stdout().write_all(&picture)?);
    }
    std::fs::write(file, picture).with_context(|| format!("cannot write {}", file.display()))?;
    let theme = json!(color_scheme);
    if options.json {
        return print_json(&json!({
            "file": file.to_string_lossy(), "width": width, "height": height, "theme": theme,
            "copy": is_copy, "warnings": warnings,
        }));
    }
    print(&format!(
        "wrote {}  {width}x{height}, {}",
        shell_word(file),
        theme.as_str().unwrap_or("")
    ))
}

fn holds_other_data(file: &Path) -> bool {
    file.is_file()
        && std::fs::read(file).is_ok_and(|old| !old.is_empty() && !old.starts_with(b"\x89PNG"))
}

/// Turns `scope` into a copy's. That runs for as long as the session lasts.
fn start_copy(host: &Address, scope: &mut Scope, traits: Traits) -> Result<Session> {
    *scope = scope.copy(&random_token()[..8]);
    let mut copy = Session::open(host, scope)?;
    copy.connection.tell(ClientMessage::Traits { traits })?;
    let status = copy.wait()?.status;
    match status.problem.filter(|_| status.phase == Phase::Failed) {
        Some(problem) if copy.screen().is_err() => {
            status.warnings.iter().for_each(|text| warn(text));
            let error =
                format!("the picture needs a second copy of the app, and {}", problem.title);
            let help = "without --size and --theme, it is taken of the running app".into();
            Err(Failure { error, help: Some(help), ..problem.into() }.into())
        }
        _ => Ok(copy),
    }
}

fn page_of(host: &Address, scope: &Scope) -> String {
    let fields =
        [("token", &host.token), ("preview", &scope.preview), ("variant", &scope.instance)];
    let fields = fields.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?)));
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
    format!("http://{}/app?{query}", host.socket)
}

fn capture(
    program: &Path,
    url: &str,
    traits: Traits,
    is_copy: bool,
    delay: Duration,
) -> Result<Vec<u8>> {
    let Traits { width, height, color_scheme, .. } = traits;
    let mut page = Chromium::start(program)?;
    let size = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
    page.call("Emulation.setDeviceMetricsOverride", size)?;
    let features = json!([
        { "name": "prefers-color-scheme", "value": color_scheme },
        { "name": "prefers-reduced-motion", "value": "reduce" },
    ]);
    page.call("Emulation.setEmulatedMedia", json!({ "features": features }))?;
    let source = format!("{}\nprepareScreenshot({is_copy});", include_str!("page.js"));
    page.call("Page.addScriptToEvaluateOnNewDocument", json!({ "source": source }))?;
    page.open(url)?;
    page.evaluate("whenDrawn()")?;
    if !delay.is_zero() {
        std::thread::sleep(delay);
        page.evaluate("whenDrawn()")?;
    }
    let shot = page.call("Page.captureScreenshot", json!({ "format": "png" }))?;
    let data = shot["data"].as_str().context("Chromium gave no picture")?;
    Ok(data_encoding::BASE64.decode(data.as_bytes())?)
}
