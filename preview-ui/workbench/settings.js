// How the user has set up the workbench. A tab keeps its own, and a new tab starts from the latest.

const KEY = "devhost.workbench";

/** Width and height in CSS pixels. The free size is that of the room on offer. */
export const SIZES = { free: null, phone: [390, 844], tablet: [820, 1180], desktop: [1280, 800] };

/** The settings that have a fixed set of values, the default first. */
export const CHOICES = /** @type {const} */ ({
  theme: ["system", "light", "dark"],
  size: ["free", "phone", "tablet", "desktop"],
  zoom: ["fit", 0.5, 0.75, 1, 1.25, 1.5, 2],
  appearance: ["auto", "light", "dark", "both"],
  textScale: [1, 0.85, 1.25, 1.5, 2],
  rightToLeft: [false, true],
  flash: [false, true],
  inspector: [true, false],
  /** Null shows it if the app has previews. */
  sidebar: [null, true, false],
});

/** @typedef {{ -readonly [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] }} Choices */
/** @typedef {Choices & { panel: string, inspectorWidth: number | null }} Values */

export class Settings {
  values = load();
  /** @type {(() => void)[]} */
  #listeners = [];

  /** @param {() => void} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /** @param {Partial<Values>} changes */
  set(changes) {
    Object.assign(this.values, changes);
    try {
      for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, JSON.stringify(this.values));
    } catch {
      // Where storage is full or forbidden, the settings last as long as the page.
    }
    for (const listener of this.#listeners) listener();
  }
}

/**
 * Another version of devhost may have stored them, so each is checked.
 * @returns {Values}
 */
function load() {
  const stored = read();
  const choices = Object.entries(CHOICES).map(([name, choices]) => [
    name,
    choices.some((choice) => choice === stored[name]) ? stored[name] : choices[0],
  ]);
  return {
    .../** @type {Choices} */ (Object.fromEntries(choices)),
    panel: String(stored.panel ?? ""),
    inspectorWidth: typeof stored.inspectorWidth === "number" ? stored.inspectorWidth : null,
  };
}

/** @returns {Record<string, unknown>} */
function read() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? "{}") ?? {};
  } catch {
    return {};
  }
}
