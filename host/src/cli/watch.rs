//! `devhost watch`.

use anyhow::Result;

use super::arguments::{Listen, Watch};
use super::link::claim;
use crate::advice::Advice;
use crate::config::Config;
use crate::coordinator::{Coordinator, Mode, Settings};
use crate::server::{self, Guard};
use crate::store::{Address, Claim};

pub fn run(arguments: Watch) -> Result<()> {
    let project = arguments.app.project()?;
    let mut config = Config::load(&project.root)?;
    config.keying = arguments.keying.unwrap_or(config.keying);
    config.poll |= arguments.poll;
    if !arguments.features.is_empty() {
        config.features = arguments.features;
    }
    arguments.listen.apply_to(&mut config);
    serve(Settings {
        store: project.store(),
        project,
        config,
        mode: Mode::Watch,
        fresh: arguments.fresh,
    })
}

impl Listen {
    fn apply_to(self, config: &mut Config) {
        config.port = self.port.or(config.port);
        config.host = self.host.unwrap_or(config.host);
        config.allow_host.extend(self.allow_host);
        config.open &= !self.no_open;
    }
}

fn serve(settings: Settings) -> Result<()> {
    let Settings {
        project, config, ..
    } = &settings;
    let mut lock = match claim(&settings.store) {
        Claim::Ours(lock) => lock,
        Claim::Theirs(first) => {
            let message = format!("devhost already serves {} at {}", project.name, first.url());
            return Err(Advice::new(
                message,
                format!("open that, or stop it first (process {})", first.pid),
            )
            .into());
        }
    };
    let listener = server::bind(config.host, config.port)?;
    let bound = listener.local_addr()?;
    let guard = Guard::new(bound, &config.allow_host)?;
    let address = Address {
        socket: server::reachable(bound),
        token: guard.token.clone(),
        pid: std::process::id(),
    };

    let (name, url, assets, open) = (
        project.name.clone(),
        address.url(),
        project.assets(),
        config.open,
    );
    lock.publish(&address);
    let coordinator = Coordinator::start(settings, move |terminal| {
        terminal.serving(&name, &url);
        if open {
            // With no browser to open, the URL above is all that the user needs.
            std::thread::spawn(move || open::that_detached(url));
        }
    })?;
    server::serve(listener, guard, assets, coordinator.inputs.clone())
}
