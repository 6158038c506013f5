// A sample of the generator's cases, through real builds. Each must end as it does without them.

import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { appFor } from "./support/app.js";
import { Story } from "./support/story.js";

const sample = fs.readFileSync(new URL("fixtures/refactors.jsonl", import.meta.url), "utf8").trim().split("\n").map(JSON.parse);

async function liveValues(client) {
  const { views } = await client.command("state");
  const all = views.flatMap(({ id, view, values }) => values.map((value) => ({ ...value, view: id, path: `${view}.${value.name}` })));
  return all.filter(({ presence }) => presence === "live");
}

test("generated refactors", async (t) => {
  const app = appFor(t, {});
  for (const { seed, steps: [first, ...saves] } of sample) {
    await t.test(`${seed}: ${saves.map(({ refactors }) => refactors.join(", ")).join("; ")}`, async (t) => {
      for (const ending of ["", "-wal", "-shm"]) fs.rmSync(app.path(`.devhost/state.db${ending}`), { force: true });
      for (const [file, text] of Object.entries(first.files)) app.write(file, text);
      const { host, client } = await app.start();
      t.after(() => host.stop());
      for (const { view, ordinal, path } of await liveValues(client)) await client.command("set", { view, ordinal, json: JSON.stringify(first.values[path]) });

      const story = new Story(app, host, client);
      for (const { files, values } of saves) {
        await story.save(files);
        const shown = (await liveValues(client)).map(({ path, value, secret }) => [path, secret ? values[path] : value]);
        assert.deepEqual(Object.fromEntries(shown), values);
      }
    });
  }
});
