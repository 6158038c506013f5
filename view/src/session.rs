//! Answers a host's requests. The ABI and `TestApp` both come through here, and no panic leaves.

use devhost_protocol::{Fault, Request, Response};

use crate::fault;
use crate::link::Host;
use crate::runtime::Runtime;
use crate::view::AnyView;

pub(crate) struct Session {
    root: Box<dyn Fn() -> AnyView>,
    host: Host,
    runtime: Option<Runtime>,
    logs_bodies: bool,
}

impl Session {
    pub fn new(root: Box<dyn Fn() -> AnyView>, host: Host, logs_bodies: bool) -> Self {
        Self { root, host, runtime: None, logs_bodies }
    }

    pub fn respond(&mut self, request: Request) -> Response {
        let response = fault::catch(|| self.try_respond(request)).unwrap_or_else(|failure| {
            Response::Failed(failure.during("the view library".into(), None))
        });
        if matches!(response, Response::Failed(_)) {
            self.discard_runtime();
        }
        response
    }

    /// The names of the bodies that have run since the last call.
    pub fn take_bodies_run(&mut self) -> Vec<String> {
        let log = self.runtime.as_mut().and_then(|runtime| runtime.bodies_run.as_mut());
        log.map(std::mem::take).unwrap_or_default()
    }

    fn discard_runtime(&mut self) {
        fault::discard(self.runtime.take());
        fault::take_faults();
        fault::take_warnings();
    }

    fn try_respond(&mut self, request: Request) -> Response {
        match (request, &mut self.runtime) {
            (Request::Render, _) => self.render(),
            (_, None) => Response::Failed(Fault {
                message: "a request came before the app had rendered".into(),
                during: "the view library".into(),
                location: None,
            }),
            (request, Some(runtime)) => serve(runtime, request).unwrap_or_else(Response::Refused),
        }
    }

    fn render(&mut self) -> Response {
        if self.runtime.is_some() {
            self.discard_runtime();
        }
        let root = match fault::catch(&self.root) {
            Ok(root) => root,
            Err(failure) => return Response::Failed(failure.during("the app's root".into(), None)),
        };
        let runtime = self.runtime.insert(Runtime::new(self.host.clone()));
        runtime.bodies_run = self.logs_bodies.then(Vec::new);
        runtime.render(&root);
        let frame = runtime.frame();
        match frame.faults.first() {
            Some(fault) => Response::Failed(fault.clone()),
            None => Response::Frame(frame),
        }
    }
}

fn serve(runtime: &mut Runtime, request: Request) -> Result<Response, String> {
    match request {
        Request::Render => unreachable!("a render starts a new runtime"),
        Request::Start => runtime.start(),
        Request::Event(event) => runtime.dispatch(&event),
        Request::Poll => runtime.poll_tasks(),
        Request::ClientGone(client) => runtime.forget_client(client),
        Request::Read { slot, value } => return runtime.read(slot, &value).map(Response::Read),
        Request::Write { slot, value, source } => runtime.write(slot, &value, source)?,
    }
    Ok(Response::Frame(runtime.frame()))
}
