/* The front page: asks the server for one drawing at a time, plays, and listens to the keyboard. */
window.nordloss = window.nordloss || {};

nordloss.hour = (() => {
  const MAP = "hour-map";
  const PLAY_MS = 500;
  const PATIENCE_MS = 1500; // after this, a person's new choice no longer waits for a slow hour
  const AGAIN_MS = 1000; // while the rest of the day is being cleared
  const SETTLE_MS = 120; // of a window that is being resized

  let url = null;
  let box = null;
  let size = null;
  let asked = { ticket: 0, what: null, at: 0, open: false };
  let shown = {}; // what the server need not send again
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
    asked = { ticket: asked.ticket + 1, what, at: performance.now(), open: true };
    box.setAttribute("aria-busy", true);
    dash_clientside.set_props("hour-request", { data: { url, size, ticket: asked.ticket, playing, shown } });
  }

  function focusRow(name) {
    const rows = [...document.querySelectorAll(".hour-overview tbody button")].filter((row) => row.offsetParent);
    (rows.find((row) => row.textContent === name) ?? rows[0])?.focus({ preventScroll: true });
  }

  /** `html` is escaped by components/markup.py. */
  function fill({ html, cursor, panel }) {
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
    if (cursor) document.getElementById("hour-cursor").style = `--at: ${cursor[0]}; --steps: ${cursor[1]}`;
  }

  function answered({ ticket, drawn }) {
    if (!onPage()) return;
    if (drawn) {
      fill(drawn);
      shown = drawn.shown;
    }
    if (ticket !== asked.ticket) return;
    asked.open = false;
    box.setAttribute("aria-busy", false);
    if (!drawn) play(false);
    ask();
    if (drawn?.again && !asked.open) {
      asked.what = "";
      askIn(AGAIN_MS);
    }
    clearTimeout(playTimer);
    if (playing && !asked.open) playTimer = setTimeout(advance, asked.at + PLAY_MS - performance.now());
  }

  function show(next) {
    url = next;
    if (!onPage()) {
      box = document.getElementById(`${MAP}-block`);
      if (!box) return requestAnimationFrame(() => url === next && nordloss.url.current().path === "/" && show(next));
      asked = { ...asked, what: null, open: false };
      [shown, size] = [{}, null];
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
    nordloss.url.set({ zone: null, line: null, [kind]: again ? null : name });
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
      if (key === "Escape" && document.querySelector(".hour-detail")) nordloss.url.set({ zone: null, line: null });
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
  window.addEventListener("load", () => {
    nordloss.map.onPick(MAP, choose);
    nordloss.map.onPick("hour-day", ({ name }) => {
      play(false);
      nordloss.url.set({ hour: name });
    });
  });

  return { show, answered };
})();
