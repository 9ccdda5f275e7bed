/* A player's phone. The server writes each screen; this keeps it fresh, and sends what the player does. */
(() => {
  const [POLL_MS, PATIENCE_MS, RETRY_MS] = [800, 8000, 1000];
  const OFFLINE = "No connection. Trying again…";
  const [screen, problem, news] = ["screen", "problem", "news"].map((id) => document.getElementById(id));
  let [room, version] = [];
  let sending = 0; // while something is on its way, its answer brings the next screen
  let sent = 0;
  let justTyped = !location.search;
  let queue = Promise.resolve();
  let timer;
  let deadline; // of the open round, by this phone's own clock
  let passing; // a fault that goes when the server next answers

  function tell(text = "") {
    if (problem.textContent !== text) problem.textContent = text;
  }

  /** Parts that have not changed stay, as do those marked `data-keep`, with whatever is typed in them. */
  function draw(state) {
    [room, version] = [state.room, state.version];
    if (room) history.replaceState(null, "", `?room=${room}`);
    const [focused, heading] = [document.activeElement?.id, screen.querySelector("h1")?.textContent];
    const wasBidding = document.getElementById("send");
    const fresh = Object.assign(document.createElement("template"), { innerHTML: state.html });
    const parts = [...fresh.content.children].map((part) => {
      const old = document.getElementById(part.id);
      part.source = part.outerHTML;
      return old && (old.source === part.source || "keep" in part.dataset) ? old : part;
    });
    for (const old of [...screen.children]) if (!parts.includes(old)) old.remove();
    parts.forEach((part, place) => {
      if (screen.children[place] !== part) screen.insertBefore(part, screen.children[place] ?? null);
    });
    if (screen.querySelector("h1")?.textContent !== heading) window.scrollTo(0, 0);
    else if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    const latest = (screen.querySelector("[data-news]") ?? screen.querySelector("h1")).textContent;
    if (news.textContent !== latest) news.textContent = latest;
    if (!wasBidding && document.getElementById("send")) tell(); // what was said of the last round is past
    if (state.error) tell(state.error);
    compare();
    deadline = Date.now() + 1000 * state.left;
    tick();
    follow(state);
  }

  function tick() {
    const clock = document.getElementById("clock");
    if (!clock) return;
    const seconds = Math.max(Math.ceil((deadline - Date.now()) / 1000), 0);
    const left = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")} left`;
    clock.textContent = seconds ? left : "Time is up";
    clock.classList.toggle("short", seconds <= 15);
  }

  /** An exercise needs its lesson's sliders. From there, follow.js brings the phone back. */
  function follow({ cue, exercise }) {
    if (!room || window !== window.top) return; // a rehearsal's phone shares the projector's tab
    const [before, now] = [sessionStorage.getItem("nordloss-cue"), JSON.stringify({ room, cue })];
    sessionStorage.setItem("nordloss-cue", now);
    // Whoever has just typed /join may be looking for another room.
    if (exercise && now !== before && !justTyped) location.replace(`.${exercise}`);
  }

  const amount = (input) => Number(input.value.replace(",", "."));

  /** The bid is "in" only while the form shows what the server holds. */
  function compare() {
    const status = document.getElementById("status");
    const typed = JSON.stringify([...document.querySelectorAll(".bid input")].map(amount));
    status?.classList.toggle("settled", typed === JSON.stringify(JSON.parse(status.dataset.sent ?? "null")));
  }

  function step(button) {
    const input = button.parentNode.querySelector("input");
    const value = (amount(input) || 0) + Number(button.dataset.step);
    const decimals = input.inputMode === "decimal" ? 2 : 0;
    input.value = Math.min(Math.max(value, 0), input.dataset.most).toFixed(decimals);
    compare();
  }

  /** Throws if nordloss itself did not answer. */
  async function ask(path, body) {
    const stop = new AbortController();
    const late = setTimeout(() => stop.abort(), PATIENCE_MS);
    const headers = { "Content-Type": "application/json" };
    const post = body && { method: "POST", headers, body: JSON.stringify(body) };
    try {
      const response = await fetch(`join/${path}`, { ...post, signal: stop.signal });
      return response.status === 204 ? {} : await response.json();
    } finally {
      clearTimeout(late);
    }
  }

  async function poll() {
    clearTimeout(timer);
    if (room && !sending && !document.hidden) {
      const before = sent;
      const state = await ask(`state?${new URLSearchParams({ room, version })}`).catch(() => null);
      if (sent === before) {
        const fault = state ? !state.html && state.error : OFFLINE;
        // A dropped poll must not wipe what the player was told, such as that a bid was late.
        if ((fault && state) || ["", passing].includes(problem.textContent)) tell(fault || "");
        passing = fault;
        if (state?.html) draw(state);
      }
    }
    clearTimeout(timer);
    timer = setTimeout(poll, POLL_MS);
  }

  /** One at a time, and again until it is answered: the server counts a repeat once. */
  function send(path, body, source) {
    const text = JSON.stringify(body);
    if (source.underWay === text) return queue;
    [sending, sent, source.underWay, source.ariaBusy] = [sending + 1, sent + 1, text, "true"];
    tell();
    queue = queue.then(async () => {
      let state = null;
      while (!state) {
        state = await ask(path, { room, ...body }).catch(() => null);
        if (state) break;
        tell("Not sent yet: no connection. Keep this page open, and it will go through.");
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
      sending -= 1;
      if (source.underWay === text) [source.underWay, source.ariaBusy] = [null, null];
      tell(state.error);
      if (state.html) draw(state);
      return state;
    });
    return queue;
  }

  document.addEventListener("submit", async (event) => {
    event.preventDefault();
    const form = event.target;
    const body = { ...Object.fromEntries(new FormData(form)), ...JSON.parse(form.dataset.with ?? "{}") };
    const { trial, boxes = {} } = await send(form.dataset.send, body, form);
    // The boxes show what the server took, except those that were changed meanwhile.
    for (const [name, text] of Object.entries(boxes)) {
      if (form.elements[name].value === body[name]) form.elements[name].value = text;
    }
    compare();
    if (!trial) return;
    form.querySelector(".trial").innerHTML = trial;
    form.querySelector(".wide").scrollIntoView({ behavior: "smooth" });
  });

  document.addEventListener("input", compare);
  document.addEventListener("focusin", ({ target }) => target.closest(".stepper label") && target.select());

  document.addEventListener("click", ({ target }) => {
    const choice = target.closest("[data-vote]");
    if (choice) send("vote", JSON.parse(choice.dataset.vote), choice);
    if (target.dataset.step) step(target);
    if (target === problem) tell();
  });

  document.addEventListener("visibilitychange", poll);
  draw(JSON.parse(document.getElementById("first").textContent));
  justTyped = false;
  setInterval(tick, 250);
  timer = setTimeout(poll, POLL_MS);
})();
