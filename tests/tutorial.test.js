// Follows docs/tutorial.md.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { App, REPO } from "./support/app.js";

const tutorial = fs.readFileSync(path.join(REPO, "docs/tutorial.md"), "utf8");
const block = (language) => tutorial.match(new RegExp(`\`\`\`${language}.*\n([^]*?)\`\`\``))[1];

test("the tutorial loses a value and gets it back", async (t) => {
  const app = App.copy("app-template");
  t.after(() => app.remove());
  const { host, client } = await app.start();
  const fields = () => ["Title", "Note"].map((label) => client.find(label).props.value);

  const first = await client.reloadAfter(() => app.write("src/lib.rs", block("rust")));
  assert.deepEqual(first.counts.map(({ outcome }) => outcome), ["parked", "new"]);
  await client.type("Title", "Shopping");
  await client.type("Note", "Milk");
  assert.equal((await client.reloadAfter(() => app.edit("My notes", "Notes"))).cause, "instant");

  const [title, note] = app.read().match(/ {4}let .*\n/g);
  await client.reloadAfter(() => app.edit(title + note, note + title));
  assert.deepEqual(fields(), ["Shopping", "Milk"]);

  await app.json("state", "keying", "source-location");
  await client.reloadAfter(() => app.write("src/lib.rs", `\n${app.read()}`));
  assert.deepEqual(fields(), ["", ""]);
  await client.until(() => host.output.includes(block("text")), `the tutorial's lines in ${host.output}`);

  await app.json("state", "undo");
  await client.until(() => fields().join() === "Shopping,Milk", "the values to come back");
});
