//! `devhost watch`, and the serving that `devhost run` shares with it.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use devhost_core::advice::Advice;
use devhost_core::config::Config;
use devhost_core::coordinator::{Coordinator, Settings};
use devhost_core::permits::Mode;
use devhost_core::platform;
use devhost_core::server::{self, Guard};
use devhost_core::store::{Address, Claim};
use devhost_core::terminal::{Terminal, Voice};

use super::arguments::{Listen, Watch};
use super::connection::claim;

pub fn watch(arguments: Watch) -> Result<()> {
    let project = arguments.folder.project()?;
    let mut config = Config::load(&project.root)?;
    config.keying = arguments.keying.unwrap_or(config.keying);
    config.poll |= arguments.poll;
    if !arguments.features.is_empty() {
        config.features = arguments.features;
    }
    arguments.listen.apply_to(&mut config);
    if arguments.verbose {
        let log = tracing_subscriber::fmt().with_writer(std::io::stderr);
        log.with_timer(tracing_subscriber::fmt::time::uptime()).with_level(false).init();
    }
    let terminal = Terminal::new(if arguments.json { Voice::Json } else { Voice::Text });
    let (store, fresh) = (project.store(), arguments.fresh);
    run(
        Settings {
            store,
            project,
            config,
            mode: Mode::Watch,
            fresh,
            terminal,
            library: None,
            sources: None,
        },
        |_| Ok(()),
    )
}

impl Listen {
    pub fn apply_to(self, config: &mut Config) {
        config.port = self.port.or(config.port);
        config.host = self.host.unwrap_or(config.host);
        config.allow_host.extend(self.allow_host);
        config.open &= !self.no_open;
    }
}

/// `prepare` runs once no other host can be using the store's folder.
pub fn run(
    mut settings: Settings,
    prepare: impl FnOnce(&mut Settings) -> Result<()>,
) -> Result<()> {
    let mut lock = match claim(&settings.store) {
        Claim::Ours(lock) => lock,
        Claim::Theirs(first) => {
            let message =
                format!("devhost already serves {} at {}", settings.project.name, first.url());
            return Err(Advice::new(
                message,
                format!("open that, or stop it first (process {})", first.pid),
            )
            .into());
        }
    };
    prepare(&mut settings)?;
    let (project, config, permits) = (&settings.project, &settings.config, settings.permits());
    platform::raise_file_limit();
    let listener = server::bind(config.host, config.port)?;
    let bound = listener.local_addr()?;
    let token = || {
        if permits.visitors {
            lasting_token(&settings.store.with_extension("token"))
        } else {
            server::random_token()
        }
    };
    let guard = Guard::new(bound, &config.allow_host, token);
    let address = Address {
        socket: server::reachable(bound),
        token: guard.token.clone(),
        pid: std::process::id(),
        key: permits.visitors.then(server::random_token),
    };

    let (name, url, assets, open) =
        (project.name.clone(), address.url(), project.assets(), config.open);
    lock.publish(&address);
    let coordinator = Coordinator::start(settings, move |terminal| {
        terminal.serving(&name, &url);
        if open {
            // With no browser to open, the URL above is all that the user needs.
            std::thread::spawn(move || open::that_detached(url));
        }
    })?;
    server::serve(listener, guard, assets, permits, address.key, coordinator.inputs.clone())
}

/// The link that a team has saved must still work after a restart.
fn lasting_token(file: &Path) -> String {
    fs::read_to_string(file).ok().filter(|token| server::is_token(token)).unwrap_or_else(|| {
        let token = server::random_token();
        let opened =
            platform::owner_only(OpenOptions::new().create(true).truncate(true).write(true))
                .open(file);
        let _ = opened.and_then(|mut file| file.write_all(token.as_bytes()));
        token
    })
}
