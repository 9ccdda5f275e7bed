/* The "Copy link" button. */
(() => {
  const SHOWN_MS = 3500;
  const LOCAL = /^(localhost|127\.|\[::1\])/;
  let timer;

  /** Over plain http, as on a classroom's network, a browser offers only the older way to copy. */
  function copyBySelection(text) {
    const box = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
    box.style.cssText = "position: fixed; top: 0; opacity: 0";
    document.body.append(box);
    box.select();
    box.setSelectionRange(0, text.length);
    const copied = document.execCommand("copy");
    box.remove();
    return copied;
  }

  async function copy(text) {
    if (!navigator.clipboard) return copyBySelection(text);
    return navigator.clipboard.writeText(text).then(() => true, () => copyBySelection(text));
  }

  document.addEventListener("click", async ({ target }) => {
    const button = target.closest("#copy-link");
    if (!button) return;
    const link = nordloss.url.origin + nordloss.url.address() + nordloss.address.read().hash; // which always names its case
    const copied = await copy(link);
    button.focus();
    if (!copied) return prompt("Copy this link:", link);
    const status = document.getElementById("copy-status");
    const reach = LOCAL.test(new URL(link).hostname) ? " It points to this computer, so whoever opens it must run nordloss too." : "";
    status.textContent = `Link copied.${reach}`;
    clearTimeout(timer);
    timer = setTimeout(() => (status.textContent = ""), SHOWN_MS);
  });
})();
