//! All that a save or a click passes through; the commands are a crate apart, which is not optimised.
//! `docs/architecture.md` is the map.
#![deny(unsafe_code)]

pub mod advice;
pub mod api;
pub mod bundle;
pub mod children;
mod commands;
pub mod compile;
pub mod config;
pub mod coordinator;
pub mod edit;
pub mod environment;
mod holdings;
pub mod inspect;
pub mod ledger;
pub mod permits;
pub mod pipeline;
pub mod platform;
pub mod preview;
pub mod project;
pub mod reconnect;
mod recording;
pub mod runner;
mod saves;
pub mod screen;
pub mod server;
#[cfg(test)]
mod simulation;
pub mod store;
pub mod tabs;
pub mod terminal;
pub mod text_file;
mod timeline;
pub mod values;
mod watch;
