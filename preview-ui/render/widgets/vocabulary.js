// Which widget draws each kind of element. view/src/controls makes them.

import { lookUp } from "../props.js";
import { picker, slider, stepper, toggle } from "./choices.js";
import { button, error, image, link, progress, shape, text, unknown } from "./content.js";
import { secureField, textEditor, textField } from "./fields.js";
import * as layout from "./layout.js";
import { list, listRow } from "./list.js";
import { navigationLink, navigationPage, navigationStack, tabView } from "./navigation.js";
import { alert, sheet } from "./presentation.js";

/** @type {Record<string, import("../widget.js").MakeWidget>} */
const WIDGETS = {
  alert,
  background: layout.decorated("decorated behind"),
  button,
  color: shape,
  decoration: layout.decoration,
  divider: layout.divider,
  error,
  form: layout.form,
  grid: layout.grid,
  grid_row: layout.gridRow,
  hstack: layout.hstack,
  image,
  link,
  list,
  list_row: listRow,
  navigation_link: navigationLink,
  navigation_page: navigationPage,
  navigation_stack: navigationStack,
  overlay: layout.decorated("decorated"),
  picker,
  progress,
  scroll_view: layout.scrollView,
  section: layout.section,
  secure_field: secureField,
  shape,
  sheet,
  slider,
  spacer: layout.spacer,
  stepper,
  tab_view: tabView,
  text,
  text_editor: textEditor,
  text_field: textField,
  toggle,
  vstack: layout.vstack,
  zstack: layout.zstack,
};

/** @param {string} kind */
export const widgetFor = (kind) => lookUp(WIDGETS, kind) ?? (() => unknown(kind));
