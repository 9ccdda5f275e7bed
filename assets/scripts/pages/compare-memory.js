/* The menu's entry for /compare leads back to the A and B that this tab last saw there. */
(() => {
  const PATH = "/compare";
  const KEY = "nordloss-compare";
  const PASSING = ["case", "hour", "find"];
  let kept = {};
  try {
    kept = JSON.parse(sessionStorage.getItem(KEY)) ?? {};
  } catch {
    // Without storage, they are kept until the next reload.
  }

  function keep(next) {
    kept = next;
    try {
      sessionStorage.setItem(KEY, JSON.stringify(kept));
    } catch {}
  }

  /** "Explain" hands one side's settings to the other pages. Those that are still as handed go back. */
  function recalled(query, shared) {
    const names = [...new Set([...Object.keys(kept.query), ...Object.keys(kept.left)])];
    const untouched = (name) => !shared.includes(name) || query[name] === kept.left[name];
    const back = names.filter((name) => !PASSING.includes(name) && untouched(name));
    const ours = back.filter((name) => shared.includes(name) || name in kept.query);
    return Object.fromEntries(ours.map((name) => [name, kept.query[name] ?? null]));
  }

  window.addEventListener("nordloss:url", () => {
    const frame = nordloss.url.frame();
    const { path, query } = nordloss.url.current();
    if (!frame) return;
    if (path === PATH) keep({ case: frame.case, query });
    else if (kept.query && !kept.left) keep({ ...kept, left: query });
    const known = path !== PATH && kept.case === frame.case;
    const changes = JSON.stringify(known ? recalled(query, frame.shared) : {});
    const entry = document.querySelector(`.header nav [data-path="${PATH}"]`);
    if (entry && entry.dataset.set !== changes) entry.dataset.set = changes;
  });
})();
