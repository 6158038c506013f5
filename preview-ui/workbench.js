// The entry of `/`: the app, with the toolbar above it and the inspector beside it.

import { Connection } from "./connection.js";
import { h } from "./dom.js";
import { Inspector } from "./inspector/inspector.js";
import { Toolbar } from "./inspector/toolbar.js";
import { Preview } from "./preview/preview.js";

const connection = new Connection();
const main = h("main", { class: "preview", "aria-label": "Preview" });
// The preview listens first, so that no work of the inspector's stands between a save and the screen.
const preview = new Preview(main, connection);
const toolbar = new Toolbar(preview);
const inspector = new Inspector(connection, preview);
preview.onPhase = toolbar.show.bind(toolbar);
document.body.append(toolbar.element, main, inspector.element);
connection.open();
