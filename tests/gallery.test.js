// Each page of the gallery app, used as a person would use it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible } from "./support/accessibility.js";
import { App } from "./support/app.js";
import { button, control, hasFocus, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() => App.copy("examples"));

async function openTab(t, name) {
  const page = await site.open(t);
  await page.getByRole("tab", { name }).click();
  return page;
}

const holds = (field, text) => settles(() => field.inputValue(), text);
const isEnabled = (locator, enabled) => settles(() => locator.isEnabled(), enabled);

test("to-do: items are added, ticked, filtered and removed", async (t) => {
  const page = await openTab(t, "To-do");
  for (const title of ["Milk", "Bread", "Eggs"]) {
    await control(page, "New item").fill(title);
    await page.keyboard.press("Enter");
    await holds(control(page, "New item"), "");
  }
  const titles = () => page.locator(".toggle").allTextContents();
  await control(page, "Bread").check();
  await shows(page, "2 left");
  await page.getByRole("radio", { name: "Active" }).check();
  await settles(titles, ["Milk", "Eggs"]);
  await page.getByRole("radio", { name: "All" }).check();
  await button(page, "Delete Milk").click();
  await settles(titles, ["Bread", "Eggs"]);
  await button(page, "Clear done").click();
  await settles(titles, ["Eggs"]);
});

test("counter: it counts, and keeps its count while another tab shows", async (t) => {
  const page = await openTab(t, "Counter");
  await button(page, "Count").click({ clickCount: 3 });
  await shows(page, "3");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("ArrowRight");
  await control(page, "Celsius").waitFor();
  await page.keyboard.press("ArrowLeft");
  await shows(page, "3");
});

test("temperature: each field converts into the other, and words change nothing", async (t) => {
  const page = await openTab(t, "Temperature");
  const [celsius, fahrenheit] = [control(page, "Celsius"), control(page, "Fahrenheit")];
  await celsius.fill("100");
  await holds(fahrenheit, "212");
  await fahrenheit.fill("-40");
  await holds(celsius, "-40");
  await celsius.fill("warm");
  await settles(async () => (await site.client.values())["gallery/converter[Temperature].celsius"], "warm");
  await holds(fahrenheit, "-40");
});

test("flight: only a possible journey can be booked", async (t) => {
  const page = await openTab(t, "Flight");
  const [back, book] = [page.getByRole("textbox", { name: "Return" }), button(page, "Book")];
  await isEnabled(back, false);
  await page.getByRole("combobox", { name: "Flight" }).selectOption("Return");
  await back.fill("26.03.2027");
  await isEnabled(book, false);
  await back.fill("31.04.2027");
  await shows(page, "Write a date as day.month.year");
  await back.fill("30.04.2027");
  await book.click();
  await shows(page.getByRole("alertdialog"), "You leave on 27.03.2027 and return on 30.04.2027.");
  await button(page, "OK").click();
  await page.getByRole("alertdialog").waitFor({ state: "detached" });
});

test("timer: it stops at its duration, goes on when that grows, and resets", async (t) => {
  const page = await openTab(t, "Timer");
  const duration = page.getByRole("slider");
  await duration.fill("0");
  await button(page, "Reset").click();
  await shows(page, "0.0 s");
  await duration.fill("0.5");
  await shows(page, "0.5 s");
  await settles(() => page.getByRole("progressbar").getAttribute("value"), "1");
  await duration.fill("1");
  await shows(page, "1.0 s");
});

test("CRUD: people are created, updated, filtered and deleted", async (t) => {
  const page = await openTab(t, "CRUD");
  const people = () => page.getByRole("option").allTextContents();
  await isEnabled(button(page, "Update"), false);
  await page.getByRole("option", { name: "Tisch, Roman" }).click();
  await holds(control(page, "Name"), "Roman");
  await control(page, "Surname").fill("Meier");
  await button(page, "Update").click();
  await control(page, "Name").fill("Ada");
  await button(page, "Create").click();
  await control(page, "Filter").fill("me");
  await settles(people, ["Meier, Roman", "Meier, Ada"]);
  await button(page, "Delete").click();
  await control(page, "Filter").fill("");
  await settles(people, ["Emil, Hans", "Mustermann, Max", "Meier, Roman"]);
});

test("circles: they are drawn where clicked, and a whole adjustment is one step to undo", async (t) => {
  const page = await openTab(t, "Circles");
  const canvas = control(page, "Canvas");
  const origin = await canvas.boundingBox();
  const figures = page.locator('[data-shape="circle"] > div');
  const circles = async () =>
    (await figures.evaluateAll((all) => all.map((figure) => figure.getBoundingClientRect().toJSON()))).map(
      ({ x, y, width }) => [x + width / 2 - origin.x, y + width / 2 - origin.y, width].map(Math.round).join(),
    );
  const click = (x, y) => page.mouse.click(origin.x + x, origin.y + y);
  await click(100, 100);
  await click(300, 150);
  await settles(circles, ["100,100,40", "300,150,40"]);

  await page.mouse.move(origin.x + 105, origin.y + 100);
  const isFilled = (all) =>
    all.map((figure) => getComputedStyle(figure).backgroundColor !== "rgba(0, 0, 0, 0)");
  await settles(() => figures.evaluateAll(isFilled), [true, false]);
  await click(105, 100);
  await page.getByRole("slider").fill("60");
  await page.getByRole("slider").fill("90");
  await settles(circles, ["100,100,90", "300,150,40"]);
  await page.keyboard.press("Escape");

  await button(page, "Undo").click();
  await settles(circles, ["100,100,40", "300,150,40"]);
  await button(page, "Undo").click();
  await settles(circles, ["100,100,40"]);
  await button(page, "Redo").click();
  await settles(circles, ["100,100,40", "300,150,40"]);
  await click(500, 100);
  await isEnabled(button(page, "Redo"), false);
});

test("cells: a change spreads through formulas, from the far corner too", async (t) => {
  const page = await openTab(t, "Cells");
  const cell = (name) => page.getByRole("group", { name, exact: true });
  async function enter(name, text) {
    await cell(name).dblclick();
    await settles(() => hasFocus(page.getByRole("textbox")), true);
    await page.getByRole("textbox").fill(text);
    await page.keyboard.press("Enter");
    await cell(name).waitFor();
  }
  await enter("A0", "2");
  await enter("A1", "=A0 * 10 + Z99");
  await enter("B0", "=sum(A0:A1)");
  await shows(cell("B0"), "22");

  await page.locator(".list").evaluate((list) => list.scrollTo(1e6, 1e6));
  await enter("Z99", "100");
  await page.locator(".list").evaluate((list) => list.scrollTo(0, 0));
  await shows(cell("B0"), "122");
  await enter("A0", "=B0");
  await shows(cell("A1"), "#CYCLE");
});

test("controls: each field and chooser edits its state", async (t) => {
  const page = await openTab(t, "Controls");
  await control(page, "Name").fill("Sam");
  await control(page, "Password").fill("1234");
  await control(page, "Notes").fill("a\nb");
  await shows(page, "10 characters in all");
  assert.equal(await control(page, "Password").getAttribute("type"), "password");

  await control(page, "Iced").check();
  await button(page, "Increase Cups").click({ clickCount: 5 });
  await button(page, "Decrease Cups").click();
  await page.getByRole("radio", { name: "Large" }).check();
  await page.getByRole("slider", { name: "Strength" }).press("ArrowRight");
  await shows(page, "3 × 400 ml, iced, at 55%");
  assert.equal(await page.getByRole("progressbar", { name: "Jug" }).getAttribute("value"), "0.75");
});

test("controls: an image loads from the assets folder, and a link leads out", async (t) => {
  const page = await openTab(t, "Controls");
  await settles(() => page.getByAltText("Hills").evaluate((image) => image.naturalWidth), 120);
  assert.equal(await page.getByRole("link").getAttribute("href"), "https://eugenkiss.github.io/7guis/");
});

test("controls: a sheet and an alert take the focus, and give it back", async (t) => {
  const page = await openTab(t, "Controls");
  await control(page, "Name").fill("Beneath");
  await button(page, "Rename…").click();
  await settles(() => hasFocus(control(page, "Title")), true);
  await control(page, "Title").fill("Plans");
  await page.keyboard.press("Enter");
  await settles(() => hasFocus(button(page, "Rename…")), true);

  await button(page, "Erase…").click();
  await settles(() => hasFocus(button(page, "Keep")), true);
  await page.keyboard.press("Enter");
  await page.getByRole("alertdialog").waitFor({ state: "detached" });
  await shows(page, "Plans");
  await button(page, "Erase…").click();
  await button(page, "Erase").click();
  await page.getByText("Plans").waitFor({ state: "detached" });
  await holds(control(page, "Name"), "Beneath");
});

test("controls: going back finds a page scrolled and focused as it was left", async (t) => {
  const page = await openTab(t, "Controls");
  const list = page.locator(".list");
  await list.evaluate((list) => list.scrollTo(0, 1e7));
  await button(page, "Number 10000").click();
  await shows(page, "Its square is 100000000.");
  await page.getByRole("heading", { name: "Number 10000" }).waitFor();
  await button(page, "Back to Numbers").click();
  await settles(() => hasFocus(button(page, "Number 10000")), true);
  assert.equal(await button(page, "Back").isVisible(), false);
});

test("every page passes axe-core in both themes", async (t) => {
  const page = await site.open(t, "app", { reducedMotion: "reduce" });
  for (const tab of await page.getByRole("tab").all()) {
    await tab.click();
    await settles(() => tab.getAttribute("aria-selected"), "true");
    await site.client.command("tree");
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await settles(() => page.locator(".stage").evaluate((stage) => stage.style.colorScheme), colorScheme);
      await assertAccessible(page, `${await tab.textContent()}, ${colorScheme}`);
    }
  }
});

test("every preview runs", async (t) => {
  const { previews } = site.client.status;
  assert.ok(previews.length > 0);
  const page = await site.open(t, `/?${previews.map(({ id }) => `preview=${id}`).join("&")}`);
  await settles(() => page.locator(".tile .root > *").count(), previews.length);
  await settles(() => page.locator(".trouble:not(:empty), .app .error").count(), 0);
  await assertAccessible(page, "the previews");
});
