// A bar chart. It takes `bars` and `picked`, and raises `pick` with a bar's name, or null for none.

const styles = new CSSStyleSheet();
styles.replaceSync(`
  :host { display: flex; gap: 12px; overflow-x: auto; }
  button {
    display: grid; flex: 1 0 64px; grid-template-rows: 1fr auto auto; align-items: end;
    padding: 2px; border: 0; outline-offset: -2px; background: none; color: inherit;
    font: inherit; font-size: 13px; cursor: pointer;
  }
  div { min-height: 2px; border-radius: 6px 6px 0 0; background: var(--accent); transition: height 0.3s; }
  :host(.picking) [aria-pressed="false"] div { opacity: 0.3; }
  small { color: var(--secondary); font: inherit; }
`);

export default class extends HTMLElement {
  #bars = [];
  #picked = null;

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).adoptedStyleSheets = [styles];
  }

  set bars(bars) {
    this.#bars = bars;
    this.#draw();
  }

  set picked(name) {
    this.#picked = name;
    this.#draw();
  }

  /** Buttons are reused, so that the focus stays and heights animate. */
  #draw() {
    const { children } = this.shadowRoot;
    const largest = this.#bars.reduce((most, { value }) => Math.max(most, value), 1);
    while (children.length > this.#bars.length) this.shadowRoot.lastChild.remove();
    this.classList.toggle("picking", this.#picked !== null);
    this.#bars.forEach(({ name, value, caption }, index) => {
      const button = children[index] ?? this.shadowRoot.appendChild(blankBar());
      const [bar, title, amount] = button.children;
      const detail = name === this.#picked ? null : name;
      bar.style.height = `${(100 * Math.max(0, value)) / largest}%`;
      title.textContent = name;
      amount.textContent = caption;
      button.ariaPressed = String(name === this.#picked);
      button.onclick = () => this.dispatchEvent(new CustomEvent("pick", { detail }));
    });
  }
}

function blankBar() {
  const button = document.createElement("button");
  button.append(...["div", "span", "small"].map((tag) => document.createElement(tag)));
  return button;
}
