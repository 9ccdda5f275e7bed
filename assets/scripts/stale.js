/* Fades each part whose label, from components/about.py, is of another view than the address asks for. */
nordloss.stale = (() => {
  const GRACE_MS = 400; // a part that is redrawn sooner does not flicker
  const parts = () => [...document.querySelectorAll("#page [data-about]")];

  /** A label with no address holds until its page is built anew. */
  function isStale(part) {
    if (!part.dataset.about) return false; // it was redrawn without one
    const { url, ignore } = JSON.parse(part.dataset.about);
    return url ? !nordloss.url.shows(url, ignore) : nordloss.url.building();
  }

  function review(part, redrawn) {
    const stale = isStale(part);
    if (redrawn || !stale) {
      part.fading = clearTimeout(part.fading);
      part.removeAttribute("data-stale");
    }
    if (stale) part.fading ??= setTimeout(() => part.setAttribute("data-stale", ""), GRACE_MS);
  }

  window.addEventListener("nordloss:url", () => {
    for (const part of parts()) review(part, false);
  });
  new MutationObserver((records) => {
    for (const { target } of records) review(target, true);
  }).observe(document.body, { subtree: true, attributeFilter: ["data-about"] });

  return { any: () => parts().some(isStale) };
})();
