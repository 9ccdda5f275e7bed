/* The sandbox's tables. They show the URL and write it as one types; the server only marks them. */
nordloss.sandbox = (() => {
  const REST_MS = 250;
  const TITLES = { zones: "Zones", lines: "Lines", offers: "Offers", bids: "Bids" };
  const ONE = { zones: "a zone", lines: "a line", offers: "an offer", bids: "a bid" };
  const BESIDE = { zones: ["Price", "€/MWh"], offers: ["Sold", "MW"], bids: ["Bought", "MW"] };
  const NOTES = {
    bids: "A bid buys on top of its zone’s load, if the price is no higher than it names.",
    lines: "A line loses a f² + c at a flow of f MW. The factor is the share that linear scenarios charge; " +
      "left blank, it is fitted to the line’s flow without losses.",
  };
  const sides = (table) => (BESIDE[table] ? ["sandbox-beside", "sandbox-second"] : []); // the second is B's
  const { make } = nordloss;
  const here = () => nordloss.url.current().path === "/learn/sandbox";
  let [root, setup, tables, shown, marks] = [];
  let [timer, typingIn] = [0, null];

  // A cell that names a zone holds that zone's row, and so follows when the zone is renamed.
  const namesZone = (table, column) => column > 0 && ["zone", "from", "to"].includes(setup.fields[table][column].key);
  const textOf = (cell) => (Array.isArray(cell) ? cell[0] : cell);
  const encode = (rows) =>
    rows.map((row) => row.map((cell) => textOf(cell).replace(/[%,:]/g, encodeURIComponent)).join(":")).join(",");
  const decode = (cell = "") =>
    cell.replace(/(%[0-9a-f]{2})+/gi, (codes) => new URLSearchParams(`x=${codes}`).get("x"));

  function inUrl() {
    const keys = Object.keys(setup.starts);
    const key = keys.find((each) => each === nordloss.url.get("start")) ?? keys[0];
    const texts = Object.keys(TITLES).map((name) => nordloss.url.get(name) ?? setup.starts[key][name]);
    return { key, texts };
  }

  function read() {
    if (!root?.isConnected || !here()) return;
    root.parentNode.toggleAttribute("data-paired", (nordloss.url.get("beside") ?? "nothing") !== "nothing");
    const { key, texts } = inUrl();
    for (const button of document.querySelectorAll("#sandbox-starts button")) {
      const untouched = Object.keys(TITLES).every((name, index) => texts[index] === setup.starts[key][name]);
      button.setAttribute("aria-pressed", button.value === key && untouched);
    }
    if (JSON.stringify([key, texts]) === shown) return;
    shown = JSON.stringify([key, texts]);
    clearTimeout(timer);
    tables = {};
    Object.keys(TITLES).forEach((name, index) => {
      const rows = texts[index] ? texts[index].split(",").slice(0, setup.most[name]) : [];
      tables[name] = rows.map((row) =>
        setup.fields[name].map((_, column) => {
          const text = decode(row.split(":")[column]);
          return (namesZone(name, column) && tables.zones.find(([zone]) => zone.trim() === text.trim())) || text;
        }),
      );
    });
    draw();
  }

  /** All typing in one cell is one step of Back. */
  function write(cell = null) {
    clearTimeout(timer);
    const texts = Object.keys(TITLES).map((name) => [name, encode(tables[name])]);
    if (!root.isConnected || !here()) return;
    shown = JSON.stringify([inUrl().key, texts.map(([, text]) => text)]);
    nordloss.url.set(Object.fromEntries(texts), { replace: cell !== null && cell === typingIn });
    typingIn = cell;
  }

  function control(table, row, column) {
    const field = setup.fields[table][column];
    if (field.key === "kind" || namesZone(table, column)) {
      const known = field.key === "kind" ? ["ac", "hvdc"] : tables.zones;
      const choices = known.includes(row[column]) ? known : [...known, row[column]];
      const menu = make("select");
      menu.relabel = () => {
        const words = (choice) => (field.key === "kind" ? choice.toUpperCase() : textOf(choice));
        menu.replaceChildren(...choices.map((choice) => new Option(words(choice))));
        menu.selectedIndex = choices.indexOf(row[column]);
      };
      menu.relabel();
      menu.onchange = () => {
        row[column] = choices[menu.selectedIndex];
        write();
      };
      return menu;
    }
    const box = make("input", { value: row[column], maxLength: setup.longest, autocomplete: "off", spellcheck: false });
    if (field.key === "alpha") box.placeholder = "fitted";
    box.oninput = () => {
      row[column] = box.value;
      if (table === "zones") root.querySelectorAll("select").forEach((menu) => menu.relabel());
      clearTimeout(timer);
      timer = setTimeout(() => write(box), REST_MS);
    };
    box.onchange = () => write(box);
    return box;
  }

  function reshape(focus) {
    marks = null;
    write();
    draw();
    root.querySelector(focus)?.focus();
  }

  function add(table) {
    const { zones } = tables;
    const name = (word) => {
      for (let n = tables[table].length + 1; ; n += 1) {
        if (!tables[table].some(([taken]) => taken === `${word} ${n}`)) return `${word} ${n}`;
      }
    };
    const rows = {
      zones: () => [name("Zone"), "0"],
      lines: () => [name("Line"), zones.at(-2), zones.at(-1), "hvdc", "300", "0.00004", "0", ""],
      offers: () => [name("Offer"), zones.at(-1), "200", "40"],
      bids: () => [name("Bid"), zones.at(-1), "100", "45"],
    };
    tables[table].push(rows[table]());
    reshape(`.sandbox-${table} tbody tr:last-child input`);
    document.activeElement.select?.();
  }

  /** A zone takes its lines, offers and bids with it. */
  function remove(table, row) {
    for (const name of Object.keys(tables)) {
      tables[name] = tables[name].filter((other) => other !== row && !other.includes(row));
    }
    reshape(`.sandbox-${table} .sandbox-add`);
  }

  function section(table) {
    const fields = setup.fields[table];
    const heading = (className, label, unit) => make("th", { className, scope: "col" }, label, make("small", {}, unit));
    const style = (field) => `${field.number ? "number " : ""}cell-${field.key}`;
    const head = make(
      "tr",
      {},
      ...fields.map((field) => heading(style(field), field.label, field.unit)),
      ...sides(table).map((side) => heading(`number ${side}`, ...BESIDE[table])),
      make("td", { className: "sandbox-end" }),
    );
    const rows = tables[table].map((row, index) => {
      const cells = fields.map((field, column) => {
        const input = control(table, row, column);
        input.ariaLabel = `${TITLES[table]}, row ${index + 1}, ${field.label}`;
        return make("td", { className: style(field) }, input);
      });
      const title = `Remove this row${table === "zones" ? ", with the zone’s lines, offers and bids" : ""}`;
      const cross = make("button", { className: "whatif-remove", title, onclick: () => remove(table, row) }, "×");
      cross.ariaLabel = `Remove row ${index + 1} of ${TITLES[table]}`;
      const beside = sides(table).map((side) => make("td", { className: `number ${side}` }));
      return make("tr", {}, ...cells, ...beside, make("td", {}, cross));
    });
    const more = make("button", { className: "whatif-link sandbox-add", onclick: () => add(table) }, `+ Add ${ONE[table]}`);
    const needed = { zones: 0, lines: 2, offers: 1, bids: 1 }[table];
    if (rows.length >= setup.most[table]) more.textContent = `At most ${setup.most[table]} ${table}`;
    if (tables.zones.length < needed) more.textContent = "Add a zone first";
    more.disabled = rows.length >= setup.most[table] || tables.zones.length < needed;
    const body = make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows));
    return make(
      "section",
      { className: `sandbox-${table}` },
      make("header", {}, make("h2", { className: "headline" }, TITLES[table]), more),
      rows.length && make("div", { className: "table-scroll" }, body),
      make("div", { className: "notice error", role: "alert", hidden: true }),
      rows.length && NOTES[table] && make("p", { className: "note" }, NOTES[table]),
    );
  }

  function draw() {
    const start = setup.starts[inUrl().key];
    const hint = make("p", { className: "notice info" }, make("b", {}, "Try this. "), start.hint);
    hint.hidden = !tables.zones.some(([zone]) => `,${start.zones}`.includes(`,${zone}:`)); // another market by now
    root.replaceChildren(hint, ...["zones", "offers", "bids", "lines"].map(section));
    mark();
  }

  function mark() {
    for (const [table, title] of Object.entries(TITLES)) {
      const part = root.querySelector(`.sandbox-${table}`);
      const problems = marks?.problems.filter(({ file }) => file === title) ?? [];
      const place = ({ row, column }) => `${title}, row ${row}, ${column}`;
      for (const input of part.querySelectorAll("input, select")) {
        input.ariaInvalid = problems.some((problem) => place(problem) === input.ariaLabel);
      }
      const lines = problems.map((each) => `${each.row ? `Row ${each.row}, ${each.column}: ` : ""}${each.message} ${each.remedy}`);
      Object.assign(part.querySelector(".error"), { textContent: lines.join("\n"), hidden: !lines.length });
      sides(table).forEach((side, place) => {
        part.querySelectorAll(`td.${side}`).forEach((cell, row) => {
          cell.textContent = marks?.beside[place]?.[table][row] ?? "–";
        });
      });
    }
  }

  let sent = null;
  const resized = new ResizeObserver(() => {
    const size = nordloss.map.size("sandbox-map");
    if (!size || String(size) === sent) return;
    sent = String(size);
    dash_clientside.set_props("sandbox-size", { data: size });
  });

  function show(answer) {
    marks = answer;
    if (root?.isConnected) mark();
  }

  /** Waits for Dash to put the page on screen. */
  function start() {
    if (root?.isConnected) return;
    const holder = document.getElementById("sandbox-tables");
    const box = document.getElementById("sandbox-map-block");
    if (!holder || !box) return here() && requestAnimationFrame(start);
    [root, setup, shown, sent, marks] = [holder, JSON.parse(holder.dataset.setup)];
    read();
    resized.disconnect();
    resized.observe(box);
  }

  window.addEventListener("nordloss:url", read);
  return { show, start };
})();
