/* Shows the `data-tip` of whatever is hovered or focused, inside the window's edges. */
(() => {
  const GAP = 8;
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

  for (const type of ["mouseover", "focusin"]) {
    document.addEventListener(type, ({ target }) => show(target.closest?.("[data-tip]")));
  }
  document.addEventListener("focusout", () => show(null));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && show(null));
  document.addEventListener("scroll", () => owner && show(owner.isConnected ? owner : null), true);
})();
