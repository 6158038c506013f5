//! The library's end of the C ABI: bytes in, bytes out. It is the only `unsafe` code in the crate.

#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Arc;

use devhost_protocol::abi::{Host, Sink};
use devhost_protocol::{Answer, Fault, Question, Response, decode, encode};

use crate::session::{Root, Session};
use crate::view::AnyView;
use crate::{channel, fault};

thread_local! {
    /// The host, for as long as it is calling.
    static HOST: Cell<Option<Host>> = const { Cell::new(None) };
    // Never dropped: it would need other thread-locals, which may have gone before it.
    static SESSION: RefCell<Option<ManuallyDrop<Session>>> = const { RefCell::new(None) };
}

/// Makes a function that takes no arguments the app's root view. Use it once, in `src/lib.rs`.
///
/// ```standalone_crate
/// use devhost_view::prelude::*;
///
/// devhost_view::app!(root);
///
/// #[view]
/// fn root() -> impl View {
///     text("Hello")
/// }
/// # assert_eq!(devhost_view::TestApp::mount(root()).texts(), ["Hello"]);
/// ```
///
/// A crate that only has [previews](macro@crate::preview) names no root.
///
/// ```standalone_crate
/// devhost_view::app!();
/// ```
#[macro_export]
macro_rules! app {
    () => {
        $crate::app!(@export ::core::option::Option::None);
    };
    (@export $root:expr) => {
        const _: () = {
            $crate::__preview_crates! {}

            #[cfg(test)]
            $crate::__submit! { $crate::__Root($root) }

            #[unsafe(no_mangle)]
            extern "C" fn devhost_abi_version() -> u32 {
                $crate::protocol::abi::VERSION
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn devhost_call(
                host: *const $crate::protocol::abi::Host,
                request: *const u8,
                length: usize,
                reply: $crate::protocol::abi::Sink,
            ) {
                let root: ::core::option::Option<fn() -> $crate::AnyView> = $root;
                // SAFETY: this function's contract is that of `__call`.
                unsafe { $crate::__call(root, host, request, length, reply) }
            }
        };
    };
    ($root:expr) => {
        $crate::app!(@export ::core::option::Option::Some(|| $crate::__any($root())));
    };
}

/// Handles one request.
///
/// # Safety
///
/// The arguments must be as [`CallFn`](devhost_protocol::abi::CallFn) describes, and stay valid until
/// this returns.
#[doc(hidden)]
pub unsafe fn __call(
    root: Option<fn() -> AnyView>,
    host: *const Host,
    request: *const u8,
    length: usize,
    reply: Sink,
) {
    // SAFETY: the caller vouches for both pointers.
    let (host, request) = unsafe { (*host, std::slice::from_raw_parts(request, length)) };
    HOST.set(Some(host));
    let response = encode(&respond(root, host.wake, request));
    HOST.set(None);
    // SAFETY: the caller vouches for the sink, which only borrows the bytes.
    unsafe { (reply.write)(reply.context, response.as_ptr(), response.len()) };
}

fn respond(root: Option<fn() -> AnyView>, wake: extern "C" fn(), request: &[u8]) -> Response {
    fault::silence();
    let request = match decode(request) {
        Ok(request) => request,
        Err(error) => {
            return Response::Failed(Fault {
                message: format!("the host's request could not be read: {error}"),
                during: "the view library".into(),
                location: None,
            });
        }
    };
    SESSION.with_borrow_mut(|session| {
        let session = session.get_or_insert_with(|| {
            let host = channel::Host {
                ask: Rc::new(ask),
                wake: Arc::new(move || wake()),
                takes_parts: false,
            };
            ManuallyDrop::new(Session::new(root.map(|root| Box::new(root) as Root), host, false))
        });
        session.respond(request)
    })
}

fn ask(question: Question) -> Answer {
    unsafe extern "C" fn collect(context: *mut c_void, bytes: *const u8, length: usize) {
        // SAFETY: the context is the vector below, and the host vouches for the bytes.
        unsafe { (*context.cast::<Vec<u8>>()).extend(std::slice::from_raw_parts(bytes, length)) }
    }
    let host = HOST.get().expect("questions are asked only during a request");
    let question = encode(&question);
    let mut answer = Vec::<u8>::new();
    let sink = Sink { context: (&raw mut answer).cast(), write: collect };
    // SAFETY: `HOST` is set only while its context is valid, and both buffers outlive the call.
    unsafe { (host.ask)(host.context, question.as_ptr(), question.len(), sink) };
    decode(&answer).expect("the host's answer could not be read")
}
