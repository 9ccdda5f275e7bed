/* The lessons: presentation mode, its keys, and the sliders' values. */
nordloss.learn = (() => {
  const root = document.documentElement;
  const presenting = () => root.classList.contains("presenting");
  const press = (...ids) => ids.map((id) => document.getElementById(id)).find(Boolean)?.click();
  const nextTab = () =>
    document.querySelector('.learn-tabs [aria-pressed="true"] + button') ?? document.querySelector(".learn-tabs button");

  /** The first panel's width and height under its caption, coarsely so that few changes redraw, and the type's size. */
  function measure() {
    const type = parseFloat(getComputedStyle(root).fontSize);
    const { width, height } = document.querySelector(".learn-panels .block")?.getBoundingClientRect() ?? {};
    return width ? [...[width, height - 1.6 * type].map((px) => 20 * Math.round(px / 20)), type] : [400, 380, type];
  }

  function showValue(name, value) {
    const label = document.querySelector(`[data-shows="${name}"]`);
    const text = Number(value).toLocaleString("en").replace("-", "−");
    if (label) label.textContent = text + label.dataset.unit;
  }

  function refresh() {
    const on = nordloss.url.current().path.startsWith("/learn") && nordloss.url.get("present") === "yes";
    root.classList.toggle("presenting", on);
    for (const { dataset } of document.querySelectorAll(".learn-slider input:not(:active)")) {
      showValue(dataset.param, nordloss.url.get(dataset.param) ?? dataset.default);
    }
  }

  window.addEventListener("nordloss:url", refresh);
  window.addEventListener("resize", () => {
    if (!document.querySelector(".learn-lesson") || String(measure()) === nordloss.learn.drawnAt) return;
    dash_clientside.set_props("learn-size", { data: nordloss.learn.size() });
  });

  document.addEventListener("input", ({ target }) => {
    if (!target.closest(".learn-slider")) return;
    showValue(target.dataset.param, JSON.parse(target.dataset.stops)[target.value]);
  });

  // A control that its own click takes away hands the focus on, once what `data-then` names is there.
  let handing = null;
  document.addEventListener("click", ({ target }) => {
    handing?.disconnect();
    const source = target.closest("[data-then]");
    if (source !== document.activeElement) return;
    const selector = source.dataset.then;
    handing = new MutationObserver(() => {
      const next = document.querySelector(selector);
      if (!next || (next === source && next === document.activeElement)) return;
      handing.disconnect();
      if ([source, document.body].includes(document.activeElement)) next.focus({ preventScroll: true });
    });
    handing.observe(document.body, { subtree: true, childList: true });
  });

  // A phone leaves the focus in the box when a button is tapped, and the box is written only as it is left.
  function writeAnswer({ target }) {
    if (target.closest("#learn-check, #learn-hand-in")) document.querySelector(".learn-amount input").blur();
  }
  document.addEventListener("click", writeAnswer, { capture: true });

  // After a drag the arrows go back to turning pages. A slider reached by Tab keeps them.
  document.addEventListener("pointerup", ({ target }) => {
    if (presenting() && target.type === "range") setTimeout(() => target.blur());
  });

  document.addEventListener("keydown", (event) => {
    if (!presenting() || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") return nordloss.url.set({ present: null });
    if (event.target.matches("input, select, textarea")) return;
    const choice = document.querySelectorAll(".learn-choices button")[event.key - 1];
    if (["ArrowRight", "PageDown"].includes(event.key)) press("learn-reveal", "learn-on");
    else if (["ArrowLeft", "PageUp"].includes(event.key)) press("learn-again", "learn-back");
    else if (event.key === "f") document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen();
    else if (event.key === "e") nextTab()?.click();
    else if (choice) choice.click();
    else return;
    event.preventDefault();
  });

  // The rest is called by Dash.
  return {
    /** Charts cannot inherit the size of the page's text, and a network is laid out in pixels, so the server is told. */
    size(before) {
      refresh();
      const now = measure();
      nordloss.learn.drawnAt = String(now);
      return String(now) === String(before) ? dash_clientside.no_update : now;
    },
    /** Lessons differ in their number of panels, which a callback's outputs cannot. */
    draw(panels) {
      panels?.forEach(({ title, figure }, place) => {
        dash_clientside.set_props(`learn-panel-${place}`, { figure });
        dash_clientside.set_props(`learn-panel-${place}-headline`, { children: title });
      });
      refresh();
    },
  };
})();
