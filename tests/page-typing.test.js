// Typing is never disturbed, though every reply of the host comes 150 ms late.

import assert from "node:assert/strict";
import { test } from "node:test";
import { App, PRELUDE } from "./support/app.js";
import { control, hasFocus, lateReplies, settles, shows, watchSockets } from "./support/browser.js";
import { until } from "./support/wait.js";
import { visit } from "./support/visit.js";

const site = visit(() =>
  App.from(`${PRELUDE}
#[view]
fn root() -> impl View {
    let words = state(String::new());
    let loud = state(String::new());
    let shouting = Binding::new(move || loud.get(), move |typed: String| loud.set(typed.to_uppercase()));
    let sent = state(Vec::<String>::new());
    let send = move || {
        sent.update(|sent| sent.push(words.get()));
        words.set(String::new());
    };
    vstack![
        text(format!("sent {}", sent.get().join("/"))),
        text_field("Words", words).on_submit(send).on_change(words.get(), move |_, now| if now.ends_with(',') { send() }),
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
async function openField(t, label = "Words", prepare = lateReplies(150)) {
  await site.client.type(label, "<>");
  const page = await site.open(t, "app", { prepare });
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

test("keys that follow Enter, or another key that clears the field, count once at any speed", async (t) => {
  const page = await site.open(t, "app", { prepare: lateReplies(150) });
  for (const delay of [0, 60]) {
    await site.client.command("reset");
    await page.waitForSelector(`html[data-generation="${site.client.generation}"]`);
    await control(page, "Words").pressSequentially("one\n111\n11,1😀x", { delay });
    await page.keyboard.press("Backspace");
    await page.keyboard.type("\nrest", { delay });
    await shows(page, "[rest]");
    await shows(page, "sent one/111/11,/1😀");
    await settles(() => caret(control(page, "Words")), "rest|");
  }
});

test("a submitted line leaves the field though the user never pauses", async (t) => {
  await site.client.type("Words", "");
  const page = await site.open(t, "app", { prepare: lateReplies(150) });
  const field = control(page, "Words");
  await field.pressSequentially("line\n");
  let typed = "";
  await until(async () => (await page.keyboard.type("x"), (typed += "x") === (await field.inputValue())), "the line to go");
  await shows(page, `[${typed}]`);
});

test("the Enter that Safari sends after a composition submits nothing", async (t) => {
  const { page, field } = await openField(t);
  await field.dispatchEvent("keydown", { key: "Enter", keyCode: 229 });
  await page.keyboard.type("x");
  await shows(page, "[<x>]");
});

test("a socket that goes silent is replaced within 30 s, or at once on waking, and loses no key", async (t) => {
  await site.client.type("Words", "");
  const sockets = [];
  const prepare = async (page) => {
    await page.clock.install();
    // The browser's other connections have died too.
    await page.route("**/favicon.svg", () => {});
    await page.routeWebSocket(/\/ws/, (near) => {
      const [far, socket] = [near.connectToServer(), { isSilent: false }];
      near.onMessage((message) => socket.isSilent || far.send(message));
      far.onMessage((message) => socket.isSilent || near.send(message));
      sockets.push(socket);
    });
  };
  const page = await site.open(t, "app", { prepare });
  const wake = () => page.evaluate(() => dispatchEvent(new Event("online")));
  for (const [key, cause, patience] of [["a", () => {}, 29_000], ["b", wake, 4000]]) {
    sockets.at(-1).isSilent = true;
    await control(page, "Words").press(key);
    const noticed = await page.evaluateHandle(() => {
      const phases = [];
      new MutationObserver(() => phases.push(document.documentElement.dataset.phase)).observe(document.documentElement, { attributes: true });
      return phases;
    });
    await cause();
    await page.clock.runFor(patience);
    assert.ok((await noticed.jsonValue()).includes("disconnected"));
    await shows(page, key === "a" ? "[a]" : "[ab]");
  }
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
  const { page, field } = await openField(t, "Words", watchSockets);
  const { port } = site.host;
  await site.host.stop();
  await page.waitForSelector('html[data-phase="disconnected"]');
  await page.keyboard.type("away");
  // Firefox would hold the next socket back for each one that failed.
  const sockets = page.sockets.length;
  for (let retries = 0; retries < 8; retries++) await page.waitForEvent("requestfailed");
  assert.ok(page.sockets.length < sockets + 4);
  Object.assign(site, await site.app.start(["--port", port]));
  await shows(page, "[<away>]");
  assert.equal(await caret(field), "<away|>");
  page.errors = page.errors.filter((error) => !/ERR_CONNECTION_(REFUSED|RESET)|ERR_EMPTY_RESPONSE/.test(error));
});
