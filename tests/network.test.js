// Who may talk to the host, and what a bad or slow client can do to the others.

import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import test from "node:test";
import { appFor } from "./support/app.js";
import { seeded } from "./support/random.js";
import { counter } from "./support/sources.js";

const ROUTES = ["/", "/app", "/ui/app.js", "/assets/a.txt", "/ws", "/nothing"];
const SOURCE = counter("A", { views: '{ let note = state(String::new()); text_field("Note", note) },' });

/** Always connects to the host under test; only the headers name other sites. */
async function get(host, path, headers = {}) {
  const [response] = await once(http.get({ host: "127.0.0.1", port: host.port, path, headers }), "response");
  return { status: response.statusCode, headers: response.headers, body: (await response.toArray()).join("") };
}

test("on loopback", async (t) => {
  const app = appFor(t, { "src/lib.rs": SOURCE, "assets/a.txt": "asset", "assets/.hidden": "secret", "secret.txt": "secret" });
  fs.symlinkSync("../secret.txt", app.path("assets/link.txt"));
  const { host, client } = await app.start(["--allow-host", "tunnel.example"]);

  await t.test("a foreign origin or an unknown host is refused on every route", async () => {
    const origins = ["http://other.example", "null", `http://127.0.0.1:${Number(host.port) + 1}`, `http://192.0.2.1:${host.port}`];
    const hosts = ["other.example", `localhost.other.example:${host.port}`, `192.0.2.1:${host.port}`];
    for (const route of ROUTES) {
      for (const headers of [...origins.map((origin) => ({ origin })), ...hosts.map((host) => ({ host }))]) {
        const { status, body } = await get(host, route, headers);
        assert.deepEqual([status, body.includes("--allow-host")], [403, true], `${route} ${JSON.stringify(headers)}`);
      }
    }
    await assert.rejects(host.connect({}, { origin: "http://other.example" }), /403/);
  });

  await t.test("its own origin and an allowed host are admitted, under a content security policy", async () => {
    for (const headers of [{ origin: new URL(host.url).origin }, { host: "tunnel.example", origin: "https://tunnel.example" }]) {
      const response = await get(host, "/", headers);
      assert.equal(response.status, 200);
      assert.match(response.headers["content-security-policy"], /^default-src 'self'/);
    }
  });

  await t.test("a file of the page is sent again only if the browser's copy differs", async () => {
    const { etag } = (await get(host, "/ui/app.js")).headers;
    const again = (route) => get(host, route, { "if-none-match": etag });
    assert.deepEqual([(await again("/ui/app.js")).status, (await again("/ui/dom.js")).status], [304, 200]);
  });

  await t.test("no route reads outside the assets", async () => {
    assert.equal((await get(host, "/assets/a.txt")).body, "asset");
    const ways = ["../secret.txt", "..%2fsecret.txt", "%2e%2e/Cargo.toml", "../Cargo.toml", "..\\secret.txt", "link.txt", ".hidden", "%00"];
    for (const way of [...ways, app.path("secret.txt"), encodeURIComponent(app.path("secret.txt"))]) {
      for (const route of ["/assets/", "/ui/"]) assert.equal((await get(host, route + way)).status, 404, route + way);
    }
  });

  await t.test("malformed messages are refused, and change nothing", async () => {
    const noisy = await host.connect();
    const random = seeded(6);
    const junk = [null, -1, 2 ** 40, 1.5, "", "é\u0000", [], {}, [[[]]], { start: 9, end: 1 }, true];
    const note = client.find("Note").id;
    const valid = [
      { type: "event", generation: client.generation, sequence: 0, element: note, name: "submit", value: null },
      { type: "command", id: 0, command: { do: "report", reload: 1 } },
      { type: "command", id: 0, command: { do: "set", view: 1, ordinal: 0, json: "{" } },
      { type: "command", id: 0, command: { do: "import", name: null, text: "{}" } },
    ];
    for (let round = 0; round < 1000; round++) {
      const message = structuredClone(valid[random(valid.length)]);
      const part = message.command && random(2) ? message.command : message;
      part[Object.keys(part)[random(Object.keys(part).length)]] = junk[random(junk.length)];
      const text = JSON.stringify(message);
      noisy.socket.send([text, text, text.slice(0, random(text.length)), Buffer.from(text)][random(4)]);
      if (round % 100 === 99) await noisy.timeline();
    }
    assert.ok(noisy.messages.filter(({ type }) => type === "refusal").length > 800);
    assert.deepEqual(await client.values(), { "root.count": 0, "root.note": "" });
    assert.equal(client.status.problem, null);
  });

  await t.test("a message past the limits is refused with the limit", async () => {
    const greedy = await host.connect();
    greedy.type("Note", "x".repeat(9 << 20)).catch(() => {});
    await greedy.until(() => greedy.messages.at(-1).reason === "an event may take 8 MiB at most", "the refusal");
    greedy.socket.send("x".repeat(65 << 20));
    await greedy.until(() => greedy.closed, "the socket to close");
  });

  await t.test("a tab that does not read delays no other, and gets a whole tree when it returns", async () => {
    const slow = await host.connect();
    slow.socket.pause();
    const rounds = 150;
    for (let round = 0; round < rounds; round++) {
      // It cannot answer a ping, and must not be taken for gone.
      slow.socket.pong();
      await client.type("Note", String(round).padEnd(300_000, "x"));
    }
    await client.type("Note", "last");
    slow.socket.resume();
    await slow.until(() => slow.find("Note").props.value === "last", "the last value");
    const count = (kind) => slow.messages.filter(({ type }) => type === kind).length;
    assert.equal(count("tree"), 2);
    assert.ok(count("frame") < rounds, "frames were left out");
  });

  await t.test("fifty tabs converge on the same tree", async () => {
    const tabs = await Promise.all(Array.from({ length: 50 }, () => host.connect()));
    app.edit('"A"', '"B"');
    await Promise.all(tabs.map(async (tab) => [await tab.click("Add"), await tab.click("Add")]));
    for (const tab of [client, ...tabs]) await tab.sees("B 100");
    for (const tab of tabs) assert.deepEqual(tab.elements(), client.elements());
  });
});

test("beyond loopback, every route needs the token in the printed URL", async (t) => {
  const app = appFor(t, SOURCE);
  const { host } = await app.start(["--host", "0.0.0.0"]);
  const token = new URL(host.url).searchParams.get("token");
  assert.match(token, /^[0-9a-f]{32}$/);
  for (const route of ROUTES) {
    for (const query of ["", "?token=", `?token=${"0".repeat(32)}`]) assert.equal((await get(host, route + query)).status, 403);
  }
  const { headers } = await get(host, `/?token=${token}`);
  assert.equal((await get(host, "/ui/app.js", { cookie: headers["set-cookie"][0].split(";")[0] })).status, 200);
  assert.equal((await app.json("state")).values.length, 2);
});
