//! The C functions that a view library exports. Only bytes cross them, and no panic does.
//!
//! The runner makes every call from one thread, which has a large stack.

use std::ffi::c_void;

/// The version of this ABI and of the messages that it carries.
pub const VERSION: u32 = 1;

/// The name of the library's [`VersionFn`].
pub const VERSION_SYMBOL: &str = "devhost_abi_version";

/// The name of the library's [`CallFn`].
pub const CALL_SYMBOL: &str = "devhost_call";

/// Returns the [`VERSION`] that the library was built with.
pub type VersionFn = unsafe extern "C" fn() -> u32;

/// Handles one encoded [`Request`](crate::Request), and gives `reply` one encoded
/// [`Response`](crate::Response) before it returns.
pub type CallFn =
    unsafe extern "C" fn(host: *const Host, request: *const u8, length: usize, reply: Sink);

/// Receives bytes. They are only borrowed, so neither side frees the other's memory.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Sink {
    /// Passed back to `write`.
    pub context: *mut c_void,
    /// Copies the bytes.
    pub write: unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, length: usize),
}

/// What the library may ask of the runner.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Host {
    /// Passed back to `ask`. Valid during one call.
    pub context: *mut c_void,
    /// Answers an encoded [`Question`](crate::Question) with an encoded [`Answer`](crate::Answer).
    pub ask:
        unsafe extern "C" fn(context: *mut c_void, question: *const u8, length: usize, reply: Sink),
    /// Asks for a [`Request::Poll`](crate::Request::Poll). Any thread may call it, at any time.
    pub wake: extern "C" fn(),
}

/// The name of a patch's [`PatchFn`].
pub const PATCH_SYMBOL: &str = "devhost_patch";

/// Called once, on the app's thread, after a patch is loaded. The patch offers its views to the
/// library, and gives the callback the addresses of each old function and its new version.
pub type PatchFn = unsafe extern "C" fn(offer: extern "C" fn(index: u32, old: usize, new: usize));
