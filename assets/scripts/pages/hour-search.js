/* The "Widest spread" button: waits for the year in the background, then goes to the hour. */
window.nordloss = window.nordloss || {};

nordloss.hourSearch = (() => {
  const POLL_MS = 500;
  let [ticket, sought, timer] = [0, null, 0];

  /** All that decides the year. A change to it ends the search. */
  function settings() {
    const { path, query } = nordloss.url.current();
    const { hour, zone, line, list, ...rest } = query;
    return JSON.stringify([path, Object.entries({ case: nordloss.url.frame()?.case, ...rest }).sort()]);
  }

  function say(progress) {
    const button = document.getElementById("hour-widest");
    if (!button) return;
    const busy = progress !== undefined;
    button.firstChild.nodeValue = busy ? `Searching ${Math.floor(100 * progress)}%` : "Widest spread";
    button.setAttribute("aria-pressed", busy);
  }

  function stop() {
    clearTimeout(timer);
    [ticket, sought] = [ticket + 1, null];
    say();
  }

  const ask = () => dash_clientside.set_props("hour-search", { data: { url: nordloss.url.current(), ticket: ++ticket } });

  function heard(found) {
    if (found.ticket !== ticket) return;
    if ("progress" in found) {
      say(found.progress);
      timer = setTimeout(ask, POLL_MS);
      return;
    }
    stop();
    if ("hour" in found) nordloss.url.set({ hour: found.hour });
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "hour-widest") return;
    if (sought) return stop();
    sought = settings();
    say(0);
    ask();
  });
  window.addEventListener("nordloss:url", () => sought && sought !== settings() && stop());

  return { heard };
})();
