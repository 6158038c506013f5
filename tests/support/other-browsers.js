// Debian's Firefox and WebKit, which Playwright cannot drive.
//
// Each gives `open(url)`, `evaluate(expression)` for a text and `act(actions)` in WebDriver's format.

import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import WebSocket from "ws";
import { Program, freePort, listens } from "./programs.js";
import { PATIENCE_MS, until } from "./wait.js";

/** With these it calls no server of Mozilla's. */
const QUIET_FIREFOX = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "services.settings.server": "data:,",
};

/** Over WebDriver BiDi, which Firefox speaks by itself. */
export async function firefox(t) {
  const program = new Program();
  t.after(() => program.stop());
  const preferences = Object.entries(QUIET_FIREFOX).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`);
  fs.writeFileSync(path.join(program.folder, "user.js"), preferences.join(""));
  const command = ["firefox-esr", "--headless", "--no-remote", "--profile", program.folder, "--remote-debugging-port", "0"];
  const [address] = await program.start(command, () => program.output.match(/ws:\/\/\S+(?=\s)/), { MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" });
  const socket = new WebSocket(`${address}/session`, { handshakeTimeout: PATIENCE_MS }).on("error", () => {});
  const replies = new Map();
  socket.on("message", (data) => replies.set(JSON.parse(data).id, JSON.parse(data)));
  await once(socket, "open");

  let lastId = 0;
  async function ask(method, params) {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params }));
    const { result, message } = await until(() => replies.get(id), `Firefox to answer ${method}`, PATIENCE_MS);
    if (!result || result.exceptionDetails) throw new Error(message ?? result.exceptionDetails.text);
    return result;
  }
  await ask("session.new", { capabilities: {} });
  const [{ context }] = (await ask("browsingContext.getTree", {})).contexts;
  return {
    open: (url) => ask("browsingContext.navigate", { context, url, wait: "complete" }),
    evaluate: async (expression) => (await ask("script.evaluate", { expression, target: { context }, awaitPromise: false })).result.value,
    act: (actions) => ask("input.performActions", { context, actions }),
  };
}

/** WebKitGTK has no headless mode, so it gets a display of its own. */
export async function webkit(t) {
  const [display, driver, port] = [new Program(), new Program(), await freePort()];
  t.after(() => driver.stop().finally(() => display.stop()));
  const [, number] = await display.start(["Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24"], () => display.output.match(/^(\d+)\n/m));
  const env = { DISPLAY: `:${number}`, WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1" };
  await driver.start(["WebKitWebDriver", `--port=${port}`], () => listens(port), env);

  async function ask(route, body) {
    const request = { method: "POST", body: JSON.stringify(body), signal: AbortSignal.timeout(PATIENCE_MS) };
    const response = await fetch(`http://127.0.0.1:${port}/${route}`, request);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}\n${driver.output}`);
    return value;
  }
  const session = `session/${(await ask("session", { capabilities: {} })).sessionId}`;
  return {
    open: (url) => ask(`${session}/url`, { url }),
    evaluate: (expression) => ask(`${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    act: (actions) => ask(`${session}/actions`, { actions }),
  };
}

/** What a user does, in either of them. A selector reaches into the apps' shadow roots too. */
export function userOf(browser) {
  const all = (selector) =>
    [document, ...[...document.querySelectorAll(".app")].map((app) => app.shadowRoot)]
      .flatMap((root) => [...root.querySelectorAll(selector)])
      .filter((element) => element.getClientRects().length > 0);
  /** Calls `read` in the page, with the elements that are shown. */
  const read = async (selector, read, argument) =>
    JSON.parse(await browser.evaluate(`JSON.stringify((${read})((${all})(${JSON.stringify(selector)}), ${JSON.stringify(argument)}) ?? null)`));
  const texts = (selector) => read(selector, (elements) => elements.map((element) => element.textContent));

  function centre(elements, name) {
    const element = elements.find((element) => element.ariaLabel === name || element.textContent === name);
    element?.scrollIntoView({ block: "nearest", inline: "nearest" });
    const box = element?.getBoundingClientRect();
    return box && { x: Math.round(box.x + box.width / 2), y: Math.round(box.y + box.height / 2) };
  }
  async function click(selector, name) {
    const at = await until(() => read(selector, centre, name), `${selector} ${name}`);
    const actions = [{ type: "pointerMove", ...at }, ...["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }))];
    await browser.act([{ type: "pointer", id: "mouse", actions }]);
  }
  function type(text) {
    const ENTER = "\uE006";
    const actions = [...text.replaceAll("\n", ENTER)].flatMap((value) => ["keyDown", "keyUp"].map((type) => ({ type, value })));
    return browser.act([{ type: "key", id: "keyboard", actions }]);
  }
  return { read, texts, click, type };
}
