/* Saves the page on screen as one HTML file with no scripts. Its label, by report/memo.py, has the small print. */
(() => {
  const WIDTH = 1100; // of the page in a memo, whatever the window that it was saved from
  const POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:";
  const TOOLS =
    ".off-memo, .save, .save-menu, .years-status, .field, .tabs, .compare-top, .unseen, .progress, script";
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const make = (...parts) => nordloss.make(...parts); // its script loads after this one

  /** Without the rules for other windows, since a memo has one width and is scaled to the paper. */
  async function styles() {
    const ours = (rule) => rule.parentStyleSheet.href?.includes("/assets/");
    const kept = (rule) => (rule.media ? rule.cssText.includes(".memo") : !(rule instanceof CSSFontFaceRule));
    const rules = nordloss.save.cssRules().filter((rule) => ours(rule) && kept(rule));
    return [await nordloss.save.typeface(), ...rules.map((rule) => rule.cssText)];
  }

  /** A copy without its controls. Links lead back to the app, and each graph leaves a box for its picture. */
  function still(page) {
    const copy = page.cloneNode(true);
    const graphs = [...page.querySelectorAll(".dash-graph")];
    const boxes = [...copy.querySelectorAll(".dash-graph")].map((old, at) => {
      const box = make("div", { className: "memo-picture" });
      old.replaceWith(box);
      return [box, graphs[at].querySelector(".js-plotly-plot")];
    });
    for (const tool of copy.querySelectorAll(TOOLS)) tool.remove();
    copy.querySelectorAll(".subtitle, .note").forEach(nordloss.save.dropHints);
    for (const button of copy.querySelectorAll("button")) {
      if (button.closest("table")) button.replaceWith(...button.childNodes);
      else button.remove();
    }
    for (const link of copy.querySelectorAll("a[href^='/']"))
      link.href = nordloss.url.origin + link.getAttribute("href");
    for (const part of copy.querySelectorAll("*")) {
      if (part.dataset.tip) part.title = part.dataset.tip;
      for (const { name } of [...part.attributes]) {
        if (name.startsWith("data-") || name === "tabindex") part.removeAttribute(name);
      }
    }
    return [copy, boxes];
  }

  async function draw(box, graph) {
    if (!graph?.data || !box.clientWidth) return box.remove();
    // A map's labels were placed for its size on screen, so it is scaled and not drawn anew.
    const isMap = graph.layout.yaxis?.scaleanchor;
    const size = {
      width: (isMap && graph.clientWidth) || box.clientWidth,
      height: graph.clientHeight || 320,
    };
    const picture = await nordloss.save.svgOf(graph, size);
    const headline = box.closest(".block")?.querySelector(".headline")?.textContent;
    picture.setAttribute("role", "img");
    picture.setAttribute("aria-label", headline || "Chart");
    box.append(picture);
  }

  function frame(memo, link, page) {
    const name = document.title.split(" · ")[0];
    const day = new Date().toLocaleDateString("en-GB", { day: "numeric", month: "long", year: "numeric" });
    const notes = [
      ...memo.notes,
      page.querySelector(".years:is(.working, .unfinished)") && "Saved before all the work was done.",
    ];
    const print = make("div", { className: "section", innerHTML: memo.print }); // escaped by components/markup.py
    const header = [
      make("h1", {}, `Memo: loss factors on ${memo.case}`),
      make("p", {}, `nordloss, ${name} · ${day}`),
    ];
    return [
      make("header", { className: "memo-head" }, ...header),
      make(
        "main",
        {},
        ...notes.filter(Boolean).map((text) => make("p", { className: "notice info" }, text)),
        page,
        print,
      ),
      make("footer", { className: "memo-foot" }, "This view in nordloss: ", make("a", { href: link }, link)),
    ];
  }

  /** It is laid out in a hidden frame, so that each chart is drawn at the width that it will have. */
  async function write({ memo, url }, style) {
    const [page, boxes] = still(document.querySelector("#page > *"));
    const sheet = make("iframe", {
      style: `position: fixed; visibility: hidden; width: ${WIDTH}px; height: 800px`,
    });
    document.body.append(sheet);
    try {
      const paper = sheet.contentDocument;
      paper.open();
      paper.write(
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"></head><body class="memo"></body></html>',
      );
      paper.close();
      paper.head.append(
        make("meta", { name: "viewport", content: `width=${WIDTH}` }),
        make("title", {}, `Memo: loss factors on ${memo.case}`),
        make("style", {}, style.join("\n")),
      );
      paper.body.append(...frame(memo, nordloss.url.origin + nordloss.url.addressOf(url), page));
      await Promise.all(boxes.map((each) => draw(...each))); // all at once, before any can be redrawn
      paper.head.children[0].after(make("meta", { httpEquiv: "Content-Security-Policy", content: POLICY }));
      return `<!DOCTYPE html>\n${paper.documentElement.outerHTML}`;
    } finally {
      sheet.remove();
    }
  }

  /** The figures of the view that was asked for are waited for. If they fail, those on screen are saved. */
  const isEarly = () =>
    document.querySelector("#page :is(.years.working:is(.empty, .stale), .dash-graph--pending)") ||
    (!document.querySelector(".notice.error") && (nordloss.stale.any() || !labelled()));
  const labelled = () =>
    [...document.querySelectorAll("#page :not(.years.empty) > [data-about]")].find(
      (part) => JSON.parse(part.dataset.about).memo,
    );

  document.addEventListener("click", async ({ target }) => {
    const button = target.closest("[data-memo]");
    if (!button) return;
    button.disabled = true;
    try {
      const style = await styles();
      while (button.isConnected && isEarly()) await pause(200);
      if (!button.isConnected) return;
      if (!labelled()) return document.querySelector(".notice.error").scrollIntoView({ block: "center" });
      const about = nordloss.save.aboutOf(labelled(), `${nordloss.url.current().path} memo`);
      nordloss.save.download(
        new Blob([await write(about, style)], { type: "text/html" }),
        about.stem,
        "html",
      );
    } finally {
      button.disabled = false;
    }
  });
})();
