//! Pages of which one is shown at a time.

use std::collections::HashSet;
use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::DropCause;

use crate::advice::IndexBinding;
use crate::key::{Distinct, Key};
use crate::state::Binding;
use crate::view::element::{Element, reader};
use crate::view::{AnyView, Group, Kind, Member, View};

/// One page of a [`tab_view`]. [`tab`] makes one.
///
/// ```
/// # use devhost_view::prelude::*;
/// let pages: Vec<Tab> = ["Inbox", "Sent"].map(|name| tab(name, text(name))).into();
/// ```
#[derive(Clone)]
pub struct Tab {
    label: String,
    content: AnyView,
    keeps_state: bool,
    site: &'static Location<'static>,
}

/// A page for a [`tab_view`]. Its label is also its id.
///
/// ```
/// # use devhost_view::prelude::*;
/// let inbox = tab("Inbox", text("No mail"));
/// ```
#[track_caller]
pub fn tab(label: impl Into<String>, content: impl View) -> Tab {
    Tab {
        label: label.into(),
        content: content.into_any(),
        keeps_state: false,
        site: Location::caller(),
    }
}

impl Tab {
    /// Keeps the state of the page's views while another tab is selected.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// # #[view] fn composer() -> impl View { text("") }
    /// let draft = tab("Draft", composer()).keep_state();
    /// ```
    #[must_use]
    pub fn keep_state(mut self) -> Self {
        self.keeps_state = true;
        self
    }
}

/// Shows the tab at the selected index. The bodies of the others do not run, and their state is
/// dropped unless they [keep it](Tab::keep_state).
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn mail() -> impl View {
///     let selected = state(0);
///     tab_view(selected, [tab("Inbox", text("No mail")), tab("Sent", text("Nothing sent"))])
/// }
///
/// let mut app = TestApp::mount(mail());
/// app.select_tab("Sent");
/// assert_eq!(app.texts(), ["Nothing sent"]);
/// ```
#[track_caller]
pub fn tab_view(selection: impl IndexBinding, tabs: impl IntoIterator<Item = Tab>) -> AnyView {
    build(selection.into(), &mut tabs.into_iter())
}

#[track_caller]
fn build(selection: Binding<usize>, tabs: &mut dyn Iterator<Item = Tab>) -> AnyView {
    let mut distinct = Distinct::new(Location::caller());
    let (mut labels, mut pages, mut kept) = (Vec::new(), Vec::new(), HashSet::new());
    let mut sites = HashSet::new();
    for tab in tabs {
        sites.insert(tab.site);
        let key = distinct.add(Key::named(tab.label.as_str().into()));
        kept.extend(tab.keeps_state.then(|| key.clone()));
        labels.push(tab.label);
        let view = tab.content;
        pages.push(Member { key, view });
    }
    let held = (!kept.is_empty()).then(|| Rc::new(kept));
    // The tabs of one loop are rows to the host.
    let site = sites.iter().next().copied().filter(|_| sites.len() == 1);
    let count = pages.len();
    let bar = Element::new("tab_view").prop("tabs", labels).on("input", move |index| {
        if let Some(index) = index.as_u64().filter(|index| *index < count as u64) {
            selection.set(index as usize);
        }
    });
    reader(move || {
        // A stored selection may be from before an edit removed a tab.
        let index = selection.get().min(count.saturating_sub(1));
        let shown = pages.get(index).cloned().into_iter().collect();
        let content = AnyView::of(Kind::Group(Group {
            members: shown,
            cause: Some(DropCause::TabDeselected),
            held: held.clone(),
            site,
        }));
        bar.clone().prop("value", index).child(content).view()
    })
}
