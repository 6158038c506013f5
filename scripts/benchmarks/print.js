// Prints figures, and each ratio beside its target.

import { median, quantile } from "./stopwatch.js";

const digits = (number) => (number >= 100 ? number.toFixed(0) : number.toPrecision(3));

export function heading(text) {
  console.log(`\n${text}`);
}

export function figure(name, text) {
  console.log(`  ${name.padEnd(44)}${text}`);
}

export function times(name, samples) {
  figure(name, `${digits(median(samples))} ms, p95 ${digits(quantile(samples, 0.95))} ms`);
}

export function stages(reports) {
  const names = [...new Set(reports.flatMap((report) => Object.keys(report)))];
  figure("  by stage", names.map((name) => `${name} ${digits(median(reports.map((report) => report[name] ?? 0)))}`).join(", "));
}

export function share(name, value, least) {
  figure(name, `${(100 * value).toFixed(0)}%, target ${100 * least}%: ${value >= least ? "met" : "MISSED"}`);
}

export function ratio(name, value, target) {
  figure(name, `${value.toFixed(3)}, target ${target}: ${value <= target ? "met" : "MISSED"}`);
}
