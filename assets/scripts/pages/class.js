/* The host's side of a class: it watches the room that the page names, and posts the host's buttons. */
(() => {
  const POLL_MS = 500;
  const marker = () => document.querySelector("[data-room]");
  let [lost, timer] = [];

  function tell(text = "") {
    const problem = document.getElementById("class-problem");
    if (problem) problem.textContent = text;
  }

  async function look() {
    const mark = marker();
    if (!mark || document.hidden) return;
    const { room } = mark.dataset;
    const response = await fetch(`/class/pulse?room=${room}`);
    const pulse = await response.json();
    if (!mark.isConnected || !response.ok) return tell(mark.isConnected ? pulse.error : "");
    if (lost) {
      // What was asked of the server while it was away is asked again.
      [lost, mark.seen, mark.scene] = [];
      dash_clientside.set_props("failure", { children: null });
      tell();
    }
    for (const count of document.querySelectorAll(".room-count")) count.textContent = `${pulse.players} here`;
    if (mark.seen?.version !== pulse.version) {
      dash_clientside.set_props("room-pulse", { data: { ...pulse, time: Date.now() } });
    }
    mark.seen = pulse;
    setScene(mark);
    showProgress();
  }

  /** The server draws the game for the room that it has, when its stage or that room changes. */
  function setScene(mark) {
    const stage = document.getElementById("class-stage");
    if (!stage) return;
    const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
    const height = window.innerHeight - document.querySelector(".class-bar").offsetHeight;
    const data = { width: stage.clientWidth, height, rem };
    // A phone's own bars come and go as it scrolls, and change its height.
    const scene = [mark.seen.stage, data.width, window.innerWidth > 1000 && height].join();
    if (mark.scene === scene) return;
    mark.scene = scene;
    dash_clientside.set_props("class-screen", { data: { ...data, time: Date.now() } });
  }

  function showProgress() {
    const { bids, teams, left } = marker()?.seen ?? {};
    const clock = document.getElementById("class-clock");
    if (!clock || left === undefined) return;
    const seconds = Math.max(Math.ceil(left), 0);
    clock.textContent = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
    clock.classList.toggle("class-danger", seconds <= 15);
    document.getElementById("class-bids").textContent = `${bids} of ${teams}`;
    Object.assign(document.getElementById("class-progress"), { max: teams || 1, value: bids });
  }

  function chooseFile() {
    const input = Object.assign(document.createElement("input"), { type: "file", accept: ".toml" });
    return new Promise((resolve) => {
      input.onchange = input.oncancel = () => resolve(input.files[0]);
      input.click();
    });
  }

  async function watch() {
    clearTimeout(timer);
    await look().catch(() => {
      lost = true;
      tell("nordloss is not answering. The room is safe, and goes on from here once the server is back.");
    });
    clearTimeout(timer);
    timer = setTimeout(watch, marker() ? POLL_MS : POLL_MS / 4);
  }

  async function act(values) {
    const { confirm, prompt, ...body } = { room: marker()?.dataset.room, ...values };
    if (confirm && !window.confirm(confirm)) return;
    if (prompt) body.text = window.prompt(prompt, body.text);
    if (body.file) {
      const file = await chooseFile();
      Object.assign(body, { file: file?.name, text: file ? await file.text() : null });
    }
    if (body.text === null) return;
    const headers = { "Content-Type": "application/json" };
    const response = await fetch("/class/do", { method: "POST", headers, body: JSON.stringify(body) });
    const { error, ...changes } = await response.json();
    tell(error);
    if (Object.keys(changes).length) nordloss.url.go(null, changes, { rebuild: "room" in changes });
    if (!("room" in changes)) await watch();
  }

  document.addEventListener("click", async ({ target, detail }) => {
    const button = target.closest("[data-act]");
    // The second click of two could land on the button that takes the first one's place.
    if (!button || detail > 1 || button.ariaBusy === "true") return;
    button.ariaBusy = "true";
    await act(JSON.parse(button.dataset.act)).catch(() => tell("nordloss did not answer. Try that again."));
    button.ariaBusy = null;
  });

  // A lecturer may keep the game and a lesson in two tabs. The phones follow the one that comes to the front.
  document.addEventListener("visibilitychange", () => {
    if (document.hidden || !marker()) return;
    if (document.querySelector(".class-game, .class-debrief")) act({ do: "withdraw" }).catch(() => {});
    if (document.querySelector(".learn-lesson"))
      dash_clientside.set_props("url", { data: nordloss.url.current() });
  });

  watch();
})();
