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
    return Object.fromEntries(ours.map((name) => [name, updated(name, query)]));
  }

  const parts = (text) => (text ?? "").split(",").filter((part) => part && part !== "none");
  const thing = (part) => part.split("=")[0];

  /** A what-if that was added or removed on another page reaches both sides, as it does on this one. */
  function updated(name, query) {
    if (!(name in kept.query)) return null;
    const [before, now] = [kept.left.change, query.change].map(parts);
    const added = now.filter((part) => !before.includes(part));
    const removed = before.filter((part) => !now.some((other) => thing(other) === thing(part)));
    const cables = removed
      .filter((part) => part.startsWith("line:"))
      .map((part) => thing(part).replace(/^line:(.*):/, "New_$1-"));
    const onCable = (part) =>
      cables.some((cable) => thing(part).replaceAll(" ", "_").split(":").includes(cable));
    const rest = kept.query[name].split(",").filter((part) => !onCable(part));
    if (!/^[ab]_change$/.test(name)) return rest.join(",") || (name.endsWith("scenario") ? "none" : null);
    const own = parts(rest.join(",")).filter((part) => !removed.includes(part));
    const byThing = new Map([...own, ...added].map((part) => [thing(part), part]));
    return added.length || removed.length ? [...byThing.values()].join(",") || "none" : kept.query[name];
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
