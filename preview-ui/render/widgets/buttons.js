// Buttons of every kind. A label is a text, or the element's children.

import { h, setAttribute } from "../../dom.js";
import { extensionsOf, sendFile } from "../files.js";
import { WIDE, stackedAlong } from "../growth.js";
import { asText } from "../props.js";

/** @import { Props } from "../props.js" */
/** @import { MakeWidget, Outlet, Widget } from "../widget.js" */

/**
 * Shows a control's label in `slot`, and names the control where that has no words.
 * @param {Outlet} outlet
 * @param {HTMLElement} slot
 * @param {HTMLElement} control
 */
export function labelling(outlet, slot, control) {
  const words = slot.appendChild(new Text());
  let isNamed = false;
  return {
    /** @param {Props} props */
    update(props) {
      const text = props.has_content ? "" : asText(props.label);
      if (words.data !== text) words.data = text;
      slot.classList.toggle("has-content", props.has_content === true);
    },
    afterFrame() {
      const { has_content, label } = outlet.node.props;
      const needsName = has_content === true && !slot.textContent && !slot.querySelector("[aria-label], [alt]");
      if (needsName || isNamed) control.ariaLabel = needsName ? asText(label) : null;
      isNamed = needsName;
    },
    growth: stackedAlong(WIDE),
  };
}

/**
 * @param {Outlet} outlet
 * @param {string} className
 * @param {() => void} [onclick]
 * @returns {Widget}
 */
export function pressable(outlet, className, onclick) {
  const element = h("button", { type: "button", class: className, onclick });
  const label = labelling(outlet, element, element);
  return {
    element,
    ...label,
    update(props) {
      label.update(props);
      setAttribute(element, "data-role", asText(props.role) || null);
    },
  };
}

/** @type {MakeWidget} */
export const button = (outlet) => pressable(outlet, "button", () => outlet.emit("click"));

/** @type {MakeWidget} */
export const navigationLink = (outlet) => ({
  ...pressable(outlet, "navigation-link", () => outlet.emit("click")),
  growth: () => WIDE,
});

/** @type {MakeWidget} */
export function fileImporter(outlet) {
  const chooser = h("input", { type: "file" });
  chooser.addEventListener("change", async () => {
    const [file] = chooser.files ?? [];
    if (file) await sendFile(outlet, "file", file, outlet.node.props.files);
    // Or choosing the same file again would be no change.
    chooser.value = "";
  });
  return pressable(outlet, "button", () => {
    chooser.accept = extensionsOf(outlet.node.props.files).join();
    chooser.click();
  });
}

/**
 * Editing only shows the rows' controls, so it is this tab's own affair.
 * @type {MakeWidget}
 */
export function editButton() {
  /** @type {Element | null} */
  let editing = null;
  const stop = () => editing?.classList.remove("editing");
  const element = h("button", { type: "button", class: "button" }, "Edit");
  element.addEventListener("click", () => {
    stop();
    editing = editing ? null : element.closest(".screen");
    editing?.classList.add("editing");
    element.textContent = editing ? "Done" : "Edit";
  });
  return { element, dispose: stop };
}
