/* A page of tabs is built anew for each. The open tab stays in view, and keeps the keyboard's focus. */
(() => {
  let shown = null;
  let byKeyboard = false;

  document.addEventListener("click", ({ target, detail }) => {
    byKeyboard = detail === 0 && Boolean(target.closest(".tabbed > .tabs"));
  });

  new MutationObserver(() => {
    const open = document.querySelector('.tabbed > .tabs [aria-pressed="true"]');
    if (!open || open.parentNode === shown) return;
    shown = open.parentNode;
    shown.scrollLeft += open.getBoundingClientRect().left - (innerWidth - open.offsetWidth) / 2;
    if (byKeyboard) open.focus({ preventScroll: true });
    byKeyboard = false;
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-pressed"] });
})();
