// The same app for each tool: any number of views, in files of five, each with three states.
//
// The first view shows a literal and a computed value. `literal` and `code` are what an edit changes.

import { PRELUDE } from "../../tests/support/app.js";

export const PER_FILE = 5;
const range = (count) => Array.from({ length: count }, (_, index) => index);
const lines = (count, line) => range(count).map(line).join("\n");
const viewsOf = (file) => range(PER_FILE).map((index) => file * PER_FILE + index);

/** The texts on screen after these edits. */
export const literalText = ({ literal }) => `Literal ${literal} end`;
export const codeText = ({ code }) => `Code ${code} end`;

export const markupText = (number) => `Markup ${number} end`;

/** `edits.view` is the one that they are made to. `edits.markup` is how many elements it has gained. */
const first = (view, edits) => (view === (edits.view ?? 0) ? edits : { literal: "fixed", code: 0 });
const added = (markup, element) => range(markup ?? 0).map((index) => `${element(markupText(index + 1))}\n`).join("");
const item = (file) => `#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Item${file} {
    id: u32,
    name: String,
    done: bool,
}
`;

export const devhost = {
  edited: "src/part0.rs",
  part(file, edits) {
    const view = (view, { literal, code, markup }) => `
#[view]
pub fn view${view}() -> impl View {
    let count = state(0);
    let name = state(String::new());
    let items = state(vec![Item${file} { id: 1, name: "One".into(), done: false }]);
    let total = count.get() + ${code};

    vstack![
        text("${literalText({ literal })}"),
        text(format!("Code {total} end")),
${added(markup, (text) => `        text("${text}"),`)}        text_field("Name", name),
        button("Add", move || count.update(|n| *n += 1)),
        for_each(items.get(), |item| item.id, |item| text(item.name)),
    ]
    .padding(8)
}
`;
    return `use devhost_view::prelude::*;\n\n${item(file)}${viewsOf(file).map((number) => view(number, first(number, edits))).join("")}`;
  },
  files(views, edits) {
    const parts = range(views / PER_FILE);
    const calls = lines(views, (view) => `        part${Math.floor(view / PER_FILE)}::view${view}(),`);
    const lib = `${PRELUDE}\n${lines(parts.length, (file) => `mod part${file};`)}\n\n#[view]\nfn root() -> impl View {\n    vstack![\n${calls}\n    ]\n}\n`;
    return { "src/lib.rs": lib, ...Object.fromEntries(parts.map((file) => [`src/part${file}.rs`, this.part(file, edits)])) };
  },
};

export const react = {
  edited: "src/part0.jsx",
  part(file, edits) {
    const view = (view, { literal, code }) => `
export function View${view}() {
  const [count, setCount] = useState(0);
  const [name, setName] = useState("");
  const [items] = useState([{ id: 1, name: "One", done: false }]);
  const total = count + ${code};
  return (
    <div style={{ padding: 8 }}>
      <p>${literalText({ literal })}</p>
      <p>{\`Code \${total} end\`}</p>
      <label>Name <input value={name} onChange={(event) => setName(event.target.value)} /></label>
      <button onClick={() => setCount(count + 1)}>Add</button>
      {items.map((item) => <p key={item.id}>{item.name}</p>)}
    </div>
  );
}
`;
    return `import { useState } from "react";\n${viewsOf(file).map((number) => view(number, first(number, edits))).join("")}`;
  },
  files(views, edits) {
    const parts = range(views / PER_FILE);
    const imports = lines(parts.length, (file) => `import { ${viewsOf(file).map((view) => `View${view}`).join(", ")} } from "./part${file}.jsx";`);
    return {
      "index.html": '<!doctype html><div id="root"></div><script type="module" src="/src/main.jsx"></script>',
      "vite.config.js": 'import react from "@vitejs/plugin-react";\nexport default { plugins: [react()] };\n',
      "src/main.jsx": `import { createRoot } from "react-dom/client";\n${imports}
createRoot(document.getElementById("root")).render(<div>${lines(views, (view) => `<View${view} />`)}</div>);\n`,
      ...Object.fromEntries(parts.map((file) => [`src/part${file}.jsx`, this.part(file, edits)])),
    };
  },
};

export const dioxus = {
  edited: "src/part0.rs",
  part(file, edits) {
    const view = (view, { literal, code, markup }) => `
#[component]
pub fn View${view}() -> Element {
    let mut count = use_signal(|| 0);
    let mut name = use_signal(String::new);
    let items = use_signal(|| vec![Item${file} { id: 1, name: "One".into(), done: false }]);
    let total = count() + ${code};

    rsx! {
        div { padding: "8px",
            p { "${literalText({ literal })}" }
            p { "Code {total} end" }
${added(markup, (text) => `            p { "${text}" }`)}            label { "Name" input { value: "{name}", oninput: move |event| name.set(event.value()) } }
            button { onclick: move |_| count += 1, "Add" }
            for item in items() { p { key: "{item.id}", "{item.name}" } }
        }
    }
}
`;
    return `use dioxus::prelude::*;\n\n${item(file)}${viewsOf(file).map((number) => view(number, first(number, edits))).join("")}`;
  },
  files(views, edits) {
    const parts = range(views / PER_FILE);
    const calls = lines(views, (view) => `            part${Math.floor(view / PER_FILE)}::View${view} {}`);
    return {
      "Cargo.toml": `[package]\nname = "peer"\nversion = "0.1.0"\nedition = "2024"\n\n[workspace]\n\n[dependencies]
dioxus = { version = "=0.7.10", features = ["liveview"] }
dioxus-liveview = { version = "=0.7.10", features = ["axum", "devtools"] }
serde = { version = "1", features = ["derive"] }\n`,
      "src/main.rs": `use dioxus::prelude::*;\n\n${lines(parts.length, (file) => `mod part${file};`)}
\nfn main() {\n    dioxus::launch(app);\n}\n\nfn app() -> Element {\n    rsx! {\n        div {\n${calls}\n        }\n    }\n}\n`,
      ...Object.fromEntries(parts.map((file) => [`src/part${file}.rs`, this.part(file, edits)])),
    };
  },
};
