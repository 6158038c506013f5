// Plays a story of saves and clicks through a real host, and checks the report after every reload.

import assert from "node:assert/strict";
import { PRELUDE } from "./app.js";

const isWarning = ({ outcome, guessed, lost }) => outcome === "reset" || outcome === "crossed" || guessed || lost.length > 0;

/** The values that are live or waiting, as sorted texts. */
export async function held(client) {
  const { views } = await client.command("state");
  const values = views.flatMap(({ values }) => values).filter(({ presence, text }) => presence !== "parked" && text !== null);
  return values.map(({ text }) => text).sort();
}

/** The first law: each value from before a reload has an entry in its report. */
export function assertAccounted(before, report) {
  const entries = report.entries.filter(({ before_text }) => before_text !== null);
  for (const text of before) {
    // A value that a secure field now shows is masked in the report.
    const entry = entries.find(({ before_text }) => before_text === text) ?? entries.find(({ secret }) => secret);
    assert.ok(entry, `reload ${report.reload} does not account for ${text}: ${JSON.stringify(report.entries)}`);
    entries.splice(entries.indexOf(entry), 1);
  }
}

export class Story {
  /** The report of the last save. */
  report = null;

  constructor(app, host, client) {
    Object.assign(this, { app, host, client, main: client });
  }

  /** Saves `src/lib.rs` below the prelude, or several whole files. */
  async save(source) {
    const files = typeof source === "string" ? { "src/lib.rs": PRELUDE + source } : source;
    const changed = Object.entries(files).filter(([file, text]) => !this.app.has(file) || this.app.read(file) !== text);
    if (changed.length === 0) return;
    const before = await held(this.client);
    this.report = await this.client.reloadAfter(() => this.#writeTogether(changed));
    assert.equal(this.report.problem, null, JSON.stringify(this.report.problem));
    assertAccounted(before, this.report);
  }

  /** Shows a source from its initial values. */
  async begin(source) {
    await this.open("");
    await this.save(source);
    await this.client.command("reset");
  }

  async click(...labels) {
    for (const label of labels) await this.client.click(...[label].flat());
  }

  tab(label) {
    const tabs = this.client.elements().find(({ kind }) => kind === "tab_view");
    return this.client.event(tabs, "input", tabs.props.tabs.indexOf(label));
  }

  scroll(to) {
    const list = this.client.elements().find(({ kind }) => kind === "list");
    const start = to === "end" ? Math.max(0, list.props.count - 20) : 0;
    return this.client.event(list, "viewport", { start, end: start + 20 });
  }

  /** Turns to the preview of this function; with no name, to the app. */
  async open(name) {
    if (this.client !== this.main) this.client.close();
    this.client = this.main;
    if (!name) return;
    this.client = await this.host.connect({ preview: this.main.status.previews.find(({ id }) => id.endsWith(`::${name}`)).id });
    await this.client.phase("live");
  }

  get text() {
    return this.client.texts().join("");
  }

  shows(...texts) {
    for (const text of texts) assert.ok(this.text.includes(text), `${text} is not in ${this.text}`);
  }

  /** The entries of the last save's report, with what has reconnected since. */
  async entries() {
    return (await this.client.report()).entries;
  }

  async warnings() {
    return (await this.entries()).filter(isWarning);
  }

  /** The host is paused, so that it sees all the files change at once. */
  #writeTogether(files) {
    this.host.process.kill("SIGSTOP");
    for (const [file, text] of files) this.app.write(file, text);
    this.host.process.kill("SIGCONT");
  }
}
