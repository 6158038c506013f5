// Says why the page does not show the code on disk: a failed build, a panic or a crash.
//
// The panel takes room from the app and covers none of it, so the last good preview stays usable.

import { fill, h, sentence, withCode } from "../dom.js";
import { icon } from "../icon.js";
import { sourceLink } from "./source-link.js";

/** @import { Problem, Status } from "../messages.js" */

export class ProblemPanel {
  element = h("section", { class: "problem", role: "alert", "aria-label": "Problem", hidden: true });
  #shown = "";
  #reset;

  /** @param {() => void} reset Resets all the state. */
  constructor(reset) {
    this.#reset = reset;
  }

  /**
   * @param {Status | null} status
   * @param {boolean} hasPreview
   */
  show(status, hasPreview) {
    const problem = status?.problem;
    const note = status?.phase === "building" ? "Building again…" : hasPreview && noteFor(status);
    // Progress arrives many times a second, and must not undo the user's scrolling or folding.
    const shown = JSON.stringify([problem, note]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.element.hidden = !problem;
    if (!problem) return fill(this.element);
    const summary = h(
      "summary",
      {},
      icon("failure"),
      h("strong", {}, ...sentence(problem.title)),
      h("span", { class: "muted" }, note),
      icon("chevron"),
    );
    const reset =
      problem.reset_helps && h("button", { class: "primary", onclick: this.#reset }, "Reset the state");
    const body = h("div", { class: "problem-body", tabindex: 0 }, ...problemDetails(status, problem), reset);
    fill(this.element, h("details", { open: true }, summary, body));
  }
}

/** @param {Status | null} status */
const noteFor = (status) =>
  status?.phase === "failed" && status.root !== "" && "The preview shows the last code that worked.";

/**
 * A problem's diagnostics and help.
 * @param {Status | null} status
 * @param {Pick<Problem, "diagnostics" | "help">} problem
 */
export function problemDetails(status, { diagnostics, help }) {
  return [
    ...diagnostics.map(({ message, location, labels, rendered }) =>
      h(
        "div",
        { class: "diagnostic" },
        h("p", {}, h("span", {}, ...withCode(message)), location && sourceLink(status, location)),
        ...(labels.length > 0 ? inBrief(location, labels, message, rendered) : [excerpt(message, rendered)]),
      ),
    ),
    help ? h("p", { class: "help" }, ...sentence(help)) : null,
  ];
}

/**
 * The line of source and what rustc says of it, wrapped. Its own layout, which is wide, is folded.
 * @param {import("../messages.js").Location | null} location
 * @param {string[]} labels
 * @param {string} message
 * @param {string} rendered
 */
function inBrief(location, labels, message, rendered) {
  const line = location && new RegExp(`^ *${location.line} \\|[ |/]*(.*)`, "m").exec(rendered)?.[1];
  const rest = h("details", {}, h("summary", {}, "All that the compiler said"));
  rest.addEventListener("toggle", () => rest.append(excerpt(message, rendered) ?? ""), { once: true });
  const said = labels.map((label) => h("p", { class: "said" }, ...withCode(label)));
  return [line ? h("code", { class: "line" }, line) : null, ...said, rest];
}

/**
 * rustc's layout with its carets picked out, less a first line that only repeats the message.
 * @param {string} message
 * @param {string} rendered
 */
function excerpt(message, rendered) {
  const lines = rendered.trimEnd().split("\n");
  if (lines[0].endsWith(message)) lines.shift();
  if (lines.length === 0) return null;
  const marked = lines.map((line) =>
    /^\s*\|[\s|_-]*\^/.test(line) ? h("mark", {}, `${line}\n`) : `${line}\n`,
  );
  return h("pre", { tabindex: 0 }, ...marked);
}
