/* The keyboard keeps its place while parts of the page are built anew. */
(() => {
  const MARKS = ["id", "data-param", "data-value", "data-path", "data-set"];
  const page = () => document.getElementById("page");
  let held = null; // what the keyboard is on; null while a mouse or a finger leads
  let byKeyboard = false;

  /** The new element that does what `old` did. */
  function twin(old) {
    const marks = MARKS.filter((name) => old.hasAttribute(name));
    if (!marks.length) return null;
    const same = (other) => marks.every((name) => other.getAttribute(name) === old.getAttribute(name));
    return [...document.getElementsByTagName(old.tagName)].find((other) => same(other) && other.offsetParent);
  }

  function restore() {
    if (!held || held.isConnected || document.activeElement !== document.body) return;
    (twin(held) ?? page()).focus({ preventScroll: true });
  }

  document.addEventListener(
    "keydown",
    () => {
      [byKeyboard, held] = [true, document.activeElement];
    },
    true,
  );
  document.addEventListener(
    "pointerdown",
    () => {
      [byKeyboard, held] = [false, null];
    },
    true,
  );
  document.addEventListener("focusin", ({ target }) => {
    if (byKeyboard) held = target;
  });

  // Without following the link, since the address's fragment holds the order of tables.
  document.addEventListener("click", (event) => {
    if (!event.target.closest(".skip")) return;
    event.preventDefault();
    page().focus();
  });

  new MutationObserver(() => {
    if (held && !held.isConnected) requestAnimationFrame(restore);
  }).observe(document.body, { subtree: true, childList: true });
})();
