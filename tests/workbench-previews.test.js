// The workbench's previews: the sidebar, the grid, the screen's traits, and what a refresh keeps.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible } from "./support/accessibility.js";
import { App, PRELUDE } from "./support/app.js";
import { button, control, panel, settles, shows, watchSockets } from "./support/browser.js";
import { visit } from "./support/visit.js";

const square = (size) => `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}"/>`;

const site = visit(() =>
  App.from({
    "assets/logo.svg": square(10),
    "src/lib.rs": `${PRELUDE}
#[view]
fn root() -> impl View { counter("Whole") }

#[view]
fn counter(label: &str) -> impl View {
    let count = state(0);
    hstack![text(format!("{label} {count}")), button("Add", move || count.update(|n| *n += 1))]
}

mod cards {
    use devhost_view::prelude::*;

    #[preview("First card")]
    fn first() -> impl View { super::counter("First") }

    #[preview("Second card")]
    fn second() -> impl View { super::counter("Second") }
}

#[preview]
fn traits() -> impl View {
    let ScreenSize { width, height } = environment::<ScreenSize>();
    let tapped = state(String::new());
    vstack![
        text(format!("{width}x{height} {:?}", environment::<SizeClass>())),
        text(format!("{:?} scheme", environment::<ColorScheme>())),
        text(format!("scale {}", environment::<TextScale>())).font_size(20),
        hstack![text("Leading"), text(format!("{:?}", environment::<LayoutDirection>()))],
        text("Target").frame(200, 100).on_tap_gesture_at(move |at| tapped.set(format!("at {:.0},{:.0}", at.x / 10.0, at.y / 10.0))),
        text(tapped.get()),
        own_counter(),
    ]
}

fn own_counter() -> impl View { counter("Own") }

#[preview]
fn pictures() -> impl View {
    let later = state(false);
    vstack![image("Early", "logo.svg"), toggle("Later", later), if later.get() { image("Late", "logo.svg") }]
}
`,
  }),
);

const id = (name) => `${site.app.name.replace("-", "_")}::${name}`;
const query = (...names) => `?${names.map((name) => `preview=${id(name)}`).join("&")}`;
const open = (t, ...names) => site.open(t, `/${query(...names)}`, { prepare: watchSockets });
const sidebar = (page) => page.getByRole("navigation", { name: "Previews" });
const links = (page) => sidebar(page).getByRole("link").allTextContents();
const tile = (page, name) => page.getByRole("region", { name, exact: true });
const openSockets = (page) => page.sockets.filter((socket) => !socket.isClosed()).map(({ query }) => query);
const style = (locator, name) => locator.evaluate((element, name) => getComputedStyle(element)[name], name);

test("the sidebar lists previews by module, searches them, and opens one with its own URL and socket", async (t) => {
  const page = await open(t);
  await shows(page, "Whole 0");
  assert.deepEqual(await links(page), ["App", "traits", "pictures", "First card", "Second card"]);
  assert.equal(await sidebar(page).getByRole("group", { name: "cards" }).getByRole("link").count(), 2);
  await control(page, "Search previews").fill("cards sec");
  assert.deepEqual(await links(page), ["Second card"]);

  await page.getByRole("link", { name: "Second card" }).click();
  await shows(page, "Second 0");
  assert.equal(new URL(page.url()).search, query("cards::second"));
  await settles(() => openSockets(page), [{ preview: id("cards::second") }]);
  assert.equal(
    await page.getByRole("link", { name: "Open alone" }).getAttribute("href"),
    `/app${query("cards::second")}`,
  );
  await page.goBack();
  await shows(page, "Whole 0");
});

test("in a grid each preview has its own state, and the inspector follows the one in use", async (t) => {
  const page = await open(t);
  await button(page, "Show all of cards").click();
  const state = await panel(page, "State");
  const [first, second] = [tile(page, "First card"), tile(page, "Second card")];
  await button(second, "Add").click({ clickCount: 2 });
  await shows(second, "Second 2");
  await shows(state, "2");
  await button(first, "Add").click();
  await shows(first, "First 1");
  await shows(state, "1");

  await control(page, "Show App in the grid").check();
  await shows(tile(page, "App"), "Whole 0");
  await assertAccessible(page, "a grid");
  await button(page, "Close Second card").click();
  await settles(() => openSockets(page), [{ preview: id("cards::first") }, {}]);
});

test("a refresh keeps the selection, the screen and the layout of the panels", async (t) => {
  const page = await open(t, "cards::first", "cards::second");
  const width = async () => (await page.locator(".inspector").boundingBox()).width;
  await button(page, "Second card").click();
  await control(page, "Screen size").selectOption("Tablet");
  await panel(page, "Views");
  await button(page, "List of previews").click();
  const before = await width();
  const handle = await control(page, "Inspector width").boundingBox();
  await page.mouse.move(handle.x + 5, 300);
  await page.mouse.down();
  await page.mouse.move(handle.x - 45, 300);
  await page.mouse.up();
  await control(page, "Inspector width").press("ArrowLeft");
  assert.equal(await width(), before + 74);

  await page.reload();
  await shows(page.getByRole("tabpanel", { name: "Views" }), "second");
  assert.equal(await page.locator(".tile").count(), 2);
  assert.equal(await control(page, "Screen size").inputValue(), "Tablet");
  assert.deepEqual([await width(), await sidebar(page).isVisible()], [before + 74, false]);
  await button(page, "Inspector").click();
  await page.reload();
  await shows(page, "First 1");
  assert.equal(await page.locator(".inspector").isVisible(), false);
});

test("size, zoom, text size and direction are drawn, and views read them", async (t) => {
  const page = await open(t, "traits");
  const drawn = () => page.locator(".app").boundingBox();
  const { width, height } = await drawn();
  await shows(page, `${Math.round(width)}x${Math.round(height)} Regular`);
  await control(page, "Screen size").selectOption("Desktop");
  await shows(page, "1280x800 Regular");
  assert.ok((await drawn()).width < width, "it is scaled to fit");
  await control(page, "Screen size").selectOption("Phone");
  await shows(page, "390x844 Compact");
  await control(page, "Zoom").selectOption("50%");
  assert.equal((await drawn()).width, 195);
  await page.locator(".tap").click({ position: { x: 80, y: 10 } });
  await shows(page, "at 16,2");

  await control(page, "Text size").selectOption("Text 150%");
  assert.equal(await style(page.getByText("scale 1.5"), "fontSize"), "30px");
  assert.equal(await style(page.getByText("Leading"), "fontSize"), "22.5px");
  await button(page, "Right to left").click();
  const [trailing, leading] = [
    await page.getByText("RightToLeft").boundingBox(),
    await page.getByText("Leading").boundingBox(),
  ];
  assert.ok(leading.x > trailing.x);
  assert.deepEqual(
    [await style(sidebar(page), "direction"), await style(sidebar(page), "fontSize")],
    ["ltr", "13px"],
  );

  const sent = page.sockets[0].sent
    .filter(({ type }) => type === "traits")
    .map((message) => JSON.stringify(message));
  assert.ok(sent.length <= 6 && new Set(sent).size === sent.length, sent.join("\n"));
});

test("light and dark stand side by side, and the dark one has its own state", async (t) => {
  const page = await open(t, "traits");
  await shows(page, "Light scheme");
  await button(page, "Theme").click();
  await shows(page, "Dark scheme");
  await control(page, "Appearance").selectOption("Light and dark");
  const [light, dark] = [tile(page, "traits, light"), tile(page, "traits, dark")];
  await shows(light, "Light scheme");
  await shows(dark, "Dark scheme");
  await shows(dark, "Dark, with its own state");
  assert.equal(await style(light.locator(".stage"), "backgroundColor"), "rgb(255, 255, 255)");
  assert.equal(await style(dark.locator(".stage"), "backgroundColor"), "rgb(23, 24, 28)");
  await button(dark, "Add").click();
  await shows(dark, "Own 1");
  await shows(light, "Own 0");
  await control(page, "Appearance").selectOption("Light");
  await settles(() => openSockets(page), [{ preview: id("traits") }]);
});

test("/app shows a preview alone with its window's traits, which the workbench can take back", async (t) => {
  const workbench = await open(t, "traits");
  await control(workbench, "Screen size").selectOption("Tablet");
  await shows(workbench, "820x1180 Regular");
  const options = { viewport: { width: 500, height: 400 }, colorScheme: "dark", locale: "ar-EG" };
  const alone = await site.open(t, `/app${query("traits")}`, options);
  for (const text of ["500x400 Compact", "Dark scheme", "RightToLeft"]) await shows(alone, text);
  await alone.setViewportSize({ width: 700, height: 400 });
  await shows(workbench, "700x400 Regular");
  await button(workbench, "Use this screen").click();
  await shows(alone, "820x1180 Regular");
  await button(workbench, "Use this screen").waitFor({ state: "hidden" });
});

test("an image that appears after its file changed is the new one too", async (t) => {
  const page = await open(t, "pictures");
  const width = (name) => page.getByRole("img", { name }).evaluate((image) => image.naturalWidth);
  await settles(() => width("Early"), 10);
  site.app.write("assets/logo.svg", square(20));
  await settles(() => width("Early"), 20);
  await control(page, "Later").check();
  await settles(() => width("Late"), 20);
});

test("the list follows edits, and a preview that fails leaves the others alone", async (t) => {
  const page = await open(t, "cards::first", "cards::second");
  const [first, second] = [tile(page, "First card"), tile(page, "Broken card")];
  await shows(page, "Second 2");
  const broken = site.app
    .read()
    .replace("Second card", "Broken card")
    .replace('super::counter("Second")', 'assert!("x".is_empty(), "no good"); $&');
  site.app.write("src/lib.rs", broken);
  await shows(sidebar(page), "Broken card");
  await shows(second, "Older than the code on disk");
  await button(first, "Add").click();
  await shows(first, "First 2");
  assert.equal(await page.locator("html").getAttribute("data-phase"), "live");
  assert.equal(await first.locator(".trouble").textContent(), "");
  await button(second, "Broken card").click();
  await page.getByRole("alert").getByText("no good").first().waitFor();
  assert.equal(await page.locator("html").getAttribute("data-phase"), "failed");
});

test("a crate with only previews opens on the first", async (t) => {
  await site.client.reloadAfter(() => site.app.edit("app!(root)", "app!()"));
  const page = await open(t);
  await shows(page, "Own 0");
  assert.equal(new URL(page.url()).search, query("traits"));
  assert.equal((await links(page))[0], "traits");
  await shows(await site.open(t, "/app"), "This crate has no root view");
});
