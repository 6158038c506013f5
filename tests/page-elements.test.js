// How the page draws modifiers, raises gestures and animates, and what it refuses to run.

import assert from "node:assert/strict";
import { test } from "node:test";
import { App, PRELUDE } from "./support/app.js";
import { button, control, hasFocus, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const MARKUP = "<img src=x onerror=window.ran=1><b>bold</b>";

const site = visit(() =>
  App.from(`${PRELUDE}
#[view]
fn root() -> impl View {
    let page = state(0);
    tab_view(page, [
        tab("Layout", layout()), tab("Looks", looks()), tab("Gestures", gestures()),
        tab("Motion", motion()), tab("Focus", focus()), tab("Markup", markup()),
    ])
}

fn block(name: &str, width: i32, height: i32) -> AnyView {
    Color::GRAY.frame(width, height).accessibility_label(name)
}

#[view]
fn layout() -> impl View {
    vstack![
        hstack![block("left", 20, 10), spacer(), block("right", 30, 40)].alignment(Alignment::Bottom).width(200),
        hstack![block("first", 10, 10), block("second", 10, 10).offset(0, 5)].spacing(7),
        block("inside", 10, 10).padding_edges(1, 2, 3, 4).accessibility_label("padded"),
        block("corner", 10, 10).frame(50, 50).frame_alignment(Alignment::BottomTrailing).accessibility_label("frame"),
        block("base", 60, 30)
            .overlay_aligned(Alignment::TopTrailing, block("badge", 8, 8))
            .background(rectangle().accessibility_label("behind")),
        zstack![block("back", 40, 40), block("front", 10, 10)],
        grid((
            grid_row((block("a1", 50, 10), block("b1", 10, 10))),
            grid_row((block("a2", 10, 10), block("b2", 10, 10))),
        )).alignment(Alignment::Leading).spacing(2),
        Color::GRAY.accessibility_label("bounded").max_width(120).height(5),
        scroll_view(block("long", 10, 500)).frame(50, 40),
    ]
    .alignment(Alignment::Leading)
}

#[view]
fn looks() -> impl View {
    vstack![
        text("Styled").bold().font(Font::Caption).italic().foreground(Color::rgb(1, 2, 3)),
        text("Themed").foreground(Color::RED),
        text("Card").background(Color::rgb(4, 5, 6)).border(Color::BLACK, 2).corner_radius(6).shadow(3).opacity(0.5),
    ]
}

#[view]
fn gestures() -> impl View {
    let log = state(Vec::<String>::new());
    let note = move |what: String| log.update(|log| log.push(what));
    let pull = state(Point::default());
    vstack![
        vstack![text("Pad"), button("Own", move || note("button".into()))]
            .frame(200, 100)
            .on_tap_gesture_at(move |at| note(format!("tap {:.0},{:.0}", at.x, at.y)))
            .on_double_tap_gesture(move || note("double".into()))
            .accessibility_label("pad"),
        text("Off").on_tap_gesture(move || note("off".into())).disabled(true),
        text("Near").on_hover(move |inside| note(format!("hover {inside}"))),
        block("puck", 40, 40)
            .on_tap_gesture(move || note("tap on the puck".into()))
            .on_drag_gesture(
                move |drag| pull.set(drag.translation),
                move |drag| note(format!("dropped {},{}", drag.translation.x, drag.translation.y)),
            )
            .offset(pull.get().x, pull.get().y),
        text(format!("log: {}", log.get().join("; "))),
    ]
}

#[view]
fn motion() -> impl View {
    let far = state(false);
    let faint = state(false);
    println!("motion ran with {far} {faint}");
    vstack![
        button("Move", move || far.set(true)),
        button("Fade", move || faint.set(true)),
        block("mover", 10, 10)
            .offset(if far.get() { 100 } else { 0 }, 0)
            .opacity(if faint.get() { 0.5 } else { 1.0 })
            .animation(Animation::linear(600.0), far.get()),
    ]
}

#[view]
fn focus() -> impl View {
    let words = state(String::new());
    let at = state(None);
    vstack![
        text_field("One", words).focused_equals(at, 1).on_submit(move || at.set(Some(2))),
        text_field("Two", words).focused_equals(at, 2).on_submit(move || at.set(None)),
        text(format!("{at:?}")),
    ]
}

#[view]
fn markup() -> impl View {
    let words = state(String::from("${MARKUP}"));
    let asking = state(false);
    form((
        section(words.get(), text(words.get()).help(words.get())),
        text_field(words.get(), words).prompt(words.get()),
        picker(words.get(), Binding::constant(0), [(0, words.get())]),
        link("Script", " JavaScript:window.ran=1"),
        button("Ask", move || asking.set(true)).alert(words.get(), words.get(), asking, || ()),
    ))
}
`),
);

async function openTab(t, name, options, path = "app") {
  const page = await site.open(t, path, options);
  await page.getByRole("tab", { name }).click();
  return page;
}

const box = (page, name) => control(page, name).boundingBox();

/** Where one box stands from another's corner, and its size. */
async function from(page, origin, name) {
  const [corner, { x, y, width, height }] = [await box(page, origin), await box(page, name)];
  return [x - corner.x, y - corner.y, width, height];
}

test("stacks, frames, decorations and grids lay out as in SwiftUI", async (t) => {
  const page = await openTab(t, "Layout");
  assert.deepEqual(await from(page, "left", "right"), [170, -30, 30, 40]);
  assert.deepEqual(await from(page, "first", "second"), [17, 5, 10, 10]);
  assert.deepEqual(await from(page, "inside", "padded"), [-2, -1, 16, 14]);
  assert.deepEqual(await from(page, "frame", "corner"), [40, 40, 10, 10]);
  assert.deepEqual(await from(page, "base", "badge"), [52, 0, 8, 8]);
  assert.deepEqual(await from(page, "base", "behind"), [0, 0, 60, 30]);
  assert.deepEqual(await from(page, "back", "front"), [15, 15, 10, 10]);
  assert.deepEqual(await from(page, "a1", "b2"), [52, 12, 10, 10]);
  assert.equal((await box(page, "bounded")).width, 120);
  const heights = (view) => [view.clientHeight, view.scrollHeight];
  assert.deepEqual(await page.locator(".scroll-view").evaluate(heights), [40, 500]);
});

test("looks reach the screen, and named colours follow the theme", async (t) => {
  const page = await openTab(t, "Looks");
  const style = (text, names) =>
    page
      .getByText(text)
      .evaluate((element, names) => names.map((name) => getComputedStyle(element)[name]), names);
  const font = await style("Styled", ["fontWeight", "fontSize", "fontStyle", "color"]);
  assert.deepEqual(font, ["700", "12px", "italic", "rgb(1, 2, 3)"]);

  const outwards = await page
    .getByText("Card")
    .evaluate((element) =>
      ["backgroundColor", "outlineWidth", "borderRadius", "filter", "opacity"].map(
        (name) => getComputedStyle((element = element.parentElement))[name],
      ),
    );
  assert.deepEqual(outwards, [
    "rgb(4, 5, 6)",
    "2px",
    "6px",
    "drop-shadow(rgba(0, 0, 0, 0.33) 0px 0px 3px)",
    "0.5",
  ]);

  assert.deepEqual(await style("Themed", ["color"]), ["rgb(207, 47, 53)"]);
  await page.emulateMedia({ colorScheme: "dark" });
  await settles(() => style("Themed", ["color"]), ["rgb(255, 133, 133)"]);
});

test("taps, hovers and drags reach their own handlers and no others", async (t) => {
  const page = await openTab(t, "Gestures");
  const expected = [];
  const logs = (...entries) => shows(page, `log: ${(expected.push(...entries), expected).join("; ")}`);

  const pad = await page.locator(".tap").first().boundingBox();
  await page.mouse.dblclick(pad.x + 10, pad.y + 20);
  await logs("tap 10,20", "tap 10,20", "double");
  await page.keyboard.press("Enter");
  await logs("tap 100,50");
  await page.getByText("Off").click({ force: true });
  await button(page, "Own").click();
  await logs("button");

  await page.getByText("Near").hover();
  await logs("hover true");
  const puck = await box(page, "puck");
  await page.mouse.move(puck.x + 20, puck.y + 20);
  await logs("hover false");

  await page.mouse.down();
  await page.mouse.move(puck.x + 120, puck.y + 70, { steps: 4 });
  await settles(async () => (await box(page, "puck")).x - puck.x, 100);
  await page.mouse.up();
  await button(page, "Own").press("Enter");
  await logs("dropped 100,50", "button");
});

test("an animation runs the body once, and the browser interpolates only its own change", async (t) => {
  const page = await openTab(t, "Motion");
  const start = await box(page, "mover");
  const stage = page.locator(".stage");
  const animated = () =>
    stage.evaluate((stage) => stage.getAnimations({ subtree: true }).map((a) => a.transitionProperty));
  await button(page, "Move").click();
  await settles(animated, ["translate"]);
  await stage.evaluate((stage) => {
    const [animation] = stage.getAnimations({ subtree: true });
    animation.pause();
    animation.currentTime = 300_000;
  });
  assert.equal((await box(page, "mover")).x - start.x, 50);

  await button(page, "Fade").click();
  await page.locator('[style*="opacity: 0.5"]').waitFor();
  assert.deepEqual(await animated(), ["translate"]);
  await site.host.prints(/motion ran with true true/);
  assert.equal(site.host.output.match(/motion ran with true false/g).length, 1);
});

test("the app follows the focus, and moves it", async (t) => {
  const page = await openTab(t, "Focus");
  await control(page, "One").click();
  await shows(page, "Some(1)");
  await page.keyboard.press("Enter");
  await settles(() => hasFocus(control(page, "Two")), true);
  await page.keyboard.press("Shift+Tab");
  await shows(page, "Some(1)");
  await page.keyboard.press("Tab");
  await shows(page, "Some(2)");
  await page.keyboard.press("Enter");
  await settles(() => hasFocus(control(page, "Two")), false);
});

test("text from the app stays text, in the preview and in the inspector", async (t) => {
  const page = await openTab(t, "Markup", {}, "/");
  await page.getByText("Script", { exact: true }).click();
  assert.equal(await page.getByText("Script", { exact: true }).getAttribute("href"), null);
  await button(page, "Ask").click();
  await shows(page.getByRole("alertdialog"), MARKUP);
  await page.getByRole("tab", { name: "State" }).click();
  await shows(page.getByRole("complementary"), JSON.stringify(MARKUP));
  assert.equal(await page.locator('b, img[src="x"]').count(), 0);
  assert.equal(await page.evaluate(() => window.ran), undefined);
});
