// The entry of `/app`: the app alone.

import { Connection } from "./connection.js";
import { h } from "./dom.js";
import { Preview } from "./preview/preview.js";

const connection = new Connection();
new Preview(document.body.appendChild(h("main", { class: "preview" })), connection);
connection.open();
