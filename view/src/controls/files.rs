//! Files that the user gives to the app, by choosing or dropping them.

use std::rc::Rc;

use serde_json::{Value as Json, json};

use super::label::{ControlLabel, IntoLabel};
use crate::view::element::{Element, Handler};
use crate::{AnyView, base64};

/// As base64, it must fit in one event.
const LARGEST_FILE: usize = 5 << 20;
const LONGEST_NAME: usize = 255;

/// A file of up to 5 MiB from the user. The page refuses a larger one, and says so.
///
/// ```
/// # use devhost_view::prelude::*;
/// fn describe(file: PickedFile) -> String {
///     format!("{}, {} bytes", file.name, file.bytes.len())
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct PickedFile {
    /// Its name, with no folder, leading dot or control character, and never empty.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

/// A button that asks for a file. `extensions` is a list such as `"csv, tsv"`, or empty for any.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn reader() -> impl View {
///     let content = state(String::new());
///     let read = move |file: PickedFile| content.set(String::from_utf8_lossy(&file.bytes).into());
///     vstack![file_importer("Open", "txt, md", read), text(content.get())]
/// }
///
/// let mut app = TestApp::mount(reader());
/// app.choose_file("Open", "notes.txt", "Buy milk");
/// assert_eq!(app.texts(), ["Buy milk"]);
/// ```
#[track_caller]
#[inline(always)]
pub fn file_importer<As>(
    label: impl IntoLabel<As>,
    extensions: &str,
    action: impl Fn(PickedFile) + 'static,
) -> AnyView {
    #[track_caller]
    fn build(label: ControlLabel, extensions: &str, action: Box<dyn Fn(PickedFile)>) -> AnyView {
        let (terms, handler) = receiver(extensions, action);
        let mut button = Element::new("file_importer").labelled(label).prop("files", terms);
        button.handlers.push(("file", handler));
        button.view()
    }
    build(label.into_label(), extensions, Box::new(action))
}

/// What the page must know of the files that are wanted, and the handler that takes them.
pub(crate) fn receiver(extensions: &str, action: Box<dyn Fn(PickedFile)>) -> (Json, Handler) {
    let extensions = extensions.split([',', ' ']).map(|it| it.trim_start_matches(['*', '.']));
    let endings: Vec<String> = extensions
        .filter(|it| !it.is_empty())
        .map(|it| format!(".{}", it.to_lowercase()))
        .collect();
    let terms = json!({"extensions": endings, "limit": LARGEST_FILE});
    let handler = Rc::new(move |event: &devhost_protocol::Event| {
        let field = |name| event.value.get(name)?.as_str();
        let Some((name, data)) = field("name").zip(field("data")) else { return };
        let is_wanted =
            endings.is_empty() || endings.iter().any(|it| name.to_lowercase().ends_with(it));
        let bytes = base64::decode(data).filter(|bytes| is_wanted && bytes.len() <= LARGEST_FILE);
        bytes.into_iter().for_each(|bytes| action(PickedFile { name: plain_name(name), bytes }));
    });
    (terms, handler)
}

/// The name comes from the network, and an app may well join it to a folder.
fn plain_name(given: &str) -> String {
    let last = given.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    let turns_text = |c: &char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let visible: String = last.chars().filter(|c| !c.is_control() && !turns_text(c)).collect();
    let excess = visible.chars().count().saturating_sub(LONGEST_NAME);
    let name: String = visible.chars().skip(excess).skip_while(|c| *c == '.').collect();
    if name.is_empty() { "file".into() } else { name }
}
