// Edits of rustfmt's Rust that leave it valid, in the kinds that `docs/performance.md` names.
//
// Each takes a file's text, a function that draws a whole number below a bound, and a number that
// no other edit has had. It gives the new text, or the same if it found no place.

/** Replaces one match of a pattern, drawn at random. */
function somewhere(text, random, pattern, replace) {
  const found = [...text.matchAll(pattern)];
  if (found.length === 0) return text;
  const match = found[random(found.length)];
  return text.slice(0, match.index) + replace(...match) + text.slice(match.index + match[0].length);
}

const VIEW = /^#\[view\]\n(?:pub )?fn [^\n]*\{\n/gm;
const STACK = /[vh]stack!\[\n/g;
const DECLARATION = /^ {4}let (\w+) = state\(.*\);\n/gm;
const MEMBER = /^ {8,}(?:text|button|added\d+)\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\))*\),\n/gm;

export const EDITS = {
  comment: (text, random, n) => somewhere(text, random, /^(?=#\[view\]| {4}let )/gm, () => `// Note ${n}.\n${random(2) ? "\n" : ""}`),
  literal: (text, random, n) => somewhere(text, random, /\.padding\(\d+\)/g, () => `.padding(${n % 30})`),
  constant: (text, random) => somewhere(text, random, /(?<=foreground\(Color::)\w+/g, (name) => (name === "RED" ? "BLUE" : "RED")),
  member: (text, random, n) => somewhere(text, random, STACK, (start) => `${start}        text("Added ${n}").padding(4),\n`),
  removal: (text, random) => somewhere(text, random, MEMBER, () => ""),
  swap: (text, random) => somewhere(text, random, new RegExp(`(${MEMBER.source})(${MEMBER.source})`, "gm"), (_, one, two) => two + one),
  declaration: (text, random, n) => somewhere(text, random, VIEW, (head) => `${head}    let _extra${n} = state(${n});\n`),
  initialiser: (text, random, n) => somewhere(text, random, /(?<=(?:extra\d+|count|taps) = state\()\d+/g, () => n),
  reorder: (text, random) =>
    somewhere(text, random, new RegExp(`(${DECLARATION.source})(${DECLARATION.source})`, "gm"), (_, one, __, two) => two + one),
  rename: (text, random, n) =>
    somewhere(text, random, /^#\[view\]\n[^]*?^\}\n/gm, (view) => {
      const name = view.match(/let (count|taps|draft|selected|filter|_extra\d+)\w* = state/)?.[0].split(" ")[1];
      return name ? view.replaceAll(new RegExp(`(?<![.\\w"])${name}\\b(?![:"])`, "g"), `${name}_${n}`) : view;
    }),
  function: (text, random, n) => somewhere(text, random, /(?<!\]\n)^ *(?:pub )?fn \w+\([^\n]*\{\n/gm, (head) => `${head}    let _ = ${n};\n`),
  expression: (text, random, n) => somewhere(text, random, /^ {4}let \w+ = (?!state|transient|model)/gm, (head) => `    let _ = ${n};\n${head}`),
  handler: (text, random, n) => somewhere(text, random, /(?<=\|n\| \*n \+= )\d+/g, () => n),
  type: (text, _, n) => `${text}\n#[allow(dead_code)]\nstruct Added${n};\n`,
  view(text, random, n) {
    const called = somewhere(text, random, STACK, (start) => `${start}        added${n}(),\n`);
    const view = `#[view]\nfn added${n}() -> impl View {\n    let taps = state(0);
    button(format!("Tap ${n}: {taps}"), move || taps.update(|n| *n += 1))\n}\n`;
    return called === text ? text : `${called}\n${view}`;
  },
};
