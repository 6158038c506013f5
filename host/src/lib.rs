//! The devhost development server.

pub mod api;
