//! `devhost tree`.

use anyhow::Result;
use devhost_core::api::Command;
use devhost_core::permits::Mode;
use devhost_core::terminal::clean;
use devhost_protocol::{Element, ElementId, Patch, Props, Tree};
use serde::Serialize;

use super::arguments::App;
use super::connection::Connection;
use super::{print, print_json};

#[derive(Serialize)]
struct Node<'a> {
    kind: &'a str,
    props: &'a Props,
    children: Vec<Node<'a>>,
}

pub fn run(app: &App, json: bool) -> Result<()> {
    let elements: Vec<Element> =
        Connection::open(app, Mode::Query)?.ask(Command::Tree, "elements")?;
    let mut tree = Tree::default();
    tree.apply(&Patch::Insert { before: None, elements })?;
    if json {
        return print_json(&Node {
            kind: "app",
            props: &Props::new(),
            children: children(&tree, ElementId::ROOT),
        });
    }
    tree.to_string().lines().try_for_each(|line| print(&clean(line)))
}

fn children(tree: &Tree, parent: ElementId) -> Vec<Node<'_>> {
    let elements = tree.children(parent).iter().filter_map(|id| tree.get(*id));
    elements
        .map(|element| Node {
            kind: &element.kind,
            props: &element.props,
            children: children(tree, element.id),
        })
        .collect()
}
