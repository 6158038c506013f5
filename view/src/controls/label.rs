//! Icons, titles with icons, and what a control takes as its label.

use crate::view::Kind;
use crate::view::element::Element;
use crate::{AnyView, View};

/// An icon from [Lucide](https://lucide.dev/icons/), as large as the text around it and in its
/// colour. The commonest names of SF Symbols work too, and `.fill` after a name fills it. A name
/// that is not known gets the nearest one, with a notice.
///
/// ```
/// # use devhost_view::prelude::*;
/// let favourite = icon("star.fill").foreground(Color::YELLOW).accessibility_label("Favourite");
/// ```
#[track_caller]
pub fn icon(name: impl Into<String>) -> AnyView {
    #[track_caller]
    fn build(name: String) -> AnyView {
        Element::new("icon").prop("name", name).view()
    }
    build(name.into())
}

/// A title after an [`icon`].
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let mut app = TestApp::mount(button(label("Done", "check"), || ()));
/// assert_eq!(app.element("Done").kind, "button");
/// ```
#[track_caller]
pub fn label(title: impl Into<String>, icon: impl Into<String>) -> AnyView {
    #[track_caller]
    fn build(title: String, icon: String) -> AnyView {
        Element::new("label").prop("text", title).prop("icon", icon).view()
    }
    build(title.into(), icon.into())
}

pub enum ControlLabel {
    Text(String),
    View(AnyView),
}

/// A text or a view. `As` says which, and only keeps the two implementations apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a label",
    label = "expected a text or a view; `format!(\"{{}}\", ..)` makes a text of it"
)]
pub trait IntoLabel<As> {
    fn into_label(self) -> ControlLabel;
}

#[diagnostic::do_not_recommend]
impl<T: Into<String>> IntoLabel<String> for T {
    fn into_label(self) -> ControlLabel {
        ControlLabel::Text(self.into())
    }
}

#[diagnostic::do_not_recommend]
impl<V: View> IntoLabel<AnyView> for V {
    fn into_label(self) -> ControlLabel {
        ControlLabel::View(self.into_any())
    }
}

/// `impl Itself<Type: IntoLabel<impl Sized>>` takes a label with no named type parameter for `As`.
/// One more of those would break a call such as `navigation_link::<u32>(..)`.
pub trait Itself {
    type Type;

    fn itself(self) -> Self::Type;
}

impl<T> Itself for T {
    type Type = T;

    fn itself(self) -> T {
        self
    }
}

impl Element {
    /// A view becomes its first child. It is then named for the words that can be seen in that
    /// without running a body, or else for an icon.
    pub(crate) fn labelled(self, label: ControlLabel) -> Self {
        match label {
            ControlLabel::Text(text) => self.prop("label", text),
            ControlLabel::View(view) => {
                let mut words = Vec::new();
                for prop in ["text", "label", "name"] {
                    if words.is_empty() {
                        collect(&view, prop, &mut words);
                    }
                }
                let name = (!words.is_empty()).then(|| words.join(" "));
                self.prop("label", name).prop("has_content", true).child(view)
            }
        }
    }
}

fn collect<'a>(view: &'a AnyView, prop: &str, words: &mut Vec<&'a str>) {
    let members = match view.kind() {
        Kind::Element(element) => {
            words.extend(element.props.get(prop).and_then(|text| text.as_str()));
            &element.children
        }
        Kind::Group(group) => &group.members,
        Kind::Modified(inner, _) | Kind::Provider(inner, ..) | Kind::Effect(inner, _) => {
            return collect(inner, prop, words);
        }
        Kind::Call(_) | Kind::Reader(..) => return,
    };
    members.iter().for_each(|member| collect(&member.view, prop, words));
}
