//! Finds a Chromium, and runs one page in it over the DevTools protocol. It knows nothing of apps.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use devhost_core::advice::Advice;
use devhost_core::children::{self, ProcessTree, Scratch};
use devhost_core::platform;
use devhost_core::server::random_token;
use serde_json::{Value as Json, json};
use tungstenite::protocol::WebSocketConfig;
use tungstenite::{Message, WebSocket};

/// For its start, and for each of its answers.
const PATIENCE: Duration = Duration::from_secs(60);

const NAMES: [&str; 7] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "chrome-headless-shell",
    "microsoft-edge",
];

/// Where macOS and Windows install one, off the path.
const PLACES: [&str; 4] = [
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
];

const FLAGS: [&str; 14] = [
    "--headless",
    "--remote-debugging-port=0",
    "--hide-scrollbars",
    "--mute-audio",
    "--no-first-run",
    "--password-store=basic",
    "--use-mock-keychain",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--disable-extensions",
    "--disable-crash-reporter",
    "--disable-background-networking",
    "--disable-component-update",
];

pub fn find() -> Result<PathBuf, Advice> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let on_path = |name: &Path| {
        let files = std::env::split_paths(&path).map(|folder| folder.join(name));
        let ending = std::env::consts::EXE_EXTENSION;
        files.flat_map(|file| [file.clone(), file.with_extension(ending)]).find(|it| it.is_file())
    };
    let help = "install Chromium or Chrome, or set CHROMIUM to its path; `devhost tree` needs none";
    if let Some(given) = std::env::var_os("CHROMIUM").filter(|given| !given.is_empty()) {
        let given = PathBuf::from(given);
        let message = format!("CHROMIUM is {}, and there is no Chromium there", given.display());
        let found = if given.is_file() { Some(given) } else { on_path(&given) };
        return found.ok_or_else(|| Advice::new(message, help));
    }
    (NAMES.iter().find_map(|name| on_path(name.as_ref())))
        .or_else(|| PLACES.iter().map(PathBuf::from).find(|it| it.is_absolute() && it.is_file()))
        .ok_or_else(|| Advice::new("a screenshot needs Chromium, and there is none on PATH", help))
}

/// Dropping it ends the browser, and then removes its profile.
pub struct Chromium {
    socket: WebSocket<TcpStream>,
    /// That of the page, once there is one.
    session: Option<Json>,
    calls: u64,
    is_loaded: bool,
    _process: Process,
    _profile: Scratch,
}

struct Process(Child, ProcessTree);

impl Drop for Process {
    fn drop(&mut self) {
        self.1.end();
        let _ = self.0.wait();
    }
}

impl Chromium {
    pub fn start(program: &Path) -> Result<Self> {
        let profile = Scratch::new(&format!("devhost-chromium-{}", &random_token()[..8]))
            .context("cannot make a temporary folder for Chromium")?;
        let mut command = Command::new(std::path::absolute(program)?);
        let mut data = std::ffi::OsString::from("--user-data-dir=");
        data.push(profile.path());
        // It refuses to start as root with its sandbox, which protects every other user.
        command.args(FLAGS).arg(data).args(platform::is_root().then_some("--no-sandbox"));
        // It is killed, so it tidies nothing that it puts elsewhere. It makes a socket in `TMPDIR`, and
        // the path of one must be short.
        command.arg("about:blank").current_dir(profile.path()).env("TMPDIR", ".");
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
        let (child, tree) = children::spawn(&mut command)
            .with_context(|| format!("cannot start {}", program.display()))?;
        let mut process = Process(child, tree);
        let socket = listening_at(&mut process.0)
            .and_then(|url| connect(&url))
            .with_context(|| format!("{} did not start as Chromium does", program.display()))?;
        let mut chromium = Self {
            socket,
            session: None,
            calls: 0,
            is_loaded: false,
            _process: process,
            _profile: profile,
        };
        let page = chromium.call("Target.createTarget", json!({ "url": "about:blank" }))?;
        let target = json!({ "targetId": page["targetId"], "flatten": true });
        chromium.session =
            Some(chromium.call("Target.attachToTarget", target)?["sessionId"].take());
        chromium.call("Page.enable", json!({}))?;
        Ok(chromium)
    }

    /// Returns once the new document has taken the place of the old one.
    pub fn open(&mut self, url: &str) -> Result<()> {
        if let Some(error) =
            self.call("Page.navigate", json!({ "url": url }))?["errorText"].as_str()
        {
            bail!("Chromium cannot open the app's page: {error}");
        }
        while !self.is_loaded {
            self.read()?;
        }
        Ok(())
    }

    /// Waits for the promise that an expression gives.
    pub fn evaluate(&mut self, expression: &str) -> Result<()> {
        let request = json!({ "expression": expression, "awaitPromise": true });
        let result = self.call("Runtime.evaluate", request)?;
        let thrown = &result["exceptionDetails"];
        ensure!(thrown.is_null(), "the page failed: {}", thrown["exception"]["description"]);
        Ok(())
    }

    pub fn call(&mut self, method: &str, params: Json) -> Result<Json> {
        self.calls += 1;
        let mut call = json!({ "id": self.calls, "method": method, "params": params });
        if let Some(session) = &self.session {
            call["sessionId"] = session.clone();
        }
        self.socket.send(Message::text(call.to_string())).context("Chromium has gone")?;
        loop {
            let mut answer = self.read()?;
            if answer["id"] == self.calls {
                let error = &answer["error"];
                ensure!(error.is_null(), "Chromium refused {method}: {}", error["message"]);
                return Ok(answer["result"].take());
            }
        }
    }

    fn read(&mut self) -> Result<Json> {
        let message = self.socket.read().context("Chromium stopped answering")?;
        let message: Json = serde_json::from_slice(&message.into_data())?;
        let url = message["params"]["frame"]["url"].as_str();
        self.is_loaded |= message["method"] == "Page.frameNavigated" && url != Some("about:blank");
        Ok(message)
    }
}

/// Reads all that it ever prints, so that it never waits for a reader.
fn listening_at(child: &mut Child) -> Result<String> {
    let (stderr, (sender, lines)) = (child.stderr.take(), flume::unbounded());
    std::thread::spawn(move || {
        let all =
            stderr.into_iter().flat_map(|it| BufReader::new(it).split(b'\n').map_while(Result::ok));
        all.for_each(|line| drop(sender.send(String::from_utf8_lossy(&line).trim().to_string())));
    });
    let (deadline, mut last) = (Instant::now() + PATIENCE, None);
    while let Ok(line) = lines.recv_deadline(deadline) {
        if let Some(url) = line.strip_prefix("DevTools listening on ") {
            return Ok(url.into());
        }
        last = Some(line).filter(|line| !line.is_empty()).or(last);
    }
    Err(last.map_or_else(|| anyhow!("it printed nothing"), |line| anyhow!("it printed {line:?}")))
}

fn connect(url: &str) -> Result<WebSocket<TcpStream>> {
    let address = url.trim_start_matches("ws://").split('/').next().unwrap_or_default();
    let stream = TcpStream::connect(address)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    let unlimited = WebSocketConfig::default().max_message_size(None).max_frame_size(None);
    let (socket, _) = tungstenite::client::client_with_config(url, stream, Some(unlimited))
        .map_err(|error| anyhow!("{error}"))?;
    Ok(socket)
}
