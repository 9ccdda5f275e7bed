/* /compare: swaps the sides, edits a scenario line by line, and measures the maps. */
nordloss.compare = (() => {
  const MAP = "compare-map-a";
  const SETTLE_MS = 120; // of a window that is being resized
  const KINDS = { hvdc: "HVDC lines", ac: "AC lines", neighbour: "Lines to neighbours" };

  const { make } = nordloss;
  const scenarioOf = (name) =>
    nordloss.url.get(name) ?? document.querySelector(`[data-param="${name}"]`)?.dataset.default;

  function swap() {
    const changes = { a_scenario: scenarioOf("b_scenario"), b_scenario: scenarioOf("a_scenario") };
    for (const name of Object.keys(nordloss.url.current().query)) {
      if (!/^[ab]_/.test(name) || name in changes) continue;
      const [a, b] = ["a", "b"].map((side) => side + name.slice(1));
      [changes[a], changes[b]] = [b, a].map((other) => nordloss.url.get(other) ?? null);
    }
    nordloss.url.set(changes);
  }

  // The text of a scenario, as model/case/scenario.py reads and writes it.
  const escaped = (line) => line.replaceAll("%", "%25").replaceAll(",", "%2C");

  function read(editor) {
    const parts = scenarioOf(editor.dataset.scenario).split(",").map((part) => part.trim());
    const preset = parts[0].includes("=") ? "none" : parts.shift().toLowerCase();
    const own = new Map(parts.map((part) => part.match(/^(.*?)\s*=\s*([^=]*)$/)?.slice(1) ?? []));
    const chosen = editor.lines.map((line) => own.get(escaped(line.name))?.toLowerCase() ?? line.presets[preset]);
    return { preset, chosen };
  }

  function write(editor, place, treatment) {
    const { preset, chosen } = read(editor);
    chosen[place] = treatment;
    const departures = (base) =>
      editor.lines.flatMap((line, i) => (chosen[i] === line.presets[base] ? [] : `${escaped(line.name)}=${chosen[i]}`));
    const whole = [preset, ...Object.keys(editor.lines[0].presets)].find((base) => !departures(base).length);
    const text = whole ?? [...(preset === "none" ? [] : [preset]), ...departures(preset)].join(",");
    nordloss.url.set({ [editor.dataset.scenario]: text });
  }

  function build(editor) {
    editor.lines = JSON.parse(editor.dataset.lines);
    editor.lines.forEach(({ name, kind, treatments }, place) => {
      if (kind !== editor.lines[place - 1]?.kind) editor.append(make("h3", {}, KINDS[kind]));
      const buttons = treatments.map((value) =>
        make("button", { value, onclick: () => write(editor, place, value) }, value),
      );
      const group = make("div", { className: "choice", role: "group", ariaLabel: name }, ...buttons);
      editor.append(make("div", { className: treatments.length > 3 ? "wide" : "" }, make("span", { title: name }, name), group));
    });
  }

  function showEditors() {
    for (const editor of document.querySelectorAll(".compare-editor[open] .compare-lines")) {
      if (!editor.lines) build(editor);
      const { chosen } = read(editor);
      editor.querySelectorAll(".choice").forEach((group, place) => {
        const inForce = chosen[place] === "proportional";
        for (const button of group.children) button.ariaPressed = inForce ? button.value.endsWith("%") : button.value === chosen[place];
      });
    }
  }

  let [box, sent, timer] = [null, null, 0];

  function sendSize() {
    const size = box.isConnected && nordloss.map.size(MAP);
    if (!size || size.join() === sent) return;
    sent = size.join();
    dash_clientside.set_props("compare-size", { data: size });
  }

  const resized = new ResizeObserver(() => {
    clearTimeout(timer);
    timer = setTimeout(sendSize, sent ? SETTLE_MS : 0);
  });

  function measure(framesLeft = 600) {
    const block = document.getElementById(`${MAP}-block`);
    if (!block || !nordloss.map.size(MAP)) return framesLeft && requestAnimationFrame(() => measure(framesLeft - 1));
    if (block === box) return;
    [box, sent] = [block, null];
    resized.disconnect();
    resized.observe(box);
  }

  /** The hour takes the place of `find`, so that Back does not search again. A late answer is dropped. */
  function jump({ hour, query }) {
    const now = nordloss.url.current().query;
    const current = Object.keys({ ...now, ...query }).every((name) => name === "hour" || now[name] === query[name]);
    if (current) nordloss.url.set({ hour, find: null }, { replace: true });
  }

  /** The hour that was drawn for want of one goes into the address, unless the visitor has moved on. */
  function start({ hour }) {
    const { path, query } = nordloss.url.current();
    if (path === "/compare" && !("hour" in query)) nordloss.url.set({ hour }, { replace: true });
  }

  document.addEventListener("click", ({ target }) => target.closest("#compare-swap") && swap());
  document.addEventListener("toggle", showEditors, true);
  window.addEventListener("nordloss:url", showEditors);

  return { measure, jump, start };
})();
