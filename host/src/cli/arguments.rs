//! The commands and their flags. The doc comments are the `--help`.

use std::net::IpAddr;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::api::Keying;
use crate::config::parse_address;

/// A hot-reload server for SwiftUI-shaped Rust views, which shows what state survived each reload
#[derive(Parser)]
#[command(
    name = "devhost",
    version,
    after_help = "Start with: devhost new my-app && devhost watch my-app"
)]
pub struct Cli {
    #[command(subcommand)]
    pub verb: Verb,
}

/// Serves this app
#[derive(Parser)]
#[command(version, after_help = "Flags override the devhost.toml beside this program.")]
pub struct Bundled {
    #[command(flatten)]
    pub visit: Visit,
}

#[derive(Subcommand)]
pub enum Verb {
    /// Make a working app in a new folder
    New {
        /// The folder to make; its name becomes the package's
        dir: PathBuf,
    },
    /// Add previews to a crate that exists already
    Init(Folder),
    /// Serve the app, and reload it on each save with its state intact
    #[command(after_help = "Flags override the app's devhost.toml.")]
    Watch(Watch),
    /// Show which values survived the last reload, and why
    Report(Report),
    /// Show or change the stored state
    ///
    /// It works whether or not a host is running. Each change is added to the timeline, so
    /// `devhost state undo` takes it back.
    State(State),
    /// Print the rendered tree
    ///
    /// With no host running, it builds the app and renders the stored state, and stores nothing.
    Tree {
        #[command(flatten)]
        app: App,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Serve an optimised build of the app alone, with state of its own
    #[command(
        after_help = "Flags override the app's devhost.toml. DIR may be a folder that `build` wrote."
    )]
    Run(Run),
    /// Write a folder that serves the app on a machine with no Rust toolchain
    Build(Build),
    /// Replace the app's copy of devhost-view with the one in this devhost
    Upgrade(Folder),
    /// Print a script that completes devhost's commands in a shell
    #[command(after_help = "For bash: source <(devhost completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Clone, Default)]
pub struct Folder {
    /// The app's folder [default: the current one]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    pub dir: Option<PathBuf>,
}

#[derive(Args, Default)]
pub struct App {
    #[command(flatten)]
    pub folder: Folder,
    /// A preview in place of the app, such as my_app::empty_cart
    #[arg(long, value_name = "ID")]
    pub preview: Option<String>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub folder: Folder,
    #[command(flatten)]
    pub visit: Visit,
    /// Cargo features to enable, separated by commas
    #[arg(long, short = 'F', value_name = "LIST", value_delimiter = ',')]
    pub features: Vec<String>,
}

#[derive(Args)]
pub struct Visit {
    #[command(flatten)]
    pub listen: Listen,
    /// Give all browsers one state, in place of one each
    #[arg(long)]
    pub shared: bool,
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub folder: Folder,
    /// The folder to write [default: dist in the app's folder]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Cargo features to enable, separated by commas
    #[arg(long, short = 'F', value_name = "LIST", value_delimiter = ',')]
    pub features: Vec<String>,
}

#[derive(Args)]
pub struct Listen {
    /// The port to listen on [default: the first free one from 4400]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// The address to listen on; beyond loopback, the URL carries a token [default: 127.0.0.1]
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub host: Option<IpAddr>,
    /// Admit the host name of a proxy or tunnel; may be repeated
    #[arg(long, value_name = "NAME")]
    pub allow_host: Vec<String>,
    /// Do not open a browser
    #[arg(long)]
    pub no_open: bool,
}

#[derive(Args)]
pub struct Watch {
    #[command(flatten)]
    pub folder: Folder,
    /// How a reload decides which stored value a declaration gets [default: tracked]
    #[arg(long)]
    pub keying: Option<Keying>,
    #[command(flatten)]
    pub listen: Listen,
    /// Look for changes five times a second, for a mount that sends no events
    #[arg(long)]
    pub poll: bool,
    /// Start from initial values; the history stays, so this can be undone
    #[arg(long)]
    pub fresh: bool,
    /// Print one JSON event a line, for editors and scripts
    #[arg(long)]
    pub json: bool,
    /// Cargo features to enable, separated by commas
    #[arg(long, short = 'F', value_name = "LIST", value_delimiter = ',')]
    pub features: Vec<String>,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub app: App,
    /// The reload to show [default: the last one that did not fail]
    #[arg(long, value_name = "N")]
    pub reload: Option<u32>,
    /// List the reloads in the history instead
    #[arg(long, conflicts_with_all = ["reload", "compare", "outcome", "search"])]
    pub timeline: bool,
    /// Show what each keying would have done
    #[arg(long)]
    pub compare: bool,
    /// Show only these outcomes, separated by commas
    #[arg(long, value_delimiter = ',')]
    pub outcome: Vec<crate::api::Outcome>,
    /// Show only values whose view or name contains this
    #[arg(long, value_name = "TEXT")]
    pub search: Option<String>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(subcommand_precedence_over_arg = true)]
pub struct State {
    #[command(flatten)]
    pub app: App,
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    #[command(subcommand)]
    pub action: Option<Action>,
}

#[derive(Subcommand)]
pub enum Action {
    /// Go back to initial values: all of them, one view's, or one
    Reset {
        #[command(flatten)]
        app: App,
        /// A view such as root/profile, or a value such as root/profile.bio
        #[arg(long, value_name = "PATH")]
        only: Option<String>,
    },
    /// Set one value; one of the wrong type is refused
    Set {
        /// Such as root/profile.bio
        path: String,
        /// The value as JSON, such as 3 or '"some text"'
        #[arg(allow_hyphen_values = true)]
        value: String,
        #[command(flatten)]
        app: App,
    },
    /// Put back the whole state from before a reload, into the current code
    Undo {
        #[command(flatten)]
        app: App,
        /// The reload to undo [default: the last one]
        #[arg(long, value_name = "N")]
        reload: Option<u32>,
    },
    /// Put back one value from before a reload
    Restore {
        /// Such as root/profile.bio
        path: String,
        #[command(flatten)]
        app: App,
        /// The reload that lost it [default: the last one]
        #[arg(long, value_name = "N")]
        reload: Option<u32>,
    },
    /// Apply the last save again, under another keying
    Reapply {
        keying: Keying,
        #[command(flatten)]
        app: App,
    },
    /// Switch the running host to another keying
    Keying {
        keying: Keying,
        #[command(flatten)]
        app: App,
    },
    /// List the values that the running app dropped
    Dropped(App),
    /// List the snapshots
    Snapshots(App),
    /// Save the state as a named snapshot
    Save {
        name: String,
        #[command(flatten)]
        app: App,
        /// Replace a snapshot of that name
        #[arg(long)]
        force: bool,
    },
    /// Load a snapshot into the current code
    Load {
        name: String,
        #[command(flatten)]
        app: App,
    },
    /// Delete a snapshot
    Delete {
        name: String,
        #[command(flatten)]
        app: App,
    },
    /// Write the state as JSON, without its secrets
    Export {
        /// The file to write [default: standard output]
        file: Option<PathBuf>,
        #[command(flatten)]
        app: App,
        /// Export this snapshot instead of the live state
        #[arg(long, value_name = "NAME")]
        snapshot: Option<String>,
    },
    /// Load a file that `export` wrote
    Import {
        /// The file to read, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        app: App,
        /// Store it as a snapshot of this name, and leave the live state alone
        #[arg(long, value_name = "NAME")]
        snapshot: Option<String>,
    },
}
