// Named snapshots of the state: save, load, delete, export and import.

import { fill, h } from "../dom.js";
import { icon } from "../icon.js";
import { clock, countOf } from "./outcomes.js";
import { RowList, emptyRow } from "./row-list.js";
import { download, readText } from "./snapshot-file.js";

/** @import { Snapshot } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */

const NOTHING = emptyRow(
  "No snapshots",
  "Save a state that took work to reach, such as “cart with three items”. It loads into later code too.",
);

export class SnapshotsPanel {
  title = "Snapshots";
  triggers = /** @type {const} */ (["snapshots"]);
  #context;
  /** @type {Snapshot[]} */
  #snapshots = [];
  /** The snapshot whose deletion awaits a second click. @type {string | null} */
  #doomed = null;
  #list = new RowList();
  #name = h("input", {
    type: "text",
    required: true,
    placeholder: "Name the current state",
    "aria-label": "Snapshot name",
    oninput: () => void this.#labelSaveButton(),
  });
  #save = h("button", { class: "primary" }, "Save");
  #file = h("input", { type: "file", accept: ".json", hidden: true, onchange: () => void this.#import() });

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
    const onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      this.#saveSnapshot();
    };
    const head = h(
      "div",
      { class: "panel-head stack" },
      h("form", { class: "bar", onsubmit }, this.#name, this.#save),
      h(
        "div",
        { class: "bar" },
        h("button", { onclick: () => this.#file.click() }, icon("lower"), "Import a file"),
        h("button", { onclick: () => this.#export(null) }, icon("raise"), "Export the current state"),
        this.#file,
      ),
    );
    this.element = h("section", {}, head, this.#list.element);
  }

  get #notices() {
    return this.#context.preview.notices;
  }

  async refresh() {
    ({ snapshots: this.#snapshots } = await this.#context.connection.command({ do: "snapshots" }));
    this.#labelSaveButton();
    this.#drawRows();
  }

  /** @param {string} name */
  #exists(name) {
    return this.#snapshots.some((snapshot) => snapshot.name === name);
  }

  #labelSaveButton() {
    fill(this.#save, this.#exists(this.#name.value.trim()) ? "Replace" : "Save");
  }

  async #saveSnapshot() {
    const name = this.#name.value.trim();
    if (await this.#notices.run({ do: "save_snapshot", name, replace: this.#exists(name) }))
      this.#name.value = "";
    this.#labelSaveButton();
  }

  /** @param {string | null} name */
  async #export(name) {
    try {
      const { text } = await this.#context.connection.command({ do: "export", name });
      download(`${name ?? this.#context.preview.status?.app}.json`, text);
    } catch (error) {
      this.#notices.refused(error);
    }
  }

  async #import() {
    const file = this.#file.files?.[0];
    if (!file) return;
    const text = await readText(file);
    // So that choosing the same file again counts as a change.
    this.#file.value = "";
    if (text === null)
      return this.#notices.warn(`“${file.name}” is not text in UTF-8 or UTF-16. Nothing was imported.`);
    const stem = file.name.replace(/\.json$/i, "");
    let name = stem;
    for (let copy = 2; this.#exists(name); copy++) name = `${stem} ${copy}`;
    await this.#notices.run({ do: "import", name, text });
  }

  #drawRows() {
    const rows = this.#snapshots.map((snapshot) => ({
      key: snapshot.name,
      data: [snapshot, snapshot.name === this.#doomed],
      draw: () => this.#draw(snapshot),
    }));
    this.#list.show(rows.length > 0 ? rows : [NOTHING]);
  }

  /** @param {string | null} name */
  #doom(name) {
    this.#doomed = name;
    this.#drawRows();
  }

  /** @param {Snapshot} snapshot */
  #draw({ name, time, values }) {
    /**
     * @param {string} verb
     * @param {string} look
     * @param {() => unknown} onclick
     */
    const action = (verb, look, onclick) =>
      h("button", { class: look, "aria-label": `${verb} ${name}`, onclick }, verb);
    const remove = () => this.#notices.run({ do: "delete_snapshot", name }).then(() => this.#doom(null));
    // The timeline cannot undo a deletion, so it is confirmed.
    const actions =
      name === this.#doomed
        ? [action("Delete for good", "danger", remove), action("Keep", "", () => this.#doom(null))]
        : [
            action("Export", "quiet", () => this.#export(name)),
            action("Delete", "quiet", () => this.#doom(name)),
            action("Load", "", () => this.#notices.run({ do: "load_snapshot", name })),
          ];
    const facts = h("span", { class: "facts muted" }, clock(time), h("span", {}, countOf(values, "value")));
    return h(
      "article",
      { class: "snapshot bar" },
      h("div", { class: "heading" }, h("strong", {}, name), facts),
      ...actions,
    );
  }
}
