// `devhost mcp`, through the protocol's official TypeScript client.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { App, BINARY, ENV, PRELUDE } from "./support/app.js";
import { PATIENCE_MS, until } from "./support/wait.js";

const SOURCE = `${PRELUDE}
#[view]
fn root() -> impl View {
    let count = state(0);
    let password = state(String::new());
    let note = state(String::new());
    vstack![
        text(format!("count {count}")),
        button("--add", move || { count.update(|n| *n += 1); (0..300).for_each(|n| println!("line {n}")) }),
        secure_field("Password", password),
        text_editor("Note", note),
        for_each(0..1000, |n| *n, |n| text(format!("filler {n}"))),
    ]
}
#[preview]
fn card() -> impl View { text("a card") }
`;

const app = App.from({ "src/lib.rs": SOURCE, "devhost.toml": "port = 0\n" });
/** What the client could not read as a message. */
const noise = [];
let client;

async function connect() {
  client = new Client({ name: "test", version: "0" });
  client.onerror = (error) => noise.push(error);
  await client.connect(new StdioClientTransport({ command: BINARY, args: ["mcp", app.root], env: ENV }));
}

const call = (name, args = {}) => client.callTool({ name, arguments: args }, undefined, { timeout: PATIENCE_MS });

async function text(name, args, isError = false) {
  const reply = await call(name, args);
  assert.equal(reply.isError, isError, JSON.stringify(reply));
  assert.ok(reply.content[0].text.length < 17_000);
  return reply.content[0].text;
}

const refusal = (name, args) => text(name, args, true);

/** The process of the host that serves the app, or null. */
const hostPid = () => JSON.parse(app.read(".devhost/state.address") || "{}").pid ?? null;

before(connect);
after(async () => {
  await client.close();
  await app.remove();
  assert.deepEqual(noise, []);
});

test("the tools have the commands' names and arguments", async () => {
  const tools = Object.fromEntries((await client.listTools()).tools.map((tool) => [tool.name, tool]));
  assert.equal(Object.keys(tools).join(" "), "wait tree report state click type choose scroll back screenshot previews output snapshots");
  const { properties, required } = tools.type.inputSchema;
  assert.deepEqual([required, properties.submit.type, properties.nth.type, properties.dir], [["label", "text"], "boolean", "integer", undefined]);
  assert.deepEqual([tools.tree.annotations.readOnlyHint, tools.state.annotations.readOnlyHint], [true, false]);
});

test("it starts a host, and an edit, a wait and a click follow each other", async () => {
  assert.match(await text("wait", { timeout: PATIENCE_MS / 1000 }), /^reload 1 {2}start/);
  app.edit('"count {count}"', '"total {count}"');
  assert.match(await text("click", { label: "--add" }), /\+ text "total 1"/);
  assert.match(await text("report", { outcome: ["kept"], search: "count" }), /kept {2}root\.count/);
  app.edit("state(0)", "state(zero)");
  assert.match(await refusal("wait"), /cannot find value `zero`/);
  app.edit("state(zero)", "state(0)");
  assert.match(await text("previews"), /::card/);
});

test("long replies are cut, and say how to get the rest", async () => {
  const [, skip] = (await text("tree")).match(/lines left out; narrow with `filter`, or go on with `skip`: (\d+)\]$/);
  assert.match(await text("tree", { skip: Number(skip) }), /^ {2}text "filler 195"/);
  assert.equal(await text("tree", { filter: "FILLER 999" }), '  text "filler 999"');
  await until(async () => /line 299\n\[100 lines before these left out/.test(await text("output", { last: 300 })), "the output");
});

test("text arrives as it is given, and a secret comes back nowhere", async () => {
  for (const note of ["-", "--json\n", "a\tb ‘é’ 🦀", ""]) {
    await text("type", { label: "Note", text: note });
    assert.equal(JSON.parse(await text("state", { path: "root.note" })), note);
  }
  const secret = { label: "Password", text: "hunter2" };
  const replies = [await text("type", secret), await refusal("type", { ...secret, nth: 2 }), await refusal("type", { ...secret, text: ["hunter2"] })];
  for (const tool of ["tree", "state", "report", "wait"]) replies.push(await text(tool));
  replies.push(await text("state", { path: "root.password" }));
  assert.doesNotMatch(replies.join(), /hunter2/);
});

test("state and snapshots change something only when an action says so", async () => {
  await text("snapshots", { action: "save", name: "one click" });
  assert.match(await refusal("state", { path: "root.count", value: "5" }), /give an `action`/);
  await text("state", { action: "set", path: "root.count", value: "5" });
  assert.match(await text("snapshots"), /^one click/);
  const count = () => text("state", { path: "root.count" });
  assert.equal(await count(), "5");
  await text("snapshots", { action: "load", name: "one click" });
  assert.equal(await count(), "1");
});

test("a mistake in a call is an error that says which", async () => {
  assert.match(await refusal("click"), /`label` is missing/);
  assert.match(await refusal("tree", { dir: "/" }), /no argument "dir"/);
  assert.match(await refusal("screenshot", { size: "big" }), /such as 390x844/);
  await assert.rejects(call("watch"), /there is no tool/);
});

test("a screenshot is an image", async () => {
  const [{ mimeType, data }] = (await call("screenshot", { size: "200x300" })).content;
  assert.deepEqual([mimeType, Buffer.from(data, "base64").readUInt32BE(16)], ["image/png", 200]);
});

test("it outlives a host, ends only the one that it started, and uses one that runs", async () => {
  const first = hostPid();
  process.kill(first, "SIGTERM");
  await until(() => hostPid() === null, "the first host's end");
  assert.match(await text("click", { label: "--add" }), /total 2/);
  assert.ok(![first, null].includes(hostPid()));
  await client.close();
  await until(() => hostPid() === null, "the second host's end");

  const host = await app.watch();
  await connect();
  assert.match(await text("click", { label: "--add" }), /total 3/);
  await client.close();
  assert.equal(hostPid(), host.process.pid);
  assert.equal((await app.run("wait")).code, 0);
});
