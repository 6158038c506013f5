//! The tools, and the command line that each call comes to. Their arguments and descriptions are read
//! from the commands' own definitions.

use std::any::TypeId;
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::{Arg, ArgAction, CommandFactory};
use rmcp::model::{JsonObject, ToolAnnotations};
use serde_json::{Value as Json, json};

use super::reply::Window;
use crate::arguments::Cli;

/// A tool serves one app's development state, answers in text, and writes no file.
const WITHHELD: [&str; 7] = ["dir", "json", "shipped", "visitor", "store", "file", "help"];

static COMMANDS: LazyLock<clap::Command> = LazyLock::new(Cli::command);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Brief,
    /// It may be long, and can be read in pieces.
    Listing,
    /// The same, and its end matters most.
    Log,
    Picture,
}

pub struct Tool {
    pub name: &'static str,
    shape: Shape,
    /// Its commands. Where there are several, `action` names one by its last word.
    commands: &'static [&'static [&'static str]],
    /// How many of them, from the first, only read.
    reading: usize,
}

pub struct Call {
    pub words: Vec<String>,
    pub input: String,
    pub shape: Shape,
    pub window: Window,
    pub timeout: Option<Duration>,
}

const fn tool(
    name: &'static str,
    shape: Shape,
    commands: &'static [&'static [&'static str]],
    reading: usize,
) -> Tool {
    Tool { name, shape, commands, reading }
}

const STATE: &[&[&str]] =
    &[&["state"], &["state", "get"], &["state", "set"], &["state", "reset"], &["state", "undo"]];
const SNAPSHOTS: &[&[&str]] =
    &[&["state", "snapshots"], &["state", "save"], &["state", "load"], &["state", "delete"]];

impl Tool {
    pub const ALL: &[Self] = &[
        tool("wait", Shape::Brief, &[&["wait"]], 1),
        tool("tree", Shape::Listing, &[&["tree"]], 1),
        tool("report", Shape::Listing, &[&["report"]], 1),
        tool("state", Shape::Listing, STATE, 2),
        tool("click", Shape::Brief, &[&["click"]], 0),
        tool("type", Shape::Brief, &[&["type"]], 0),
        tool("choose", Shape::Brief, &[&["choose"]], 0),
        tool("scroll", Shape::Brief, &[&["scroll"]], 0),
        tool("back", Shape::Brief, &[&["back"]], 0),
        tool("screenshot", Shape::Picture, &[&["screenshot"]], 1),
        tool("previews", Shape::Listing, &[&["previews"]], 1),
        tool("output", Shape::Log, &[&["output"]], 1),
        tool("snapshots", Shape::Listing, SNAPSHOTS, 1),
    ];

    pub fn describe(&self) -> rmcp::model::Tool {
        let mut properties = JsonObject::new();
        for argument in self.commands.iter().flat_map(|path| arguments(path)) {
            properties.entry(argument.get_id().as_str()).or_insert_with(|| schema(argument));
        }
        if matches!(self.shape, Shape::Listing | Shape::Log) {
            let filter = "Only the lines that contain this, in any case";
            let skip = "How many lines to pass over, as a reply that was cut says";
            properties.insert("filter".into(), json!({ "type": "string", "description": filter }));
            properties.insert("skip".into(), json!({ "type": "integer", "description": skip }));
        }
        let (description, required) = match self.commands {
            [only] => (about(only), names(arguments(only).filter(|it| it.is_required_set()))),
            several => {
                let actions = Vec::from_iter(several.iter().map(|path| self.action(path)));
                properties.insert("action".into(), json!({ "type": "string", "enum": actions }));
                let line = |path: &&[&'static str]| {
                    let takes = names(arguments(path)).join(", ");
                    format!("action `{}` ({takes}): {}", self.action(path), about(path))
                };
                (several.iter().map(line).collect::<Vec<_>>().join("\n"), Vec::new())
            }
        };
        let schema = JsonObject::from_iter([
            ("type".into(), "object".into()),
            ("properties".into(), properties.into()),
            ("required".into(), required.into()),
            ("additionalProperties".into(), false.into()),
        ]);
        let hints = ToolAnnotations::new().read_only(self.reading == self.commands.len());
        rmcp::model::Tool::new(self.name, description, schema).with_annotations(hints)
    }

    /// No error quotes a value, which may be a secret.
    pub fn call(&self, mut given: JsonObject) -> Result<Call> {
        given.retain(|_, value| !value.is_null());
        let window = self.window(&mut given)?;
        let path = self.command(&mut given)?;
        let timeout = given.get("timeout").and_then(Json::as_f64);
        let timeout = timeout.and_then(|it| Duration::try_from_secs_f64(it.min(1e6)).ok());
        let (mut flags, mut positions, mut input) = (Vec::new(), Vec::new(), String::new());
        for argument in arguments(path) {
            let name = argument.get_id().as_str();
            match (given.remove(name), argument.get_long()) {
                (None, _) if argument.is_required_set() => bail!("`{name}` is missing"),
                (None, _) => {}
                (Some(value), Some(flag)) if !argument.get_action().takes_values() => match value {
                    Json::Bool(on) => flags.extend(on.then(|| format!("--{flag}"))),
                    _ => bail!("`{name}` must be true or false"),
                },
                (Some(Json::Array(values)), Some(flag)) if is_list(argument) => {
                    flags.extend(values.iter().map(|value| format!("--{flag}={}", word(value))))
                }
                (Some(Json::Array(_) | Json::Object(_)), _) if name != "value" => {
                    bail!("`{name}` must be a text or a number")
                }
                (Some(value), Some(flag)) => flags.push(format!("--{flag}={}", word(&value))),
                // Every user of the machine can read a command line.
                (Some(value), None) if name == "text" => {
                    input = format!("{}\r\n", word(&value));
                    positions.push("-".into());
                }
                (Some(value), None) => positions.push(word(&value)),
            }
        }
        if let Some(unknown) = given.keys().next() {
            bail!(
                "there is no argument {unknown:?}; this takes {}",
                names(arguments(path)).join(", ")
            );
        }
        positions.extend((self.shape == Shape::Picture).then(|| "-".into()));
        let words = path.iter().map(|word| word.to_string()).chain(flags).chain(["--".into()]);
        Ok(Call {
            words: words.chain(positions).collect(),
            input,
            shape: self.shape,
            window,
            timeout,
        })
    }

    fn window(&self, given: &mut JsonObject) -> Result<Window> {
        if !matches!(self.shape, Shape::Listing | Shape::Log) {
            return Ok(Window::default());
        }
        let Ok(skip) = given.remove("skip").map_or(Ok(0), |skip| word(&skip).parse()) else {
            bail!("`skip` must be a whole number from 0")
        };
        Ok(Window { filter: given.remove("filter").as_ref().map(word), skip })
    }

    /// With no `action`, it is the first that only reads and takes all that is given.
    fn command(&self, given: &mut JsonObject) -> Result<&'static [&'static str]> {
        if let [only] = self.commands {
            return Ok(only);
        }
        let action = given.remove("action");
        let takes_all = |path: &&&[&str]| {
            given.keys().all(|name| arguments(path).any(|it| it.get_id() == name.as_str()))
        };
        let found = match action {
            Some(action) => self.commands.iter().find(|path| action == self.action(path)),
            None => self.commands[..self.reading].iter().find(takes_all),
        };
        let Some(path) = found else {
            let actions = Vec::from_iter(self.commands.iter().map(|path| self.action(path)));
            bail!("give an `action` for these arguments: {}", actions.join(", "))
        };
        Ok(path)
    }

    fn action(&self, path: &[&'static str]) -> &'static str {
        path.last().filter(|last| **last != self.name).unwrap_or(&"list")
    }
}

fn definition(path: &[&str]) -> &'static clap::Command {
    let step = |command: &'static clap::Command, name: &&str| {
        command.find_subcommand(name).expect("each tool names a command")
    };
    path.iter().fold(&*COMMANDS, step)
}

fn arguments(path: &[&str]) -> impl Iterator<Item = &'static Arg> + use<> {
    definition(path).get_arguments().filter(|it| !WITHHELD.contains(&it.get_id().as_str()))
}

fn names(arguments: impl Iterator<Item = &'static Arg>) -> Vec<&'static str> {
    arguments.map(|argument| argument.get_id().as_str()).collect()
}

fn about(path: &[&str]) -> String {
    definition(path).get_about().map(ToString::to_string).unwrap_or_default()
}

fn is_list(argument: &Arg) -> bool {
    matches!(argument.get_action(), ArgAction::Append)
}

fn schema(argument: &Arg) -> Json {
    let parsed = argument.get_value_parser().type_id();
    let options = argument.get_possible_values();
    let options = Vec::from_iter(options.iter().map(|option| option.get_name()));
    let mut schema = match () {
        () if !argument.get_action().takes_values() => json!({ "type": "boolean" }),
        () if parsed == TypeId::of::<u32>() => json!({ "type": "integer" }),
        () if parsed == TypeId::of::<f64>() => json!({ "type": "number" }),
        () if options.is_empty() => json!({ "type": "string" }),
        () => json!({ "type": "string", "enum": options }),
    };
    if is_list(argument) {
        schema = json!({ "type": "array", "items": schema });
    }
    if let Some(help) = argument.get_help() {
        schema["description"] = help.to_string().into();
    }
    schema
}

fn word(value: &Json) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}
