// An element that a module in the app's `assets/` draws.
//
// A name can be defined only once, so each version of a module gets a name of its own, and a save
// puts a new element in the old one's place.

import { fill, h } from "../../dom.js";
import { versionedUrl } from "../assets.js";
import { FILLS } from "../growth.js";
import { asList, asProps, asText } from "../props.js";

/** @typedef {HTMLElement & Record<string, unknown>} Custom */

/** By address. @type {Map<string, Promise<new () => Custom>>} */
const classes = new Map();
let defined = 0;

/** @param {string} url */
async function define(url) {
  const { default: Base } = await import(url);
  if (!(Base?.prototype instanceof HTMLElement)) {
    throw new Error("It must `export default` a class that extends HTMLElement, and need not define it.");
  }
  const Own = class extends Base {};
  customElements.define(`app-element-${++defined}`, /** @type {any} */ (Own));
  return /** @type {new () => Custom} */ (Own);
}

/** @param {string} module */
function classOf(module) {
  if (module.split("/").some((part) => part === "" || part.startsWith("."))) {
    return Promise.reject(new Error("Name a file in assets/, such as chart.js."));
  }
  const url = versionedUrl(module);
  const loading = classes.get(url) ?? define(url);
  classes.set(url, loading);
  return loading;
}

/** @type {import("../widget.js").MakeWidget} */
export function custom(outlet) {
  const element = h("div", { class: "custom", role: "group" });
  /** @type {Custom | null} */
  let instance = null;
  /** The JSON of each property that the instance has been given. @type {Map<string, string>} */
  let given = new Map();
  /** @type {string | null} */
  let module = null;
  let loads = 0;

  /** @param {unknown} error */
  function fail(error) {
    const message = error instanceof Error ? error.message : String(error);
    fill(element, h("div", { class: "error" }, h("strong", {}, `Cannot draw “${module}”`), message));
  }

  /** @param {Event} event */
  function forward(event) {
    const detail = event instanceof CustomEvent ? JSON.parse(JSON.stringify(event.detail) ?? "null") : null;
    outlet.emit("custom", { name: event.type, detail });
  }

  /** @param {Custom} target */
  function inform(target) {
    const { props, events } = outlet.node.props;
    for (const name of asList(events)) target.addEventListener(asText(name), forward);
    for (const name of new Set([...given.keys(), ...Object.keys(asProps(props))])) {
      const json = JSON.stringify(asProps(props)[name] ?? null);
      if (/^(innerHTML|outerHTML|__proto__)$/.test(name)) throw new Error(`A prop cannot be called ${name}.`);
      if (given.get(name) !== json) target[name] = JSON.parse(json);
      given.set(name, json);
    }
  }

  async function load() {
    const load = ++loads;
    try {
      const Class = await classOf(module ?? "");
      if (load !== loads) return;
      const next = new Class();
      if (instance?.state !== undefined) next.state = instance.state;
      [instance, given] = [next, new Map()];
      inform(next);
      fill(element, next);
    } catch (error) {
      if (load === loads) fail(error);
    }
  }

  return {
    element,
    update(props) {
      element.ariaLabel = asText(props.label);
      if (module !== asText(props.module)) {
        [module, instance] = [asText(props.module), null];
        load();
      } else if (instance?.parentElement) {
        try {
          inform(instance);
        } catch (error) {
          fail(error);
        }
      } else {
        // It failed, perhaps over the props that it had.
        load();
      }
    },
    assetsChanged: load,
    growth: () => FILLS,
  };
}
