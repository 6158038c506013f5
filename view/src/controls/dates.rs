//! Days of the calendar, and the control that picks one.

use std::fmt;
use std::panic::Location;
use std::str::FromStr;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use crate::view::element::Element;
use crate::{AnyView, Binding, fault};

/// A day from the year 1 to 9999, with no time or zone. It is shown, parsed and stored as
/// `2027-03-26`.
///
/// ```
/// # use devhost_view::prelude::*;
/// let leap: CalendarDate = "2028-02-29".parse().unwrap();
/// assert_eq!((leap.year(), leap.month(), leap.day()), (2028, 2, 29));
/// assert!("2027-02-29".parse::<CalendarDate>().is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CalendarDate {
    year: u32,
    month: u32,
    day: u32,
}

fn days_in(year: u32, month: u32) -> u32 {
    let divides = |divisor| year.is_multiple_of(divisor);
    match month {
        2 if divides(4) && (!divides(100) || divides(400)) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl CalendarDate {
    /// That day, if there is one.
    ///
    /// ```
    /// assert_eq!(devhost_view::CalendarDate::new(2027, 4, 31), None);
    /// ```
    pub fn new(year: u32, month: u32, day: u32) -> Option<Self> {
        let exists = (1..=9999).contains(&year)
            && (1..=12).contains(&month)
            && (1..=days_in(year, month)).contains(&day);
        exists.then_some(Self { year, month, day })
    }

    /// The present day in UTC.
    ///
    /// ```
    /// assert!(devhost_view::CalendarDate::today().year() >= 2025);
    /// ```
    pub fn today() -> Self {
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        let (mut year, mut month, mut day) = (1970, 1, (seconds / 86_400) as u32 + 1);
        while day > days_in(year, month) {
            day -= days_in(year, month);
            (year, month) = (year + month / 12, month % 12 + 1);
        }
        Self { year, month, day }
    }

    /// Its year.
    pub fn year(self) -> u32 {
        self.year
    }

    /// Its month, from 1 to 12.
    pub fn month(self) -> u32 {
        self.month
    }

    /// Its day of the month, from 1.
    pub fn day(self) -> u32 {
        self.day
    }
}

impl fmt::Display for CalendarDate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:04}-{:02}-{:02}", self.year, self.month, self.day))
    }
}

impl FromStr for CalendarDate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts: Vec<_> = text.split('-').map(|part| (part.len(), part.parse())).collect();
        let date = match parts[..] {
            [(4, Ok(year)), (1..=2, Ok(month)), (1..=2, Ok(day))] => Self::new(year, month, day),
            _ => None,
        };
        date.ok_or_else(|| format!("{text:?} is not a date like 2027-03-26"))
    }
}

impl Serialize for CalendarDate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_string())
    }
}

impl<'de> Deserialize<'de> for CalendarDate {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

/// Picks a day. The value is a [`CalendarDate`] or any type that serde writes as `2027-03-26`, such
/// as chrono's `NaiveDate`. An `Option` of one can be cleared.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn trip() -> impl View {
///     let start = state(CalendarDate::today());
///     vstack![date_picker("Start", start), text(format!("Leaving on {start}"))]
/// }
///
/// let mut app = TestApp::mount(trip());
/// app.type_text("Start", "2027-03-26");
/// assert_eq!(app.texts(), ["Leaving on 2027-03-26"]);
/// ```
#[track_caller]
pub fn date_picker<T: Serialize + DeserializeOwned + 'static>(
    label: impl Into<String>,
    value: impl Into<Binding<T>>,
) -> AnyView {
    let accepts = |value: Json| T::deserialize(&value).is_ok();
    picker(label.into(), &accepts, std::any::type_name::<T>()).bound(value.into())
}

#[track_caller]
fn picker(label: String, accepts: &dyn Fn(Json) -> bool, type_name: &str) -> Element {
    if !accepts("2027-03-26".into()) {
        let message = format!(
            "`date_picker` cannot set a `{type_name}`; use a `CalendarDate`, or another type that \
             serde reads from \"2027-03-26\""
        );
        fault::warn(message, "showing a date picker", Location::caller());
    }
    Element::new("date_picker").prop("label", label).prop("optional", accepts(Json::Null))
}
