// Layout as SwiftUI has it, motion, the page's errors, and state in the newer containers across edits.

import assert from "node:assert/strict";
import { test } from "node:test";
import { App, PRELUDE } from "./support/app.js";
import { button, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() =>
  App.from({
    "assets/wide.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="300" height="200"/>',
    "assets/app.css": ".error { padding: 5px }",
    "src/lib.rs": `${PRELUDE}
#[view]
fn root() -> impl View {
    let page = state(0);
    tab_view(page, [tab("Layout", layout()), tab("Motion", motion()), tab("Kept", kept())])
}

fn named(name: &str, view: impl View) -> AnyView {
    view.help(name)
}

#[view]
fn layout() -> impl View {
    vstack![
        hstack![text("A long description of a hotel room ".repeat(3)), spacer(), named("price", text("1 299.00"))].width(300),
        named("pulled", vstack![Color::RED.frame(9, 60).padding_edges(0, 0, -30, 0), Color::BLUE.frame(9, 60)].spacing(0)),
        named("overlapped", hstack![Color::RED.frame(50, 9), Color::BLUE.frame(50, 9)].spacing(-20)),
        vstack![named("form", form(for_each(0..12, |n| *n, |n| text(n.to_string()))))].frame(200, 90),
        named("fitted", image("", "wide.svg").scaled_to_fit().width(150)),
        button("Continue", || ()).button_style(ButtonStyle::BorderedProminent).max_width(f64::INFINITY).width(240),
        named("classed", Color::RED.frame(10, 10).class("error")),
        geometry_reader(|size| text(format!("{} by {}", size.width, size.height))).frame(120, 30),
        icon("stra"),
    ]
}

#[view]
fn motion() -> impl View {
    let names = state(vec!['a', 'b']);
    vstack![
        button("Turn", move || with_animation(Animation::linear(600.0), || names.set(vec!['b', 'c']))),
        for_each(names.get(), |name| *name, |name| text(name).transition(Transition::Scale)),
    ]
}

#[view]
fn kept() -> impl View {
    let open = state(None::<u8>);
    let sort = state(TableSort::default());
    vstack![
        setting(),
        navigation_split_view(list![tally("side")], table(0..500, |n| *n, sort).column("N", |n| tally(&n.to_string()))),
        button("Open", move || open.set(Some(1))).toolbar(menu("More", tally("menu"))),
    ]
    .sheet_item("Item", open, |_| tally("sheet"))
}

#[view]
fn setting() -> impl View {
    let volume = app_storage("volume", 0);
    button(format!("volume={volume}"), move || volume.update(|n| *n += 1))
}

#[view]
fn tally(name: &str) -> impl View {
    let count = state(0);
    button(format!("{name}={count}"), move || count.update(|n| *n += 1))
}`,
  }),
);

test("sizes are SwiftUI's, a class is the app's own, and a wrong icon is named", async (t) => {
  // A notice fades, and a slow test must not miss it.
  const keepNotices = () => {
    const keep = () => document.querySelectorAll(".notice").forEach((notice) => (window.noticed = notice.textContent));
    new MutationObserver(keep).observe(document, { childList: true, subtree: true });
  };
  const page = await site.open(t, "app", { prepare: (page) => page.addInitScript(keepNotices) });
  const size = async (locator) => {
    const { width, height } = await locator.boundingBox();
    return [Math.round(width), Math.round(height)];
  };
  const of = (name) => size(page.getByTitle(name));
  await settles(() => of("fitted"), [150, 100]);
  await settles(() => of("classed"), [20, 20]);
  assert.deepEqual(await Promise.all(["pulled", "overlapped", "form"].map(of)), [[9, 90], [80, 9], [200, 90]]);
  assert.equal((await of("price"))[1], 21);
  assert.equal((await size(button(page, "Continue")))[0], 240);
  await shows(page, "120 by 30");
  await settles(() => page.evaluate(() => window.noticed), "There is no icon “stra”, so the nearest is shown: “star”.");
});

test("with_animation animates what is inserted, moved and removed", async (t) => {
  const page = await site.open(t, "app#/Motion");
  await button(page, "Turn").click();
  const running = (stage) =>
    stage.getAnimations({ subtree: true }).map(({ effect }) => `${effect.target.textContent} ${effect.getKeyframes()[0].transform}`).sort();
  await settles(() => page.locator(".stage").evaluate(running), ["a scale(0)", "b translate(0px, 29px)", "c scale(0)"]);
  await page.locator(".stage").evaluate((stage) => stage.getAnimations({ subtree: true }).forEach((it) => it.finish()));
  await page.getByText("a", { exact: true }).waitFor({ state: "detached" });
});

test("state in tables, columns, menus and sheets follows a refactor, and app_storage outlasts any", async (t) => {
  const page = await site.open(t, "app#/Kept");
  for (const name of ["volume=0", "side=0", "3=0", "More"]) await button(page, name).click();
  await page.getByRole("menuitem", { name: "menu=0" }).click();
  await page.getByRole("table").evaluate((table) => table.scrollTo(0, 1e6));
  for (const name of ["499=0", "Open", "sheet=0"]) await button(page, name).click();
  await button(page, "sheet=1").waitFor();

  site.app.write("src/lib.rs", site.app.read()
    .replaceAll("tally", "score")
    .replace('.column("N", ', '.column("New", |_| score("new")).column("N", ')
    .replace('|_| score("sheet")', '|_| vstack![score("above"), score("sheet"), setting()]')
    .replace('list![score("side")]', 'list![section("All", score("side"))]')
    .replace("        setting(),\n", "")
    .replace('app_storage("volume", 0)', 'app_storage("volume", 5_u64)'));
  await button(page, "above=0").waitFor();
  const changed = Object.entries(await site.client.values()).filter(([, value]) => value === 1).map(([path]) => path);
  assert.equal(changed.filter((path) => path.endsWith(".count")).length, 5);
  assert.ok(changed.includes("app_storage[volume].value"));
  const { entries } = await site.client.report();
  assert.deepEqual(entries.filter(({ outcome, guessed }) => guessed || !["kept", "new", "migrated"].includes(outcome)), []);
  for (const name of ["sheet=1", "volume=1", "Close", "side=1"]) await button(page, name).click();
  await page.getByRole("table").evaluate((table) => table.scrollTo(0, 0));
  await button(page, "3=1").waitFor();

  site.app.edit('button("Open", move', 'button(String::from("Reopen"), move');
  await button(page, "Reopen").click();
  await button(page, "volume=2").click();
  await settles(async () => (await site.client.values())["app_storage[volume].value"], 3);
  await button(page, "Close").click();
});

test("a compiler's error leads with what to write, and that fits a narrow page", async (t) => {
  const page = await site.open(t, "app", { viewport: { width: 800, height: 600 } });
  site.app.edit('button(format!("volume={volume}")', "button(volume.get()");
  const label = page.locator(".diagnostic > .said").first();
  await label.getByText("expected a text or a view").waitFor();
  assert.ok(await label.evaluate((element) => element.scrollWidth <= element.clientWidth));
  assert.equal(await page.locator(".diagnostic pre").count(), 0);
  await page.getByText("All that the compiler said").first().click();
  await page.locator(".diagnostic pre").getByText("required by a bound").first().waitFor();
});
