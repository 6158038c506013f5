//! The subcommands of `devhost state`. The doc comments are the `--help`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use devhost_core::api::Keying;

use crate::arguments::App;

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
    /// Print one value, or a part of one, as JSON
    Get {
        /// Such as root/profile.bio or 'root.todos[2].title'
        path: String,
        #[command(flatten)]
        app: App,
    },
    /// Set one value, or a part of one; one of the wrong type is refused
    Set {
        /// Such as root/profile.bio or 'root.todos[2].title'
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
    /// Put back one value, or a part of one, from before a reload
    Restore {
        /// Such as root/profile.bio or 'root.todos[2].title'
        path: String,
        #[command(flatten)]
        app: App,
        /// The reload that lost it [default: the last one]
        #[arg(long, value_name = "N")]
        reload: Option<u32>,
    },
    /// Put back what was written for the tasks that a reload ended, such as a "busy" flag
    PutBack {
        #[command(flatten)]
        app: App,
        /// The reload that ended them [default: the last one that left such values]
        #[arg(long, value_name = "N")]
        reload: Option<u32>,
    },
    /// Say that a guessed value is not the same: park it, and go back to the initial one
    #[command(visible_alias = "not-the-same")]
    Decline {
        /// Such as root/profile.bio
        path: String,
        #[command(flatten)]
        app: App,
    },
    /// Give a parked value to a declaration whose type fits
    Give {
        /// The parked value, such as root/profile.about@parked
        from: String,
        /// The declaration, such as root/profile.bio
        to: String,
        #[command(flatten)]
        app: App,
    },
    /// Throw away parked values
    Discard {
        /// A parked value, or a view for all that are parked in and below it
        #[arg(required_unless_present = "all")]
        path: Option<String>,
        #[command(flatten)]
        app: App,
        /// Every parked value
        #[arg(long)]
        all: bool,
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
    /// List the visitors of the shipped app
    Visitors(App),
    /// List the backups of the shipped app's store
    Backups(App),
    /// Put a backup in the place of the shipped app's store, which is backed up in turn
    Recover {
        /// Its number in `backups`
        number: u32,
        #[command(flatten)]
        app: App,
    },
}
