// Counts the compiler's warnings in the toolbar, and lists them on request. They never move the app.

import { fill, h } from "../dom.js";
import { icon } from "../icon.js";
import { problemDetails } from "../preview/problem.js";

export class CompilerWarnings {
  #list = h("div", { id: "compiler-warnings", class: "stack", popover: true });
  #opener = h("button", { class: "quiet", popovertarget: this.#list.id });
  element = h("div", { hidden: true }, this.#opener, this.#list);
  #shown = "";

  /** @param {import("../messages.js").Status} status */
  show(status) {
    const diagnostics = status.compiler_warnings;
    // Progress arrives many times a second, and must not undo the user's scrolling.
    const shown = JSON.stringify(diagnostics);
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.element.hidden = diagnostics.length === 0;
    fill(
      this.#opener,
      icon("warning"),
      `${diagnostics.length} ${diagnostics.length === 1 ? "warning" : "warnings"}`,
    );
    fill(this.#list, ...problemDetails(status, { diagnostics, help: null }));
  }
}
