//! Makes random apps, and keeps the truth about where each value belongs while they are edited.

use std::collections::{BTreeMap, BTreeSet};

use super::app::{App, Call, Container, FILES, Id, Label, Node, Through, Variable, View, calls};
use super::library::Path;

const LABELS: &str = "Billing Shipping Coffee Garden Kitchen Winter Harbour Violin Orchard Pebble \
    Lantern Meadow Falcon Walnut Copper Island Timber Velvet Summit Canyon Rocket Puzzle Marble \
    Thunder Biscuit Compass Dolphin Emerald Feather Glacier Hammock Journey Ketchup Library Mustard \
    Noodle Octopus Pumpkin Quartz Raisin Saddle Tractor Umbrella Volcano Wizard Yogurt Zebra Anchor \
    Bamboo Cactus Desert Engine Fossil Guitar Helmet Igloo Jacket Koala Lemon Magnet Nectar Oyster";
const VIEWS: &str = "tally score card panel editor summary header details basket account gallery \
    search inbox badge chart drawer footer outline picker_row ledger";

/// There are few, so that views share them.
const VARIABLES: [&str; 8] = ["name", "note", "city", "query", "draft", "title", "code", "email"];

pub struct Generator {
    seed: u64,
    last_id: Id,
    labels: Vec<&'static str>,
    pub app: App,
    /// Where each marker belongs. Nothing may be there, if an edit has removed it.
    pub truth: BTreeMap<String, Path>,
    /// Whether the app may have what a real build of it lacks: tabs, sheets and rows off screen.
    pub hides: bool,
    /// The views of which this save has added or removed a call. A call that is removed where
    /// another is added is, in the text, one whose label was edited.
    pub recounted: BTreeSet<Id>,
    /// A call that was cut, until it is pasted.
    pub clipboard: Option<Call>,
}

impl Generator {
    pub fn new(seed: u64, hides: bool) -> Self {
        let (labels, app, truth, recounted) =
            (LABELS.split_whitespace().collect(), App::default(), BTreeMap::new(), BTreeSet::new());
        let mut generator =
            Self { seed, last_id: 0, labels, app, truth, hides, recounted, clipboard: None };
        let count = 3 + generator.below(3);
        for index in 0..count {
            let view = generator.view(index == 0);
            generator.app.views.push(view);
        }
        for callee in 1..count {
            let (view, times) = (
                generator.app.views[callee].id,
                1 + generator.below(if callee + 2 < count { 2 } else { 3 }),
            );
            let (caller, through) = (generator.below(callee), generator.through());
            let nodes =
                (0..times).map(|_| Node::Call(Call { through, ..generator.call(view) })).collect();
            let containers = [
                Container::Stack,
                Container::Tuple,
                Container::ForEach,
                Container::List,
                Container::Section(generator.label()),
                Container::Tab(generator.label()),
            ];
            let nodes = match containers
                .get(generator.below(10))
                .filter(|container| hides || !matches!(container, Container::Tab(_)))
            {
                Some(container) => vec![Node::Group(generator.id(), container.clone(), nodes)],
                None => nodes,
            };
            generator.app.views[caller].body.extend(nodes);
        }
        generator
    }

    /// A number from 0 up to the bound, by SplitMix64, whose sequence no library update changes.
    pub fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.seed ^ (self.seed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        (!choices.is_empty()).then(|| choices[self.below(choices.len())].clone())
    }

    pub fn id(&mut self) -> Id {
        self.last_id += 1;
        self.last_id
    }

    pub fn label(&mut self) -> String {
        let at = self.below(self.labels.len());
        self.labels.swap_remove(at).into()
    }

    pub fn through(&mut self) -> Through {
        [Through::Function, Through::Closure, Through::Macro]
            .get(self.below(8))
            .copied()
            .unwrap_or(Through::Nothing)
    }

    pub fn view_name(&mut self) -> String {
        let free: Vec<_> = VIEWS
            .split_whitespace()
            .filter(|name| self.app.views.iter().all(|view| view.name != *name))
            .collect();
        self.pick(&free).expect("there are more names than views").into()
    }

    /// A variable whose name the view does not use yet.
    pub fn variable(&mut self, view: &View) -> Option<Variable> {
        let is_free = |name: &&str| {
            view.declarations.iter().chain(&view.bindings).all(|variable| variable.name != *name)
        };
        let name = self.pick(&VARIABLES.into_iter().filter(is_free).collect::<Vec<_>>())?;
        Some(Variable { id: self.id(), name: name.into() })
    }

    fn view(&mut self, is_root: bool) -> View {
        let (id, name, file) =
            (self.id(), self.view_name(), if is_root { 0 } else { self.below(FILES.len()) });
        let mut view =
            View { id, name, file, has_label: !is_root && self.below(2) == 0, ..View::default() };
        if self.below(2) == 0 {
            view.body.push(Node::Text(self.label()));
        }
        for index in 0..1 + self.below(2) {
            let variable = self.variable(&view).expect("there are names enough");
            let label = (!view.has_label || index > 0).then(|| self.label());
            view.body.push(Node::Field {
                variable: variable.id,
                label,
                secure: self.below(12) == 0,
            });
            view.declarations.push(variable);
        }
        view
    }

    pub fn call(&mut self, view: Id) -> Call {
        let (text, beside) = (self.label(), self.below(2) == 0);
        let label = match self.app.view(view).has_label {
            true => Label::Argument(text),
            false if beside => Label::Beside(text),
            false => Label::Heading(text),
        };
        Call {
            id: self.id(),
            view,
            label,
            through: Through::Nothing,
            padding: 0,
            passes: Vec::new(),
        }
    }

    /// The path of each instance of a view.
    pub fn instances(&self, wanted: Id) -> Vec<Path> {
        fn find(app: &App, nodes: &[Node], path: &Path, wanted: Id, found: &mut Vec<Path>) {
            for node in nodes {
                match node {
                    Node::Call(call) => {
                        let path = [&path[..], &[call.id]].concat();
                        found.extend((call.view == wanted).then(|| path.clone()));
                        find(app, &app.view(call.view).body, &path, wanted, found);
                    }
                    Node::Group(id, Container::ForEach | Container::List, members) => {
                        (0..super::app::ROWS).for_each(|row| {
                            find(
                                app,
                                members,
                                &[&path[..], &[*id, super::library::ROW + row]].concat(),
                                wanted,
                                found,
                            )
                        })
                    }
                    Node::Group(_, _, members) => find(app, members, path, wanted, found),
                    _ => {}
                }
            }
        }
        let root = &self.app.views[0];
        let mut found = Vec::from_iter((root.id == wanted).then(Vec::new));
        find(&self.app, &root.body, &Vec::new(), wanted, &mut found);
        found
    }

    /// Whether one view is another, or calls it.
    pub fn reaches(&self, from: Id, to: Id) -> bool {
        from == to
            || calls(&self.app.view(from).body).iter().any(|call| self.reaches(call.view, to))
    }
}
