//! Plays the view library for a model of an app: asks a session what a real build would.

use devhost_protocol::{
    Answer, Declaration, Definition, Mark, Position, Question, SlotId, Value, ViewId, ViewMount,
};

use super::Setting;
use super::app::{App, Call, Container, Id, Label, Node, ROWS, Source, Through, View, arguments};
use crate::reconnect::Session;

/// The calls and rows that lead to a value, and last its declaration.
pub type Path = Vec<Id>;

/// Row ids stand in a path above all other ids.
pub const ROW: Id = 1 << 20;

/// A declaration that has mounted.
pub struct Shown {
    pub path: Path,
    pub slot: SlotId,
    pub text: String,
}

#[derive(Clone)]
struct Arrival {
    view: Id,
    path: Path,
    mount: ViewMount,
    /// What must be scrolled to, selected or opened before it mounts.
    behind: Option<Path>,
}

pub struct Library<'a> {
    app: &'a App,
    source: &'a Source,
    setting: Setting,
    pub shown: Vec<Shown>,
    hidden: Vec<(ViewId, Vec<Arrival>)>,
}

/// What one run of a body adds.
#[derive(Default)]
struct Run {
    arrivals: Vec<Arrival>,
    containers: Vec<Position>,
    lists: Vec<(Mark, Position)>,
}

impl<'a> Library<'a> {
    pub fn render(
        app: &'a App,
        source: &'a Source,
        setting: Setting,
        session: &mut Session,
    ) -> Self {
        let mut library = Self { app, source, setting, shown: Vec::new(), hidden: Vec::new() };
        for view in &app.views {
            let declare = |variable: &super::app::Variable| Declaration {
                name: variable.name.clone(),
                location: source.locations[&variable.id].clone(),
                initialiser: "String::new()".into(),
            };
            let declarations = view.declarations.iter().map(declare).collect();
            let definition = Definition {
                name: view.name.clone(),
                location: source.locations[&view.id].clone(),
                declarations,
            };
            session.answer(Question::Define { number: view.id, definition });
        }
        let root = app.views[0].id;
        let mount = ViewMount { definition: root, site: Some(source.root), ..ViewMount::default() };
        library.mount(
            session,
            ViewId::APP,
            vec![Arrival { view: root, path: Vec::new(), mount, behind: None }],
            Vec::new(),
        );
        library
    }

    /// Brings one more row, tab or sheet on screen, if any is left.
    pub fn reveal(&mut self, session: &mut Session) -> bool {
        let next = self.hidden.pop();
        next.map(|(parent, arrivals)| self.mount(session, parent, arrivals, Vec::new())).is_some()
    }

    fn mount(
        &mut self,
        session: &mut Session,
        parent: ViewId,
        arrivals: Vec<Arrival>,
        containers: Vec<Position>,
    ) {
        let describe = |Arrival { mount, .. }: &Arrival| match self.setting.old_library {
            true => ViewMount { site: None, marks: Vec::new(), ..mount.clone() },
            false => mount.clone(),
        };
        let views = arrivals.iter().map(describe).collect();
        let Answer::Mounted(mounted) =
            session.answer(Question::Mount { parent, views, containers })
        else {
            panic!("views mount")
        };
        for (arrival, mounted) in arrivals.into_iter().zip(mounted) {
            self.run(session, self.app.view(arrival.view), mounted.view, arrival.path);
        }
    }

    fn run(&mut self, session: &mut Session, view: &View, id: ViewId, path: Path) {
        for (ordinal, declaration) in view.declarations.iter().enumerate() {
            let slot = SlotId { view: id, ordinal };
            let initial = Some(Value::Text(String::new()));
            let answer = session.answer(Question::Declare {
                slot,
                type_name: "alloc::string::String".into(),
                initial,
            });
            let mut text = String::new();
            if let Answer::Offer(Some(Value::Text(offered))) = answer {
                text.clone_from(&offered);
                session.answer(Question::Declared { slot, result: Ok(Value::Text(offered)) });
            }
            super::app::walk(&view.body, &mut |node| {
                if matches!(node, Node::Field { variable, secure: true, .. } if *variable == declaration.id)
                {
                    session.answer(Question::Secret(slot));
                }
            });
            self.shown.push(Shown { path: [&path[..], &[declaration.id]].concat(), slot, text });
        }

        let mut run = Run::default();
        let place = Arrival { view: view.id, path, mount: ViewMount::default(), behind: None };
        self.members(&mut run, Some(view.id), &view.body, &place);
        for (site, container) in run.lists.into_iter().filter(|_| !self.setting.old_library) {
            if let Answer::Rows(ids) =
                session.answer(Question::Rows { parent: id, site, container })
            {
                let is_absent = |id: &String| id.parse().is_ok_and(|id: u32| id >= ROWS);
                session.answer(Question::Absent(ids.into_iter().filter(is_absent).collect()));
            }
        }
        let (now, later): (Vec<_>, Vec<_>) =
            run.arrivals.into_iter().partition(|arrival| arrival.behind.is_none());
        self.hidden.extend(
            later.chunk_by(|a, b| a.behind == b.behind).map(|together| (id, together.to_vec())),
        );
        if !now.is_empty() || !run.containers.is_empty() {
            self.mount(session, id, now, run.containers);
        }
    }

    /// `stack` names the macro that the members stand in, if they do.
    fn members(&self, run: &mut Run, stack: Option<Id>, members: &[Node], around: &Arrival) {
        for (node, member) in members.iter().zip(0..) {
            let mut place = around.clone();
            place.mount.position.push(member);
            place
                .mount
                .marks
                .extend(stack.map(|stack| Mark { member, ..self.source.stacks[&stack] }));
            match node {
                Node::Text(_) | Node::Field { .. } => {}
                Node::Call(call) => run.arrivals.push(self.call(call, place)),
                Node::Group(id, container, members) => {
                    self.group(run, *id, container, members, place)
                }
            }
        }
    }

    fn group(
        &self,
        run: &mut Run,
        id: Id,
        container: &Container,
        members: &[Node],
        mut place: Arrival,
    ) {
        let site = self.source.sites[&id];
        if matches!(container, Container::List | Container::Tab(_)) {
            let container =
                place.mount.container.get_or_insert(place.mount.position.clone()).clone();
            run.containers.extend(
                Some(container).filter(|container| {
                    *container == place.mount.position && place.behind.is_none()
                }),
            );
        }
        match container {
            Container::Tuple => return self.members(run, None, members, &place),
            Container::Stack | Container::Section(_) => {
                return self.members(run, Some(id), members, &place);
            }
            _ => {}
        }
        place.mount.conditional = true;
        place.mount.marks.push(site);
        place.mount.position.push(0);
        let hide = |place: &mut Arrival| place.behind = Some([&place.path[..], &[id]].concat());
        if let Container::Tab(_) | Container::Sheet = container {
            place.mount.ids.extend(if let Container::Tab(label) = container {
                Some(label.clone())
            } else {
                None
            });
            hide(&mut place);
            return self.members(run, Some(id), members, &place);
        }
        let is_lazy = *container == Container::List;
        run.lists.extend(
            place
                .mount
                .container
                .clone()
                .filter(|_| is_lazy && place.behind.is_none())
                .map(|container| (site, container)),
        );
        for row in 0..ROWS {
            let mut place = place.clone();
            place.path.extend([id, ROW + row]);
            place.mount.ids.push(row.to_string());
            if is_lazy && row > 0 && self.setting.hides {
                hide(&mut place);
            }
            self.members(run, Some(id), members, &place);
        }
    }

    fn call(&self, call: &Call, mut place: Arrival) -> Arrival {
        let Source { sites, stacks, inner_sites, .. } = self.source;
        place.mount.site = Some(match call.through {
            Through::Nothing | Through::Macro => sites[&call.id],
            Through::Function => inner_sites[&(call.view, None)],
            Through::Closure => inner_sites[&(call.view, Some(place.view))],
        });
        if let Label::Beside(_) = call.label {
            place.mount.position.push(1);
            place.mount.marks.push(Mark { member: 1, ..stacks[&call.id] });
        }
        place.mount.arguments = match call.through {
            Through::Nothing => arguments(self.app.view(place.view), call),
            Through::Closure if self.app.view(call.view).has_label => "title".into(),
            _ => String::new(),
        };
        place.path.push(call.id);
        (place.view, place.mount.definition) = (call.view, call.view);
        place
    }
}
