// Checks a page with axe-core.

import assert from "node:assert/strict";
import axe from "axe-core";

/** Fails on any serious or critical finding in what the page shows now. `what` names that in the failure. */
export async function assertAccessible(page, what, context = "html") {
  // The page's policy forbids inline scripts, but not what the browser's driver evaluates.
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const findings = await page.evaluate(async (context) => {
    const { violations } = await window.axe.run(context, { resultTypes: ["violations"], preload: false });
    return violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`),
      );
  }, context);
  assert.deepEqual(findings, [], `${what}:\n${findings.join("\n")}`);
}
