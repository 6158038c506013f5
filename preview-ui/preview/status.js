// Draws the parts of a status that stand over the app: the build's progress and lasting troubles.

import { h } from "../dom.js";
import { icon } from "../icon.js";

/** @import { Status } from "../messages.js" */

/**
 * @param {Status | null} status Null while there is no host.
 * @param {string | null} rejection Why the host turned the page away.
 */
export function statusBanners(status, rejection) {
  if (rejection !== null) return [h("p", { class: "banner" }, icon("pause"), rejection)];
  if (status) return status.warnings.map((warning) => h("p", { class: "banner" }, icon("warning"), warning));
  const text = "The host is not answering. What you type is sent when it is back; clicks are not.";
  return [h("p", { class: "banner" }, icon("unplugged"), text)];
}

/**
 * @param {Status | null} status
 * @param {boolean} isEmpty Whether there is no app to look at meanwhile.
 * @param {boolean} isApp Whether it is the app itself, and not one of its previews.
 */
export function buildProgress(status, isEmpty, isApp) {
  if (status?.phase === "live" && isApp && !status.has_root) {
    return [
      placeholder("This crate has no root view", "Name one in app!(..), or open a preview in the workbench."),
    ];
  }
  if (status?.phase === "failed" && isEmpty) {
    return [placeholder("Nothing to show yet", "It appears here as soon as a save works.")];
  }
  if (status?.phase !== "building") return [];
  const { progress } = status;
  const bar = h("progress", { "aria-label": "Build progress", value: progress?.done, max: progress?.total });
  const detail = progress ? `${progress.done} of ${progress.total} · ${progress.current}` : "";
  return [isEmpty ? placeholder(`Building ${status.app}`, bar, detail) : bar];
}

/**
 * @param {string} title
 * @param {(Node | string)[]} details
 */
const placeholder = (title, ...details) =>
  h("div", { class: "placeholder" }, h("strong", {}, title), ...details);
