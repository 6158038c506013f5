// A copy of this repository, as a user would clone it.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { REPO } from "./app.js";

/** Writes the working tree, without what git ignores, in place of `folder`. */
export function copyOfRepository(folder) {
  fs.rmSync(folder, { recursive: true, force: true });
  const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: REPO, encoding: "utf8" }).split("\0");
  for (const file of files.filter((file) => file && fs.existsSync(path.join(REPO, file)))) {
    fs.cpSync(path.join(REPO, file), path.join(folder, file), { preserveTimestamps: true });
  }
  return folder;
}
