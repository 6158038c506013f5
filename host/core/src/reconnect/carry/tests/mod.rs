//! Edits to real Rust types, through the library's own reader, with no compiler in between.

use std::fmt::Debug;
use std::sync::Arc;

use devhost_protocol::value::{Source, from_value, to_value};
use devhost_protocol::{decode, encode};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Judgement, fresh, offer};
use crate::api::{Keying, Outcome};
use crate::edit::Types;
use crate::edit::types::FileTypes;
use crate::ledger::Stored;
use crate::reconnect::Rules;

/// Saves an app that has these types and `state($initial)`. The user then does what follows `then`.
macro_rules! save {
    ($app:ident, { $($item:item)* } $initial:expr $(, then $change:expr)?) => {{
        $(#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)] $item)*
        $app.read(stringify!($(#[derive(Serialize, Deserialize)] $item)*));
        let (_value, seen) = $app.mount(stringify!($initial), $initial);
        $($app.change(_value, $change);)?
        seen
    }};
}

mod attributes;
mod initialisers;
mod parking;
mod property;
mod renames;
mod seeds;
mod tuples;
mod uses;

/// An app with one declaration.
struct App {
    types: Types,
    stored: Option<Stored>,
    rules: Rules,
    /// What the file has besides its types.
    code: &'static str,
}

/// What a reload did.
#[derive(Debug, Default)]
struct Seen {
    shown: String,
    outcome: Option<Outcome>,
    reason: String,
    lost: Vec<String>,
    guessed: bool,
    offered: bool,
}

impl App {
    fn new() -> Self {
        Self { types: Types::default(), stored: None, rules: Rules::of(Keying::Tracked), code: "" }
    }

    fn read(&mut self, types: &str) {
        self.read_files(&[("src/lib.rs", &format!("{types} {}", self.code))]);
    }

    fn read_files(&mut self, files: &[(&str, &str)]) {
        let outline = |text| FileTypes::of(&syn::parse_file(text).unwrap());
        let files: Vec<_> = files.iter().map(|(path, text)| (*path, outline(text))).collect();
        self.types.read(&files.iter().map(|(path, types)| (*path, types)).collect::<Vec<_>>());
        self.types = decode(&encode(&self.types)).unwrap();
    }

    fn mount<T: Serialize + DeserializeOwned + Debug>(
        &mut self,
        code: &str,
        initial: T,
    ) -> (T, Seen) {
        let written = to_value(&initial).unwrap();
        let new = fresh(&self.types, std::any::type_name::<T>(), code, Some(written.clone()));
        let Some(old) = self.stored.replace(new.clone()) else {
            return (initial, Seen::default());
        };
        let offer = offer(self.rules, &self.types, &old, &new).unwrap();
        let read = from_value::<T>(&offer.value, Some(&written), Source::Stored);
        let result = read.as_ref().map(|read| to_value(read).unwrap()).map_err(ToString::to_string);
        let Judgement { stored, outcome, reason, lost, guessed, offered } =
            offer.judge(&self.types, &result);
        self.stored = Some(decode(&encode(&stored)).unwrap());
        let value = read.unwrap_or(initial);
        let shown = format!("{value:?}");
        (value, Seen { shown, outcome, reason, lost, guessed, offered })
    }

    fn change<T: Serialize>(&mut self, mut value: T, change: impl FnOnce(&mut T)) {
        change(&mut value);
        self.stored.as_mut().unwrap().value = Some(Arc::new(to_value(&value).unwrap()));
    }
}

impl Seen {
    #[track_caller]
    fn shows(&self, shown: &str) -> &Self {
        assert_eq!(self.shown.replace('"', "'"), shown, "{self:#?}");
        self
    }

    #[track_caller]
    fn says(&self, outcome: Outcome, reason: &str) -> &Self {
        assert_eq!((self.outcome.unwrap_or(Outcome::Kept), &*self.reason), (outcome, reason));
        self
    }

    #[track_caller]
    fn is_calm(&self) -> &Self {
        assert!(
            self.lost.is_empty() && !self.guessed && self.outcome != Some(Outcome::Reset),
            "{self:#?}"
        );
        self
    }

    #[track_caller]
    fn is_a_guess(&self) -> &Self {
        assert!(self.guessed, "{self:#?}");
        self
    }

    #[track_caller]
    fn is_kept(&self) -> &Self {
        self.says(Outcome::Kept, "").is_calm()
    }

    #[track_caller]
    fn loses(&self, paths: &[&str]) -> &Self {
        assert_eq!(self.lost, paths, "{self:#?}");
        self
    }
}

fn s(text: &str) -> String {
    text.into()
}
