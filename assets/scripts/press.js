/* A press counts for the button that it began on, even if the page shifts before it ends. Leaving a box, or a
   slow answer from the server, can move a button from under a finger that has not moved. */
(() => {
  const STILL_PX = 12;
  let press = null;
  let taken = false; // the browser's own click is still to come, and would land on something else

  const listen = (type, handle) => window.addEventListener(type, handle, { capture: true });

  listen("pointerdown", ({ target, button, clientX: x, clientY: y }) => {
    const control = button === 0 && target.closest("button, a[href]");
    [press, taken] = [control && { control, x, y, box: control.getBoundingClientRect() }, false];
  });

  listen("pointercancel", () => (press = null));

  listen("pointerup", ({ clientX: x, clientY: y }) => {
    const began = press;
    press = null;
    if (!began || Math.hypot(x - began.x, y - began.y) > STILL_PX) return;
    const { control, box } = began;
    const inside = x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
    if (!inside || control.contains(document.elementFromPoint(x, y))) return;
    // Dash may have drawn it anew.
    const now = control.isConnected ? control : document.getElementById(control.id);
    if (!now?.getClientRects().length) return;
    taken = true;
    now.click();
  });

  listen("click", (event) => {
    if (!taken || !event.detail) return; // a key's click, and the one above, count no presses
    taken = false;
    event.preventDefault();
    event.stopImmediatePropagation();
  });
})();
