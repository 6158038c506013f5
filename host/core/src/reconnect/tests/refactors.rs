//! The edits that the generator makes. Each changes the app and the truth together, or neither.

use super::app::{Call, Container, FILES, Label, Node, Through, View, calls, walk};
use super::generator::Generator;

type Refactor = fn(&mut Generator) -> Option<()>;

pub const ALL: [(&str, Refactor); 22] = [
    ("rename a view", Generator::rename_view),
    ("rename a declaration", Generator::rename_declaration),
    ("reorder declarations", Generator::reorder_declarations),
    ("add a declaration", Generator::add_declaration),
    ("remove a declaration", Generator::remove_declaration),
    ("hoist a declaration", Generator::hoist),
    ("move a view to another file", Generator::move_to_file),
    ("swap two members", Generator::swap),
    ("wrap a member", Generator::wrap),
    ("unwrap a container", Generator::unwrap),
    ("hide a call in a tab or a sheet", Generator::hide),
    ("switch between for_each and list", Generator::switch_rows),
    ("extract a view", Generator::extract),
    ("inline a view", Generator::inline),
    ("add a call", Generator::add_call),
    ("remove a call", Generator::remove_call),
    ("cut a call", Generator::cut),
    ("move a call", |generator| generator.cut().and_then(|()| generator.paste())),
    ("duplicate a call", Generator::duplicate),
    ("edit a label", Generator::relabel),
    ("call through a function, a closure or a macro", Generator::reroute),
    ("add a modifier", Generator::pad),
];

/// A node: its view's index, and the indexes that lead to it.
type At = (usize, Vec<usize>);

fn label_of(label: &mut Label) -> Option<&mut String> {
    match label {
        Label::Argument(text) | Label::Beside(text) | Label::Heading(text) => Some(text),
        Label::None | Label::Parameter => None,
    }
}

/// Whether a call could stand anywhere, and its label tells it from the others.
fn is_free(call: &Call) -> bool {
    call.passes.is_empty() && !matches!(call.label, Label::Parameter | Label::None)
}

fn uses_label(nodes: &[Node]) -> bool {
    let mut found = false;
    walk(nodes, &mut |node| {
        found |= matches!(
            node,
            Node::Field { label: None, .. } | Node::Call(Call { label: Label::Parameter, .. })
        )
    });
    found
}

impl Generator {
    /// A node that passes a test, which is also told whether it stands in a row.
    fn node(&mut self, test: impl Fn(&Self, &Node, bool) -> bool) -> Option<At> {
        fn list<'a>(
            nodes: &'a [Node],
            at: At,
            in_row: bool,
            found: &mut Vec<(At, &'a Node, bool)>,
        ) {
            for (index, node) in nodes.iter().enumerate() {
                let at = (at.0, [&at.1[..], &[index]].concat());
                if let Node::Group(_, container, members) = node {
                    list(
                        members,
                        at.clone(),
                        in_row || matches!(container, Container::ForEach | Container::List),
                        found,
                    );
                }
                found.push((at, node, in_row));
            }
        }
        let mut all = Vec::new();
        self.app
            .views
            .iter()
            .enumerate()
            .for_each(|(view, it)| list(&it.body, (view, Vec::new()), false, &mut all));
        let fitting: Vec<At> = all
            .into_iter()
            .filter(|(_, node, in_row)| test(self, node, *in_row))
            .map(|(at, ..)| at)
            .collect();
        self.pick(&fitting)
    }

    /// The list that a node stands in, and its index there.
    fn siblings(&mut self, (view, path): &At) -> (&mut Vec<Node>, usize) {
        let (last, above) = path.split_last().expect("a node has an index");
        let nodes = above.iter().fold(&mut self.app.views[*view].body, |nodes, index| {
            match &mut nodes[*index] {
                Node::Group(_, _, members) => members,
                _ => unreachable!("only a group has members"),
            }
        });
        (nodes, *last)
    }

    fn at(&mut self, at: &At) -> &mut Node {
        let (nodes, index) = self.siblings(at);
        &mut nodes[index]
    }

    fn some_call(&mut self, test: impl Fn(&Call, bool) -> bool) -> Option<(At, Call)> {
        let at =
            self.node(|_, node, in_row| matches!(node, Node::Call(call) if test(call, in_row)))?;
        let Node::Call(call) = self.at(&at).clone() else { return None };
        Some((at, call))
    }

    fn take(&mut self, at: &At) -> Node {
        let (nodes, index) = self.siblings(at);
        nodes.remove(index)
    }

    fn some_view(&mut self) -> usize {
        self.below(self.app.views.len())
    }

    fn put_somewhere(&mut self, view: usize, node: Node) {
        let at = self.below(self.app.views[view].body.len() + 1);
        self.app.views[view].body.insert(at, node);
    }

    fn rename_view(&mut self) -> Option<()> {
        let view = self.some_view();
        self.app.views[view].name = self.view_name();
        Some(())
    }

    fn rename_declaration(&mut self) -> Option<()> {
        let view = self.some_view();
        let (name, at) = (self.variable(&self.app.views[view].clone())?.name, self.below(2));
        self.app.views[view].declarations.get_mut(at)?.name = name;
        Some(())
    }

    fn reorder_declarations(&mut self) -> Option<()> {
        let view = self.some_view();
        Some(&mut self.app.views[view].declarations)
            .filter(|all| all.len() > 1)
            .map(|all| all.rotate_left(1))
    }

    fn add_declaration(&mut self) -> Option<()> {
        let view = self.some_view();
        let (variable, label) = (self.variable(&self.app.views[view].clone())?, Some(self.label()));
        self.recounted.insert(self.app.views[view].id + (1 << 16)).then_some(())?;
        self.put_somewhere(view, Node::Field { variable: variable.id, label, secure: false });
        let at = self.below(self.app.views[view].declarations.len() + 1);
        self.app.views[view].declarations.insert(at, variable);
        Some(())
    }

    /// A field whose variable its own view declares.
    fn own_field(&mut self, in_the_open: bool) -> Option<(At, usize)> {
        let at = self.node(
            |_, node, _| matches!(node, Node::Field { secure, .. } if !(*secure && in_the_open)),
        )?;
        let Node::Field { variable, .. } = *self.at(&at) else { return None };
        let ordinal = self.app.views[at.0]
            .declarations
            .iter()
            .position(|declared| declared.id == variable)?;
        Some((at, ordinal))
    }

    fn remove_declaration(&mut self) -> Option<()> {
        let (at, ordinal) = self.own_field(false)?;
        self.recounted.insert(self.app.views[at.0].id + (1 << 16)).then_some(())?;
        self.take(&at);
        self.app.views[at.0].declarations.remove(ordinal);
        Some(())
    }

    fn hoist(&mut self) -> Option<()> {
        let (at, ordinal) = self.own_field(true).filter(|(at, _)| at.0 > 0)?;
        let (view, inner) =
            (self.app.views[at.0].id, self.app.views[at.0].declarations[ordinal].id);
        let is_bad =
            |call: &Call, in_row| call.view == view && (in_row || call.through != Through::Nothing);
        (self.some_call(is_bad).is_none() && self.clipboard.is_none()).then_some(())?;
        let count = self.app.views[at.0].bindings.len();
        while let Some((site, mut call)) =
            self.some_call(|call, _| call.view == view && call.passes.len() == count)
        {
            let outer = self.variable(&self.app.views[site.0].clone())?;
            for path in self.truth.values_mut().filter(|path| path.ends_with(&[call.id, inner])) {
                path.splice(path.len() - 2.., [outer.id]);
            }
            call.passes.push(outer.id);
            *self.at(&site) = Node::Call(call);
            self.app.views[site.0].declarations.push(outer);
        }
        let variable = self.app.views[at.0].declarations.remove(ordinal);
        self.app.views[at.0].bindings.push(variable);
        Some(())
    }

    fn move_to_file(&mut self) -> Option<()> {
        let (view, step) = (self.some_view(), 1 + self.below(FILES.len() - 1));
        self.app.views[view].file = (self.app.views[view].file + step) % FILES.len();
        Some(())
    }

    fn swap(&mut self) -> Option<()> {
        let (at, other) = (self.node(|_, node, _| !matches!(node, Node::Text(_)))?, self.below(64));
        let (nodes, index) = self.siblings(&at);
        let other = Some(other % nodes.len()).filter(|other| *other != index)?;
        nodes.swap(index, other);
        Some(())
    }

    fn wrap_in(&mut self, at: &At, container: Container) {
        let (id, node) = (self.id(), self.at(at).clone());
        *self.at(at) = Node::Group(id, container, vec![node]);
    }

    fn wrap(&mut self) -> Option<()> {
        let (at, heading) = (self.node(|_, _, _| true)?, self.label());
        let container =
            self.pick(&[Container::Stack, Container::Tuple, Container::Section(heading)])?;
        self.wrap_in(&at, container);
        Some(())
    }

    fn hide(&mut self) -> Option<()> {
        let ((at, _), label) = (self.some_call(|_, _| true).filter(|_| self.hides)?, self.label());
        let container = self.pick(&[Container::Tab(label), Container::Sheet])?;
        self.wrap_in(&at, container);
        Some(())
    }

    fn unwrap(&mut self) -> Option<()> {
        let at = self.node(|_, node, _| matches!(node, Node::Group(_, container, _) if !matches!(container, Container::ForEach | Container::List)))?;
        let Node::Group(_, _, members) = self.take(&at) else { return None };
        let (nodes, index) = self.siblings(&at);
        nodes.splice(index..index, members);
        Some(())
    }

    fn switch_rows(&mut self) -> Option<()> {
        let at = self.node(|_, node, _| {
            matches!(node, Node::Group(_, Container::ForEach | Container::List, _))
        })?;
        let Node::Group(_, container, _) = self.at(&at) else { return None };
        *container =
            if *container == Container::List { Container::ForEach } else { Container::List };
        Some(())
    }

    fn extract(&mut self) -> Option<()> {
        let at = self.node(|_, node, _| !matches!(node, Node::Text(_)))?;
        let body = vec![self.at(&at).clone()];
        let (mut variables, mut inside) = (Vec::new(), Vec::new());
        walk(&body, &mut |node| match node {
            Node::Field { variable, .. } => variables.push(*variable),
            Node::Call(call) => {
                variables.extend(&call.passes);
                inside.push(call.id);
            }
            Node::Group(id, ..) => inside.push(*id),
            Node::Text(_) => {}
        });
        let owner = &mut self.app.views[at.0];
        variables
            .iter()
            .all(|variable| owner.declarations.iter().any(|declared| declared.id == *variable))
            .then_some(())?;
        let declarations = owner
            .declarations
            .extract_if(.., |declared| variables.contains(&declared.id))
            .collect();
        let (id, name, file, has_label) =
            (self.id(), self.view_name(), self.below(FILES.len()), uses_label(&body));
        self.app.views.push(View {
            id,
            name,
            file,
            has_label,
            declarations,
            body,
            ..View::default()
        });
        let label = if has_label { Label::Parameter } else { Label::None };
        let call = Call {
            id: self.id(),
            view: id,
            label,
            through: Through::Nothing,
            padding: 0,
            passes: Vec::new(),
        };
        for path in self.truth.values_mut() {
            if let Some(first) =
                path.iter().position(|step| inside.contains(step) || variables.contains(step))
            {
                path.insert(first, call.id);
            }
        }
        *self.at(&at) = Node::Call(call);
        Some(())
    }

    fn inline(&mut self) -> Option<()> {
        let (at, call) = self.some_call(|call, in_row| {
            !in_row && call.passes.is_empty() && call.through == Through::Nothing
        })?;
        let callers =
            self.app.views.iter().flat_map(|view| calls(&view.body)).chain(&self.clipboard);
        let (inner, outer) = (self.app.view(call.view).clone(), &self.app.views[at.0]);
        let clashes = inner.declarations.iter().any(|own| {
            outer.declarations.iter().chain(&outer.bindings).any(|other| other.name == own.name)
        });
        let keeps_labels = !uses_label(&inner.body) || call.label == Label::Parameter;
        (callers.filter(|other| other.view == call.view).count() == 1 && !clashes && keeps_labels)
            .then_some(())?;
        *self.at(&at) = Node::Group(self.id(), Container::Stack, inner.body);
        self.app.views[at.0].declarations.extend(inner.declarations);
        self.app.views.retain(|view| view.id != call.view);
        self.truth.values_mut().for_each(|path| path.retain(|step| *step != call.id));
        Some(())
    }

    fn add_call(&mut self) -> Option<()> {
        let (caller, callee) = (self.some_view(), self.some_view());
        let (view, is_plain) =
            (self.app.views[callee].id, self.app.views[callee].bindings.is_empty());
        (is_plain
            && callee > 0
            && !self.reaches(view, self.app.views[caller].id)
            && self.recounted.insert(view))
        .then_some(())?;
        let call = self.call(view);
        self.put_somewhere(caller, Node::Call(call));
        Some(())
    }

    fn remove_call(&mut self) -> Option<()> {
        let (at, call) = self.some_call(|call, _| call.passes.is_empty())?;
        self.recounted.insert(call.view).then(|| drop(self.take(&at)))
    }

    fn cut(&mut self) -> Option<()> {
        let (at, call) = self
            .some_call(|call, in_row| is_free(call) && !in_row)
            .filter(|_| self.clipboard.is_none())?;
        (self.instances(self.app.views[at.0].id).len() == 1 && self.recounted.insert(call.view))
            .then_some(())?;
        self.take(&at);
        self.clipboard = Some(call);
        Some(())
    }

    pub fn paste(&mut self) -> Option<()> {
        let call = self.clipboard.clone()?;
        let fits = |view: &usize| {
            self.instances(self.app.views[*view].id).len() == 1
                && !self.reaches(call.view, self.app.views[*view].id)
        };
        let view = self.pick(&(0..self.app.views.len()).filter(fits).collect::<Vec<_>>())?;
        let above = self.instances(self.app.views[view].id).remove(0);
        for path in self.truth.values_mut() {
            if let Some(at) = path.iter().position(|step| *step == call.id) {
                path.splice(..at, above.clone());
            }
        }
        self.recounted.insert(call.view);
        self.clipboard = None;
        self.put_somewhere(view, Node::Call(call));
        Some(())
    }

    /// The copy goes above or below, and has another label by the time of the save.
    fn duplicate(&mut self) -> Option<()> {
        let (at, mut copy) = self.some_call(|call, _| is_free(call))?;
        self.recounted.insert(copy.view).then_some(())?;
        (copy.id, *label_of(&mut copy.label)?) = (self.id(), self.label());
        let below = self.below(2);
        let (nodes, index) = self.siblings(&at);
        nodes.insert(index + below, Node::Call(copy));
        Some(())
    }

    /// Makes a typo, or words a label afresh.
    fn relabel(&mut self) -> Option<()> {
        let (at, afresh) = (self.node(|_, _, _| true)?, (self.below(3) == 0).then(|| self.label()));
        if let Node::Call(call) = self.at(&at).clone() {
            (afresh.is_none() || self.recounted.insert(call.view)).then_some(())?;
        }
        let label = match self.at(&at) {
            Node::Text(label) | Node::Field { label: Some(label), .. } => label,
            Node::Group(_, Container::Section(label) | Container::Tab(label), _) => label,
            Node::Call(call) => label_of(&mut call.label)?,
            _ => return None,
        };
        *label = afresh.unwrap_or_else(|| format!("{label}s"));
        Some(())
    }

    fn reroute(&mut self) -> Option<()> {
        let ((at, call), through) = (self.some_call(|call, _| is_free(call))?, self.through());
        (call.through != through).then(|| *self.at(&at) = Node::Call(Call { through, ..call }))
    }

    fn pad(&mut self) -> Option<()> {
        let (at, call) = self.some_call(|_, _| true)?;
        *self.at(&at) = Node::Call(Call { padding: call.padding + 4, ..call });
        Some(())
    }

    /// Applies one refactor that fits the app, and gives its name.
    pub fn refactor(&mut self) -> &'static str {
        loop {
            let before = (
                self.app.clone(),
                self.truth.clone(),
                self.clipboard.clone(),
                self.recounted.clone(),
            );
            let (name, refactor) = ALL[self.below(ALL.len())];
            match refactor(self) {
                Some(()) => return name,
                None => (self.app, self.truth, self.clipboard, self.recounted) = before,
            }
        }
    }
}
