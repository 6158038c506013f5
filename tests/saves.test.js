// However a file is saved, the page ends on what is on disk.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { appFor } from "./support/app.js";
import { counter } from "./support/sources.js";

const withModule = (label) => counter(label, { items: "mod parts;", views: "text(parts::word::WORD)," });
const word = (text) => `pub const WORD: &str = "${text}";\n`;
const FILES = { "src/lib.rs": withModule("A"), "src/parts/mod.rs": "pub mod word;\n", "src/parts/word.rs": word("one") };

function watchCount(pid) {
  const info = fs.readdirSync(`/proc/${pid}/fdinfo`).map((fd) => {
    try {
      return fs.readFileSync(`/proc/${pid}/fdinfo/${fd}`, "utf8");
    } catch (error) {
      // The pipe of a runner that has just ended.
      if (error.code === "ENOENT") return "";
      throw error;
    }
  });
  return info.join("").match(/^inotify wd/gm)?.length ?? 0;
}

for (const flags of [[], ["--poll"]]) {
  test(`saves ${flags.length ? "when polling" : "with events"}`, async (t) => {
    const app = appFor(t, FILES);
    const { host, client } = await app.start(flags);
    const lib = app.path("src/lib.rs");
    await client.click("Add");

    async function ends(label) {
      await client.sees(`${label} 1`);
      await client.phase("live");
    }

    const ways = {
      "in place": (text) => fs.writeFileSync(lib, text),
      "by renaming a temporary file": (text) => {
        fs.writeFileSync(`${lib}.tmp`, text);
        fs.renameSync(`${lib}.tmp`, lib);
      },
      "by renaming the old file away": (text) => {
        fs.renameSync(lib, `${lib}~`);
        fs.writeFileSync(lib, text);
      },
      "with a pause after truncating": async (text) => {
        fs.writeFileSync(lib, "");
        await client.phase("failed");
        fs.writeFileSync(lib, text);
      },
      "in two halves": async (text) => {
        const file = fs.openSync(lib, "w");
        fs.writeSync(file, text.slice(0, 150));
        await client.phase("failed");
        fs.writeSync(file, text.slice(150));
        fs.closeSync(file);
      },
      "with an old modification time": (text) => {
        const { atime, mtime } = fs.statSync(lib);
        fs.writeFileSync(`${lib}.tmp`, text);
        fs.utimesSync(`${lib}.tmp`, atime, new Date(mtime - 86_400_000));
        fs.renameSync(`${lib}.tmp`, lib);
      },
      "with CRLF and a byte-order mark": (text) => fs.writeFileSync(lib, `\uFEFF${text.replaceAll("\n", "\r\n")}`),
      "at the end of a burst of 50": (text) => {
        for (let save = 0; save < 49; save++) fs.writeFileSync(lib, withModule(`burst ${save}`));
        fs.writeFileSync(lib, text);
      },
    };
    for (const [way, save] of Object.entries(ways)) {
      await t.test(way, async () => {
        await save(withModule(way));
        await ends(way);
      });
    }

    await t.test("a folder deleted and made again", async () => {
      fs.rmSync(app.path("src"), { recursive: true });
      await client.phase("failed");
      for (const [file, text] of Object.entries({ ...FILES, "src/lib.rs": withModule("in a folder"), "src/parts/word.rs": word("two") })) app.write(file, text);
      await client.sees("two");
      app.write("src/parts/word.rs", word("three"));
      await client.sees("three");
      await ends("in a folder");
    });

    await t.test("a branch switch of many files", async () => {
      const git = (...args) => execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], { cwd: app.root, stdio: "ignore" });
      const commit = () => [git("add", "-A"), git("commit", "-m", "x")];
      git("init", "-b", "main");
      commit();
      git("switch", "-c", "many");
      const names = Array.from({ length: 40 }, (_, index) => `part${index}`);
      names.forEach((name) => app.write(`src/parts/${name}.rs`, word(name)));
      app.write("src/parts/mod.rs", `${names.map((name) => `pub mod ${name};\n`).join("")}pub use part39 as word;\n`);
      commit();
      for (const [branch, text] of [["main", "three"], ["many", "part39"], ["main", "three"]]) {
        git("switch", branch);
        await client.sees(text);
      }
      await ends("in a folder");
    });

    await t.test("reads, the same bytes and other tools' files start no build and take no watch", async () => {
      const [watches, { reload }] = [watchCount(host.process.pid), (await client.timeline())[0]];
      const heard = client.messages.length;
      app.write("src/lib.rs", app.read());
      for (const junk of ["src/.lib.rs.swp", "src/lib.rs~", "src/#lib.rs#", "src/4913", "target/a/b.rs", ".git/x/y", "node_modules/a/b/c.rs"]) {
        app.write(junk, "junk");
      }
      // A later save shows that the host has looked at all of those.
      const report = await client.reloadAfter(() => app.write("src/parts/word.rs", word("four")));
      assert.deepEqual([report.reload, report.files], [reload + 1, ["src/parts/word.rs"]]);
      const phases = client.messages.slice(heard).flatMap(({ status }) => status?.phase ?? []);
      assert.equal(phases.filter((phase) => phase === "live").length, 1);
      assert.ok(watchCount(host.process.pid) <= watches);
    });
  });
}

test("at the limit on watches it polls, and says so", async (t) => {
  const app = appFor(t, counter("A"));
  // A user namespace has a limit of its own, which leaves the machine's alone.
  const limited = ["-Ur", "sh", "-c", 'echo 1 > /proc/sys/user/max_inotify_watches && exec "$@"', "sh"];
  const { host, client } = await app.start([], { through: ["unshare", ...limited] });
  await host.prints(/limit on watches is reached.*so devhost polls/);
  assert.match(client.status.warnings.join(), /polls/);
  app.write("src/lib.rs", counter("B"));
  await client.sees("B 0");
});
