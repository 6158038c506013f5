//! Answers a host's requests. The ABI and `TestApp` both come through here, and no panic leaves.
//!
//! It holds what outlasts a render: the choice of root, the traits and the overridden literals.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use devhost_protocol::{Edit, Fault, Frame, Literals, Previews, Request, Response, Traits};

use crate::channel::Host;
use crate::literal::{self, Overrides};
use crate::runtime::{Runtime, micros_since};
use crate::view::AnyView;
use crate::{edits, fault, preview, reactor};

pub(crate) type Root = Box<dyn Fn() -> AnyView>;

pub(crate) struct Session {
    root: Option<Root>,
    /// The preview that is rendered in place of the root.
    selected: Option<fn() -> AnyView>,
    host: Host,
    runtime: Option<Runtime>,
    overrides: Rc<RefCell<Overrides>>,
    pub traits: Traits,
    tracing: bool,
    logs_bodies: bool,
}

impl Session {
    pub fn new(root: Option<Root>, host: Host, logs_bodies: bool) -> Self {
        Self {
            root,
            selected: None,
            host,
            runtime: None,
            overrides: Rc::default(),
            traits: Traits::default(),
            tracing: false,
            logs_bodies,
        }
    }

    pub fn respond(&mut self, request: Request) -> Response {
        let start = self.tracing.then(Instant::now);
        literal::activate(&self.overrides);
        let answer = || {
            let _tokio = reactor::enter();
            self.try_respond(request)
        };
        let mut response = match fault::catch(answer) {
            Ok(response) => response.unwrap_or_else(Response::Refused),
            Err(failure) => Response::Failed(failure.during("the view library".into(), None)),
        };
        match &mut response {
            Response::Failed(_) => self.discard_runtime(),
            Response::Frame(frame) => {
                frame.needs_build = std::mem::take(&mut self.overrides.borrow_mut().needs_build);
                if let Some((trace, start)) = frame.trace.as_mut().zip(start) {
                    trace.micros = micros_since(start);
                }
            }
            _ => {}
        }
        response
    }

    /// The names of the bodies that have run since the last call.
    pub fn take_bodies_run(&mut self) -> Vec<String> {
        let log = self.runtime.as_mut().and_then(|runtime| runtime.bodies_run.as_mut());
        log.map(std::mem::take).unwrap_or_default()
    }

    fn discard_runtime(&mut self) {
        fault::discard_aloud(self.runtime.take());
        fault::take_faults();
        fault::take_warnings();
    }

    fn try_respond(&mut self, request: Request) -> Result<Response, String> {
        match (request, &mut self.runtime) {
            (Request::Render, _) => return Ok(self.render()),
            (Request::Literals(literals), _) => return self.override_literals(literals),
            (Request::Edit(edit), _) => return self.edit(edit),
            (Request::Previews, _) => {
                let previews = preview::all().into_iter().map(|(preview, _)| preview).collect();
                return Ok(Response::Previews(Previews {
                    has_root: self.root.is_some(),
                    previews,
                }));
            }
            (Request::Select(id), _) => {
                let find =
                    |id: String| preview::find(&id).ok_or(format!("there is no preview `{id}`"));
                self.selected = id.map(find).transpose()?;
            }
            (Request::Traits(traits), runtime) => {
                self.traits = traits;
                runtime.iter_mut().for_each(|runtime| runtime.set_traits(traits));
            }
            (Request::Tracing(on), runtime) => {
                self.tracing = on;
                runtime.iter_mut().for_each(|runtime| runtime.set_tracing(on));
            }
            (Request::PartialWrites, _) => self.host.takes_parts = true,
            (Request::Stop, _) => self.discard_runtime(),
            (_, None) => return Ok(failed("a request came before the app had rendered")),
            (Request::Resume(undone), Some(runtime)) => {
                return Ok(Response::Reruns(runtime.resume(undone)));
            }
            (Request::Start, Some(runtime)) => runtime.start(),
            (Request::Event(event), Some(runtime)) => runtime.dispatch(&event),
            (Request::Poll, Some(runtime)) => runtime.poll_tasks(),
            (Request::ClientGone(client), Some(runtime)) => runtime.forget_client(client),
            (Request::Graph, Some(runtime)) => return Ok(Response::Graph(runtime.graph())),
            (Request::Locate(element), Some(runtime)) => {
                return Ok(Response::Located(runtime.locate(element)));
            }
            (Request::Read { slot, value }, Some(runtime)) => {
                return runtime.read(slot, &value).map(Response::Read);
            }
            (Request::Write { slot, value, source }, Some(runtime)) => {
                runtime.write(slot, &value, source)?;
            }
        }
        Ok(Response::Frame(self.runtime.as_mut().map_or_else(Frame::default, Runtime::frame)))
    }

    fn override_literals(&mut self, literals: Literals) -> Result<Response, String> {
        self.take_literals(literals)?;
        let frame = self.runtime.as_mut().map(Runtime::frame_after_edit);
        Ok(Response::Frame(frame.unwrap_or_default()))
    }

    fn edit(&mut self, Edit { edits, literals, views, holders }: Edit) -> Result<Response, String> {
        self.take_literals(literals)?;
        let moved = edits::apply(edits)?;
        let Some(runtime) = &mut self.runtime else { return Ok(Response::Frame(Frame::default())) };
        runtime.edit(views, holders, &moved);
        Ok(unless_it_panicked(runtime.frame_after_edit()))
    }

    fn take_literals(&mut self, literals: Literals) -> Result<(), String> {
        literal::check_rules(&literals)?;
        if let Some(runtime) = &self.runtime {
            let overrides = self.overrides.borrow();
            let unproved = literals.overrides.iter().filter(|literal| !overrides.has(literal.site));
            let mut receivers = unproved.filter_map(|literal| literal.receiver.as_ref());
            if let Some(call) = receivers.find(|call| !runtime.has_view_from(call)) {
                return Err(format!("no view on screen comes from the call at {call}"));
            }
        }
        self.overrides.borrow_mut().replace(literals);
        Ok(())
    }

    fn render(&mut self) -> Response {
        if self.runtime.is_some() {
            self.discard_runtime();
        }
        let root = match (self.selected, &self.root) {
            (Some(preview), _) => fault::catch(preview),
            (None, Some(root)) => fault::catch(root),
            (None, None) => return failed("the app has no root view; name one in `app!(..)`"),
        };
        let root = match root {
            Ok(root) => root,
            Err(failure) => return Response::Failed(failure.during("the app's root".into(), None)),
        };
        let runtime = self.runtime.insert(Runtime::new(self.host.clone(), self.traits));
        runtime.bodies_run = self.logs_bodies.then(Vec::new);
        runtime.set_tracing(self.tracing);
        runtime.render(&root);
        unless_it_panicked(runtime.frame())
    }
}

fn unless_it_panicked(frame: Frame) -> Response {
    match frame.faults.first() {
        Some(fault) => Response::Failed(fault.clone()),
        None => Response::Frame(frame),
    }
}

fn failed(message: &str) -> Response {
    let during = "the view library".into();
    Response::Failed(Fault { message: message.into(), during, location: None })
}
