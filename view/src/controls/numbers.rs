//! Controls that choose a number from a range, whatever its type.

use std::ops::RangeInclusive;
use std::panic::Location;

use crate::cell::Cell;
use crate::erased::Opaque;
use crate::fault::Site;
use crate::view::element::{Element, reader_at};
use crate::{AnyView, Binding, View};

/// A type that a [`slider`], a [`stepper`] or a [`number_field`] can edit. The page counts in `f64`,
/// so integers are exact up to 2⁵³.
///
/// ```
/// # use devhost_view::prelude::*;
/// assert_eq!(u8::from_f64(2.6), 3);
/// ```
pub trait Number: Copy + 'static {
    /// Whether it has no fractions, so that a slider moves in steps of one.
    const WHOLE: bool;

    /// The number as the page shows it.
    fn to_f64(self) -> f64;

    /// The nearest number of this type.
    fn from_f64(number: f64) -> Self;
}

macro_rules! whole_numbers {
    ($($type:ty)*) => {$(
        impl Number for $type {
            const WHOLE: bool = true;

            fn to_f64(self) -> f64 {
                self as f64
            }

            fn from_f64(number: f64) -> Self {
                number.round() as Self
            }
        }
    )*};
}
whole_numbers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

impl Number for f64 {
    const WHOLE: bool = false;

    fn to_f64(self) -> f64 {
        self
    }

    fn from_f64(number: f64) -> Self {
        number
    }
}

impl Number for f32 {
    const WHOLE: bool = false;

    fn to_f64(self) -> f64 {
        // A plain conversion would show 0.1 as 0.10000000149011612.
        self.to_string().parse().unwrap_or(self.into())
    }

    fn from_f64(number: f64) -> Self {
        number as Self
    }
}

/// Drags a number along a range.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn settings() -> impl View {
///     let volume = state(0.5);
///     slider("Volume", volume, 0.0..=1.0)
/// }
/// ```
#[track_caller]
pub fn slider<T: Number>(
    label: impl Into<String>,
    value: impl Into<Binding<T>>,
    range: RangeInclusive<T>,
) -> NumberControl {
    NumberControl::new("slider", label.into(), Scale::new(value.into(), range))
}

/// Steps a number up and down within a range.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn booking() -> impl View {
///     let guests = state(2);
///     stepper("Guests", guests, 1..=8)
/// }
///
/// let mut app = TestApp::mount(booking());
/// app.send("Guests", "increment", ());
/// assert_eq!(app.element("Guests").props["value"], 3.0);
/// ```
#[track_caller]
pub fn stepper<T: Number>(
    label: impl Into<String>,
    value: impl Into<Binding<T>>,
    range: RangeInclusive<T>,
) -> NumberControl {
    NumberControl::new("stepper", label.into(), Scale::new(value.into(), range))
}

/// A field to type a number in. It keeps the text as it is typed, and sets the value whenever that
/// text is a number of the value's type. An empty field is zero.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn tip() -> impl View {
///     let bill = state(0.0);
///     vstack![number_field("Bill", bill), text(format!("{:.2}", bill.get() / 10.0))]
/// }
///
/// let mut app = TestApp::mount(tip());
/// app.type_text("Bill", "1.5");
/// assert_eq!(app.texts(), ["0.15"]);
/// ```
#[track_caller]
pub fn number_field<T: Number>(label: impl Into<String>, value: impl Into<Binding<T>>) -> AnyView {
    #[track_caller]
    fn build(label: String, mut scale: Scale) -> AnyView {
        let is_whole = scale.step.is_some();
        let largest = match (is_whole, scale.max.is_finite()) {
            (true, _) => LARGEST_EXACT,
            (false, true) => scale.max,
            // Only an `f32` makes infinity of `f64::MAX`.
            (false, false) => f32::MAX.into(),
        };
        (scale.min, scale.max) = (scale.min.max(-largest), scale.max.min(largest));
        let fits = move |number: &f64| {
            (scale.min..=scale.max).contains(number) && !(is_whole && number.fract() != 0.0)
        };
        let field = Element::new("number_field")
            .prop("label", label)
            .prop("whole", is_whole)
            .prop("min", scale.min)
            .prop("max", scale.max)
            .on("input", move |typed| {
                let number = typed.as_f64().or_else(|| typed.as_str()?.trim().parse().ok());
                number.filter(fits).into_iter().for_each(|number| scale.set(number));
            });
        reader_at(scale.site, Box::new(move || field.clone().prop("value", scale.get()).view()))
    }
    build(label.into(), Scale::new(value.into(), T::from_f64(f64::MIN)..=T::from_f64(f64::MAX)))
}

/// The page counts in `f64`, which would round a larger integer.
const LARGEST_EXACT: f64 = ((1_u64 << 53) - 1) as f64;

/// A [`slider`] or a [`stepper`].
///
/// ```
/// # use devhost_view::prelude::*;
/// fn percentage(value: Binding<u8>) -> NumberControl {
///     slider("Percent", value, 0..=100)
/// }
/// ```
#[derive(Clone)]
#[must_use = "a view does nothing until it is placed in a body"]
pub struct NumberControl {
    kind: &'static str,
    label: String,
    scale: Scale,
}

impl NumberControl {
    fn new(kind: &'static str, label: String, scale: Scale) -> Self {
        Self { kind, label, scale }
    }

    /// Sets how far one step goes. Without it a step is 1, and a slider of fractions is continuous.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let rating = stepper("Stars", Binding::constant(3.5), 0.0..=5.0).step(0.5);
    /// ```
    pub fn step(mut self, step: impl Into<f64>) -> Self {
        self.scale.step = Some(step.into());
        self
    }
}

impl View for NumberControl {
    fn into_any(self) -> AnyView {
        let Self { kind, label, scale } = self;
        let control = Element::new(kind)
            .prop("label", label)
            .prop("min", scale.min)
            .prop("max", scale.max)
            .prop("step", scale.step)
            .on("input", move |number| number.as_f64().into_iter().for_each(|n| scale.set(n)))
            .on("increment", move |_| scale.advance(1.0))
            .on("decrement", move |_| scale.advance(-1.0));
        reader_at(scale.site, Box::new(move || control.clone().prop("value", scale.get()).view()))
    }
}

/// A binding to a number of any type, with its bounds.
#[derive(Clone, Copy)]
struct Scale {
    cell: Cell,
    read: fn(&Opaque) -> f64,
    make: fn(f64) -> Opaque,
    min: f64,
    max: f64,
    step: Option<f64>,
    site: Site,
}

impl Scale {
    #[track_caller]
    fn new<T: Number>(value: Binding<T>, range: RangeInclusive<T>) -> Self {
        Self {
            cell: value.cell,
            read: |value| value.get::<T>().to_f64(),
            make: |number| Opaque::new(T::from_f64(number)),
            min: range.start().to_f64(),
            max: range.end().to_f64(),
            step: if T::WHOLE { Some(1.0) } else { None },
            site: Location::caller(),
        }
    }

    fn get(self) -> f64 {
        (self.read)(&self.cell.read())
    }

    fn set(self, number: f64) {
        // `clamp` would panic on an empty range, which an app may well compute.
        self.cell.set((self.make)(number.min(self.max).max(self.min)), self.site);
    }

    fn advance(self, steps: f64) {
        let (from, step) = (self.get(), self.step.unwrap_or(1.0));
        // Rounded to the places of its terms, or three steps of 0.1 would make 0.30000000000000004.
        let places = decimal_places(from).max(decimal_places(step));
        let sum = from + steps * step;
        self.set(format!("{sum:.places$}").parse().unwrap_or(sum));
    }
}

fn decimal_places(number: f64) -> usize {
    number.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len())
}
