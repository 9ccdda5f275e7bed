/* Tells door.css how much of the window lies above the page, which depends on the length of the finding. */
(() => {
  const observer = new ResizeObserver(() => {
    const page = document.getElementById("page");
    if (document.getElementById("door")) page.style.setProperty("--above", `${page.offsetTop}px`);
  });
  window.addEventListener("nordloss:url", () => {
    for (const part of document.querySelectorAll("#app > :not(#page, #footer)")) observer.observe(part);
  });
})();
