// Starts each tool on an app. A tool has a `name`, a `time(text, edit)` that saves the edit and gives
// the milliseconds until it shows, and a `stop`.

import { execFile, execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { App, ENV, REPO, devhost as command, manifest } from "../../tests/support/app.js";
import { openPage } from "../../tests/support/browser.js";
import { until } from "../../tests/support/wait.js";
import { now, quiet, rest, stopwatch } from "./stopwatch.js";

/** What the peers install and compile stays here from one run to the next. */
export const CACHE = path.join(REPO, "target", "bench");
const VITE_PORT = 4391;
const DIOXUS_PORT = 4392;

function writeAll(folder, files) {
  fs.rmSync(path.join(folder, "src"), { recursive: true, force: true });
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), text);
  }
}

export function rustApp(files) {
  const app = App.from(files);
  app.write("Cargo.toml", manifest(app.name, '[lib]\ncrate-type = ["cdylib"]\n'));
  return app;
}

/** With a `release`, which has a `binary` and a `library`, it is that devhost. */
export async function devhost(browser, files, release) {
  const app = rustApp(files);
  if (release) app.edit(JSON.stringify(path.join(REPO, "view")), JSON.stringify(release.library), "Cargo.toml");
  const { host, client } = await app.start([], release);
  client.close();
  const page = await openPage(browser, host.url);
  await page.waitForSelector("html[data-phase=live]", { state: "attached" });
  const time = await stopwatch(page);
  return {
    name: "devhost",
    async time(text, [file, content]) {
      const taken = await time(text, () => fs.writeFileSync(app.path(file), content));
      // rustc's check of a patch must not slow the next tool.
      await quiet(host.process.pid);
      return taken;
    },
    /** The last reloads, the oldest first. */
    async reloads(count) {
      await rest();
      return JSON.parse((await command(["report", "--timeline", "--json"], { cwd: app.root, ...release })).stdout).reloads.slice(0, count).reverse();
    },
    stop: () => page.close().then(() => app.remove()),
  };
}

/** A warm build of the same library, without debug info, as devhost builds it. It shows nothing. */
export async function cargo(files) {
  const app = rustApp(files);
  const env = { ...ENV, CARGO_TARGET_DIR: path.join(CACHE, "cargo"), CARGO_PROFILE_DEV_DEBUG: "0" };
  const build = () => promisify(execFile)("cargo", ["build"], { cwd: app.root, env });
  await build();
  return {
    name: "cargo build",
    async time(_, [file, content] = []) {
      await rest();
      const saved = now();
      if (file) fs.writeFileSync(app.path(file), content);
      await build();
      return now() - saved;
    },
    stop: () => app.remove(),
  };
}

async function peer(name, browser, folder, [program, ...args], url, env = {}) {
  const server = spawn(program, args, { cwd: folder, env: { ...process.env, ...env }, detached: true, stdio: ["pipe", "pipe", "pipe"] });
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (output += text));
  const kill = () => server.exitCode ?? process.kill(-server.pid, "SIGKILL");
  process.once("exit", kill);

  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const shows = () => page.goto(url).then(() => page.getByText("Code ").first().waitFor({ timeout: 5000 }));
  await until(() => shows().then(() => true, () => rest()), () => `${name} to serve:\n${output}`, 1_800_000);
  await rest();
  const time = await stopwatch(page);
  return {
    name,
    time: (text, [file, content]) => time(text, () => fs.writeFileSync(path.join(folder, file), content)),
    async stop() {
      await page.close();
      process.off("exit", kill);
      kill();
    },
  };
}

export function vite(browser, files) {
  const folder = path.join(CACHE, "vite");
  writeAll(folder, files);
  const command = ["node", "node_modules/vite/bin/vite.js", "--host", "127.0.0.1", "--port", String(VITE_PORT), "--strictPort"];
  return peer("Vite", browser, folder, command, `http://127.0.0.1:${VITE_PORT}/`);
}

export const hasDioxus = () => process.env.PATH.split(path.delimiter).some((folder) => fs.existsSync(path.join(folder, "dx")));

export function dioxus(browser, files) {
  const folder = path.join(CACHE, "dioxus");
  writeAll(folder, files);
  const flags = ["--liveview", "--hot-patch", "--addr", "127.0.0.1", "--port", String(DIOXUS_PORT), "--offline", "--open", "false", "--interactive", "false"];
  return peer("Dioxus", browser, folder, ["dx", "serve", ...flags], `http://127.0.0.1:${DIOXUS_PORT}/app`, { TELEMETRY: "false" });
}

/** The folder that holds commit 6dd4ad9. */
export function firstReleaseSources() {
  const folder = path.join(CACHE, "first-release");
  if (!fs.existsSync(path.join(folder, "Cargo.toml"))) {
    fs.mkdirSync(folder, { recursive: true });
    execFileSync("tar", ["-x"], { cwd: folder, input: execFileSync("git", ["archive", "6dd4ad9"], { cwd: REPO, maxBuffer: 1 << 28 }) });
  }
  return folder;
}

/** That release. `FIRST_DEVHOST` may name its binary; otherwise it is built here. */
export function firstRelease() {
  const folder = firstReleaseSources();
  const env = { ...process.env, CARGO_TARGET_DIR: path.join(folder, "target") };
  if (!process.env.FIRST_DEVHOST) execFileSync("cargo", ["build", "--release", "--locked", "--quiet"], { cwd: folder, env, stdio: "inherit" });
  return { binary: process.env.FIRST_DEVHOST ?? path.join(folder, "target/release/devhost"), library: path.join(folder, "view") };
}

/** Downloads what the peers need, since the measuring runs without a network. */
export function install(dioxusFiles) {
  const dependencies = { "@vitejs/plugin-react": "6", react: "19", "react-dom": "19", vite: "8" };
  writeAll(path.join(CACHE, "vite"), { "package.json": JSON.stringify({ private: true, type: "module", dependencies }) });
  execFileSync("npm", ["install", "--silent"], { cwd: path.join(CACHE, "vite"), stdio: "inherit" });
  execFileSync("cargo", ["fetch", "--locked", "--quiet"], { cwd: firstReleaseSources(), stdio: "inherit" });
  if (hasDioxus()) {
    writeAll(path.join(CACHE, "dioxus"), dioxusFiles);
    execFileSync("cargo", ["fetch", "--quiet"], { cwd: path.join(CACHE, "dioxus"), stdio: "inherit" });
  }
}
