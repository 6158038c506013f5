//! A loaded library, set up to show one preview, with all its locations relative to the package.

use std::sync::Arc;

use devhost_protocol::{
    Answer, Appearance, Edit, Edits, ElementId, Frame, Location, Previews, Question, Request,
    Rerun, Response, Traits, ViewGraph, WorkEvent,
};

use super::library::Library;
use super::panics;
use super::patches::Patches;
use super::wire::{Failure, Image, Revised};
use crate::api::Problem;
use crate::reconnect::Session;

pub struct App {
    library: Library,
    patches: Patches,
    image: Image,
    preview: Option<String>,
    /// A crate may have previews and no root view.
    blank: bool,
}

impl App {
    pub fn load(
        image: Image,
        preview: Option<String>,
        wake: extern "C" fn(),
    ) -> Result<Self, Failure> {
        if let Some(file) = image.base.iter().chain([&image.library]).find(|file| !file.exists()) {
            return Err(Failure::Missing(file.clone()));
        }
        let mut app = Self {
            patches: Patches::default(),
            library: Library::load(&image, wake)?,
            image,
            preview,
            blank: false,
        };
        // An older library fails at this, and sends whole values.
        let _ = app.tell(&Request::PartialWrites);
        app.switch_to(app.image.clone()).map_err(|_| Failure::NeedsBuild)?;
        let (literals, edits) = (app.image.literals.clone(), app.image.revised.edits.clone());
        // An older library knows only literals.
        let request = match edits == Edits::default() {
            true => (!literals.overrides.is_empty()).then_some(Request::Literals(literals)),
            false => Some(Request::Edit(Edit { edits, literals, ..Edit::default() })),
        };
        if let Some(Response::Refused(_)) = request.map(|it| app.tell(&it)).transpose()? {
            return Err(Failure::NeedsBuild);
        }
        app.blank = app.preview.is_none() && !app.list_previews().has_root;
        Ok(app)
    }

    pub fn list_previews(&self) -> Previews {
        match self.tell(&Request::Previews) {
            Ok(Response::Previews(previews)) => previews,
            _ => Previews::default(),
        }
    }

    pub fn locate(&self, element: ElementId) -> Option<Location> {
        match self.tell(&Request::Locate(element)) {
            Ok(Response::Located(location)) => location,
            _ => None,
        }
    }

    pub fn revised(&self) -> Arc<Revised> {
        self.image.revised.clone()
    }

    pub fn patch_count(&self) -> usize {
        self.patches.count()
    }

    /// Loads an image's patches. The library has yet to be told of them.
    pub fn switch_to(&mut self, image: Image) -> Result<(), String> {
        self.image = image;
        self.patches.switch_to(&self.image.library, &self.image.revised.patches)
    }

    /// Comes before a render.
    pub fn prepare(&self, traits: Traits, tracing: bool) -> Result<(), Failure> {
        if let Response::Refused(message) = self.tell(&Request::Select(self.preview.clone()))? {
            return Err(Failure::Load {
                message,
                help: "its state is kept, and returns with a preview of that name".into(),
            });
        }
        self.tell(&Request::Traits(traits))?;
        self.tell(&Request::Tracing(tracing)).map(drop)
    }

    /// At a start of the app no view has survived, so each one appears.
    pub fn render(&self, session: &mut Session, is_start: bool) -> Result<Frame, Failure> {
        let mut answer = |question| {
            let mut answer = session.answer(question);
            if let Answer::Mounted(views) = &mut answer {
                views.iter_mut().for_each(|view| view.survived &= !is_start);
            }
            answer
        };
        match self.call(&Request::Render, &mut answer)? {
            Response::Frame(frame) if frame.needs_build => Err(Failure::NeedsBuild),
            Response::Frame(frame) => Ok(frame),
            other => {
                let message = if let Response::Refused(reason) = other {
                    reason
                } else {
                    "it gave no frame".into()
                };
                Err(Failure::Load { message, help: "check the app's root view".into() })
            }
        }
    }

    /// The panics that the library survived while it made this frame.
    pub fn panics(&self, frame: &Frame) -> Option<Problem> {
        let (first, rest) = frame.faults.split_first()?;
        Some(panics::problem(&self.image.package, first, rest))
    }

    /// Follows a render, and gives what `Start` will run again. An older library cannot say.
    pub fn resume(&self, undone: Vec<Appearance>) -> Vec<Rerun> {
        match self.tell(&Request::Resume(undone)) {
            Ok(Response::Reruns(reruns)) => reruns,
            _ => Vec::new(),
        }
    }

    /// Makes a request that mounts nothing.
    pub fn tell(&self, request: &Request) -> Result<Response, Failure> {
        self.call(request, &mut |_| Answer::Noted)
    }

    pub fn call(
        &self,
        request: &Request,
        answer: &mut dyn FnMut(Question) -> Answer,
    ) -> Result<Response, Failure> {
        match request {
            Request::Graph if self.blank => return Ok(Response::Graph(ViewGraph::default())),
            Request::Previews | Request::Edit(_) => {}
            _ if self.blank => return Ok(Response::Frame(Frame::default())),
            _ => {}
        }
        let mut response = self.library.call(request, &mut |mut question| {
            if let Question::Define { definition, .. } = &mut question {
                let declarations =
                    definition.declarations.iter_mut().map(|declaration| &mut declaration.location);
                declarations
                    .chain([&mut definition.location])
                    .for_each(|location| self.image.relocate(location));
            }
            answer(question)
        })?;
        locations(&mut response).into_iter().for_each(|location| self.image.relocate(location));
        match response {
            Response::Failed(fault) => {
                Err(Failure::Panic(Box::new(panics::problem(&self.image.package, &fault, &[]))))
            }
            response => Ok(response),
        }
    }
}

fn locations(response: &mut Response) -> Vec<&mut Location> {
    let mut found = Vec::new();
    match response {
        Response::Frame(frame) => {
            found.extend(
                frame
                    .faults
                    .iter_mut()
                    .chain(&mut frame.warnings)
                    .flat_map(|fault| &mut fault.location),
            );
            found.extend(frame.work.iter_mut().filter_map(|event| match event {
                WorkEvent::Spawned(_, task) => Some(&mut task.location),
                _ => None,
            }));
            if let Some(trace) = &mut frame.trace {
                found.extend(
                    trace.transactions.iter_mut().flat_map(|transaction| &mut transaction.location),
                );
                found.extend(trace.visits.iter_mut().flat_map(|visit| &mut visit.location));
                found.extend(
                    trace.dependencies.iter_mut().flat_map(|dependency| &mut dependency.location),
                );
            }
        }
        Response::Graph(graph) => {
            found.extend(graph.views.iter_mut().map(|view| &mut view.location));
            found.extend(
                graph.dependencies.iter_mut().flat_map(|dependency| &mut dependency.location),
            );
        }
        Response::Previews(list) => {
            found.extend(list.previews.iter_mut().map(|preview| &mut preview.location))
        }
        Response::Reruns(reruns) => found.extend(reruns.iter_mut().map(|it| &mut it.location)),
        Response::Located(location) => found.extend(location),
        Response::Failed(fault) => found.extend(&mut fault.location),
        Response::Read(_) | Response::Refused(_) | Response::Restart(_) => {}
    }
    found
}
