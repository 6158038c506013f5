// The entry of `/app`: the app alone, or with `?preview=ID` one of its previews.

import { Connection } from "./connection.js";
import { h } from "./dom.js";
import { Preview } from "./preview/preview.js";
import { followWindow } from "./preview/window-traits.js";

const query = new URLSearchParams(location.search);
const connection = new Connection({ preview: query.get("preview"), variant: query.get("variant") });
const preview = new Preview(connection);
preview.setLeading(true);
document.body.append(
  h("main", { class: "preview" }, preview.banners, preview.canvas, preview.problem.element),
);
followWindow((traits) => preview.setTraits(traits));
connection.open();
