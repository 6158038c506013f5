// How the Report panel sums up the parts of a value that changed.

import assert from "node:assert/strict";
import test from "node:test";
import { summarise } from "../preview-ui/inspector/differences.js";

const lines = (...differences) => summarise(differences.map(([path, before, after]) => ({ path, before, after }))).map(({ path, note }) => `${path} ${note}`);

test("a rename or an addition in every row is one line", () => {
  const row = (index, title) => [[`[${index}].title`, title, null], [`[${index}].heading`, null, title], [`[${index}].done`, null, "false"]];
  assert.deepEqual(lines(...row(0, '"a"'), ...row(1, '"b"')), ["[…].heading was title", "[…].done added"]);
});

test("what was lost, changed or is in doubt keeps its own line", () => {
  assert.deepEqual(lines(["[0].a", "1", null], ["[1].a", "1", null], ["[2]", null, "1"], ["n", "1", "2"]), ["[0].a removed", "[1].a removed", "[2] added", "n null"]);
  assert.deepEqual(lines(["a", "1", null], ["b", "1", null], ["c", null, "1"]), ["a removed", "b removed", "c added"]);
});
