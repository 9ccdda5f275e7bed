/* Sends files that are dropped on /data, or chosen there, and opens their review. */
(() => {
  const catcher = () => document.querySelector("[data-upload]");
  const hidden = (path) => path.split("/").some((part) => /^(\.|~\$|__MACOSX)/.test(part));
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");

  function say(children, kind) {
    dash_clientside.set_props("data-status", { children, className: `data-status notice ${kind}` });
    window.scrollTo(0, 0);
  }

  /** Each file under a dropped entry, as [path, file]. It stops soon after there are too many. */
  async function collect(entry, found, most) {
    if (hidden(entry.name) || found.length > most) return;
    if (entry.isFile) {
      found.push([entry.fullPath.slice(1), await new Promise((done, fail) => entry.file(done, fail))]);
      return;
    }
    const reader = entry.createReader();
    for (let batch; (batch = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
      for (const child of batch) await collect(child, found, most);
    }
  }

  async function send(list) {
    const limits = JSON.parse(catcher().dataset.upload);
    const cleared = Object.fromEntries(JSON.parse(catcher().dataset.clears).map((name) => [name, null]));
    try {
      const files = (await list(limits.files)).filter(([path]) => !hidden(path));
      const bytes = files.reduce((sum, [, file]) => sum + file.size, 0);
      if (!files.length) return say("There is no file in that.", "error");
      if (files.length > limits.files || bytes > limits.bytes) return say(limits.refusal, "error");
      say(`Reading ${files.length > 1 ? `${files.length} files` : files[0][0]}…`, "info");
      const body = new FormData();
      for (const [path, file] of files) body.append("files", file, path);
      const response = await fetch("/data/upload", { method: "POST", body, headers: { "X-Nordloss": "1" } });
      const { token, error } = await response.json();
      if (error) return say(error, "error");
      if (catcher()) nordloss.url.set({ ...cleared, upload: token });
    } catch {
      say("The upload did not get through, and nothing was changed. Try again.", "error");
    }
  }

  document.addEventListener("change", ({ target }) => {
    if (!target.matches(".data-drop input[type=file]") || !target.files.length) return;
    const files = [...target.files].map((file) => [file.webkitRelativePath || file.name, file]);
    target.value = ""; // so that the same file, once mended, can be chosen again
    send(() => files);
  });

  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event) || !catcher()) return;
    event.preventDefault();
    catcher().classList.add("over");
  });

  document.addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) catcher()?.classList.remove("over");
  });

  document.addEventListener("drop", (event) => {
    if (!hasFiles(event) || !catcher()) return;
    event.preventDefault();
    catcher().classList.remove("over");
    // The browser empties the drop once this handler returns.
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const dropped = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
    send(async (most) => {
      const found = [];
      for (const [entry, file] of dropped) {
        if (entry?.isDirectory) await collect(entry, found, most);
        else found.push([file.name, file]);
      }
      return found;
    });
  });
})();
