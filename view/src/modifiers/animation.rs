//! Describes how the browser interpolates a change. The app computes only the end values.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::{Value as Json, json};

use crate::AnyView;
use crate::key::Key;

/// The pace of a change, for [`animation`](crate::PaintModifiers::animation). Times are in seconds.
///
/// ```
/// # use devhost_view::prelude::*;
/// assert_eq!(Animation::default(), Animation::ease_in_out(0.35));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Animation {
    curve: &'static str,
    duration: f64,
    delay: f64,
}

impl Default for Animation {
    fn default() -> Self {
        Self::ease_in_out(0.35)
    }
}

impl Animation {
    const fn new(curve: &'static str, duration: f64) -> Self {
        Self { curve, duration, delay: 0.0 }
    }

    /// At one speed.
    ///
    /// ```
    /// let steady = devhost_view::Animation::linear(1.0);
    /// ```
    pub const fn linear(duration: f64) -> Self {
        Self::new("linear", duration)
    }

    /// Starts slowly.
    ///
    /// ```
    /// let leaving = devhost_view::Animation::ease_in(0.2);
    /// ```
    pub const fn ease_in(duration: f64) -> Self {
        Self::new("ease_in", duration)
    }

    /// Ends slowly.
    ///
    /// ```
    /// let arriving = devhost_view::Animation::ease_out(0.2);
    /// ```
    pub const fn ease_out(duration: f64) -> Self {
        Self::new("ease_out", duration)
    }

    /// Starts and ends slowly.
    ///
    /// ```
    /// let gentle = devhost_view::Animation::ease_in_out(0.5);
    /// ```
    pub const fn ease_in_out(duration: f64) -> Self {
        Self::new("ease_in_out", duration)
    }

    /// Overshoots a little, and settles.
    ///
    /// ```
    /// let lively = devhost_view::Animation::spring(0.6);
    /// ```
    pub const fn spring(duration: f64) -> Self {
        Self::new("spring", duration)
    }

    /// Waits before it starts.
    ///
    /// ```
    /// let second = devhost_view::Animation::spring(0.6).delay(0.1);
    /// ```
    #[must_use]
    pub const fn delay(self, delay: f64) -> Self {
        Self { delay, ..self }
    }

    pub(crate) fn to_json(self) -> Json {
        json!({"curve": self.curve, "duration": self.duration, "delay": self.delay})
    }

    pub(super) fn apply(self, view: AnyView, value: Key) -> AnyView {
        // The page needs to know only that the value changed, and it may be large.
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        let mut timing = self.to_json();
        timing["value"] = format!("{:x}", hasher.finish()).into();
        super::layer(view, "animation", timing)
    }
}
