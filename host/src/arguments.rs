//! The commands and their flags. The doc comments are the `--help`.

use std::net::IpAddr;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use devhost_core::api::Keying;
use devhost_core::config::parse_address;

use super::check::Check;
use super::drive::Drive;
use super::state::State;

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
#[command(
    version,
    args_conflicts_with_subcommands = true,
    after_help = "Flags override the devhost.toml beside this program."
)]
pub struct Bundled {
    #[command(flatten)]
    pub visit: Visit,
    #[command(subcommand)]
    pub verb: Option<BundledVerb>,
}

#[derive(Subcommand)]
pub enum BundledVerb {
    /// Show which of a visitor's values survived the last release, and why
    Report(Report),
    /// Show or change the stored state, whether or not the app is being served
    State(State),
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
    #[command(flatten)]
    Drive(Drive),
    /// Offer these commands to a coding assistant, over the Model Context Protocol
    ///
    /// It speaks on standard input and output. It uses the running host, or starts one.
    Mcp(Folder),
    /// Mount the app and every preview, compare their trees with files, and try stored state
    ///
    /// It needs no browser or running host, changes no state, and exits with 1 on a finding.
    Check(Check),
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

#[derive(Args, Clone, Default)]
pub struct App {
    #[command(flatten)]
    pub folder: Folder,
    /// A preview in place of the app, such as my_app::empty_cart
    #[arg(long, value_name = "ID")]
    pub preview: Option<String>,
    /// The state of `devhost run` in place of the development state
    #[arg(long)]
    pub shipped: bool,
    /// One visitor of the shipped app: an id from `state visitors`, or their cookie's value
    #[arg(long, value_name = "ID")]
    pub visitor: Option<String>,
    /// The --store that the shipped app is served with
    #[arg(long, value_name = "PATH")]
    pub store: Option<PathBuf>,
}

impl App {
    /// The flags may stand before a subcommand or after it.
    pub fn or(self, outer: &Self) -> Self {
        let outer = outer.clone();
        Self {
            folder: Folder { dir: self.folder.dir.or(outer.folder.dir) },
            preview: self.preview.or(outer.preview),
            shipped: self.shipped || outer.shipped,
            visitor: self.visitor.or(outer.visitor),
            store: self.store.or(outer.store),
        }
    }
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
    /// The folder for the users' data, or a .db file in it [default: .devhost in the app's folder]
    #[arg(long, value_name = "PATH")]
    pub store: Option<PathBuf>,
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
    /// Say why each save took the way it did
    #[arg(long, short)]
    pub verbose: bool,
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
    pub outcome: Vec<devhost_core::api::Outcome>,
    /// Show only values whose view or name contains this
    #[arg(long, value_name = "TEXT")]
    pub search: Option<String>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}
