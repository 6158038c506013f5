// Which widget draws each kind of element. view/src/controls makes them.

import { lookUp } from "../props.js";
import { barItem } from "./bars.js";
import { button, editButton, fileImporter, navigationLink } from "./buttons.js";
import { picker, slider, stepper, toggle } from "./choices.js";
import { contentUnavailable, error, image, link, progress, text, unknown } from "./content.js";
import { custom } from "./custom.js";
import { searchField, secureField, textEditor, textField } from "./fields.js";
import { icon, label } from "./icons.js";
import * as layout from "./layout.js";
import { lazyRow, list } from "./list.js";
import { contextMenu, menu, menuButton, menuItems } from "./menus.js";
import { navigationPage, navigationStack, splitColumn, splitView, tabView } from "./navigation.js";
import { alert, sheet } from "./presentation.js";
import { row, rowActions, staticList } from "./rows.js";
import { path, shape } from "./shapes.js";
import { table, tableCell } from "./table.js";
import { datePicker, numberField } from "./value-fields.js";

/** @type {Record<string, import("../widget.js").MakeWidget>} */
const WIDGETS = {
  alert,
  background: layout.decorated("decorated behind"),
  bar_item: barItem,
  button,
  color: shape,
  content_unavailable: contentUnavailable,
  context_menu: contextMenu,
  custom,
  date_picker: datePicker,
  decoration: layout.decoration,
  divider: layout.divider,
  edit_button: editButton,
  error,
  file_importer: fileImporter,
  form: layout.form,
  geometry_reader: layout.geometryReader,
  grid: layout.grid,
  grid_row: layout.gridRow,
  hstack: layout.hstack,
  icon,
  image,
  label,
  lazy_vgrid: layout.lazyGrid,
  link,
  list,
  list_row: lazyRow("listitem"),
  menu,
  menu_button: menuButton,
  menu_items: menuItems,
  navigation_link: navigationLink,
  navigation_page: navigationPage,
  navigation_split_view: splitView,
  navigation_stack: navigationStack,
  number_field: numberField,
  overlay: layout.decorated("decorated"),
  path,
  picker,
  progress,
  row,
  row_actions: rowActions,
  scroll_view: layout.scrollView,
  search_field: searchField,
  section: layout.section,
  secure_field: secureField,
  shape,
  sheet,
  slider,
  spacer: layout.spacer,
  split_column: splitColumn,
  static_list: staticList,
  stepper,
  tab_view: tabView,
  table,
  table_cell: tableCell,
  table_row: lazyRow("row"),
  text,
  text_editor: textEditor,
  text_field: textField,
  toggle,
  vstack: layout.vstack,
  zstack: layout.zstack,
};

/** @param {string} kind */
export const widgetFor = (kind) => lookUp(WIDGETS, kind) ?? (() => unknown(kind));
