// What Linux says of a group of processes.

import fs from "node:fs";

const read = (file) => fs.readFileSync(`/proc/${file}`, "utf8");
const threads = (pids) => pids.flatMap((pid) => fs.readdirSync(`/proc/${pid}/task`).map((thread) => `${pid}/task/${thread}`));
const sum = (items, value) => items.reduce((total, item) => total + Number(value(item)), 0);

/** A process and all below it. */
export function family(pid) {
  const children = threads([pid]).flatMap((thread) => read(`${thread}/children`).split(" ").filter(Boolean));
  return [pid, ...children.flatMap(family)];
}

/** The bytes that are their own. Mapped files are left out, since the system can drop those. */
export const memory = (pids) => sum(pids, (pid) => (read(`${pid}/status`).match(/^RssAnon:\s+(\d+)/m)?.[1] ?? 0) * 1024);

export const cpuMilliseconds = (pids) => sum(threads(pids), (thread) => read(`${thread}/schedstat`).split(" ")[0] / 1e6);

export const wakeUps = (pids) => sum(threads(pids), (thread) => read(`${thread}/status`).match(/^voluntary_ctxt_switches:\s+(\d+)/m)[1]);
