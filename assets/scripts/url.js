/* The address bar is the app's only state. This changes it, and mirrors it into Dash's stores. */
nordloss.url = (() => {
  // Paths are written from the app's root. Only in the address bar and in requests does the base stand before them.
  const base = document.documentElement.dataset.base ?? "";
  const origin = document.documentElement.dataset.origin || location.origin; // for links that others open
  let frame = null; // what the server said about the page on screen
  let verdict = { query: {}, rejected: [], repairs: {}, labels: {} }; // and about the last query that it checked
  let published = null;
  let building = true;

  const put = (id, data) => dash_clientside.set_props(id, { data });
  const announce = () => window.dispatchEvent(new Event("nordloss:url"));

  function current() {
    const bar = nordloss.address.read();
    const path = bar.pathname.slice(base.length).replace(/\/+$/, "") || "/";
    const search = new URLSearchParams(bar.search);
    // Changes add up when repeated, as on the command line.
    const whole = ([name, last]) => [name, name.endsWith("change") ? search.getAll(name).join(",") : last];
    return { path, query: Object.fromEntries([...search].map(whole)) };
  }

  function differences(a, b) {
    const [one, other] = [a, b].map(({ query }) => ({ case: frame?.defaultCase, ...query }));
    return Object.keys({ ...one, ...other }).filter((name) => one[name] !== other[name]);
  }

  const rejected = (name, query) => verdict.rejected.includes(name) && verdict.query[name] === query[name];

  /** A parameter's text, as far as the server could use it. Undefined if that leaves nothing. */
  function get(name) {
    const { query } = current();
    const respelt = verdict.query[name] === query[name] && Object.hasOwn(verdict.repairs, name); // dk1 is DK1
    return respelt || rejected(name, query) ? verdict.repairs[name] : query[name];
  }

  /** The address of the present view with `changes`, in which null removes a parameter. */
  function address(path, changes = {}) {
    const now = current();
    const staying = !path || path === now.path;
    const carried = Object.keys(now.query).filter((name) => frame?.shared.includes(name));
    const usable = carried.map((name) => [name, get(name)]).filter(([, value]) => value !== undefined);
    const kept = staying ? Object.entries(now.query) : usable;
    // The default case differs between machines, so a link names its own.
    const query = { case: frame?.case, ...Object.fromEntries(kept), ...changes };
    return addressOf({ path: path || now.path, query });
  }

  function addressOf({ path, query }) {
    const pairs = Object.entries(query).filter(([, value]) => value !== null && value !== undefined);
    const search = new URLSearchParams(pairs).toString().replace(/%(2C|3A|3D)/g, decodeURIComponent);
    return base + path + (search ? `?${search}` : "");
  }

  /** Whether the address asks for the view `url`, but for the parameters in `ignore`. */
  function shows(url, ignore = []) {
    const now = current();
    return url.path === now.path && differences(url, now).every((name) => ignore.includes(name));
  }

  function go(path, changes, { replace = false, rebuild = false } = {}) {
    const target = address(path, changes);
    const leaving = path && path !== current().path;
    const bar = nordloss.address.read();
    if (target !== bar.pathname + bar.search) nordloss.address.write(target, { push: !replace });
    if (leaving) window.scrollTo(0, 0);
    publish(rebuild);
  }

  function publish(rebuild = false) {
    if (!frame) return;
    const url = current();
    const changed = differences(url, published);
    rebuild ||= url.path !== frame.url.path || changed.some((name) => frame.rebuildOn.includes(name));
    if (rebuild || changed.length) {
      if (document.getElementById("failure").hasChildNodes()) {
        dash_clientside.set_props("failure", { children: null });
      }
      if (rebuild || building) {
        building = true;
        put("route", url);
      } else {
        published = url;
        put("url", url);
        const merelyAStep = changed.join() === "hour" && nordloss.clock.holds(url.query.hour);
        if (!merelyAStep || verdict.rejected.length) put("unchecked", url);
      }
    }
    announce();
  }

  window.addEventListener("popstate", () => publish(building));

  document.addEventListener("click", (event) => {
    const signal = event.target.closest("[data-signal]");
    if (signal) put(signal.dataset.signal, Date.now());
    const source = event.target.closest("[data-set]");
    const forNewTab = event.ctrlKey || event.metaKey || event.shiftKey;
    if (!source || (forNewTab && source.href)) return;
    event.preventDefault();
    go(source.dataset.path, JSON.parse(source.dataset.set));
  });

  return {
    base,
    origin,
    current,
    get,
    address,
    addressOf,
    shows,
    go,
    set: (changes, options) => go(null, changes, options),
    frame: () => frame,
    building: () => building,
    verdict: () => verdict,

    // The rest is called by Dash.
    built(data) {
      [frame, published, building] = [data, data.url, false];
      document.title = frame.title;
      publish();
    },
    checked(data) {
      verdict = data;
      announce();
    },
    redirect: ({ path, changes }) => go(path, changes, { rebuild: true }),
    without(url, names, before) {
      const query = Object.fromEntries(Object.entries(url.query).filter(([name]) => !names.includes(name)));
      const after = { path: url.path, query };
      return before && !differences(before, after).length ? dash_clientside.no_update : after;
    },
  };
})();
