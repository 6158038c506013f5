//! The commands that drive the running app. The doc comments are the `--help`, and describe the
//! tools of `devhost mcp` too.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum, value_parser};

use crate::arguments::Folder;

#[derive(Subcommand)]
pub enum Drive {
    /// Wait until the page shows the code on disk; print the report, or fail with the diagnostics
    Wait(Options),
    /// Click a button, toggle, link, tab, row, menu item or tap gesture
    Click {
        /// Its label, or a text in it. A stepper has "Increase LABEL" and "Decrease LABEL", and a
        /// row that can be deleted has "Delete TEXT". A menu need not be opened first
        #[arg(allow_negative_numbers = true)]
        label: String,
        /// Make a double tap
        #[arg(long)]
        double: bool,
        #[command(flatten)]
        which: Which,
        #[command(flatten)]
        options: Options,
    },
    /// Replace what a field holds, or set a slider, a stepper or a date
    Type {
        /// Its label, or its prompt
        label: String,
        /// The text, the number, or a date such as 2027-03-26
        ///
        /// With - it is read from standard input, which keeps a secret off the command line.
        #[arg(allow_negative_numbers = true)]
        text: String,
        /// Press Enter afterwards
        #[arg(long)]
        submit: bool,
        #[command(flatten)]
        which: Which,
        #[command(flatten)]
        options: Options,
    },
    /// Choose an option of a picker, or an item of a menu
    Choose {
        /// The label of the picker or the menu
        label: String,
        /// What to choose; #2 is a picker's second option
        #[arg(allow_negative_numbers = true)]
        option: String,
        #[command(flatten)]
        which: Which,
        #[command(flatten)]
        options: Options,
    },
    /// Scroll a list or a table, so that other rows are in the tree and can be clicked
    Scroll {
        /// The index of the first row to show, from 0; or `top` or `end`
        #[arg(value_parser = parse_row)]
        row: Row,
        /// How many rows to show
        #[arg(long, value_name = "N", default_value_t = 40, value_parser = value_parser!(u32).range(1..=1000))]
        rows: u32,
        #[command(flatten)]
        which: Which,
        #[command(flatten)]
        options: Options,
    },
    /// Go back one page, or else close the sheet or the alert on top
    Back(Options),
    /// Take a picture of the app, through a Chromium on this machine
    ///
    /// It is found on PATH, or where the variable CHROMIUM says. The state stays as it is.
    Screenshot(Screenshot),
    /// List the previews, each with the id that names it to other commands
    Previews(Options),
    /// Print the last lines that the app and its previews printed
    Output {
        /// How many lines at most
        #[arg(long, value_name = "N", default_value_t = 100)]
        last: u32,
        #[command(flatten)]
        options: Options,
    },
}

#[derive(Args, Clone)]
pub struct Options {
    #[command(flatten)]
    pub folder: Folder,
    /// A preview in place of the app, such as my_app::empty_cart
    #[arg(long, value_name = "ID")]
    pub preview: Option<String>,
    /// Give up after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<f64>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Default)]
pub struct Which {
    /// Only in this view, such as root/row[3], in this section or menu, or in a row with this text
    #[arg(long = "in", id = "in", value_name = "PLACE")]
    pub place: Option<String>,
    /// Which of several that match, counting from 1
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub nth: Option<u32>,
}

#[derive(Args)]
pub struct Screenshot {
    /// The PNG file to write, or - for standard output
    pub file: PathBuf,
    /// In pixels, such as 390x844 [default: the app's present size]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = parse_size)]
    pub size: Option<(u32, u32)>,
    /// Light or dark [default: the app's present theme]
    #[arg(long)]
    pub theme: Option<Theme>,
    /// Milliseconds to let pass first, for an app that is still loading something
    #[arg(long, value_name = "MS", default_value_t = 0)]
    pub delay: u32,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Theme {
    Light,
    Dark,
}

#[derive(Clone, Copy)]
pub enum Row {
    At(u64),
    End,
}

impl Drive {
    pub fn options(&self) -> &Options {
        match self {
            Self::Wait(options)
            | Self::Back(options)
            | Self::Previews(options)
            | Self::Screenshot(Screenshot { options, .. })
            | Self::Click { options, .. }
            | Self::Type { options, .. }
            | Self::Choose { options, .. }
            | Self::Scroll { options, .. }
            | Self::Output { options, .. } => options,
        }
    }
}

fn parse_row(text: &str) -> Result<Row, &'static str> {
    match text {
        "top" => Ok(Row::At(0)),
        "end" => Ok(Row::End),
        _ => text.parse().map(Row::At).map_err(|_| "give a row's index, `top` or `end`"),
    }
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e6);
    seconds.ok_or("give a number of seconds above 0, and up to a million")
}

fn parse_size(text: &str) -> Result<(u32, u32), &'static str> {
    let side = |text: &str| text.parse().ok().filter(|pixels| (16..=8192).contains(pixels));
    let size = text.split_once(['x', 'X', '×']).and_then(|(x, y)| side(x).zip(side(y)));
    size.ok_or("give a size such as 390x844, with each side from 16 to 8192")
}
