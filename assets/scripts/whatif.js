/* The what-if editor, and the chips in every element with `data-changes`. The server checks each change. */
nordloss.make = (tag, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
};

nordloss.whatif = (() => {
  const { make } = nordloss;
  const NOUNS = { zone: "Zone", "zone or neighbour": "Zone", line: "Line", technology: "Technology", generator: "Generator" };
  let dialog = null;
  let side = ""; // the prefix of the side that is being edited
  let ticket = 0;

  const button = (className, onclick, ...children) =>
    make("button", { type: "button", className, onclick }, ...children);
  const labelled = (words, ...controls) => make("label", {}, make("span", {}, words), ...controls);

  function chip(change, remove) {
    const cross = button("whatif-remove", remove, "×");
    cross.ariaLabel = `Remove: ${change.label}`;
    const idle = change.idle && make("span", { className: "term", tabIndex: 0 }, "no effect on prices");
    if (idle) idle.dataset.tip = change.idle;
    const words = make("span", { title: change.text }, change.label);
    return make("span", { className: `whatif-chip${idle ? " idle" : ""}` }, words, idle, cross);
  }

  function showChips(holder) {
    const prefix = holder.dataset.changes;
    const changes = nordloss.url.verdict().changes?.[prefix] ?? [];
    const own = prefix && nordloss.url.get(`${prefix}change`) !== undefined;
    const shown = JSON.stringify([changes, own]);
    if (holder.shown === shown) return;
    holder.shown = shown;
    const keep = (wanted) => () => {
      // Written down at once, so that a second click need not wait for the server.
      const latest = nordloss.url.verdict().changes;
      latest[prefix] = latest[prefix].filter(wanted);
      ask({ side: prefix, keep: latest[prefix].map(({ text }) => text) });
    };
    const add = button("whatif-link", () => open(prefix), changes.length ? "+ Add" : "+ Add a change");
    const parts = [
      ...changes.map((change) => chip(change, keep(({ text }) => text !== change.text))),
      add,
      changes.length > 1 && button("whatif-link", keep(() => false), "Remove all"),
      own && button("whatif-link", () => ask({ side: prefix, keep: null }), "Reset"),
    ];
    holder.replaceChildren(...parts.filter(Boolean));
  }

  const refresh = () => document.querySelectorAll("[data-changes]").forEach(showChips);

  function ask(request) {
    ticket += 1;
    dash_clientside.set_props("whatif-request", { data: { url: nordloss.url.current(), side, ticket, ...request } });
  }

  function open(prefix) {
    side = prefix;
    dialog?.remove();
    const close = button("whatif-remove", () => dialog.close(), "×");
    close.ariaLabel = "Close";
    const letter = prefix[0]?.toUpperCase();
    const sided = Boolean(document.querySelector('[data-changes="b_"]'));
    const title = prefix ? `What if, on side ${letter}…` : sided ? "What if, on both sides…" : "What if…";
    const reach = prefix ? `These changes are for side ${letter} alone.` : "Changes go with your link to every page.";
    dialog = make(
      "dialog",
      { className: "whatif", ariaLabel: title, onmousedown: ({ target }) => target === dialog && dialog.close() },
      make(
        "div",
        {},
        make("header", {}, make("h2", { className: "headline" }, title), close),
        make("p", { className: "subtitle" }, `${reach} The stored case stays as it is.`),
        make("div", { className: "whatif-body" }, make("p", { className: "note" }, "Reading the case…")),
        make("p", { className: "notice error", role: "alert", hidden: true }),
      ),
    );
    dialog.onkeydown = (event) => event.stopPropagation(); // the page's own keys rest meanwhile
    document.body.append(dialog);
    dialog.showModal();
    ask({});
  }

  function form({ forms, names }) {
    const kinds = make("select", { name: "kind" });
    for (const group of new Set(forms.map((each) => each.group))) {
      const options = forms.flatMap((each, index) => (each.group === group ? new Option(each.title, index) : []));
      kinds.append(make("optgroup", { label: group }, ...options));
    }
    const details = make("div", { className: "whatif-details" });
    const help = make("p", { className: "note" });
    let text;

    kinds.onchange = () => {
      const chosen = forms[kinds.value];
      const menus = chosen.nouns.map((noun, index) => {
        const menu = make("select", { name: noun });
        for (const [value, words] of names[noun]) menu.add(new Option(words, value));
        if (index >= chosen.required && noun !== "technology") menu.add(new Option(`Every ${noun}`, ""), 0);
        menu.selectedIndex = noun === "line" && !chosen.required ? 1 : Number(index < chosen.required && index);
        return menu;
      });
      const box = make("input", { name: "amount", value: chosen.start, required: true, autocomplete: "off" });
      const amount = make("span", { className: "whatif-amount" }, box, make("span", { className: "unit" }, chosen.unit));
      details.replaceChildren(...menus.map((menu) => labelled(NOUNS[menu.name], menu)));
      if (chosen.many) {
        const another = () => {
          const menu = menus[0].cloneNode(true);
          menu.value = [...menu.options].find(({ value }) => menus.every((each) => each.value !== value))?.value;
          if (menus.length > 1) menu.add(new Option("No further line", ""), 0);
          menus.push(menu);
          more.before(labelled("And line", menu));
          more.hidden = menus.length === names.line.length;
        };
        const more = button("whatif-link", another, "+ Another line");
        details.append(more);
        another();
      }
      if (chosen.amount) details.append(labelled(chosen.amount, amount));
      help.textContent = chosen.help;
      dialog.querySelector(".error").hidden = true;
      text = () => {
        const head = [chosen.kind, ...menus.map((menu) => menu.value).filter(Boolean)].join(":");
        // 1,5 can only be a decimal comma. 1,500 could be either, so the server asks for a point.
        const typed = box.value.replace(/\s|^x|%$/g, "").replace(/,(?!\d{3}$)|(?<=^-?0),/, ".");
        return chosen.amount ? `${head}=${chosen.pattern.replace("{}", () => typed)}` : head;
      };
    };
    kinds.onchange();
    const onsubmit = (event) => {
      event.preventDefault();
      ask({ add: text() });
    };
    const submit = make("button", { className: "button primary" }, "Add this change");
    return make("form", { onsubmit }, labelled("Change", kinds), details, help, submit);
  }

  function answered(answer) {
    if (answer.ticket !== ticket) return;
    if (answer.set) {
      dialog?.close();
      nordloss.url.set(answer.set);
    } else if (answer.error) {
      Object.assign(dialog.querySelector(".error"), { textContent: answer.error, hidden: false });
      dialog.querySelector(".error").scrollIntoView({ block: "nearest" });
    } else {
      const examples = answer.menu.examples.map(([title, words, text]) =>
        button("whatif-example", () => ask({ add: text }), make("b", {}, title), make("span", {}, words)),
      );
      const part = (title, ...children) => make("section", {}, make("h3", {}, title), ...children);
      dialog
        .querySelector(".whatif-body")
        .replaceChildren(
          part("Try one", make("div", { className: "whatif-examples" }, ...examples)),
          part("Or make your own", form(answer.menu)),
        );
    }
  }

  document.addEventListener("click", ({ target }) => target.closest("[data-whatif]") && open(""));
  window.addEventListener("popstate", () => dialog?.close());
  window.addEventListener("nordloss:url", refresh);

  return { answered, refresh };
})();
