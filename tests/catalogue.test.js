// The catalogue example, used as a person would use it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible } from "./support/accessibility.js";
import { App } from "./support/app.js";
import { button, control, hasFocus, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() => App.copy("examples/catalogue"));

const names = (page) => page.locator(".row .vstack > :first-child").allTextContents();
const heading = (page, name) => page.getByRole("heading", { name, exact: true });

test("places are searched, filtered, moved and deleted, and only the icons in use are fetched", async (t) => {
  const icons = [];
  const prepare = (page) => page.on("request", (request) => icons.push(new URL(request.url()).searchParams.get("name")));
  const page = await site.open(t, "app", { prepare, reducedMotion: "reduce" });
  await control(page, "Search places").fill("tan");
  await settles(() => names(page), ["Kilimanjaro"]);
  await control(page, "Search places").fill("");
  await page.getByText("Uluru").click({ button: "right" });
  await page.getByRole("menuitemcheckbox", { name: "Favourite" }).click();
  await assertAccessible(page, "the list under a context menu");
  await page.keyboard.press("Escape");

  await button(page, "Filter").press("Enter");
  await page.keyboard.press("Space");
  await settles(() => names(page), ["Mount Fuji", "Lake Titicaca", "Uluru", "Death Valley"]);
  await page.keyboard.press("Escape");
  assert.ok(await hasFocus(button(page, "Filter")));
  await button(page, "Move Uluru").press("ArrowDown");
  await settles(async () => (await names(page)).slice(2), ["Death Valley", "Uluru"]);
  await button(page, "Move Uluru").dragTo(page.getByText("Death Valley"));
  await button(page, "Delete Mount Fuji").click();
  await settles(() => names(page), ["Lake Titicaca", "Uluru", "Death Valley"]);
  const fetched = icons.filter(Boolean);
  assert.ok(fetched.includes("star.fill") && !fetched.includes("ruler") && new Set(fetched).size === fetched.length);
});

test("on a phone, Back returns to the list, and a stray click does not close a changed editor", async (t) => {
  const page = await site.open(t, "app", { viewport: { width: 390, height: 720 }, colorScheme: "dark" });
  await page.getByText("Uluru").click();
  await heading(page, "Places").waitFor({ state: "hidden" });
  await settles(async () => [new URL(page.url()).hash, await page.title()], ["#/6", "Uluru · devhost"]);

  await page.keyboard.press("Control+e");
  await control(page, "Metres").fill("900");
  await control(page, "Visited").fill("2027-03-26");
  await page.locator(".sheet.keeps-open").waitFor();
  await assertAccessible(page, "the editor");
  await page.mouse.click(4, 4);
  await page.keyboard.press("Escape");
  await page.evaluate(() => history.back());
  await shows(page, "Finish or cancel the open sheet first.");
  await page.keyboard.press("Control+Enter");
  await shows(page, "900 m");
  await shows(page, "2027-03-26");

  await page.goBack();
  await heading(page, "Places").waitFor();
  await page.goForward();
  await heading(page, "Uluru").waitFor();
});
