// The reconnection table, through real edits and real builds.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import test from "node:test";
import { appFor } from "./support/app.js";
import { PAGES, ROWS, SOURCE, fillIn } from "./support/table.js";

function check(report, expected) {
  assert.equal(report.problem, null);
  for (const [page, top] of PAGES.entries()) {
    for (const [path, [outcome, value]] of Object.entries(expected)) {
      const entries = report.entries.filter(({ view, name }) => `${view}.${name}` === `${top}/${path}`);
      const after = typeof value === "function" ? value(page) : value;
      assert.deepEqual(entries.map((entry) => [entry.outcome, entry.after]), [[outcome, after]], `${top}/${path}`);
      assert.notEqual(entries[0].reason, "");
    }
  }
}

for (const keying of ["tracked", "ordinal", "source-location"]) {
  test(`under ${keying}`, async (t) => {
    const app = appFor(t, SOURCE);
    let { host, client } = await app.start(["--keying", keying]);

    const whileRunning = (change) => client.reloadAfter(change);
    async function whileStopped(change) {
      await host.stop();
      change();
      host = await app.watch(["--keying", keying]);
      client = await host.connect();
      await client.until(() => client.status.phase !== "building", "the start");
      return client.report((await client.timeline())[0].reload);
    }
    async function startOver() {
      if (app.read() !== SOURCE) await whileRunning(() => app.write("src/lib.rs", SOURCE));
      await client.command("reset");
      await fillIn(client);
    }

    for (const [when, save] of Object.entries({ "": whileRunning, ", with the host stopped": whileStopped })) {
      for (const [name, first] of Object.entries(ROWS)) {
        await t.test(name + when, async () => {
          await startOver();
          for (let row = first; row; row = row.then) {
            const report = await save(() => {
              for (const [file, text] of Object.entries(row.files ?? {})) app.write(file, text);
              app.write("src/lib.rs", row.edit(app.read()));
            });
            if (row.fails) assert.equal(report.problem.kind, "build");
            else check(report, row[keying]);
          }
        });
      }
    }

    await t.test("restart the host", async () => {
      await startOver();
      const before = await client.values();
      const report = await whileStopped(() => {});
      assert.deepEqual(report.counts, [{ outcome: "kept", count: 18 }]);
      assert.deepEqual(await client.values(), before);
    });

    await t.test("pass the file through rustfmt", async () => {
      const messy = SOURCE.replace("Address::default()", "Address\n{city:String::new(),}").replace('counter("A")', 'counter( "A" , )');
      await whileRunning(() => app.write("src/lib.rs", messy));
      await client.command("reset");
      await fillIn(client);
      const report = await whileRunning(() => execFileSync("rustfmt", ["--edition=2024", app.path("src/lib.rs")]));
      for (const { outcome, reason } of report.entries) {
        if (keying === "source-location" && outcome === "reset") assert.match(reason, /^moved from line/);
        else assert.equal(outcome, "kept", reason);
      }
      assert.equal(report.entries.length, 18);
    });
  });
}
