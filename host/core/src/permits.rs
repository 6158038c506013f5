//! Why a host runs, and what follows from that. Nothing else asks whether this is `run`.

use std::time::Duration;

use crate::reconnect::Rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Watch,
    /// Serves the command line while no host runs. It builds only if a command needs the app.
    Command,
    /// The same, but nothing that it does is stored.
    Query,
    /// Serves one finished build to visitors, who may share one state.
    Run {
        shared: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Permits {
    /// The workbench's pages, with previews, traces and the comparison of keyings.
    pub workbench: bool,
    /// Whether a tab may learn of the source and the machine: paths, panics and warnings.
    pub details: bool,
    /// Whether a tab may give commands. Otherwise only the holder of the key may.
    pub commands_from_tabs: bool,
    /// Whether the app is built from its sources.
    pub building: bool,
    /// A shipped app holds other people's data. So no initialiser replaces a value there, and no
    /// keying is used whose purpose is to show its faults.
    pub replacing_values: bool,
    /// Whether tabs are visitors, whose visits the store records.
    pub visitors: bool,
    /// Whether each visitor has a state of their own.
    pub separate_states: bool,
    /// Whether the app runs with no tab open.
    pub unwatched_app: bool,
    /// Whether anything reaches the store's file.
    pub storing: bool,
    /// How long a preview outlasts its last tab, so that a refresh does not start it again.
    pub linger: Duration,
    /// The same, while it has a spawned task that is unfinished.
    pub linger_for_tasks: Duration,
    /// Whether running the app counts as its start. Running it for one command does not.
    pub starts: bool,
}

impl Permits {
    /// `shipped` says that the app is a finished release, as under `run` and its commands.
    pub fn of(mode: Mode, shipped: bool) -> Self {
        let public = matches!(mode, Mode::Run { .. });
        Self {
            workbench: !public,
            details: !public,
            commands_from_tabs: !shipped,
            building: !shipped,
            replacing_values: !shipped,
            visitors: public,
            separate_states: mode == Mode::Run { shared: false },
            unwatched_app: matches!(mode, Mode::Watch | Mode::Run { shared: true }),
            storing: mode != Mode::Query,
            linger: Duration::from_secs(if public { 30 } else { 3 }),
            linger_for_tasks: Duration::from_secs(if public { 300 } else { 3 }),
            starts: public || mode == Mode::Watch,
        }
    }

    /// The rules that a reload gets when it asks for these.
    pub fn rules(self, wanted: Rules) -> Rules {
        if self.replacing_values { wanted } else { Rules { puts_back: true, ..Rules::UNDO } }
    }
}
