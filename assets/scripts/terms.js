/* Shows the `data-tip` of whatever is hovered or focused, inside the window's edges. */
(() => {
  const GAP = 8;
  const TAPPED_MS = 2500; // for which a chart shows the label of a tapped point
  const tip = Object.assign(document.createElement("div"), { id: "tip", role: "tooltip", hidden: true });
  document.body.append(tip);
  let owner = null;

  function show(source) {
    owner?.removeAttribute("aria-describedby");
    owner = source;
    tip.hidden = !source;
    if (!source) return;
    source.setAttribute("aria-describedby", tip.id);
    tip.textContent = source.dataset.tip;
    const { left, top, bottom } = source.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = tip;
    const fitsBelow = bottom + height + 2 * GAP < window.innerHeight;
    tip.style.left = `${Math.max(GAP, Math.min(left, document.body.clientWidth - width - GAP))}px`;
    tip.style.top = `${fitsBelow ? bottom + GAP : top - height - GAP}px`;
  }

  // A finger never moves away, so the next tap or a scroll closes what a tap opened.
  let touched = false;
  let dismissed = null;
  let timer = 0;
  const unhover = () => document.querySelectorAll(".js-plotly-plot:has(.hoverlayer > *)").forEach((plot) => Plotly.Fx.unhover(plot));

  document.addEventListener("pointerdown", ({ pointerType }) => {
    touched = pointerType === "touch";
    dismissed = touched ? owner : null;
    if (!touched) return;
    show(null);
    unhover();
    clearTimeout(timer);
    timer = setTimeout(unhover, TAPPED_MS);
  }, true);
  document.addEventListener("click", ({ target }) => touched && !target.closest("button") && offer(target));

  function offer(target) {
    const source = target.closest?.("[data-tip]");
    show(source === dismissed ? null : source);
  }

  document.addEventListener("pointermove", ({ pointerType, target }) => {
    if (!touched || pointerType !== "mouse") return;
    [touched, dismissed] = [false, null];
    offer(target);
  });
  document.addEventListener("mouseover", ({ target }) => touched || offer(target));
  document.addEventListener("focusin", ({ target }) => offer(target));
  document.addEventListener("focusout", () => show(null));
  document.addEventListener("keydown", ({ key }) => {
    dismissed = null;
    if (key === "Escape") show(null);
  });
  document.addEventListener("scroll", () => owner && show(owner.isConnected && !touched ? owner : null), true);
})();
