/* Saves a chart block as SVG or PNG and a table block as CSV, each with what it takes to stand alone. */
nordloss.save = (() => {
  const FAMILY = '"Nordloss Sans", "Source Sans 3", "Segoe UI", sans-serif';
  const [MARGIN, NARROWEST, PNG_SCALE, LONGEST_NAME] = [24, 340, 2, 180];
  const HINTS = /(^|\.)\s*(Click|Tap|Hover|Drag|Point at|The arrow keys)\b[^.]*\.?/;
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

  /** Takes out of a copy the sentences that tell how to work the page. */
  function dropHints(copy) {
    const texts = document.createTreeWalker(copy, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = texts.currentNode;
      while (HINTS.test(text.data)) text.data = text.data.replace(HINTS, "$1");
    }
  }

  /** A caption's words, without its closing link. */
  function wordsIn(block, selector) {
    const part = block.querySelector(selector)?.cloneNode(true);
    if (!part) return "";
    if (part.lastChild?.matches?.("a, button") && /\.\s*$/.test(part.lastChild.previousSibling?.textContent)) {
      part.lastChild.remove();
    }
    if (!part.matches(".headline")) dropHints(part);
    return part.textContent.replace(/[ \n]+/g, " ").trim();
  }

  /** The label that came with a drawing, from components/about.py, and the notices that were drawn with it. */
  function aboutOf(block, title = block.id.replace(/-block$/, "")) {
    const about = JSON.parse(block.closest("[data-about]").dataset.about);
    const shown = ({ blocks }) => !blocks.length || blocks.some((start) => title.startsWith(start));
    const subjects = about.subjects?.filter(shown) ?? [];
    const notices = [...block.closest("main").querySelectorAll(".replay-note, .caveats")].filter((each) => each.offsetParent);
    return {
      ...about,
      settings: [about.settings, ...subjects.map(({ kind, words }) => `${kind}: ${words}.`)].join(" "),
      warnings: [...new Set([...(about.warnings ?? []), ...notices.flatMap((each) => each.textContent.split("\n"))])],
      stem: [about.name, ...about.tags, title, ...subjects.map(({ tag, words }) => tag || words), about.scenarios].join(" "),
    };
  }

  function download(blob, stem, extension) {
    const file = `${stem.match(/[\p{L}\p{N}]+/gu).join("-").slice(0, LONGEST_NAME)}.${extension}`;
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: file });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  /** A spreadsheet runs text that begins like a formula, unless an apostrophe comes first. */
  function field(value) {
    if (typeof value === "number") return String(value);
    const text = value.replace(/^\s*[=+\-@]/, "'$&");
    return /[",;\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  function csv(block) {
    const { name, kind, settings, warnings } = aboutOf(block);
    const [head, ...rows] = nordloss.tables.read(block.querySelector("table"));
    // As columns, so that the file stays one plain table for any program.
    const about = { Case: name + (kind ? ` (${kind})` : ""), Settings: settings };
    if (warnings.length) about.Warnings = warnings.join(" ");
    const lines = [[...head, ...Object.keys(about)], ...rows.map((row) => [...row, ...Object.values(about)])];
    const text = lines.map((line) => `${line.map(field).join(",")}\r\n`).join("");
    return new Blob(["\ufeff", text], { type: "text/csv" }); // without the mark, Excel garbles € and æ
  }

  const dataUrl = (blob) =>
    new Promise((resolve) => {
      const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result) });
      reader.readAsDataURL(blob);
    });

  const cssRules = () => [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules]);

  async function svgOf(graph, size) {
    const text = await Plotly.toImage(graph, { format: "svg", imageDataOnly: true, ...size });
    return new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  }

  async function typeface() {
    const rule = cssRules().find((each) => each instanceof CSSFontFaceRule && each.cssText.includes("Nordloss"));
    let [, source] = rule.cssText.match(/url\("(.*?)"\)/);
    if (!source.startsWith("data:")) {
      source = await dataUrl(await (await fetch(new URL(source, rule.parentStyleSheet.href))).blob());
    }
    return `@font-face { font-family: "Nordloss Sans"; font-weight: 400 700; src: url("${source}"); }`;
  }

  function element(tag, attributes, ...children) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  function wrap(text, font, width) {
    const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font });
    const lines = [];
    for (const word of text.split(" ").filter(Boolean)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && ruler.measureText(longer).width <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  /** The graph at its size on screen, for which its labels were placed, between its caption and its source. */
  async function picture(block) {
    const graph = block.querySelector(".js-plotly-plot");
    const size = { width: graph.clientWidth, height: graph.clientHeight };
    const drawn = svgOf(graph, size);
    const plot = element("g", {});
    const { name, synthetic, settings, warnings, credit } = aboutOf(block);
    const room = Math.max(size.width, NARROWEST);
    const parts = [];
    let y = MARGIN - 6;

    function write(text, points, weight, fill) {
      for (const line of wrap(text, `${weight} ${points}px ${FAMILY}`, room)) {
        y += Math.round(points * 1.3);
        parts.push(element("text", { x: MARGIN, y, fill, "font-size": points, "font-weight": weight }, line));
      }
    }

    // A lesson's panel has no more than a title, and goes under the lesson's caption.
    const own = [wordsIn(block, ".headline"), wordsIn(block, ".subtitle")];
    const part = !own[1] && block.closest("#learn-market");
    const shared = part ? wordsIn(part, ".headline:not(.block *)") : "";
    const [headline, subtitle] = shared ? [shared, own[0]] : own;
    write(headline, room > 700 ? 24 : 19, 700, colour("ink"));
    y += 3;
    write(subtitle, 15, 400, colour("muted"));
    plot.setAttribute("transform", `translate(${MARGIN} ${y + 14})`);
    parts.push(plot);
    y += size.height + 20;
    write(wordsIn(block, ":scope > .note"), 13, 400, colour("muted"));
    y += 10;
    parts.push(element("path", { d: `M${MARGIN} ${y}h${room}`, stroke: colour("rule") }));
    y += 4;
    if (synthetic) write("Synthetic data: not a finding about a real year", 13, 700, "#7a5200");
    for (const warning of warnings) write(warning, 13, 600, "#7a5200");
    write(`Case: ${name}. ${settings}`, 13, 400, colour("ink"));
    write(credit, 11, 400, colour("muted"));

    // The first wait comes after all is read, since the block may be redrawn meanwhile.
    plot.append(await drawn);
    const [width, height] = [room + 2 * MARGIN, y + MARGIN - 4];
    const svg = element(
      "svg",
      { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FAMILY, role: "img" },
      element("title", {}, headline),
      element("style", {}, await typeface()),
      element("rect", { width, height, fill: colour("paper") }),
      ...parts,
    );
    return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  }

  async function png(block) {
    const image = Object.assign(new Image(), { src: await dataUrl(await picture(block)) });
    await image.decode();
    const [width, height] = [image.width * PNG_SCALE, image.height * PNG_SCALE];
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d").drawImage(image, 0, 0, width, height);
    return new Promise((resolve) => canvas.toBlob(resolve));
  }

  const openMenus = () => document.querySelectorAll(".save-menu[open]");

  function close(menu) {
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }

  document.addEventListener("click", async ({ target }) => {
    openMenus().forEach((menu) => menu.querySelector("summary").contains(target) || close(menu));
    const format = target.closest("[data-save]")?.dataset.save;
    if (!format) return;
    const block = target.closest(".block");
    while (block.querySelector(".dash-graph--pending") && block.isConnected) await new Promise(requestAnimationFrame);
    if (!block.isConnected) return;
    const { stem } = aboutOf(block);
    download(await { csv, png, svg: picture }[format](block), stem, format);
  });

  document.addEventListener("keydown", ({ key }) => key === "Escape" && openMenus().forEach(close));

  return { aboutOf, cssRules, download, dropHints, svgOf, typeface };
})();
