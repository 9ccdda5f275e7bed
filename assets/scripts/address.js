/* The one way to write the address bar. Safari throws at more than 100 writes in 30 s, which a held key would reach. */
window.nordloss = {}; // for all scripts, of which this one loads first

nordloss.address = (() => {
  const [BURST, PACE_MS] = [40, 600]; // so at most 90 writes in any 30 s
  let waiting = null; // the newest address that is not yet written
  let spentUntil = 0; // each write takes PACE_MS from an allowance that time refills
  let timer = 0;

  function flush() {
    clearTimeout(timer);
    if (!waiting) return;
    const now = performance.now();
    const early = spentUntil - (BURST - 1) * PACE_MS - now;
    if (early > 0) {
      timer = setTimeout(flush, early);
      return;
    }
    spentUntil = Math.max(spentUntil, now) + PACE_MS;
    const { url, push } = waiting;
    waiting = null;
    history[push ? "pushState" : "replaceState"](null, "", url);
  }

  /** Use it in place of `location`, which may lag behind. */
  const read = () => waiting?.url ?? location;

  /** `push` adds a step for Back. Addresses that must wait merge into the last of them. */
  function write(address, { push = false } = {}) {
    waiting = { url: new URL(address, location.href), push: push || waiting?.push };
    flush();
  }

  // Capturing, so that this runs before anyone reads the address that Back has led to.
  window.addEventListener("popstate", () => (waiting = null), true);

  return { read, write };
})();
