//! Turns what a command printed into a reply of bounded size, which says what it leaves out.

use std::process::Output;

use devhost_core::advice::{Advice, count_of};
use devhost_core::values::shortened;
use rmcp::model::{CallToolResult, ContentBlock};

use super::tools::{Call, Shape};

const MAX_LINES: usize = 200;
const MAX_BYTES: usize = 8000;
const MAX_LINE: usize = 500;
const MAX_PICTURE: usize = 3 << 20;

/// Which lines of a long text are wanted.
#[derive(Default)]
pub struct Window {
    pub filter: Option<String>,
    pub skip: usize,
}

pub fn of(call: &Call, Output { status, stdout, stderr }: Output) -> CallToolResult {
    let [printed, errors] = [&stdout, &stderr].map(|bytes| String::from_utf8_lossy(bytes));
    // A mistake in the arguments is followed by the usage, which is that of a shell.
    let errors = match status.code() {
        Some(2) => errors.split("\n\n").next().unwrap_or_default(),
        _ => &errors,
    };
    let errors = bounded(errors, &Window::default(), Shape::Brief);
    if !status.success() {
        let text = if errors.is_empty() { format!("the command ended: {status}") } else { errors };
        return CallToolResult::error(vec![ContentBlock::text(text)]);
    }
    let (picture, printed) = match call.shape {
        Shape::Picture if stdout.len() > MAX_PICTURE => {
            let message = format!("the picture takes over {} MiB", MAX_PICTURE >> 20);
            return failure(&Advice::new(message, "ask for a smaller `size`").into());
        }
        Shape::Picture => (Some(data_encoding::BASE64.encode(&stdout)), String::new()),
        shape => (None, bounded(&printed, &call.window, shape)),
    };
    let text = [printed, errors].join("\n");
    let text = Some(text.trim_matches('\n')).filter(|text| !text.is_empty() || picture.is_none());
    let picture = picture.map(|data| ContentBlock::image(data, "image/png"));
    CallToolResult::success(picture.into_iter().chain(text.map(ContentBlock::text)).collect())
}

pub fn failure(error: &anyhow::Error) -> CallToolResult {
    let help = error.downcast_ref::<Advice>().map(|advice| format!("\n  help: {}", advice.help));
    let text = format!("error: {error:#}{}", help.unwrap_or_default());
    CallToolResult::error(vec![ContentBlock::text(bounded(
        &text,
        &Window::default(),
        Shape::Brief,
    ))])
}

fn bounded(text: &str, window: &Window, shape: Shape) -> String {
    let filter = window.filter.as_deref().unwrap_or_default().to_lowercase();
    let mut lines: Vec<_> = text.lines().filter(|it| it.to_lowercase().contains(&filter)).collect();
    if shape == Shape::Log {
        lines.reverse();
    }
    // One value is one line, and may have all the room.
    let width = if lines.len() == 1 { MAX_BYTES / 4 } else { MAX_LINE };
    let (mut room, mut shown, mut shortenings) = (MAX_BYTES, Vec::new(), 0);
    for line in lines.iter().skip(window.skip).take(MAX_LINES) {
        let short = shortened(line, width);
        match room.checked_sub(short.len() + 1) {
            None if !shown.is_empty() => break,
            left => room = left.unwrap_or(0),
        }
        shortenings += usize::from(short != *line);
        shown.push(short);
    }
    let next = window.skip.saturating_add(shown.len());
    let rest = count_of(lines.len().saturating_sub(next), "line");
    let mut notes = Vec::new();
    if shown.is_empty() && !text.is_empty() {
        notes.push(format!("`filter` and `skip` leave none of the {} lines", text.lines().count()));
    } else if next < lines.len() {
        notes.push(match shape {
            Shape::Listing => {
                format!("{rest} left out; narrow with `filter`, or go on with `skip`: {next}")
            }
            Shape::Log => format!(
                "{rest} before these left out; narrow with `filter`, or go back with `skip`: {next}"
            ),
            _ => format!("{rest} left out; the command in a terminal prints them all"),
        });
    }
    if shortenings > 0 {
        let count = count_of(shortenings, "line");
        notes.push(format!(
            "{count} cut short at …; the command in a terminal prints all, and `state` takes a `path` to a part of a value"
        ));
    }
    if shape == Shape::Log {
        shown.reverse();
    }
    shown.extend(notes.iter().map(|note| format!("[{note}]")));
    shown.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_is_read_in_pieces_that_leave_no_line_out() {
        let text: String = (0..500).map(|line| format!("{line}\n")).collect();
        let piece = |skip, shape| bounded(&text, &Window { filter: None, skip }, shape);
        assert!(piece(0, Shape::Listing).ends_with(
            "199\n[300 lines left out; narrow with `filter`, or go on with `skip`: 200]"
        ));
        assert!(
            piece(400, Shape::Listing).starts_with("400\n")
                && piece(400, Shape::Listing).ends_with("499")
        );
        assert!(piece(0, Shape::Log).starts_with("300\n"));
        assert_eq!(
            piece(usize::MAX, Shape::Log),
            "[`filter` and `skip` leave none of the 500 lines]"
        );
    }

    #[test]
    fn wide_lines_of_wide_characters_stay_within_bounds() {
        for lines in [1, 2, 1000] {
            let text = format!("{}\n", "🦀".repeat(10_000)).repeat(lines);
            let reply = bounded(&text, &Window::default(), Shape::Listing);
            assert!(
                reply.len() < MAX_BYTES + 300
                    && reply.starts_with('🦀')
                    && reply.contains("cut short")
            );
        }
    }
}
