// The entry of `/`: the list of previews, those that are open, and the inspector of the one in focus.

import { Board } from "./workbench/board.js";
import { Selection } from "./workbench/selection.js";
import { Settings } from "./workbench/settings.js";
import { Sidebar } from "./workbench/sidebar.js";
import { splitter } from "./workbench/splitter.js";
import { Toolbar } from "./workbench/toolbar.js";

const settings = new Settings();
const selection = new Selection();
const board = new Board(selection, settings);
const sidebar = new Sidebar(selection, settings);
const toolbar = new Toolbar(settings, sidebar);
document.body.append(toolbar.element, sidebar.element, board.element, splitter(settings));

/** @type {HTMLElement | null} */
let inspector = null;

/** @param {import("./workbench/tile.js").Tile} tile */
function follow(tile) {
  if (inspector !== tile.inspector.element) {
    inspector?.remove();
    inspector = document.body.appendChild(tile.inspector.element);
  }
  inspector.hidden = !settings.values.inspector;
  tile.inspector.show(settings.values.inspector);
  const { status } = tile.preview;
  if (status) sidebar.show(status);
  toolbar.show(tile);
  // A crate that has only previews would open on a blank app.
  if (status && !status.has_root && status.previews.length > 0) selection.replaceApp(status.previews[0].id);
  if (status) selection.followRenames(status.renamed_previews);
}

board.onFocus = follow;
board.draw();
