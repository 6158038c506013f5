//! A model of an app, and the source that it stands for.

use std::collections::{BTreeMap, HashMap};

use devhost_protocol::{Location, Mark};

/// Names a view, a call, a declaration or a container, whatever an edit does to its text.
pub type Id = u32;

pub const FILES: [&str; 3] = ["lib", "screens", "parts"];

#[derive(Clone, Default)]
pub struct App {
    /// The first is the root.
    pub views: Vec<View>,
}

#[derive(Clone, Default)]
pub struct View {
    pub id: Id,
    pub name: String,
    pub file: usize,
    pub has_label: bool,
    /// The state that it is given, and the state that it owns.
    pub bindings: Vec<Variable>,
    pub declarations: Vec<Variable>,
    pub body: Vec<Node>,
}

#[derive(Clone)]
pub struct Variable {
    pub id: Id,
    pub name: String,
}

#[derive(Clone)]
pub enum Node {
    Text(String),
    /// With no label of its own, it has its view's.
    Field {
        variable: Id,
        label: Option<String>,
        secure: bool,
    },
    Call(Call),
    Group(Id, Container, Vec<Node>),
}

#[derive(Clone, PartialEq)]
pub enum Container {
    Stack,
    Tuple,
    Section(String),
    ForEach,
    List,
    /// The second of two tabs, which keeps its state.
    Tab(String),
    Sheet,
}

#[derive(Clone)]
pub struct Call {
    pub id: Id,
    pub view: Id,
    pub label: Label,
    pub through: Through,
    pub padding: u32,
    pub passes: Vec<Id>,
}

#[derive(Clone, PartialEq)]
pub enum Label {
    None,
    Argument(String),
    /// The caller's own label, passed on.
    Parameter,
    Beside(String),
    Heading(String),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Through {
    Nothing,
    Function,
    Closure,
    Macro,
}

pub const ROWS: u32 = 3;

impl App {
    pub fn view(&self, id: Id) -> &View {
        self.views.iter().find(|view| view.id == id).expect("calls name views")
    }
}

pub fn walk<'a>(nodes: &'a [Node], visit: &mut impl FnMut(&'a Node)) {
    for node in nodes {
        visit(node);
        if let Node::Group(_, _, members) = node {
            walk(members, visit);
        }
    }
}

pub fn calls(nodes: &[Node]) -> Vec<&Call> {
    let mut found = Vec::new();
    walk(nodes, &mut |node| {
        found.extend(if let Node::Call(call) = node { Some(call) } else { None })
    });
    found
}

/// The text of each file, and what rustc would know of it.
#[derive(Default)]
pub struct Source {
    pub files: BTreeMap<String, String>,
    /// Of each view and declaration.
    pub locations: HashMap<Id, Location>,
    /// Of each call, collection and body, and of the stack in each container or labelled call.
    pub sites: HashMap<Id, Mark>,
    pub stacks: HashMap<Id, Mark>,
    /// Where a view is called in a plain function, or in the closure of a caller.
    pub inner_sites: HashMap<(Id, Option<Id>), Mark>,
    pub root: Mark,
}

struct Printer<'a> {
    app: &'a App,
    source: &'a mut Source,
    file: String,
    text: String,
    line: u32,
}

impl Source {
    pub fn of(app: &App) -> Self {
        let mut source = Self::default();
        for (index, name) in FILES.iter().enumerate() {
            let mut printer = Printer {
                app,
                source: &mut source,
                file: format!("src/{name}.rs"),
                text: String::new(),
                line: 1,
            };
            printer.file(index);
            let Printer { file, text, .. } = printer;
            source.files.insert(file, text);
        }
        source
    }
}

impl Printer<'_> {
    fn put(&mut self, text: &str) {
        self.line += text.matches('\n').count() as u32;
        self.text.push_str(text);
    }

    fn here(&self) -> Mark {
        let column = self.text.len() - self.text.rfind('\n').map_or(0, |at| at + 1);
        Mark { line: self.line, column: column as u32 + 1, ..Mark::default() }
    }

    fn locate(&mut self, id: Id) {
        let Mark { line, column, .. } = self.here();
        self.source.locations.insert(id, Location { file: self.file.clone(), line, column });
    }

    fn file(&mut self, index: usize) {
        let app = self.app;
        self.put("#![allow(unused)]\nuse devhost_view::prelude::*;\n");
        let used = |view: &View, through| {
            app.views.iter().any(|caller| {
                calls(&caller.body)
                    .iter()
                    .any(|call| (call.view, call.through) == (view.id, through))
            })
        };
        if index == 0 {
            self.source.root = self.here();
            self.put(&format!("devhost_view::app!({});\n", app.views[0].name));
            for view in app.views.iter().filter(|view| used(view, Through::Macro)) {
                self.put(&format!("macro_rules! padded_{0} {{ ($($label:expr)?) => {{ {0}($($label)?).padding(2) }}; }}\n", view.name));
            }
            self.put("mod parts;\nmod screens;\nuse parts::*;\nuse screens::*;\n");
        } else {
            self.put("use crate::*;\n");
        }
        for view in app.views.iter().filter(|view| view.file == index) {
            self.view(view);
            if used(view, Through::Function) {
                let (parameter, argument) =
                    if view.has_label { ("label: &'static str", "label") } else { ("", "") };
                self.put(&format!("pub fn framed_{}({parameter}) -> AnyView {{ ", view.name));
                self.source.inner_sites.insert((view.id, None), self.here());
                self.put(&format!("{}({argument}).padding(1) }}\n", view.name));
            }
        }
    }

    fn view(&mut self, view: &View) {
        let label = view.has_label.then(|| "label: &'static str".to_string());
        let bindings =
            view.bindings.iter().map(|binding| format!("{}: Binding<String>", binding.name));
        self.put("\n#[view]\npub ");
        self.locate(view.id);
        self.put(&format!(
            "fn {}({}) -> impl View {{\n",
            view.name,
            label.into_iter().chain(bindings).collect::<Vec<_>>().join(", ")
        ));
        for declaration in &view.declarations {
            self.locate(declaration.id);
            self.put(&format!("let {} = state(String::new());\n", declaration.name));
        }
        for call in calls(&view.body).into_iter().filter(|call| call.through == Through::Closure) {
            if !self.source.inner_sites.contains_key(&(call.view, Some(view.id))) {
                let callee = self.app.view(call.view);
                let (parameter, argument) =
                    if callee.has_label { ("title: &'static str", "title") } else { ("", "") };
                self.put(&format!("let make_{} = |{parameter}| ", callee.name));
                self.source.inner_sites.insert((call.view, Some(view.id)), self.here());
                self.put(&format!("{}({argument}).padding(3);\n", callee.name));
            }
        }
        self.stack(view, view.id, "vstack", &view.body);
        self.put("\n}\n");
    }

    fn stack(&mut self, view: &View, id: Id, kind: &str, members: &[Node]) {
        self.source.stacks.insert(id, self.here());
        self.put(&format!("{kind}![\n"));
        self.members(view, members);
        self.put("]");
    }

    fn members(&mut self, view: &View, members: &[Node]) {
        for member in members {
            self.node(view, member);
            self.put(",\n");
        }
    }

    fn node(&mut self, view: &View, node: &Node) {
        match node {
            Node::Text(text) => self.put(&format!("text({text:?})")),
            Node::Field { variable, label, secure } => {
                let (control, label) = (
                    if *secure { "secure_field" } else { "text_field" },
                    label.as_ref().map_or("label".into(), |label| format!("{label:?}")),
                );
                self.put(&format!("{control}({label}, {})", name_of(view, *variable)));
            }
            Node::Call(call) => self.call(view, call),
            Node::Group(id, container, members) => {
                self.source.sites.insert(*id, self.here());
                let (before, after) = match container {
                    Container::Stack => return self.stack(view, *id, "hstack", members),
                    Container::Tuple => {
                        self.put("form((\n");
                        self.members(view, members);
                        return self.put("))");
                    }
                    Container::Section(heading) => (format!("section({heading:?}, "), ")"),
                    Container::ForEach => {
                        (format!("for_each(0..{ROWS}u32, |id| *id, move |_| "), ")")
                    }
                    Container::List => (format!("list(0..{ROWS}u32, |id| *id, move |_| "), ")"),
                    Container::Tab(label) => (
                        format!("tab_view(first_tab(), [tab(\"Start\", spacer()), tab({label:?}, "),
                        ").keep_state()])",
                    ),
                    Container::Sheet => ("spacer().sheet(\"More\", closed(), move || ".into(), ")"),
                };
                self.put(&before);
                self.stack(view, *id, "group", members);
                self.put(after);
            }
        }
    }

    fn call(&mut self, view: &View, call: &Call) {
        let name = &self.app.view(call.view).name;
        self.source.stacks.insert(call.id, self.here());
        let (before, after) = match &call.label {
            Label::Beside(label) => (format!("hstack![text({label:?}), "), "]"),
            Label::Heading(label) => (format!("section({label:?}, "), ")"),
            _ => (String::new(), ""),
        };
        self.put(&before);
        self.source.sites.insert(call.id, self.here());
        let callee = match call.through {
            Through::Nothing => name.clone(),
            Through::Function => format!("framed_{name}"),
            Through::Closure => format!("make_{name}"),
            Through::Macro => format!("padded_{name}!"),
        };
        self.put(&format!("{callee}({})", arguments(view, call)));
        if call.padding > 0 {
            self.put(&format!(".padding({})", call.padding));
        }
        self.put(after);
    }
}

fn name_of(view: &View, variable: Id) -> &str {
    let mut variables = view.declarations.iter().chain(&view.bindings);
    &variables
        .find(|known| known.id == variable)
        .expect("a view has the variables that it uses")
        .name
}

pub fn arguments(caller: &View, call: &Call) -> String {
    let label = match &call.label {
        Label::Argument(label) => Some(format!("{label:?}")),
        Label::Parameter => Some("label".into()),
        _ => None,
    };
    let passed =
        call.passes.iter().map(|variable| format!("{}.into()", name_of(caller, *variable)));
    label.into_iter().chain(passed).collect::<Vec<_>>().join(", ")
}
