/* The host's side of a class: it watches the room that the page names, and posts the host's buttons. */
(() => {
  const POLL_MS = 600;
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
      [lost, mark.seen] = [];
      dash_clientside.set_props("failure", { children: null });
      tell();
    }
    for (const count of document.querySelectorAll(".room-count")) count.textContent = `${pulse.players} here`;
    if (mark.seen?.version !== pulse.version) {
      dash_clientside.set_props("room-pulse", { data: { ...pulse, time: Date.now() } });
    }
    mark.seen = pulse;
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

  async function act(button) {
    const { confirm, prompt, ...body } = { room: marker()?.dataset.room, ...JSON.parse(button.dataset.act) };
    if (confirm && !window.confirm(confirm)) return;
    if (prompt) body.text = window.prompt(prompt, body.text);
    if (body.text === null) return;
    const headers = { "Content-Type": "application/json" };
    const response = await fetch("/class/do", { method: "POST", headers, body: JSON.stringify(body) });
    const { error, ...changes } = await response.json();
    tell(error);
    if (Object.keys(changes).length) nordloss.url.go(null, changes, { rebuild: true });
    else await watch();
  }

  document.addEventListener("click", async ({ target }) => {
    const button = target.closest("[data-act]");
    if (!button || button.ariaBusy === "true") return;
    button.ariaBusy = "true";
    await act(button).catch(() => tell("nordloss did not answer. Try that again."));
    button.ariaBusy = null;
  });

  watch();
})();
