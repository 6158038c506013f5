//! Finds the calls in the source that made a mounting view.
//!
//! The library says where a view was called. That may be in a plain function, a closure or a macro,
//! so a route is all the calls from a view's body down to there.

use std::collections::HashMap;
use std::rc::Rc;

use devhost_protocol::{Definition, Mark, ViewMount};

use crate::edit::{Call, Code, Form, Kind, Tag, hash, hash_arguments};
use crate::ledger::{Row, Step};

/// Bounds the routes of one view, since plain functions can call each other in very many ways.
const MAX_INDIRECT: usize = 20_000;
const MAX_LENGTH: usize = 12;

/// Tags of calls, outermost first.
pub type Route = Rc<[Tag]>;

/// A view that is in no source is known by its name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Callee {
    Known(Tag),
    Foreign(String),
}

impl Callee {
    pub fn of(code: &Code, definition: &Definition) -> Self {
        let function = code.defined(&definition.name, &definition.location);
        function.map_or_else(
            || Self::Foreign(definition.name.clone()),
            |function| Self::Known(function.tag),
        )
    }

    pub fn tag(&self) -> Tag {
        match self {
            Self::Known(tag) => *tag,
            Self::Foreign(_) => Tag::UNKNOWN,
        }
    }
}

/// The routes from one view to another, each under every way in which the library may name it.
#[derive(Default)]
struct Ways {
    /// With the column.
    by_line: HashMap<u32, Vec<(u32, Route)>>,
    by_arguments: HashMap<u64, Vec<Route>>,
    handed_on: Vec<Route>,
}

/// The routes to one view. An edit mounts few of a body's views, so they are sorted only when asked for.
#[derive(Default)]
struct Found {
    routes: Vec<Route>,
    ways: Option<Box<Ways>>,
}

#[derive(Default)]
pub struct Routes(HashMap<Tag, HashMap<Callee, Found>>);

impl Routes {
    /// The routes from a function that end where the library says that the view was called.
    pub fn at_site(&mut self, code: &Code, from: Tag, to: &Callee, site: Mark) -> Vec<Route> {
        let on_line = self.ways(code, from, to).and_then(|ways| ways.by_line.get(&site.line));
        let on_line = on_line.map_or(&[][..], Vec::as_slice);
        let distance = |column: &u32| column.abs_diff(site.column);
        let nearest = on_line.iter().map(|(column, _)| distance(column)).min();
        on_line
            .iter()
            .filter(|(column, _)| Some(distance(column)) == nearest)
            .map(|(_, route)| route.clone())
            .collect()
    }

    /// The routes that can have made a view whose site is in no body, or is not given.
    pub fn without_site(
        &mut self,
        code: &Code,
        from: Tag,
        to: &Callee,
        mount: &ViewMount,
    ) -> Vec<Route> {
        match mount.site {
            Some(_) => {
                self.ways(code, from, to).map(|ways| ways.handed_on.clone()).unwrap_or_default()
            }
            None => self.with_arguments(code, from, to, &mount.arguments),
        }
    }

    pub fn with_arguments(
        &mut self,
        code: &Code,
        from: Tag,
        to: &Callee,
        arguments: &str,
    ) -> Vec<Route> {
        let routes = self
            .ways(code, from, to)
            .and_then(|ways| ways.by_arguments.get(&hash_arguments(arguments)));
        routes.cloned().unwrap_or_default()
    }

    fn ways(&mut self, code: &Code, from: Tag, to: &Callee) -> Option<&Ways> {
        let found = self.0.entry(from).or_insert_with(|| all_from(code, from)).get_mut(to)?;
        Some(found.ways.get_or_insert_with(|| {
            let is_helper = code.function(to.tag()).is_some_and(|it| it.kind == Kind::Helper);
            let mut ways = Box::<Ways>::default();
            found.routes.drain(..).for_each(|route| ways.add(code, route, is_helper));
            ways
        }))
    }
}

fn all_from(code: &Code, from: Tag) -> HashMap<Callee, Found> {
    let own = code.function(from).map_or(&[][..], |function| &function.calls);
    let mut found: HashMap<Callee, Found> = HashMap::with_capacity(own.len());
    let mut routes: Vec<(Route, &Call)> =
        own.iter().map(|call| ([call.tag].into(), call)).collect();
    let (limit, mut next) = (routes.len() + MAX_INDIRECT, 0);
    while let Some((route, last)) = routes.get(next).cloned() {
        next += 1;
        let mut ends_at = |callee| found.entry(callee).or_default().routes.push(route.clone());
        if last.callees.is_empty() {
            ends_at(Callee::Foreign(last.name.clone()));
        }
        for callee in last.callees.iter().filter_map(|tag| code.function(*tag)) {
            if callee.kind.mounts() {
                ends_at(Callee::Known(callee.tag));
            } else if route.len() < MAX_LENGTH
                && routes.len() < limit
                && calls(code, &route).all(|call| call.owner != callee.tag)
            {
                let longer = |call: &Call| route.iter().copied().chain([call.tag]).collect();
                routes.extend(callee.calls.iter().map(|call| (longer(call), call)));
            }
        }
    }
    found
}

impl Ways {
    fn add(&mut self, code: &Code, route: Route, is_helper: bool) {
        let calls: Vec<&Call> = calls(code, &route).collect();
        // What a macro calls has the place of the macro's own call.
        let in_macro =
            |call: &Call| code.function(call.owner).is_some_and(|owner| owner.kind == Kind::Macro);
        let last = calls[calls.len() - 1];
        let site = calls.iter().rfind(|call| !in_macro(call)).unwrap_or(&last);
        match last.form {
            Form::Value => self.handed_on.push(route.clone()),
            _ => self.by_line.entry(site.place.0).or_default().push((site.place.1, route.clone())),
        }
        // The macros see the arguments only of the calls that stand in a view's body.
        let is_seen = code
            .function(last.owner)
            .is_some_and(|owner| owner.kind.mounts() || owner.kind == Kind::Closure);
        let reported =
            if is_seen { last.reported[usize::from(is_helper)] } else { hash_arguments("") };
        self.by_arguments.entry(reported).or_default().push(route);
    }
}

pub fn calls<'a>(code: &'a Code, route: &'a [Tag]) -> impl Iterator<Item = &'a Call> {
    route.iter().filter_map(|tag| code.call(*tag))
}

/// Keeps the routes that best fit the way that the view came, and sorts them as their views stand.
pub fn narrow(code: &Code, routes: &mut Vec<Route>, marks: &[Mark], ids: usize) {
    if routes.len() < 2 {
        return;
    }
    let fit = |route: &Route| {
        let own = || calls(code, route).flat_map(|call| &call.marks);
        let passed = own().filter(|mark| marks.contains(mark)).count();
        // The first release's library gives no marks.
        let missed = if marks.is_empty() { 0 } else { own().count() - passed };
        (collections(code, route) == ids, passed, std::cmp::Reverse(missed))
    };
    let best = routes.iter().map(fit).max();
    routes.retain(|route| Some(fit(route)) == best);
    routes.sort_by_cached_key(|route| {
        calls(code, route).map(|call| (call.shown_at, call.place)).collect::<Vec<_>>()
    });
}

/// The one route that can end at a position. The first release's library gives no marks, but the
/// index of each stack's member is in there.
pub fn at_position<'a>(code: &Code, routes: &'a [Route], position: &[u32]) -> Option<&'a Route> {
    let mut possible = routes.iter().filter(|route| {
        let marks = calls(code, route).flat_map(|call| call.marks.iter().rev());
        let mut position = position.iter();
        marks
            .filter(|mark| mark.branch.is_none())
            .all(|mark| position.any(|index| *index == mark.member))
    });
    possible.next().filter(|_| possible.next().is_none())
}

/// A hash of the code that decides in which order the views of these routes stand.
pub fn context(code: &Code, routes: &[Route], parent: Tag) -> u64 {
    match routes {
        [] => code.function(parent).map_or(0, |function| function.body),
        _ => hash(
            routes
                .iter()
                .flat_map(|route| calls(code, route))
                .map(|call| call.context)
                .collect::<Vec<_>>(),
        ),
    }
}

/// How many ids a view of this route has.
pub fn collections(code: &Code, route: &[Tag]) -> usize {
    calls(code, route).map(|call| call.collections.len()).sum()
}

/// That of the outermost call that has one.
pub fn label(code: &Code, route: impl Iterator<Item = Tag>) -> u32 {
    route
        .filter_map(|tag| code.call(tag))
        .map(|call| call.label)
        .find(|label| *label != 0)
        .unwrap_or(0)
}

/// A route as part of an address, with each id under the call whose collection gave it.
pub fn steps(code: &Code, route: &[Tag], rows: Vec<Row>) -> Vec<Step> {
    let (untraced, mut rows) = (collections(code, route) != rows.len(), rows.into_iter());
    let step = |call: &Call| {
        let rows = match untraced {
            true => rows.by_ref().collect(),
            false => call
                .collections
                .iter()
                .zip(&mut rows)
                .map(|((_, of), row)| Row { of: Some(of.clone()), ..row })
                .collect(),
        };
        Step { owner: call.owner, call: call.tag, rows, untraced, twin: None }
    };
    calls(code, route).map(step).collect()
}
