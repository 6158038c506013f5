// An app in a temporary folder, and the real devhost binary running on it.

import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "./client.js";
import { PATIENCE_MS, until } from "./wait.js";

export const REPO = fileURLToPath(new URL("../..", import.meta.url));
const TARGET = process.env.CARGO_TARGET_DIR ?? path.join(REPO, "target");
export const BINARY = process.env.DEVHOST ?? path.join(TARGET, "debug", "devhost");

/** All the apps share one target directory, so the library is compiled once. */
export const ENV = { ...process.env, CARGO_TARGET_DIR: path.join(TARGET, "tests"), DEVHOST_CACHE: "", RUST_BACKTRACE: "0" };

/** For an app whose library is compiled otherwise. It has a target directory of its own, and a cache of this name. */
export const apart = (app, name) => ({ CARGO_TARGET_DIR: app.path("../built here"), DEVHOST_CACHE: path.join(ENV.CARGO_TARGET_DIR, "caches", name) });

const STOP_MS = 60_000;

export const PRELUDE = "use devhost_view::prelude::*;\ndevhost_view::app!(root);\n";

export function manifest(name, more = "") {
  const library = JSON.stringify(path.join(REPO, "view"));
  return `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2024"\n\n[workspace]\n
[dependencies]\ndevhost-view = { path = ${library} }\nserde = { version = "1", features = ["derive"] }\n${more}`;
}

/** Runs a command of devhost to its end. Never rejects. */
export function devhost(args, { binary = BINARY, input, ...options } = {}) {
  return new Promise((resolve) => {
    const child = execFile(binary, args, { env: ENV, maxBuffer: 1 << 28, timeout: 3 * PATIENCE_MS, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.end(input);
  });
}

export class App {
  #hosts = [];

  /** `files` maps paths to texts; a single text is `src/lib.rs`. Call `remove` when done. */
  static from(files, { folder = "app" } = {}) {
    const app = new App(folder);
    app.write("Cargo.toml", manifest(app.name));
    // The repository's lock file pins the dependencies.
    app.write("Cargo.lock", fs.readFileSync(path.join(REPO, "Cargo.lock")));
    for (const [file, text] of Object.entries(typeof files === "string" ? { "src/lib.rs": files } : files)) app.write(file, text);
    return app;
  }

  /** A copy of one of the repository's apps, such as `app-template`. */
  static copy(name) {
    const app = App.from({});
    for (const folder of ["src", "assets"].filter((folder) => fs.existsSync(path.join(REPO, name, folder)))) {
      fs.cpSync(path.join(REPO, name, folder), app.path(folder), { recursive: true });
    }
    return app;
  }

  /** An app whose folder does not exist yet. */
  constructor(folder = "app") {
    this.parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "devhost-")));
    this.root = path.join(this.parent, folder);
    this.name = path.basename(this.parent).toLowerCase();
  }

  path(file) {
    return path.join(this.root, file);
  }

  has(file) {
    return fs.existsSync(this.path(file));
  }

  read(file = "src/lib.rs") {
    return fs.readFileSync(this.path(file), "utf8");
  }

  write(file, content) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), content);
  }

  /** Replaces the first `from`, which must be there. */
  edit(from, to, file = "src/lib.rs") {
    const text = this.read(file);
    assert.ok(text.includes(from), `${file} does not contain ${from}`);
    this.write(file, text.replace(from, () => to));
  }

  /** Runs a command in the app's folder. */
  run(...args) {
    return devhost(args, { cwd: this.root });
  }

  /** The same with `--json`; it must succeed. */
  async json(...args) {
    const { code, stdout, stderr } = await this.run(...args, "--json");
    assert.equal(code, 0, stderr);
    return JSON.parse(stdout);
  }

  /** Starts `devhost watch` on a free port, and gives the host once it listens. */
  watch(args = [], options = {}) {
    return this.serve(["watch", this.root, "--no-open", ...(args.includes("--port") ? [] : ["--port", "0"]), ...args], options);
  }

  /** Starts any command that serves. `through` is a command that runs it. */
  async serve(args, { binary = BINARY, env = {}, through = [], patience } = {}) {
    const [program, ...rest] = [...through, binary, ...args];
    const host = new Host(spawn(program, rest, { env: { ...ENV, ...env }, stdio: ["ignore", "pipe", "pipe"] }));
    this.#hosts.push(host);
    [host.url] = await host.prints(/http:\/\/[^\s"]+/, patience);
    return host;
  }

  /** Starts `devhost watch`, and gives the host and a client once the app is live. */
  async start(args, options) {
    const host = await this.watch(args, options);
    const client = await host.connect();
    await client.until(() => client.status.phase !== "building", "the first build", PATIENCE_MS);
    assert.equal(client.status.phase, "live", host.output);
    return { host, client };
  }

  async remove() {
    await Promise.all(this.#hosts.map((host) => host.stop()));
    fs.rmSync(this.parent, { recursive: true, force: true, maxRetries: 5 });
  }
}

class Host {
  /** All that it has printed. */
  output = "";
  url = "";
  #clients = [];

  constructor(process) {
    this.process = process;
    this.ended = once(process, "close");
    for (const stream of [process.stdout, process.stderr]) stream.setEncoding("utf8").on("data", (text) => (this.output += text));
  }

  get port() {
    return new URL(this.url).port;
  }

  prints(pattern, patience = PATIENCE_MS) {
    const found = () => {
      const match = this.output.match(pattern);
      assert.ok(match || this.process.stdout.readable || this.process.stderr.readable, `the host ended:\n${this.output}`);
      return match;
    };
    return until(found, () => `${pattern} in:\n${this.output}`, patience);
  }

  /** `query` is added to the socket's address, as in `{ preview: "card" }`. */
  async connect(query = {}, options = {}) {
    const url = new URL(this.url);
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    const client = await Client.open(url, options);
    this.#clients.push(client);
    return client;
  }

  /** Gives the exit code. */
  async stop(signal = "SIGTERM") {
    this.process.kill(signal);
    let isStuck = false;
    const timer = setTimeout(() => {
      isStuck = true;
      this.process.kill("SIGKILL");
      for (const stream of [this.process.stdout, this.process.stderr]) stream.destroy();
    }, STOP_MS);
    const [code] = await this.ended.finally(() => clearTimeout(timer));
    this.#clients.forEach((client) => client.close());
    assert.ok(!isStuck, `the host, or a child with its output, outlived ${signal}:\n${this.output}`);
    return code;
  }
}

/** An app that is removed when the test ends. */
export function appFor(test, files, options) {
  const app = App.from(files, options);
  test.after(() => app.remove());
  return app;
}
