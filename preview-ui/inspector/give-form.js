// Chooses the declaration that a parked value goes to. The host decides whether its type fits.

import { h } from "../dom.js";
import { rowForm } from "./row-form.js";

/** @import { StateValue, StateView } from "../messages.js" */

/**
 * @param {StateValue} parked
 * @param {StateView[]} views
 * @param {{ commit(to: string): Promise<unknown>, close(): void }} options
 */
export function giveForm(parked, views, { commit, close }) {
  const takers = views
    .flatMap(({ values }) => values)
    .filter(({ presence, text }) => presence !== "parked" && text !== null);
  const group = (/** @type {string} */ label, /** @type {boolean} */ sameType) => {
    const element = h("optgroup", { label });
    for (const { path, type } of takers.filter(({ type }) => (type === parked.type) === sameType)) {
      element.append(h("option", { value: path }, sameType ? path : `${path}: ${type}`));
    }
    return element.childElementCount > 0 && element;
  };
  const field = h(
    "select",
    { "aria-label": `Declaration to give ${parked.path} to` },
    group(`Of type ${parked.type}`, true),
    group("Of other types", false),
  );
  const hint = takers.length === 0 && "The app declares nothing that could take it.";
  return rowForm(field, { verb: "Give", hint, commit: () => commit(field.value), close });
}
