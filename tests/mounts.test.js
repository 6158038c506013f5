// A store on a mount that cannot share a mapped file, as with FUSE's direct_io, 9p and VirtualBox.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { App } from "./support/app.js";
import { counter } from "./support/sources.js";

/** Refuses what such a mount refuses, with the same error. */
const NO_SHARED_MAPS = `#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>
void *mmap64(void *at, size_t length, int access, int flags, int file, off64_t offset) {
  char link[32], name[4096] = "";
  if (flags & MAP_SHARED && sprintf(link, "/proc/self/fd/%d", file) && readlink(link, name, 4095) > 0 && strstr(name, "/.devhost/")) {
    errno = ENODEV;
    return MAP_FAILED;
  }
  return (void *)syscall(SYS_mmap, at, length, access, flags, file, offset);
}`;

/** Mounts the app's `.devhost/`, or where the machine has no FUSE, makes it act so. Gives the host's environment. */
function withoutSharedMaps(t, app) {
  const [behind, mount] = [app.path("../behind"), app.path(".devhost")];
  for (const folder of [behind, mount]) fs.mkdirSync(folder);
  const isMounted = spawnSync("bindfs", ["--no-allow-other", "-o", "direct_io", behind, mount], { stdio: "ignore", timeout: 10_000 }).status === 0;
  t.after(() => {
    if (isMounted) execFileSync("fusermount", ["-uz", mount]);
    return app.remove();
  });
  if (isMounted) return {};
  t.diagnostic("bindfs cannot mount here, so a preloaded library stands in for the mount");
  execFileSync("cc", ["-shared", "-fPIC", "-xc", "-", "-o", app.path("../mount.so")], { input: NO_SHARED_MAPS });
  return { LD_PRELOAD: app.path("../mount.so") };
}

test("the state is saved there, and outlasts kill -9 and a clean stop", async (t) => {
  const app = App.from(counter("A"));
  const env = withoutSharedMaps(t, app);
  for (const [count, signal] of ["SIGKILL", "SIGTERM", "SIGTERM"].entries()) {
    const { host, client } = await app.start([], { env });
    await client.click("Add");
    assert.deepEqual([client.texts(), client.status.warnings], [[`A ${count + 1}`], []]);
    // Shared memory would have made SQLite write this file's header.
    assert.ok(!app.has(".devhost/state.db-shm") || !/[^\0]/.test(app.read(".devhost/state.db-shm")));
    await host.stop(signal);
  }
});
