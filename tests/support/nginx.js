// A real nginx, with the configuration that the docs give.

import fs from "node:fs";
import path from "node:path";
import { REPO } from "./app.js";
import { Program, freePort, listens } from "./programs.js";

/** Serves the host at `url`. It closes a socket that is idle for `idleSeconds`. */
export async function nginx(host, idleSeconds) {
  const [, block] = fs.readFileSync(path.join(REPO, "docs/systems.md"), "utf8").match(/```nginx\n(.*?)```/s);
  const [program, port] = [new Program(), await freePort()];
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  const server = `server { listen 127.0.0.1:${port}; ${block.replace("4400", host.port)} }`;
  const http = `http { access_log off; proxy_read_timeout ${idleSeconds}s; ${folders.join(" ")} ${server} }`;
  fs.writeFileSync(path.join(program.folder, "nginx.conf"), `daemon off; master_process off; pid pid; events {} ${http}`);
  await program.start(["nginx", "-p", program.folder, "-c", "nginx.conf", "-e", "stderr"], () => listens(port));
  return { url: `http://127.0.0.1:${port}/tools/shop/`, stop: () => program.stop() };
}
