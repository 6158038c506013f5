// Runs in the page of a screenshot, before the page's own scripts. It keeps the page from changing the
// app, and tells when the app is drawn with all that it loads.

/** @param {boolean} isCopy Whether the app is a throwaway copy, which may hear from the page. */
globalThis.prepareScreenshot = (isCopy) => {
  /** An app that never comes to rest, as a clock does not, is taken as it is after this long. */
  const PATIENCE_MS = 5000;
  const QUIET_MS = 100;
  let [requests, sent, acknowledged] = [0, 0, 0];
  let lastLoad = 0;

  const { fetch, WebSocket } = globalThis;
  globalThis.fetch = (...request) => {
    requests++;
    return fetch(...request).finally(() => requests--);
  };
  globalThis.WebSocket = class extends WebSocket {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => (acknowledged = JSON.parse(data).sequence ?? acknowledged));
    }

    send(text) {
      const { type, sequence } = JSON.parse(text);
      if (type !== "ping" && !(isCopy && type === "event")) return;
      sent = sequence ?? sent;
      super.send(text);
    }
  };
  new PerformanceObserver(() => (lastLoad = performance.now())).observe({ type: "resource" });

  const nextFrame = () => new Promise((resolve) => requestAnimationFrame(resolve));
  const all = (selector) => [...(document.querySelector(".app")?.shadowRoot?.querySelectorAll(selector) ?? [])];

  const isAtRest = () =>
    requests === 0 &&
    acknowledged >= sent &&
    performance.now() - lastLoad > QUIET_MS &&
    document.fonts.status === "loaded" &&
    all("img").every((image) => image.complete) &&
    all("link").every((link) => link.media === "all") &&
    all(".custom").every((custom) => custom.firstChild);

  /** This page asks for no rows, so it goes to the last run of those that others have asked for. */
  function showMountedRows(list) {
    const rows = [...list.querySelectorAll(":scope > * > .list-row")];
    const indexes = new Set(rows.map((row) => Number(row.dataset.index)));
    const first = rows.findLast((row) => !indexes.has(row.dataset.index - 1));
    list.scrollTop = parseFloat(first?.style.top ?? "0");
  }

  globalThis.whenDrawn = async () => {
    while (!["live", "failed"].includes(document.documentElement?.dataset.phase)) await nextFrame();
    // What devhost says over the app is in the command's own output.
    for (const part of document.querySelectorAll(".banners, .notices, .problem, .build > progress")) part.remove();
    const deadline = performance.now() + PATIENCE_MS;
    for (let calm = 0; calm < 3 && performance.now() < deadline; calm = isAtRest() ? calm + 1 : 0) {
      await nextFrame();
      if (!isCopy) all(".list:not(.static-list)").forEach(showMountedRows);
    }
  };
};
