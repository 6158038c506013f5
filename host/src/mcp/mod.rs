//! `devhost mcp`: offers commands as tools of the Model Context Protocol, on standard input and output.
//!
//! Each call runs the command itself, as a child. So a tool cannot differ from its command, nothing
//! but the protocol reaches standard output, and no call depends on the host that the last one found.

mod host;
mod process;
mod reply;
mod tools;

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use devhost_core::platform;
use devhost_core::project::Project;
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, Implementation, ListToolsResult,
    PaginatedRequestParams, ServerCapabilities, ServerConfig,
};
use rmcp::service::RequestContext;
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};
use tokio::sync::Mutex;

use host::Host;
use tools::{Call, Tool};

/// Clients give up on a call after a minute, and a first build may take longer.
const PATIENCE: Duration = Duration::from_secs(50);

const INSTRUCTIONS: &str = "\
Drives a running devhost app, whose views are written in Rust. After editing its source, call `wait`: \
it returns when the edit is on screen, with what became of the app's state, or fails with the \
compiler's errors. Read the screen with `tree`, and act on it by label with `click`, `type`, `choose`, \
`scroll` and `back`. The state is the user's own, and outlasts edits. Where a reply advises \
`devhost NAME --flag`, call the tool NAME with the argument `flag`.";

struct Server {
    project: Project,
    /// A call holds it throughout, so that calls act in the order in which they came.
    host: Arc<Mutex<Host>>,
}

pub fn run(project: Project) -> Result<()> {
    let host = Arc::new(Mutex::new(Host::default()));
    let server = Server { project, host: host.clone() };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let result = runtime.block_on(async {
        let serve = async {
            let service = server.serve(rmcp::transport::stdio()).await;
            service.context("no MCP client began a session")?.waiting().await?;
            Ok(())
        };
        tokio::select! {
            result = serve => result,
            () = platform::stop_requested() => Ok(()),
        }
    });
    // A read of standard input cannot be cancelled.
    runtime.shutdown_background();
    host.blocking_lock().stop();
    result
}

impl Server {
    async fn carry_out(&self, call: Call) -> Result<CallToolResult> {
        let mut host = self.host.lock().await;
        let work = async {
            host.ensure(&self.project).await?;
            process::run(&self.project, &call.words, call.input.clone()).await
        };
        match tokio::time::timeout(call.timeout.unwrap_or_default() + PATIENCE, work).await {
            Ok(output) => Ok(reply::of(&call, output?)),
            Err(_) => bail!(
                "no answer yet after {} s; the app is probably still building, so call `wait`",
                PATIENCE.as_secs()
            ),
        }
    }
}

impl ServerHandler for Server {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
            .with_server_info(Implementation::new("devhost", env!("CARGO_PKG_VERSION")))
            .with_instructions(INSTRUCTIONS)
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult::with_all_items(Tool::ALL.iter().map(Tool::describe).collect()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let Some(tool) = Tool::ALL.iter().find(|tool| tool.name == request.name) else {
            let name = devhost_core::values::shortened(&request.name, 100);
            return Err(ErrorData::invalid_params(format!("there is no tool {name:?}"), None));
        };
        let work =
            async { self.carry_out(tool.call(request.arguments.unwrap_or_default())?).await };
        let result = tokio::select! {
            result = work => result,
            () = context.ct.cancelled() => Err(anyhow::anyhow!("the call was cancelled")),
        };
        Ok(result.unwrap_or_else(|error| reply::failure(&error)).into())
    }
}
