// The gallery and the workbench in other browsers, all through nginx under a sub-path.

import assert from "node:assert/strict";
import { once } from "node:events";
import { after, before, test } from "node:test";
import WebSocket from "ws";
import { App } from "../support/app.js";
import { settles } from "../support/browser.js";
import { nginx } from "../support/nginx.js";
import { firefox, userOf, webkit } from "../support/other-browsers.js";
import { until } from "../support/wait.js";

const app = App.copy("examples");
let host, client, proxy, idle, silent;

before(async () => {
  app.write("assets/logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10"/>');
  app.edit('page("Counter", counter::counter())', 'page("Counter", hstack![counter::counter(), image("A", "logo.svg"), image("B", "/assets/logo.svg")])');
  ({ host, client } = await app.start());
  proxy = await nginx(host, 22);
  // These wait out the host's patience while the browsers are at work.
  idle = new WebSocket(`${proxy.url}ws`);
  silent = new WebSocket(`${host.url}ws`, { autoPong: false });
  await Promise.all([once(idle, "open"), once(silent, "open")]);
});
after(() => Promise.all([proxy?.stop(), app.remove()]));

for (const [name, start] of Object.entries({ Firefox: firefox, WebKit: webkit })) {
  test(name, async (t) => {
    await client.command("reset");
    const browser = await start(t);
    const user = userOf(browser);
    const shows = (selector, text) => settles(async () => (await user.texts(selector)).find((shown) => shown.includes(text)) && text, text);

    await t.test("the app takes fast typing and clicks, and shows its images", async () => {
      await browser.open(`${proxy.url}app`);
      await user.click("input", "New item");
      await user.type("milk\nbread\neggs\n");
      await settles(() => user.texts(".toggle"), ["milk", "bread", "eggs"]);
      await user.click("button", "Delete milk");
      await settles(() => user.texts(".toggle"), ["bread", "eggs"]);
      await user.click("[role=tab]", "Counter");
      await settles(() => user.read("img", (images) => images.map((image) => image.naturalWidth)), [10, 10]);
      await user.click("[role=tab]", "Cells");
      await settles(() => user.read('[aria-label="A0"]', (cells) => cells.length), 1);
      await user.click("[role=tab]", "To-do");
      await shows(".text", "2 left");
    });

    await t.test("the workbench shows a reload with its report, the state, and a preview", async () => {
      await browser.open(proxy.url.slice(0, -1));
      await settles(() => user.texts(".toggle"), ["bread", "eggs"]);
      const generation = () => user.read("html", ([html]) => Number(html.dataset.generation));
      const before = await generation();
      app.edit(app.read("src/todo.rs").match(/"Clear done[^"]*"/)[0], `"Clear done in ${name}"`, "src/todo.rs");
      await shows("button", `Clear done in ${name}`);
      assert.equal(await generation(), before + 1);
      await shows(".inspector", "src/todo.rs");
      await user.click(".inspector [role=tab]", "State");
      await shows(".inspector", "bread");

      const { id, title } = client.status.previews[0];
      await user.click("nav a", title);
      await settles(() => browser.evaluate("location.href"), `${proxy.url}?preview=${id}`);
      await settles(() => user.read(".stage > *", (roots) => roots.map((root) => root.childElementCount > 0)), [true]);
    });
  });
}

test("a proxy that names its prefix needs no slash after it, and no other text gets into the page", async () => {
  const script = async (prefix) => (await (await fetch(host.url, { headers: { "x-forwarded-prefix": prefix } })).text()).match(/<script.* src="(.*)"/)[1];
  const prefixes = ["/tools/shop", "/tools/shop/", "/", "//other.example", '/"><b>'];
  const expected = ["/tools/shop/ui/workbench.js", "/tools/shop/ui/workbench.js", ...Array(3).fill("ui/workbench.js")];
  assert.deepEqual(await Promise.all(prefixes.map(script)), expected);
});

test("the host closes a socket that answers no ping, and keeps an idle one open through nginx", async () => {
  await until(() => silent.readyState === WebSocket.CLOSED, "the host to close the silent socket");
  assert.equal(idle.readyState, WebSocket.OPEN);
});
