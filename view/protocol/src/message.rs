//! The requests that a runner makes of a library, and the library's responses.

use serde::{Deserialize, Serialize};

use crate::value::{Route, Source};
use crate::{
    Appearance, ClientId, Edit, ElementId, Event, Literals, Location, Patch, Previews, Rerun,
    SlotId, Trace, Traits, Value, ViewGraph, ViewId, WorkEvent,
};

/// What a runner asks a library to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    /// Mounts the root view from nothing and renders the first frame, with no effect started.
    ///
    /// It may come again before `Start`. The earlier graph is then thrown away without a question
    /// or an effect. A panic anywhere in it gives [`Response::Failed`].
    Render,
    /// Names each `on_appear` of the last render. One whose work ended, or that is not named, runs
    /// even though its view survived. It comes between `Render` and `Start`, and the response is
    /// [`Response::Reruns`].
    Resume(Vec<Appearance>),
    /// The first frame was accepted: runs `on_appear` for new views and starts tasks.
    Start,
    /// Runs an event's handler as one transaction.
    Event(Event),
    /// Runs the tasks that are ready. It follows the library's call of `wake`.
    Poll,
    /// A tab closed, so its viewports no longer count.
    ClientGone(ClientId),
    /// Reads a stored value as a slot's type and responds with [`Response::Read`]. Changes nothing.
    Read {
        /// The slot whose type and initial value are used.
        slot: SlotId,
        /// The stored value.
        value: Value,
    },
    /// Sets a slot as a handler would. A value of the wrong type gives [`Response::Refused`].
    Write {
        /// The slot.
        slot: SlotId,
        /// Its new value.
        value: Value,
        /// How to read the value.
        source: Source,
    },
    /// Replaces the whole set of overridden literals. It holds for later renders too.
    ///
    /// On a rendered app, the bodies that used a changed literal run again, and the response is
    /// their frame. Tasks and transient state are left alone. [`Response::Refused`] changes nothing,
    /// and calls for a build. Before `Render`, the frame is empty and receivers cannot be checked,
    /// so send only a set that a rendered app of this build did not refuse.
    Literals(Literals),
    /// Switches to the patches that have been loaded. It holds for later renders too.
    ///
    /// On a rendered app, the edited views mount again, as do those below that they give anything
    /// new. `Resume` and `Start` follow, as after `Render`. Each [`WorkEvent::Ended`] in the frame
    /// is work that was cut off. A panic gives [`Response::Failed`].
    Edit(Edit),
    /// Lists the previews and responds with [`Response::Previews`]. It runs none of the app's code,
    /// and may come at any time.
    Previews,
    /// Makes the preview with this id the root of the next `Render`; with none, the `app!` root,
    /// which is the default. The frame is empty. An unknown id gives [`Response::Refused`].
    Select(Option<String>),
    /// Sets the screen's traits, before `Render` (an empty frame) or after it. Only the readers of a
    /// changed trait run again.
    Traits(Traits),
    /// Switches [`Frame::trace`] on or off, before `Render` or after it. The frame is empty.
    Tracing(bool),
    /// Responds with [`Response::Graph`]. It runs none of the app's code.
    Graph,
    /// Responds with [`Response::Located`]. It runs none of the app's code.
    Locate(ElementId),
    /// Says that the host reads [`Write::route`]. It comes before `Render`, and the frame is empty.
    /// A library that does not know it goes on sending whole values.
    PartialWrites,
    /// Drops every view, value and task, so that their destructors run. The process then ends.
    Stop,
}

/// A library's response to a [`Request`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Response {
    /// What changed; it may be empty.
    Frame(Frame),
    /// The value as the slot would hold it.
    Read(Value),
    /// The request cannot be met, for this reason. Nothing changed.
    Refused(String),
    /// Only an older library says this, of literals that are sound, when it has tasks or transient
    /// state. Nothing changed. Reload the same build in a new runner, and send it the literals
    /// before `Render`.
    Restart(String),
    /// What `Start` will run again in the views that survived.
    Reruns(Vec<Rerun>),
    /// What can be rendered.
    Previews(Previews),
    /// The mounted views.
    Graph(ViewGraph),
    /// The line that drew an element, as it stands on disk.
    Located(Option<Location>),
    /// The library cannot go on. Nothing that it said during the request counts.
    Failed(Fault),
}

/// Everything that one request changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Frame {
    /// The changes to the tree, in order.
    pub patches: Vec<Patch>,
    /// The values that changed.
    pub writes: Vec<Write>,
    /// The views whose effects or tasks made any of those writes, once a patch is loaded.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub writers: Vec<ViewId>,
    /// Panics that the library caught and survived.
    pub faults: Vec<Fault>,
    /// Mistakes that did no harm, such as duplicate ids.
    pub warnings: Vec<Fault>,
    /// The work that began or ended, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub work: Vec<WorkEvent>,
    /// How many tasks are unfinished after it, of whatever kind.
    pub running_tasks: usize,
    /// What the app asks of the page. The tabs hear of it before the patches.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub browser_actions: Vec<BrowserAction>,
    /// Why bodies ran, if tracing is on and anything ran.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Box<Trace>>,
    /// An overridden literal could not be applied and shows its compiled value, so the code on disk
    /// needs a build. It happens when a `format!`'s fixed words also occur in the values around
    /// them, and so may come with any frame. The frame itself is valid.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub needs_build: bool,
}

/// Something for the page to do once, such as a download. It is no part of the tree or the state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BrowserAction {
    /// The tab that is to do it; with none, every tab.
    pub client: Option<ClientId>,
    /// What to do. Like an event's name, it is the business of the library and the page.
    pub name: String,
    /// What to do it with.
    pub value: serde_json::Value,
}

/// A slot's new value, or that of a part of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Write {
    /// The slot.
    pub slot: SlotId,
    /// The part, in the value as the host last heard of it. Empty for the whole.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub route: Route,
    /// Its value.
    pub value: Value,
}

/// Something that went wrong in the app's code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fault {
    /// What happened, such as a panic's message.
    pub message: String,
    /// What was running, such as "the body of `counter`" or "a handler in `counter`".
    pub during: String,
    /// Where it happened, in the app's own source if that is known.
    pub location: Option<Location>,
}
