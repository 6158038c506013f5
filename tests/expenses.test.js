// The expenses example, used as a person would use it.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { assertAccessible } from "./support/accessibility.js";
import { App } from "./support/app.js";
import { button, control, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() => {
  const app = App.copy("examples/expenses");
  app.write("Cargo.toml", `${app.read("Cargo.toml")}csv = "1"\n`);
  return app;
});

const HEADER = "Date;Description;Category;Amount\n";

const descriptions = (page) => page.locator(".table .navigation-link").allTextContents();
const hash = (page) => new URL(page.url()).hash;

async function choose(page, name, content) {
  await button(page, "File").click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByRole("menuitem", { name: "Import…" }).click()]);
  await chooser.setFiles({ name, mimeType: "text/csv", buffer: Buffer.from(content) });
}

test("the table sorts and the chart filters it; a save of the chart or the styles loses nothing", async (t) => {
  const page = await site.open(t, "app", { colorScheme: "dark" });
  await button(page, "Amount").click();
  await page.getByRole("button", { name: "Meals €69.00" }).click();
  await settles(() => descriptions(page), ["Café", "Lunch with the client"]);
  await assertAccessible(page, "the overview");

  site.app.edit("= caption;", "= `${caption} so far`;", "assets/chart.js");
  site.app.edit("border-radius: 12px", "border-radius: 3px", "assets/app.css");
  await page.getByRole("button", { name: "Meals €69.00 so far", pressed: true }).waitFor();
  await settles(() => page.locator(".card").evaluate((card) => getComputedStyle(card).borderRadius), "3px");
  await button(page, "Show all").click();
  await shows(page, "All expenses");
});

test("an expense is checked before it is added, and 1.5 stays 1.5", async (t) => {
  const page = await site.open(t, "app", { viewport: { width: 390, height: 720 }, reducedMotion: "reduce" });
  await button(page, "Add").click();
  await control(page, "Description").fill("Stamp");
  await page.keyboard.press("Enter");
  await shows(page, "Enter an amount.");
  const amount = page.getByRole("textbox", { name: "Amount" });
  await amount.fill("1.");
  await settles(async () => (await site.client.values())["expenses/overview/editor.amount"], 1);
  await amount.pressSequentially("5x");
  await shows(page, "Enter a number, such as 1.5.");
  await assertAccessible(page, "the editor");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Enter");
  await page.getByRole("row", { name: /Stamp.*€1\.50/ }).waitFor();
});

test("CSV is chosen, dropped and downloaded, and what is refused is named as text", async (t) => {
  const page = await site.open(t);
  await choose(page, "big.csv", Buffer.alloc((5 << 20) + 1));
  await shows(page, "“big.csv” was not opened: a file may take 5 MiB at most.");
  await choose(page, "<b>odd.csv", `${HEADER}03/04/2027;Tea;Meals;2`);
  await page.getByText("<b>odd.csv\nLine 2: “03/04/2027” is not a clear date.").waitFor();
  await button(page, "OK").click();

  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "more.csv"));
    return transfer;
  }, `${HEADER}04.03.2027;Thé;Meals;2,50`);
  await page.getByRole("table").dispatchEvent("drop", { dataTransfer });
  await button(page, "Thé").waitFor();
  await button(page, "File").click();
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("menuitem", { name: "Export" }).click()]);
  assert.equal(download.suggestedFilename(), "expenses.csv");
  assert.ok(fs.readFileSync(await download.path(), "utf8").endsWith("2027-03-04,Thé,Meals,2.50\n"));
});

test("a record has an address that Back, Forward and a link follow, and a bad one gives the root", async (t) => {
  const page = await site.open(t, "app#/7", { permissions: ["clipboard-read", "clipboard-write"] });
  await button(page, "Copy as text").click();
  await settles(() => page.evaluate(() => navigator.clipboard.readText()), "2027-03-18 Keyboard €129.99");
  assert.equal(await page.title(), "Expense 7 · devhost");
  await button(page, "Back to Expenses").click();
  await button(page, "Café").click();
  await settles(() => hash(page), "#/5");
  await button(page, "Back to Expenses").click();
  await settles(() => hash(page), "#/");
  await page.goForward();
  await shows(page, "Expense 5");
  await page.goBack();
  await button(page, "Café").waitFor();

  await page.evaluate(() => (location.hash = "#/5/<i>"));
  await shows(page, "There is no page at “/5/<i>”.");
  await settles(() => hash(page), "#/");
});
