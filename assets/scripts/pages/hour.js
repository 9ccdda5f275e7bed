/* The front page: asks the server for one drawing at a time, plays, and listens to the keyboard. */
nordloss.hour = (() => {
  const MAP = "hour-map";
  const NOTHING_CHOSEN = { zone: null, line: null, limit: null };
  const PLAY_MS = 500;
  const PATIENCE_MS = 1500; // after this, a person's new choice no longer waits for a slow hour
  const AGAIN_MS = 1000; // while the rest of the day is being cleared
  const SETTLE_MS = 120; // of a window that is being resized

  let url = null;
  let box = null;
  let size = null;
  let asked = { ticket: 0, what: null, at: 0, open: false };
  let shown = {}; // what the server need not send again
  let ahead = null; // the likely next request, and its answer once that has come
  let playing = false;
  let [askTimer, playTimer] = [0, 0];

  const onPage = () => box?.isConnected;
  const here = () => nordloss.url.frame()?.url.path === "/"; // also while the page is being rebuilt
  const askIn = (ms) => {
    clearTimeout(askTimer);
    askTimer = setTimeout(ask, ms);
  };
  const resized = new ResizeObserver(() => {
    size = nordloss.map.size(MAP); // measured here, where it costs no extra layout
    askIn(asked.what ? SETTLE_MS : 0);
  });

  /** Asks for the present view. While an answer is due, all changes merge into one next request. */
  function ask() {
    const what = JSON.stringify([url, size]);
    if (!onPage() || !size || what === asked.what) return;
    const waited = performance.now() - asked.at;
    if (asked.open && waited < PATIENCE_MS) return askIn(PATIENCE_MS - waited);
    const ready = !asked.open && readyFor(url);
    const stride = strideBetween(asked.url, url);
    asked = { ticket: asked.ticket + 1, what, url, stride, at: performance.now(), open: true };
    ahead = null;
    if (ready) return drawAtOnce(ready);
    box.setAttribute("aria-busy", true);
    dash_clientside.set_props("hour-request", { data: { url, size, ticket: asked.ticket, playing, shown } });
  }

  /** By how many rows the view has stepped, if that is all that changed and it is a day at most. */
  function strideBetween(before, after) {
    const rest = (each) => JSON.stringify({ ...each?.query, hour: null });
    const rows = after.query.hour - before?.query.hour;
    return rest(before) === rest(after) && Math.abs(rows) * nordloss.url.frame().clock.step <= 86400 ? rows : 0;
  }

  const requestFor = (url) => JSON.stringify({ url, size, playing, shown });
  const readyFor = (url) => ahead?.body === requestFor(url) && ahead.answer;

  async function fetchAhead() {
    const hour = String(Number(url.query.hour) + asked.stride);
    if (!nordloss.clock.holds(hour)) return;
    const mine = { body: requestFor({ ...url, query: { ...url.query, hour } }) };
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: mine.body };
    ahead = mine;
    try {
      const reply = await fetch("/hour/ahead", request);
      if (reply.status === 200) mine.answer = await reply.json();
    } catch {
      // The step is then asked for as usual, which reports what is wrong.
    }
  }

  function drawAtOnce({ frame, figures, drawn }) {
    const plot = document.querySelector(`#${MAP} .js-plotly-plot`);
    for (const [index, properties] of Object.entries(frame)) Object.assign(plot.data[index], properties);
    Plotly.react(plot, plot.data, plot.layout);
    for (const [id, figure] of Object.entries(figures)) dash_clientside.set_props(id, { figure });
    answered({ ticket: asked.ticket, drawn });
  }

  function focusRow(name) {
    const rows = [...document.querySelectorAll(".hour-overview tbody button")].filter((row) => row.offsetParent);
    (rows.find((row) => row.textContent === name) ?? rows[0])?.focus({ preventScroll: true });
  }

  /** `html` is escaped by components/markup.py. */
  function fill({ html, about, cursor, panel, again }) {
    box.parentNode.dataset.about = about;
    const closed = panel !== "detail" && document.activeElement.closest(".hour-chosen") && document.getElementById("hour-name")?.textContent;
    for (const [id, text] of Object.entries(html)) {
      const element = document.getElementById(id);
      if (element.filledWith === text) continue;
      element.filledWith = text;
      if (element.tagName === "TABLE") element.dataset.markup = text;
      else element.innerHTML = text;
    }
    const [side, day] = ["hour-side", "hour-day-block"].map((id) => document.getElementById(id));
    const opening = panel === "detail" && side.dataset.panel && side.dataset.panel !== panel;
    if (side.dataset.panel !== panel) side.dataset.panel = panel;
    if (opening) {
      document.getElementById("hour-name").focus({ preventScroll: true });
      document.querySelector(".hour-detail").scrollIntoView({ block: "nearest", behavior: "smooth" });
    }
    if (closed) queueMicrotask(() => focusRow(closed)); // once tables.js has drawn the list
    day.classList.toggle("ready", Boolean(cursor));
    day.setAttribute("aria-busy", again);
    if (cursor) document.getElementById("hour-cursor").style = `--at: ${cursor[0]}; --steps: ${cursor[1]}`;
  }

  function answered({ ticket, drawn }) {
    if (!onPage() || ticket !== asked.ticket) return; // Dash drops the figures of an answer that was overtaken
    if (drawn) {
      fill(drawn);
      shown = drawn.shown;
    }
    asked.open = false;
    box.setAttribute("aria-busy", false);
    if (!drawn) play(false);
    ask();
    if (drawn?.again && !asked.open) {
      asked.what = "";
      askIn(AGAIN_MS);
    }
    if (drawn?.cursor && asked.stride && !asked.open && !ahead) fetchAhead();
    clearTimeout(playTimer);
    if (playing && !asked.open) playTimer = setTimeout(advance, asked.at + PLAY_MS - performance.now());
  }

  function show(next) {
    // Dash may still be passing on a step that has been drawn, and left, since.
    if (onPage() && JSON.stringify(url) === JSON.stringify(nordloss.url.current())) return ask();
    url = next;
    if (!onPage()) {
      box = document.getElementById(`${MAP}-block`);
      if (!box) return requestAnimationFrame(() => url === next && nordloss.url.current().path === "/" && show(next));
      asked = { ...asked, what: null, open: false };
      [shown, size, ahead] = [{}, null, null];
      label();
      resized.disconnect();
      resized.observe(box);
    }
    ask();
  }

  function advance(replace = true) {
    if (playing && !(here() && nordloss.clock.step(1, { replace }))) play(false);
  }

  function label() {
    const button = document.getElementById("hour-play");
    if (!button) return;
    button.classList.toggle("playing", playing);
    button.firstChild.nodeValue = playing ? "Pause" : "Play";
  }

  function play(on) {
    playing = on;
    clearTimeout(playTimer);
    label();
    if (!on) return;
    // A whole run is one step of the browser's history. From the last hour it starts again.
    if (nordloss.clock.row() === nordloss.clock.count() - 1 && nordloss.clock.row()) nordloss.url.set({ hour: 0 });
    else advance(false);
  }

  function choose({ kind, name }) {
    const again = nordloss.url.get(kind) === name;
    nordloss.url.set({ ...NOTHING_CHOSEN, [kind]: again ? null : name });
  }

  document.addEventListener("click", ({ target }) => {
    if (target.closest("#hour-play")) play(!playing);
    else if (target.closest(".field-hour, .hour-shortcuts button")) play(false);
  });

  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (!here() || event.altKey || event.ctrlKey || event.metaKey || target.closest("input, select")) return;
    if (key === "ArrowLeft" || key === "ArrowRight") {
      const steps = event.shiftKey ? Math.round(86400 / nordloss.url.frame().clock.step) : 1;
      play(false);
      nordloss.clock.step(key === "ArrowLeft" ? -steps : steps, { replace: event.repeat });
    } else if (key === " " && !target.closest("button, summary")) {
      if (!event.repeat) play(!playing);
    } else {
      if (key === "Escape" && document.querySelector(".hour-detail")) nordloss.url.set(NOTHING_CHOSEN);
      return;
    }
    event.preventDefault();
  });

  // Not a CSS :has(), which would be weighed anew at each of Plotly's many changes to the map.
  document.addEventListener("mousemove", ({ target }) => {
    const map = target.closest?.(`#${MAP}`);
    map?.classList.toggle("pointing", Boolean(map.querySelector(".hovertext")));
  });

  window.addEventListener("popstate", () => play(false));
  window.addEventListener("nordloss:url", () => playing && nordloss.url.current().path !== "/" && play(false));
  window.addEventListener("nordloss:url", () => onPage() && readyFor(nordloss.url.current()) && show(nordloss.url.current()));
  window.addEventListener("load", () => {
    nordloss.map.onPick(MAP, choose);
    nordloss.map.onPick("hour-day", ({ name }) => {
      play(false);
      nordloss.url.set({ hour: name });
    });
  });

  return { show, answered };
})();
