// One app under two hosts: one takes each save the quickest way, and the other builds the whole.

import assert from "node:assert/strict";
import { PATIENCE_MS } from "./wait.js";

const fields = (names) => (object) => Object.fromEntries(names.split(" ").map((name) => [name, object[name]]));

/** Saves files, and gives the report once rustc has judged them too. */
export async function save({ app, host, client }, files) {
  const report = await client.reloadAfter(() => {
    // The host is paused, so that it sees all the files change at once.
    host.process.kill("SIGSTOP");
    for (const [file, text] of Object.entries(files)) app.write(file, text);
    host.process.kill("SIGCONT");
  });
  await client.until(() => !client.status.checking && client.status.phase !== "building", "rustc's verdict", PATIENCE_MS);
  return report;
}

export class Twins {
  #saves = 0;

  /** `makeApp` is called twice. */
  static async start(makeApp) {
    const twins = new Twins();
    twins.sides = [{ app: makeApp() }, { app: makeApp() }];
    [twins.quick, twins.whole] = twins.sides;
    twins.whole.app.write("devhost.toml", "patches = false\n");
    await twins.each(async (side) => Object.assign(side, await side.app.start()));
    return twins;
  }

  each(action) {
    return Promise.all(this.sides.map(action));
  }

  /** Gives the quick side's report, once it is known to equal the other's. */
  async save(files) {
    const lib = files["src/lib.rs"] ?? this.quick.app.read();
    const forced = { ...files, "src/lib.rs": `${lib}\nconst _: u32 = ${++this.#saves};\n` };
    const reports = await Promise.all([save(this.quick, files), save(this.whole, forced)]);
    assert.equal(reports[0].problem?.title, reports[1].problem?.title, JSON.stringify(reports.map(({ problem }) => problem)));
    const [quick, whole] = await this.each(({ client }, side) => look(client, reports[side]));
    for (const part of Object.keys(quick)) assert.deepEqual(quick[part], whole[part], `the ${part} differs`);
    return reports[0];
  }

  remove() {
    return this.each(({ app }) => app.remove());
  }
}

async function look(client, { reload, problem }) {
  const compared = ({ entries }) => entries.every(({ keyings }) => keyings.length > 0) && entries;
  const entries = problem ? [] : await client.until(async () => compared(await client.report(reload)), "the other keyings");
  const { views } = await client.command("state");
  const place = ({ message, location }) => ({ message, location });
  return {
    tree: client.elements().map(fields("kind props key")),
    state: views.filter(({ values }) => values.length > 0).map(({ view, location, values }) => ({ view, location, values: values.map(fields("name text presence location")) })),
    // Transient state that goes on is no news.
    report: entries
      .filter(({ before_text, after_text }) => before_text !== null || after_text !== null)
      .map(fields("view name type location outcome reason old_key new_key before_text after_text guessed waiting lost")),
    errors: client.status.problem?.diagnostics.map(place),
    warnings: problem ? [] : client.status.compiler_warnings.map(place),
    previews: client.status.previews.map(fields("title location")),
  };
}
