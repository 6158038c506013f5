// Typing is never disturbed, though every reply of the host comes 150 ms late.

import assert from "node:assert/strict";
import { test } from "node:test";
import { App, PRELUDE } from "./support/app.js";
import { control, hasFocus, lateReplies, settles, shows } from "./support/browser.js";
import { until } from "./support/wait.js";
import { visit } from "./support/visit.js";

const site = visit(() =>
  App.from(`${PRELUDE}
#[view]
fn root() -> impl View {
    let words = state(String::new());
    let loud = state(String::new());
    let shouting = Binding::new(move || loud.get(), move |typed: String| loud.set(typed.to_uppercase()));
    vstack![
        text_field("Words", words).on_submit(move || words.set(String::new())),
        text(format!("[{words}]")),
        text_field("Loud", shouting),
    ]
}
`),
);

const caret = (field) =>
  field.evaluate(
    ({ value, selectionStart }) => `${value.slice(0, selectionStart)}|${value.slice(selectionStart)}`,
  );

/** A page whose field holds "<>", with the caret in the middle. */
async function openField(t, label = "Words") {
  await site.client.type(label, "<>");
  const page = await site.open(t, "app", { prepare: lateReplies(150) });
  const field = control(page, label);
  await field.press("End");
  await field.press("ArrowLeft");
  return { page, field };
}

test("fast typing in mid-string loses no character, and the caret stays", async (t) => {
  const { page, field } = await openField(t);
  const sentence = "the quick brown fox jumps over the lazy dog";
  await page.keyboard.type(sentence, { delay: 15 });
  await shows(page, `[<${sentence}>]`);
  assert.equal(await caret(field), `<${sentence}|>`);
});

test("the caret stays when the app rewrites what was typed", async (t) => {
  const { page, field } = await openField(t, "Loud");
  await page.keyboard.type("ab");
  await settles(() => caret(field), "<AB|>");
  await page.keyboard.type("cd");
  await settles(() => caret(field), "<ABCD|>");
});

test("a composition outlasts replies, even one that rewrites it", async (t) => {
  const { page, field } = await openField(t, "Loud");
  const keyboard = await page.context().newCDPSession(page);
  const compose = (text) =>
    keyboard.send("Input.imeSetComposition", {
      text,
      selectionStart: text.length,
      selectionEnd: text.length,
    });
  await compose("k");
  await compose("ka");
  await settles(() => site.client.find("Loud").props.value, "<KA>");
  // Messages keep their order, so once this shows, the rewritten text has arrived too.
  await site.client.type("Words", "later");
  await shows(page, "[later]");
  assert.equal(await caret(field), "<ka|>");
  await compose("かな");
  await keyboard.send("Input.insertText", { text: "仮名" });
  await settles(() => site.client.find("Loud").props.value, "<仮名>");
  assert.equal(await caret(field), "<仮名|>");
});

test("the app can clear a focused field", async (t) => {
  const { page, field } = await openField(t);
  await page.keyboard.type("sent\n");
  await settles(() => caret(field), "|");
  assert.ok(await hasFocus(field));
});

test("typing goes on through a reload that wraps the field and adds a view above it", async (t) => {
  const { page, field } = await openField(t);
  site.app.edit('text_field("Words", words)', 'text("Reloaded"), text_field("Words", words).padding(8)');
  let typed = "";
  const typeOne = async () => {
    const letter = "abcdefghijklmnopqrstuvwxyz"[typed.length % 26];
    typed += letter;
    await page.keyboard.type(letter, { delay: 15 });
  };
  await until(async () => (await typeOne(), page.getByText("Reloaded").isVisible()), "the reload");
  for (let more = 0; more < 10; more++) await typeOne();
  await shows(page, `[<${typed}>]`);
  assert.equal(await caret(field), `<${typed}|>`);
});

test("what is typed while the host is away reaches the app when it is back", async (t) => {
  const { page, field } = await openField(t);
  const { port } = site.host;
  await site.host.stop();
  await page.waitForSelector('html[data-phase="disconnected"]');
  await page.keyboard.type("away");
  Object.assign(site, await site.app.start(["--port", port]));
  await shows(page, "[<away>]");
  assert.equal(await caret(field), "<away|>");
  page.errors = page.errors.filter((error) => !error.includes("ERR_CONNECTION_REFUSED"));
});
