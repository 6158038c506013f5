//! Says on whose behalf some of the app's code runs, and whom to blame for it. It runs nothing.

use devhost_protocol::{Fault, Location, ViewId};

use super::node::NodeId;
use crate::fault::{self, Failure, Site};
use crate::scope::Scope;

pub(super) const HANDLER: &str = "a handler in";

/// On whose behalf some code runs. It stays usable after the node has gone.
#[derive(Clone)]
pub(super) struct Caller {
    /// Such as [`HANDLER`].
    pub role: &'static str,
    pub scope: Scope,
    /// The node whose removal ends the tasks that the code spawns.
    pub view: NodeId,
    pub site: Option<Site>,
}

impl Caller {
    /// What is running, and the nearest place that is known for it.
    pub fn describe(&self) -> (String, Option<Location>) {
        let definition = self.scope.owner.as_ref().map(|owner| &owner.definition);
        let during = match definition {
            Some(definition) => format!("{} `{}`", self.role, definition.name),
            None => format!("{} the app", self.role),
        };
        let declared = definition.map(|definition| definition.location());
        (during, self.site.map(fault::location).or(declared))
    }

    pub fn blame(&self, failure: Failure) -> Fault {
        let (during, nearest) = self.describe();
        failure.during(during, nearest.as_ref())
    }

    pub fn view_id(&self) -> ViewId {
        self.scope.owner.as_ref().map_or(ViewId::APP, |owner| owner.mounted.view)
    }

    pub fn as_task(&self) -> Self {
        let role = "a task in";
        Self { role, ..self.clone() }
    }
}
