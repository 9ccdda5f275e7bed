/* Every request goes through here. Dash says nothing when the server has gone, which would leave old numbers
   under new settings. */
(() => {
  const TEXT = "nordloss is not answering. Check that it is still running, then reload this page.";
  const props = { children: TEXT, className: "notice error", role: "alert" };
  const send = window.fetch;
  const GONE = [502, 504]; // as a proxy says it
  const page = Math.random();
  let calls = 0;

  /** A root path gets the base. Dash's own have it already. */
  function withBase(target) {
    const { base } = nordloss.url;
    const rooted = typeof target === "string" && /^\/(?!\/)/.test(target);
    return rooted && !target.startsWith(`${base}/_dash-`) ? base + target : target;
  }

  /** Numbered, so that request_queue.py can drop a drawing that this page has asked for again. */
  function numbered(target, options) {
    if (!String(target).includes("/_dash-update-component")) return options;
    return { ...options, headers: { ...options.headers, "X-Nordloss-Call": `${page} ${++calls}` } };
  }

  function warn() {
    if (!document.getElementById("failure")) return;
    dash_clientside.set_props("failure", { children: { namespace: "dash_html_components", type: "Div", props } });
  }

  // A request that is marked `unasked` changes nothing on the screen, so it may fail in silence.
  window.fetch = (target, options) =>
    send(withBase(target), numbered(target, options)).then(
      (response) => {
        if (GONE.includes(response.status) && !options?.unasked) warn();
        return response;
      },
      (error) => {
        if (error.name !== "AbortError" && !options?.unasked) warn();
        throw error;
      },
    );
})();
