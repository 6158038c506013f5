//! The library's behaviour, tested as its users would. One binary, because linking is slow.

mod bindings;
mod controls;
mod cost;
mod dependencies;
mod derived;
mod descriptions;
mod effects;
mod environment;
mod faults;
mod fresh_render;
mod jobs;
mod large;
mod lazy;
mod literals;
mod modifiers;
mod previews;
mod probe;
mod storage;
mod structure;
mod syntax;
mod tasks;
mod traces;
