// Random edits of the gallery, each patched and each built whole, with the same result.
// `SEED=n` plays another series, and `EDITS=n` a longer one.

import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { App } from "./support/app.js";
import { seeded } from "./support/random.js";
import { EDITS } from "./support/rust-edits.js";
import { Twins } from "./support/twins.js";

const KEYINGS = ["tracked", "source-location", "ordinal"];
const COUNT = Number(process.env.EDITS ?? 12);

/** The timer's tab is left out, since its state depends on the time. */
const TABS = { "To-do": "todo", Counter: "counter", Temperature: "temperature", Flight: "flight", CRUD: "crud", Controls: "controls" };

test("a series of patches gives the state, tree, report and locations of whole builds", async (t) => {
  const random = seeded(Number(process.env.SEED ?? 14));
  const pick = (items) => items[random(items.length)];
  const twins = await Twins.start(() => App.copy("examples"));
  t.after(() => twins.remove());
  const { app, client } = twins.quick;
  const send = (index, ...event) => twins.each(({ client }) => client.event(client.elements()[index], ...event));
  /** As for a person, an open sheet or alert hides the controls behind it. */
  const indexes = (wanted) => {
    const modal = wanted === "tab_view" ? -1 : client.elements().findIndex(({ kind }) => kind === "sheet" || kind === "alert");
    return client.elements().flatMap(({ kind }, index) => (kind === wanted && index > modal ? [index] : []));
  };
  const versions = Object.fromEntries(fs.readdirSync(app.path("src")).map((file) => [file, []]));
  const ways = [];

  for (let step = 0; step < COUNT; step++) {
    const keying = KEYINGS[Math.floor((step * KEYINGS.length) / COUNT)];
    await twins.each(({ client }) => client.command("set_keying", { keying }));
    const [tabs, tab] = [indexes("tab_view")[0], pick(Object.keys(TABS))];
    const module = TABS[tab];
    await send(tabs, "input", client.elements()[tabs].props.tabs.indexOf(tab));
    if (indexes("text_field").length > 0) await send(pick(indexes("text_field")), "input", `${step + 1}`);
    for (let clicks = 0; clicks < 2 && indexes("button").length > 0; clicks++) await send(pick(indexes("button")), "click");

    // Most edits are of what is on screen.
    const file = `${pick([module, module, module, "lib", pick(Object.values(TABS))])}.rs`;
    const before = app.read(`src/${file}`);
    let [kind, text] = ["undo", random(6) === 0 ? (versions[file].at(-1) ?? before) : before];
    while (text === before) text = EDITS[(kind = pick(Object.keys(EDITS).filter((name) => name !== "type")))](before, random, 100 + step);
    versions[file].push(before);
    const report = await twins.save({ [`src/${file}`]: text }).catch((error) => {
      t.diagnostic(`step ${step}: ${kind} in ${file}, under ${keying}:\n${text}`);
      throw error;
    });
    if (report.problem) await twins.save({ [`src/${file}`]: before });
    else ways.push(`${report.way}${report.why ? `: ${report.why}` : ""}`);
  }
  t.diagnostic(ways.join(", "));
  assert.ok(ways.filter((way) => way.startsWith("whole")).length <= COUNT / 10, ways.join("\n"));
  assert.ok(ways.includes("patch"));
});
