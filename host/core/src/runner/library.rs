//! The runner's end of the C ABI: loads a library and calls it. The host's only other `unsafe` is in
//! `patches`.
#![allow(unsafe_code)]

use std::ffi::c_void;

use devhost_protocol::abi::{self, CallFn, Host, Sink, VersionFn};
use devhost_protocol::{Answer, Question, Request, Response, decode, encode};

use super::wire::{Failure, Image};

/// The most that a library may say at once: a value, or a frame with the values that it changed.
const MAX_MESSAGE: usize = 64 << 20;

pub struct Library {
    call: CallFn,
    wake: extern "C" fn(),
}

/// One call's questions, and the first thing that went wrong with them.
struct Conversation<'a> {
    answer: &'a mut dyn FnMut(Question) -> Answer,
    failure: Option<Failure>,
}

impl Library {
    /// The library stays loaded until the process ends.
    pub fn load(image: &Image, wake: extern "C" fn()) -> Result<Self, Failure> {
        let failure = |message: String, help: &str| Failure::Load { message, help: help.into() };
        // SAFETY: loading runs the user's code, which is this process's whole purpose.
        let library = unsafe { libloading::Library::new(&image.library) }.map_err(|error| {
            failure(
                format!("{:#}", anyhow::Error::new(error)),
                "check the native libraries that the app links",
            )
        })?;
        let library = Box::leak(Box::new(library));
        let no_entry = |_| {
            failure("it has no root view".into(), "add `devhost_view::app!(root);` to src/lib.rs")
        };

        // SAFETY: this symbol has the same type in every version of the ABI.
        let version = unsafe {
            library.get::<VersionFn>(abi::VERSION_SYMBOL.as_bytes()).map_err(no_entry)?()
        };
        if version != abi::VERSION {
            return Err(failure(
                format!("it speaks ABI {version}, and this devhost speaks ABI {}", abi::VERSION),
                "install a newer devhost, or give the app the devhost-view that came with this one",
            ));
        }
        // SAFETY: the version says that the symbol has this type.
        let call =
            *unsafe { library.get::<CallFn>(abi::CALL_SYMBOL.as_bytes()) }.map_err(no_entry)?;
        Ok(Self { call, wake })
    }

    pub fn call(
        &self,
        request: &Request,
        answer: &mut dyn FnMut(Question) -> Answer,
    ) -> Result<Response, Failure> {
        let mut conversation = Conversation { answer, failure: None };
        let host = Host { context: (&raw mut conversation).cast(), ask, wake: self.wake };
        let request = encode(request);
        let mut response: Vec<u8> = Vec::new();
        let sink = Sink { context: (&raw mut response).cast(), write: collect };
        // SAFETY: each pointer outlives the call, and its callback casts it back to its own type.
        unsafe { (self.call)(&raw const host, request.as_ptr(), request.len(), sink) };
        conversation.failure.map_or_else(|| read(&response), Err)
    }
}

fn read<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T, Failure> {
    if bytes.len() > MAX_MESSAGE {
        return Err(Failure::Load {
            message: format!(
                "a value or a frame takes {} MiB, and the limit is {}",
                bytes.len() >> 20,
                MAX_MESSAGE >> 20
            ),
            help: "keep data of that size in a file or in transient state".into(),
        });
    }
    decode(bytes).map_err(|error| Failure::Load {
        message: format!("it sent a message that this devhost cannot read: {error}"),
        help: "install a devhost that is as new as the app's devhost-view".into(),
    })
}

unsafe extern "C" fn collect(context: *mut c_void, bytes: *const u8, length: usize) {
    // SAFETY: `call` made the context from a vector, and the library lends `length` bytes.
    unsafe {
        (*context.cast::<Vec<u8>>()).extend_from_slice(std::slice::from_raw_parts(bytes, length))
    };
}

unsafe extern "C" fn ask(context: *mut c_void, question: *const u8, length: usize, reply: Sink) {
    // SAFETY: `call` made the context from a conversation, and the library lends `length` bytes.
    let (conversation, question) = unsafe {
        (&mut *context.cast::<Conversation<'_>>(), std::slice::from_raw_parts(question, length))
    };
    let answer = match read(question) {
        Ok(question) => (conversation.answer)(question),
        Err(failure) => {
            conversation.failure.get_or_insert(failure);
            Answer::Noted
        }
    };
    let answer = encode(&answer);
    // SAFETY: the library's sink copies the bytes before it returns.
    unsafe { (reply.write)(reply.context, answer.as_ptr(), answer.len()) };
}
