//! The app's optional `devhost.toml`. Flags override it.

use std::net::{IpAddr, Ipv4Addr};
use std::num::NonZeroU32;
use std::path::Path;

use anyhow::Result;
use serde::Deserialize;

use crate::advice::{Advice, nearest};
use crate::api::Keying;
use crate::text_file;

pub const FILE: &str = "devhost.toml";

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    pub keying: Keying,
    /// With none, the first free port from 4400 on.
    pub port: Option<u16>,
    #[serde(deserialize_with = "address")]
    pub host: IpAddr,
    pub allow_host: Vec<String>,
    pub open: bool,
    pub poll: bool,
    /// Whether to compile only the edited functions, where that is enough.
    pub patches: bool,
    pub features: Vec<String>,
    /// Files and folders that a macro reads without telling rustc.
    pub watch: Vec<String>,
    /// How many reloads the history keeps.
    pub history: NonZeroU32,
    /// How many seconds the app may take over one render or event.
    pub timeout: NonZeroU32,
    pub editor: String,
    /// How many previews, or visitors of `devhost run`, may be open at once.
    pub max_open: NonZeroU32,
    /// How many days `devhost run` keeps the state of a visitor who stays away.
    pub keep_days: NonZeroU32,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            keying: Keying::default(),
            port: None,
            host: Ipv4Addr::LOCALHOST.into(),
            allow_host: Vec::new(),
            open: true,
            poll: false,
            patches: true,
            features: Vec::new(),
            watch: Vec::new(),
            history: const { NonZeroU32::new(100).unwrap() },
            timeout: const { NonZeroU32::new(10).unwrap() },
            max_open: const { NonZeroU32::new(200).unwrap() },
            keep_days: const { NonZeroU32::new(30).unwrap() },
            editor: "vscode://file/{path}:{line}:{column}".into(),
        }
    }
}

impl Config {
    pub fn load(root: &Path) -> Result<Self> {
        let path = root.join(FILE);
        if !path.exists() {
            return Ok(Self::default());
        }
        Ok(Self::parse(&text_file::read(&path)?)?)
    }

    fn parse(text: &str) -> Result<Self, Advice> {
        toml::from_str(text).map_err(|error| {
            let start = error.span().map_or(0, |span| span.start);
            let line = text[..start].matches('\n').count() + 1;
            // Serde's wording is: unknown field `x`, expected one of `a`, `b`.
            let (problem, expected) =
                error.message().rsplit_once(", expected ").unwrap_or((error.message(), ""));
            let word = problem.split('`').nth(1).filter(|_| problem.starts_with("unknown"));
            let valid = || expected.split('`').skip(1).step_by(2);
            match word.and_then(|word| nearest(word, valid())) {
                Some(guess) => Advice::new(
                    format!(
                        "{FILE}:{line}: {}",
                        problem.replacen("field", "key", 1).replacen("variant", "value", 1)
                    ),
                    format!(
                        "did you mean `{guess}`? The choices are {}",
                        valid().collect::<Vec<_>>().join(", ")
                    ),
                ),
                None => Advice::new(
                    format!("{FILE}:{line}: {}", error.message()),
                    format!("the line reads: {}", text.lines().nth(line - 1).unwrap_or_default()),
                ),
            }
        })
    }
}

pub fn parse_address(text: &str) -> Result<IpAddr, String> {
    match text {
        "localhost" => Ok(Ipv4Addr::LOCALHOST.into()),
        _ => text
            .trim_matches(['[', ']'])
            .parse()
            .map_err(|_| format!("`{text}` is not an IP address, such as 127.0.0.1 or 0.0.0.0")),
    }
}

fn address<'de, D: serde::Deserializer<'de>>(from: D) -> Result<IpAddr, D::Error> {
    parse_address(&String::deserialize(from)?).map_err(serde::de::Error::custom)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> (String, String) {
        let advice = Config::parse(text).unwrap_err();
        (advice.message, advice.help)
    }

    #[test]
    fn an_unknown_key_names_its_line_and_the_nearest_valid_one() {
        let (message, help) = refusal("port = 1\n\nkeyng = \"ordinal\"");
        assert_eq!(message, "devhost.toml:3: unknown key `keyng`");
        assert!(help.starts_with("did you mean `keying`?"), "{help}");
    }

    #[test]
    fn an_unknown_value_names_its_line_and_the_nearest_valid_one() {
        let (message, help) = refusal("# mine\nkeying = \"source_location\"");
        assert_eq!(message, "devhost.toml:2: unknown value `source_location`");
        assert!(help.starts_with("did you mean `source-location`?"), "{help}");
        assert!(refusal("keying = 'ORDINAL'").1.starts_with("did you mean `ordinal`?"));
    }

    #[test]
    fn a_value_of_the_wrong_kind_names_its_line() {
        assert!(refusal("open = true\nport = 99999").0.starts_with("devhost.toml:2: "));
        assert!(refusal("history = 0").0.starts_with("devhost.toml:1: "));
    }
}
