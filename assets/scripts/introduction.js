/* The introduction: says when its finding is for other settings than the controls, and how much room it takes. */
(() => {
  const SETTINGS = ["segment", "scope", "routing", "coupling"];
  // introduction.css needs to know how much of the window lies above the page.
  const observer = new ResizeObserver(() => {
    const page = document.getElementById("page");
    if (document.getElementById("introduction")) page.style.setProperty("--above", `${page.offsetTop}px`);
  });
  window.addEventListener("nordloss:url", () => {
    for (const part of document.querySelectorAll("#app > :not(#page, #footer)")) observer.observe(part);
    const note = document.getElementById("introduction-settings");
    if (note) note.hidden = SETTINGS.every((name) => nordloss.url.get(name) === undefined);
  });
})();
