/* A page of tabs is built anew for each. The open tab keeps the keyboard's focus. */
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
    if (byKeyboard) open.focus({ preventScroll: true });
    byKeyboard = false;
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-pressed"] });
})();
