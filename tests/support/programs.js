// Other programs that a test needs running, such as a proxy or a browser.

import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { PATIENCE_MS, until } from "./wait.js";

/** A port that was free a moment ago, for a program that cannot pick its own. */
export async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export const listens = (port) =>
  new Promise((resolve) => {
    const socket = net.connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy())));
    socket.on("error", () => resolve(false));
  });

export class Program {
  /** An empty folder, which is its home and goes when it is stopped. */
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "devhost-program-"));
  output = "";
  #child;
  #failure;

  /** Starts it, and gives the first truthy result of `isReady`. A program that is not installed fails. */
  start([name, ...args], isReady, env = {}) {
    const own = { HOME: this.folder, TMPDIR: this.folder, PATH: `${process.env.PATH}:/usr/sbin` };
    this.#child = spawn(name, args, { detached: true, env: { ...own, ...env }, stdio: ["ignore", "pipe", "pipe"] });
    for (const stream of [this.#child.stdout, this.#child.stderr]) stream.on("data", (text) => (this.output += text));
    this.#child.on("error", (error) => (this.#failure = `${error.message}; .ci/run lists what to install`));
    this.#child.on("exit", () => (this.#failure = `${name} ended`));
    const check = () => {
      if (this.#failure) throw new Error(`${this.#failure}\n${this.output}`);
      return isReady();
    };
    return until(check, () => `${name} to start:\n${this.output}`, PATIENCE_MS);
  }

  /** Ends it and all that it started. */
  async stop() {
    if (this.#child && !this.#failure) {
      process.kill(-this.#child.pid, "SIGKILL");
      await until(() => this.#failure, "a program to end");
    }
    for (const stream of [this.#child?.stdout, this.#child?.stderr]) stream?.destroy();
    await fs.promises.rm(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }
}
