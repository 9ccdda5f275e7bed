/* A student's hand-ins. Each is sent again until the server answers, and the words beside the button say
   "has handed in" only of what the server holds. */
nordloss.handIn = (() => {
  const [PATIENCE_MS, RETRY_MS] = [8000, 1000];
  const OFFLINE = "Not sent yet: no connection. Keep this page open, and it will go through.";
  const CHANGED = "Not sent: you changed your sentence. Hand it in again.";
  const waiting = new Map(); // the latest hand-in of each exercise, until it is answered
  let offline = false;

  // Each exercise has a box, whose `data-` attributes hold what the server last said of it.
  const boxes = () => [...document.querySelectorAll(".learn-form label")];
  const shownBox = () => boxes().find((box) => !box.hidden);
  const typedIn = (box) => box.querySelector("textarea")?.value ?? box.dataset.sentence;

  /** The words, and their class. */
  function statusOf(box) {
    const { key, said, held, sentence, refused } = box.dataset;
    const sent = waiting.get(key);
    if (sent && sent.sentence === typedIn(box)) return offline ? [OFFLINE, "learn-refused"] : ["Sending…"];
    if (refused) return [`Not handed in. ${refused}`, "learn-refused"];
    return [sent || (held && sentence !== typedIn(box)) ? CHANGED : said];
  }

  function tell() {
    const [box, status] = [shownBox(), document.getElementById("learn-handed")];
    document.getElementById("failure").hidden = offline; // it advises a reload, which would lose the hand-in
    if (!status) return;
    const [words, style = ""] = box ? statusOf(box) : [""];
    if (status.textContent !== words) status.textContent = words;
    status.className = style;
  }

  /** Throws if nordloss itself did not answer. */
  async function post(handIn) {
    const stop = new AbortController(); // `AbortSignal.timeout` would leave out iOS 15
    setTimeout(() => stop.abort(), PATIENCE_MS);
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, signal: stop.signal };
    const response = await fetch("/learn/hand-in", { ...request, body: JSON.stringify(handIn) });
    return response.json();
  }

  /** One at a time, so that an older hand-in cannot overtake the one that replaces it. */
  async function deliver() {
    while (waiting.size) {
      const [[key, handIn]] = waiting;
      const answer = await post(handIn).catch(() => null);
      if (answer && offline) catchUp();
      offline = !answer;
      if (answer) {
        if (waiting.get(key) === handIn) waiting.delete(key);
        const held = { said: answer.said, held: "yes", sentence: handIn.sentence };
        const box = boxes().find((each) => each.dataset.key === key);
        if (box) Object.assign(box.dataset, { refused: answer.error ?? "" }, answer.error ? {} : held);
        if (box && !answer.error) dash_clientside.set_props("learn-stored", { data: Date.now() });
      }
      tell();
      if (offline) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }

  /** What the page asked while the server was away, such as the answer's mark, is asked again. */
  function catchUp() {
    dash_clientside.set_props("failure", { children: null });
    dash_clientside.set_props("url", { data: nordloss.url.current() });
  }

  document.addEventListener("click", ({ target }) => {
    const box = target.closest("#learn-hand-in") && shownBox();
    if (!box) return;
    const { path, query } = nordloss.url.current();
    const { key, exercise, code: room } = box.dataset; // offline, the address may be ahead of the screen
    const idle = !waiting.size;
    waiting.set(key, { room, path, query: { ...query, exercise }, sentence: typedIn(box) });
    box.dataset.refused = "";
    tell();
    if (idle) deliver();
  });

  document.addEventListener("input", ({ target }) => target.closest(".learn-form") && tell());
  window.addEventListener("beforeunload", (event) => waiting.size && event.preventDefault());

  return {
    isSending: () => waiting.size > 0,
    /** Called by Dash, once the card shows the question of `url`. */
    show(url) {
      for (const box of boxes()) {
        box.hidden = box.dataset.exercise !== url?.query.exercise;
        if (box.hidden) box.dataset.refused = "";
      }
      tell();
    },
  };
})();
