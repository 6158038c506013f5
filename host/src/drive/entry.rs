//! What a typed text comes to in each kind of field.
//!
//! The library ignores a value that does not fit, as the page never sends one. So it is refused here.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};
use devhost_core::text_file;
use devhost_protocol::Element;
use serde_json::Value as Json;

use super::screen::{flag, number};

/// The text itself, or for `-` that of standard input without the end of its last line.
pub fn read(text: String) -> Result<String> {
    if text != "-" {
        return Ok(text);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    let text = text_file::decode(&bytes, "standard input")?;
    Ok(text.strip_suffix("\r\n").or(text.strip_suffix('\n')).unwrap_or(&text).into())
}

/// An error is to follow the field's name. It never quotes the text, which may be a secret.
pub fn value(field: &Element, text: &str) -> Result<Json> {
    Ok(match field.kind.as_str() {
        "text_editor" => text.replace("\r\n", "\n").into(),
        "number_field" if text.trim().is_empty() => in_range(field, "0")?.into(),
        "number_field" | "stepper" | "slider" => in_range(field, text)?.into(),
        "date_picker" if text.is_empty() && flag(field, "optional") => Json::Null,
        "date_picker" if is_date(text) => text.into(),
        "date_picker" => bail!("takes a date such as 2027-03-26"),
        _ if text.contains(['\n', '\r']) => bail!("holds one line only"),
        _ => text.into(),
    })
}

fn in_range(field: &Element, text: &str) -> Result<f64> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let value = value.context("takes a number, such as 12 or 1.5")?;
    ensure!(!flag(field, "whole") || value.fract() == 0.0, "takes a whole number");
    let min = number(field, "min").unwrap_or(f64::MIN);
    let max = number(field, "max").unwrap_or(f64::MAX);
    ensure!(value >= min, "takes at least {min}");
    ensure!(value <= max, "takes at most {max}");
    // A stepper counts from its value, and a slider from its lower end.
    if let Some(step) = number(field, "step").filter(|step| *step > 0.0 && field.kind == "slider") {
        let steps = (value - min) / step;
        ensure!((steps - steps.round()).abs() < 1e-6, "moves in steps of {step} from {min}");
    }
    Ok(value)
}

fn is_date(text: &str) -> bool {
    let parts: Vec<_> = text.split('-').map(|part| (part.len(), part.parse::<u32>())).collect();
    let [(4, Ok(year @ 1..)), (2, Ok(month)), (2, Ok(day))] = parts[..] else { return false };
    let is_leap = year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400);
    let days = [0, 31, 28 + u32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    !text.contains('+') && days.get(month as usize).is_some_and(|days| (1..=*days).contains(&day))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_days_of_the_calendar_are_dates() {
        assert!(["2027-03-26", "2024-02-29", "2000-02-29", "0001-01-01"].into_iter().all(is_date));
        let others =
            ["1900-02-29", "2027-13-01", "2027-00-01", "0000-01-01", "2027-+3-26", "27-3-26"];
        assert!(!others.into_iter().chain(["", "2027-03-26-01", "2027-04-31"]).any(is_date));
    }
}
