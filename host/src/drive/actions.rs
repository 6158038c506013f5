//! `devhost click`, `type`, `choose`, `scroll` and `back`: the events that each comes to, and what
//! is said once they are committed.

use anyhow::{Result, anyhow, bail, ensure};
use devhost_core::advice::{Advice, count_of};
use devhost_core::terminal::clean;
use devhost_protocol::{Element, ElementId};
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::arguments::{Options, Row, Which};
use super::entry;
use super::failure::Failure;
use super::pick::{Candidate, Search};
use super::screen::{Screen, has_layer, is, layers, number, quoted, text};
use super::session::{Session, warn};
use super::targets::{FIELDS, Target};
use crate::{print, print_json};

const MAX_CHANGES: usize = 12;

pub struct Action {
    /// In the past tense, to stand before the target.
    verb: String,
    target: Candidate,
    events: Vec<(ElementId, &'static str, Json)>,
    /// Why there is no event, if there is none.
    note: Option<String>,
}

#[derive(Serialize)]
struct Acted {
    target: Candidate,
    /// The names of the events that the app got.
    events: Vec<&'static str>,
    /// The elements that say or hold something else now, as they were and as they are.
    removed: Vec<String>,
    added: Vec<String>,
    warnings: Vec<String>,
}

impl Action {
    fn new(
        verb: &str,
        screen: &Screen,
        target: &Target,
        event: Option<(&'static str, Json)>,
    ) -> Self {
        Self {
            verb: verb.into(),
            target: Candidate::of(screen, target),
            events: Vec::from_iter(event.map(|(name, value)| (target.element.id, name, value))),
            note: None,
        }
    }
}

pub fn run(options: &Options, plan: impl FnOnce(&Screen) -> Result<Action>) -> Result<()> {
    let mut session = Session::open(&options.host()?, &options.scope())?;
    let (_, before, mut warnings) = session.settle()?;
    // They may be why the rest fails.
    warnings.iter().for_each(|text| warn(text));
    let (Action { verb, target, events, note }, told) = (plan(&before)?, warnings.len());
    warnings.extend(note);
    for (element, name, value) in events.iter().cloned() {
        let handled = session.send(&before, element, name, value)?;
        if let Some(panic) = handled.panic {
            return Err(Failure::from(panic).into());
        }
        let skipped = handled.skipped.iter().filter(|name| *name != "animate");
        warnings.extend(
            skipped.map(|name| format!("the app's `{name}` needs a browser, so it was skipped")),
        );
        warnings.extend(handled.warnings);
    }
    warnings[told..].iter().for_each(|text| warn(text));
    let after = session.screen()?;
    let (removed, added) = (before.lines_not_in(&after), after.lines_not_in(&before));
    if options.json {
        let events = events.into_iter().map(|(_, name, _)| name).collect();
        return print_json(&Acted { target, events, removed, added, warnings });
    }
    print(&format!("{verb} {}", target.title()))?;
    [('-', removed), ('+', added)].iter().try_for_each(|(sign, lines)| {
        let more = lines.len().checked_sub(MAX_CHANGES).filter(|more| *more > 0);
        let more = more.map(|more| format!("and {more} more"));
        let mut lines = lines.iter().take(MAX_CHANGES).chain(&more);
        lines.try_for_each(|line| print(&format!("  {sign} {}", clean(line))))
    })
}

pub fn click(screen: &Screen, label: &str, double: bool, which: &Which) -> Result<Action> {
    let (noun, mut targets) = match double {
        true => ("view with a double tap", screen.double_tappable()),
        false => ("control", screen.clickable()),
    };
    // The options of any other picker are out of sight until it opens.
    targets.retain(|it| {
        it.kind != "option" || text(it.element, "style").is_some_and(|it| it != "menu")
    });
    press("clicked", screen, Search { screen, noun, label: Some(label), which }.among(targets)?)
}

fn press(verb: &str, screen: &Screen, target: Target) -> Result<Action> {
    let action = Action::new(verb, screen, &target, target.click.clone());
    let note = match target.kind {
        _ if target.click.is_some() => return Ok(action),
        "file_importer" => {
            bail!("{} asks for a file, which takes a browser", action.target.title())
        }
        "link" => {
            format!("it opens {} in a browser", quoted(text(target.element, "url").unwrap_or("")))
        }
        _ => "it only shows controls that can be clicked as it is".into(),
    };
    Ok(Action { note: Some(format!("the app hears nothing of this click: {note}")), ..action })
}

pub fn enter(
    screen: &Screen,
    label: &str,
    text: &str,
    submit: bool,
    which: &Which,
) -> Result<Action> {
    let search = Search { screen, noun: "field", label: Some(label), which };
    let field = search.among(screen.of_kinds(&FIELDS))?;
    let title = Candidate::of(screen, &field).title();
    let value = entry::value(field.element, text).map_err(|error| anyhow!("{title} {error}"))?;
    let verb = if submit { "typed and pressed Enter in" } else { "typed in" };
    let mut action = Action::new(verb, screen, &field, Some(("input", value)));
    if submit {
        let events = enter_key(screen, field.element);
        ensure!(
            !events.is_empty(),
            Advice::new(
                format!("Enter submits nothing in {title}, so nothing was typed"),
                "leave out --submit, and click the button that goes with the field"
            )
        );
        action.events.extend(events);
    }
    Ok(action)
}

/// A shortcut takes the key first. Otherwise each `on_submit` around the field hears it.
fn enter_key(screen: &Screen, field: &Element) -> Vec<(ElementId, &'static str, Json)> {
    if field.kind == "text_editor" {
        return Vec::new();
    }
    let has_shortcut = |target: &Target| {
        let mut shortcuts = screen.outwards(target.element).flat_map(|it| layers(it, "shortcut"));
        target.obstacle.is_none() && shortcuts.any(|keys| keys == "enter")
    };
    if let Some(button) = screen.of_kinds(&["button"]).into_iter().rfind(has_shortcut) {
        return vec![(button.element.id, "click", Json::Null)];
    }
    let listeners = screen.outwards(field).filter(|it| has_layer(it, "submit"));
    listeners.map(|it| (it.id, "submit", Json::Null)).collect()
}

pub fn choose(screen: &Screen, label: &str, option: &str, which: &Which) -> Result<Action> {
    let search = Search { screen, noun: "picker or menu", label: Some(label), which };
    let Target { element: chooser, .. } =
        search.among(screen.of_kinds(&["picker", "menu_button"]))?;
    let mut options = screen.parts(chooser);
    if chooser.kind == "menu_button" {
        let is_item = |it: &Target| {
            it.element.id != chooser.id
                && screen.outwards(it.element).any(|it| it.id == chooser.parent)
        };
        options = screen.clickable().into_iter().filter(is_item).collect();
    }
    let is_named = options.iter().any(|it| it.rank(option).is_some());
    let nth = option.strip_prefix('#').and_then(|nth| nth.parse().ok());
    let which = Which { nth: nth.filter(|nth| *nth > 0 && !is_named), place: None };
    let (noun, label) =
        (format!("option of {}", quoted(label)), which.nth.is_none().then_some(option));
    let found = Search { screen, noun: &noun, label, which: &which }.among(options);
    let chosen = found.map_err(|mut error| {
        if let Some(failure) = error.downcast_mut::<Failure>() {
            failure.help =
                Some("give an option in full, or its place in the list, as in '#2'".into());
        }
        error
    });
    press("chose", screen, chosen?)
}

pub fn scroll(screen: &Screen, row: Row, rows: u64, which: &Which) -> Result<Action> {
    let mut lists = screen.of_kinds(&["list", "table"]);
    ensure!(
        !lists.is_empty(),
        Advice::new(
            "there is no list or table",
            "all that any other view holds is in the tree already"
        )
    );
    lists.iter_mut().for_each(|list| _ = list.obstacle.take_if(|it| it.is_in_sight()));
    let list = Search { screen, noun: "list or table", label: None, which }.among(lists)?;
    let count = number(list.element, "count").unwrap_or(0.0) as u64;
    let start = match row {
        Row::At(index) if index > 0 && index >= count => {
            let rows = count_of(count as usize, "row");
            bail!("there is no row {index}: the {} has {rows}, and the first is 0", list.kind)
        }
        Row::At(index) => index,
        Row::End => count.saturating_sub(rows),
    };
    let verb = format!("scrolled to row {start} of {count} in");
    let viewport = json!({ "start": start, "end": start + rows });
    Ok(Action::new(&verb, screen, &list, Some(("viewport", viewport))))
}

pub fn back(screen: &Screen) -> Result<Action> {
    let is_free = |target: &Target| target.obstacle.is_none();
    let stacks = screen.of_kinds(&["navigation_stack"]).into_iter();
    if let Some(button) = stacks.flat_map(|stack| screen.parts(stack.element)).rfind(is_free) {
        return press("clicked", screen, button);
    }
    if let Some(dialog) = screen.of_kinds(&["sheet", "alert"]).pop() {
        let action = Action::new("closed", screen, &dialog, Some(("dismiss", Json::Null)));
        let error = format!("only its own buttons may close {}", action.target.title());
        ensure!(!screen.keeps_open(dialog.element), Advice::new(error, "click one of them"));
        return Ok(action);
    }
    // A narrow split view goes back by selecting nothing in its sidebar.
    let shows_detail = |it: &&Element| {
        !is(it, &["navigation_page"]) && text(it, "address").is_some_and(|address| address != "-")
    };
    for split in screen.of_kinds(&["navigation_split_view"]).into_iter().filter(is_free).rev() {
        let sidebar = screen.children(split.element).take(1);
        if let Some(list) = sidebar.flat_map(|it| screen.tree.descendants(it.id)).find(shows_detail)
        {
            let action = Action::new("went back to the sidebar of", screen, &split, None);
            return Ok(Action { events: vec![(list.id, "open", json!([]))], ..action });
        }
    }
    bail!("there is nothing to go back from: no page is pushed, and no sheet or alert is open")
}
