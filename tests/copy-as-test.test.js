// From the page back to code: "Copy as test", whose tests are compiled and run, and Alt-click.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { App, ENV, PRELUDE } from "./support/app.js";
import { button, control, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const SOURCE = `${PRELUDE}
use devhost_view::tokio::time::{Duration, sleep};

#[view]
fn root() -> impl View {
    let draft = state(String::new());
    let items = state(Vec::<String>::new());
    let add = move || { items.update(|items| items.push(draft.get())); draft.set(String::new()) };
    vstack![
        text(format!("{} items", items.get().len())),
        text_field("New", draft).on_submit(add),
        button("Add", add),
        button("Locked", || ()).disabled(true),
        circle().frame(20, 20),
        for_each(items.get(), |item| item.clone(), move |item| {
            hstack![text(item.clone()), button("Remove", move || items.update(|all| all.retain(|it| *it != item)))]
        }),
    ]
}

mod parts {
    use super::*;

    #[preview]
    fn everything() -> impl View {
        let log = state(Vec::<String>::new());
        let say = move |words: String| log.update(|log| log.push(words));
        let first_scheme = state(format!("{:?}", environment::<ColorScheme>()));
        let path = state(Vec::<u32>::new());
        let lit = state(false);
        let size = state(0);
        let level = state(1);
        let counted = state(String::new());
        let editing = state(false);
        let asking = state(false);
        let chosen = state(None::<u32>);
        let home = vstack![
            toggle("Lamp", lit),
            picker("Size", size, [(0, "Small"), (1, "Large")]),
            stepper("Level", level, 0..=9),
            text_field("Counted", counted).on_change(counted.get(), move |_, new| say(new.clone())),
            navigation_link("Onwards", 7_u32),
            button("Edit", move || editing.set(true)).sheet("Editor", editing, || text("Inside")),
            button("Ask", move || asking.set(true)).alert("Sure?", "", asking, move || button("Yes", move || say("yes".into()))),
            button("Load", move || spawn(async move { sleep(Duration::from_millis(50)).await; say("loaded".into()) })),
            hstack![text("Pad")].on_tap_gesture_at(move |at| say(format!("tap {}", at.x))),
            text("Handle").on_drag_gesture(|_| (), move |drag| say(format!("drag {}", drag.translation.x))),
            file_importer("Import", "", move |file| say(format!("{} {:?}", file.name, file.bytes))),
            list(0..1000_u32, |n| *n, |n| text(format!("Row {n}"))).selection(chosen).height(120),
        ];
        vstack![
            text(format!("{first_scheme} {} {chosen:?} {log:?}", environment::<ScreenSize>().width)),
            navigation_stack(path, home, |n| text(format!("Page {n}"))),
        ]
    }

    #[preview]
    fn stopwatch() -> impl View {
        let micros = state(0_u64);
        let laps = state(Vec::<u64>::new());
        let status = state(String::from("Idle"));
        let run = move || async move {
            let start = std::time::Instant::now();
            loop { sleep(Duration::from_millis(30)).await; micros.set(start.elapsed().as_micros() as u64) }
        };
        vstack![
            text(format!("{micros} us")),
            text(format!("Laps: {laps:?}")),
            text(status.get()),
            button("Lap", move || laps.update(|laps| laps.push(micros.get()))),
            button("Send", move || spawn(async move { sleep(Duration::from_millis(80)).await; status.set("Sent".into()) })),
        ].task(run)
    }

    #[preview]
    fn door() -> impl View {
        let password = state(String::new());
        let open = state(false);
        vstack![
            secure_field("Password", password),
            button("Enter", move || open.set(password.get().len() == 11)),
            if open.get() { (text("Welcome"), text(format!("You said {password}"))) },
        ]
    }
}
`;
const AWKWARD = 'a "b" \\ {c} "# é \u202e';

const site = visit(() => App.from({ "src/lib.rs": SOURCE, "devhost.toml": 'editor = "http://127.0.0.1:1/{line}{path}"' }));
const idOf = (name) => `${site.app.name.replaceAll("-", "_")}::parts::${name}`;
const copied = [];

const open = (t, name, options) =>
  site.open(t, name ? `?preview=${idOf(name)}` : "", { permissions: ["clipboard-read", "clipboard-write"], reducedMotion: "reduce", ...options });

async function copy(page) {
  await button(page, "Copy as test").click();
  await page.getByText("Copied a test of").waitFor();
  copied.push(await page.evaluate(() => navigator.clipboard.readText()));
  return copied.at(-1);
}

test("typing is one step, a repeated label is numbered, and state set by hand is refused", async (t) => {
  const page = await open(t);
  const app = page.locator(".app");
  await site.app.run("state", "set", "root.draft", '"by hand"');
  await button(page, "Copy as test").click();
  const refusal = page.locator(".notice", { hasText: "changed the state by hand" });
  await button(refusal, "Reset").click();
  await settles(() => control(app, "New").inputValue(), "");

  await control(app, "New").pressSequentially("Milk");
  await page.keyboard.press("Enter");
  await shows(app, "1 items");
  await control(app, "New").fill(AWKWARD);
  await button(app, "Add").click();
  await button(app, "Remove").nth(1).waitFor();
  await button(app, "Remove").first().click();
  await shows(app, "1 items");
  const steps = (await copy(page)).match(/^ {4}app\..*/gm).map((line) => line.trim());
  assert.deepEqual(steps.toSpliced(2, 1), ['app.type_text("New", "Milk");', 'app.submit("New");', 'app.click("Add");', 'app.click(&app.nth("Remove", 0));']);
});

test("each kind of event is copied, with the preview's traits", async (t) => {
  const page = await open(t, "everything", { colorScheme: "dark" });
  const app = page.locator(".app");
  await control(app, "Lamp").click();
  await control(app, "Size").selectOption("Large");
  await app.getByText("+").click();
  await control(app, "Counted").pressSequentially("ab");
  await button(app, "Edit").click();
  await shows(app, "Inside");
  await page.keyboard.press("Escape");
  await button(app, "Ask").click();
  await button(app, "Yes").click();
  await button(app, "Load").click();
  await app.getByText('"loaded"').waitFor();
  await app.getByText("Pad").click();
  await app.getByText("Handle").dragTo(app.getByText("Pad"));
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(app, "Import").click()]);
  await chooser.setFiles({ name: "x.bin", mimeType: "text/plain", buffer: Buffer.from([0, 34, 255]) });
  await app.getByText("[0, 34, 255]").waitFor();
  await app.locator(".list").evaluate((list) => (list.scrollTop = list.scrollHeight));
  await app.getByText("Row 999").click();
  await page.setViewportSize({ width: 1300, height: 900 });
  await button(app, "Onwards").click();
  await shows(app, "Page 7");
  await page.goBack();
  await app.getByText("Page 7").waitFor({ state: "detached" });
  const text = await copy(page);
  for (const part of ["ColorScheme::Dark", 'choose("Size", "Large")', 'for value in ["a", "ab"]', 'dismiss("Editor")', "finish_tasks()", 'tap("Pad"', "drag_end", 'select_row("Row 999")', "set_traits", "go_back()", "Some(999)"]) {
    assert.ok(text.includes(part), `${part} is not in:\n${text}`);
  }
});

test("a timer and what was read from it are left out, and a task beside it is waited for", async (t) => {
  const page = await open(t, "stopwatch");
  await page.getByText(/^\d{6,} us/).waitFor();
  await button(page, "Lap").click();
  await button(page, "Send").click();
  await shows(page, "Sent");
  const text = await copy(page);
  assert.match(text, /^\/\/ A timer was running/);
  assert.match(text, /wait_until\(.*app\.shows\("Sent"\)/);
  assert.doesNotMatch(text, /Laps|[1-9] us/);
});

test("a secret is not copied", async (t) => {
  const page = await open(t, "door");
  await control(page, "Password").pressSequentially("open sesame");
  await button(page.locator(".app"), "Enter").click();
  await shows(page, "Welcome");
  const text = await copy(page);
  assert.doesNotMatch(text, /"op|sesame/);
  assert.match(text, /#\[ignore = "needs TEST_PASSWORD"\][^]*shows\("Welcome"\)/);
});

test("the copied tests compile without a warning, and pass", async () => {
  site.app.write("src/lib.rs", [SOURCE, ...copied].join("\n"));
  const options = { cwd: site.app.root, env: { ...ENV, TEST_PASSWORD: "open sesame" } };
  const output = await new Promise((resolve) => {
    execFile("cargo", ["test", "--lib", "--", "--include-ignored"], options, (_, stdout, stderr) => resolve(stdout + stderr));
  });
  assert.match(output, /ok\. 4 passed/, `${output}\n${copied.join("\n")}`);
  assert.doesNotMatch(output, /warning/);
});

test("Alt-click opens the line of the element, wherever edits have moved it, and fires nothing", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => {
      addEventListener("DOMContentLoaded", () =>
        globalThis.navigation.addEventListener("navigate", (event) => {
          if (event.destination.sameDocument) return;
          event.preventDefault();
          globalThis.opened = event.destination.url;
        }),
      );
    });
  const page = await open(t, "", { prepare });
  const app = page.locator(".app");
  const opens = async (locator, code) => {
    await locator.click({ modifiers: ["Alt"], force: true });
    const line = site.app.read().split("\n").findIndex((line) => line.includes(code)) + 1;
    await settles(() => page.evaluate(() => globalThis.opened), `http://127.0.0.1:1/${line}${site.app.path("src/lib.rs")}`);
  };
  const save = async (from, to) => (await site.client.reloadAfter(() => site.app.edit(from, to))).way;

  await opens(button(app, "Add"), 'button("Add"');
  await opens(button(app, "Locked"), 'button("Locked"');
  await opens(app.locator('[data-shape="circle"]'), "circle()");
  await opens(button(app, "Remove"), 'button("Remove"');
  await shows(app, "1 items");

  assert.equal(await save('        button("Add"', '\n\n        button("Add"'), "no_compiler");
  await opens(button(app, "Add"), 'button("Add"');
  await save("        circle()", '        text("Fresh"),\n        circle()');
  await opens(app.getByText("Fresh"), 'text("Fresh")');
  assert.equal(await save("#[view]", "// One more line.\n#[view]"), "no_compiler");
  await opens(control(app, "New"), 'text_field("New"');
  await assert.rejects(site.client.command("test"), /changed the code since the last reset/);

  await button(app, "Remove").click();
  await shows(app, "0 items");
});
