/* Every element with `data-param` writes that URL parameter and shows its value. */
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const valueOf = (control) => nordloss.url.get(control.dataset.param) ?? control.dataset.default;
  const listOf = (control) => valueOf(control).split(",").filter(Boolean);
  const stopsOf = (slider) => JSON.parse(slider.dataset.stops);
  let drag = null; // the slider in hand: a whole drag is one step of Back
  let typing = null; // the date that is being typed, which is one step too

  function createInput(holder) {
    if (holder.firstChild?.madeFrom === holder.dataset.input) return;
    const input = document.createElement("input");
    for (const [name, value] of Object.entries(JSON.parse(holder.dataset.input))) {
      input.setAttribute(name, value);
    }
    input.madeFrom = holder.dataset.input;
    holder.replaceChildren(input);
  }

  function showInMenu(menu, value) {
    // A value that the menu does not list, such as a custom scenario, gets an entry while it lasts.
    const label = nordloss.url.verdict().labels[menu.dataset.param] ?? value;
    const extra = menu.querySelector("option.extra");
    if (extra && (extra.value !== value || extra.text !== label)) extra.remove();
    if (![...menu.options].some((option) => option.value === value)) {
      menu.add(Object.assign(new Option(label, value), { className: "extra" }));
    }
    if (menu.value !== value) menu.value = value;
    const dot = menu.parentNode.querySelector("[data-colours]");
    if (dot) {
      const colours = JSON.parse(dot.dataset.colours);
      dot.style.background = colours[value] ?? colours[""];
    }
  }

  function show(control) {
    const value = valueOf(control);
    if (control.tagName === "SELECT") {
      showInMenu(control, value);
    } else if (control.type === "range") {
      if (drag?.slider === control) return;
      const distances = stopsOf(control).map((stop) => Math.abs(stop - value));
      control.value = distances.indexOf(Math.min(...distances));
      control.setAttribute("aria-valuetext", value);
    } else if (control.tagName === "INPUT") {
      if (control.shown !== value) control.value = control.shown = value; // leaves typing alone
    } else {
      const pressed = control.dataset.many ? listOf(control) : [value];
      for (const button of all("[data-value]", control)) {
        button.setAttribute("aria-pressed", pressed.includes(button.dataset.value));
      }
    }
  }

  /** A closed "More" still tells what was changed inside it. */
  function summarise(more) {
    const changed = all("select", more).filter((menu) => menu.value !== menu.dataset.default);
    const words = changed.map((menu) => `${menu.ariaLabel}: ${menu.selectedOptions[0]?.text}`);
    const badge = more.querySelector(".more-changed");
    badge.dataset.count = changed.length;
    badge.parentNode.title = words.join("\n");
  }

  function refresh() {
    all("[data-input]").forEach(createInput);
    all("[data-param]").forEach(show);
    all(".more").forEach(summarise);
    for (const link of all("a[data-set]")) {
      link.href = nordloss.url.address(link.dataset.path, JSON.parse(link.dataset.set));
    }
    nordloss.clock.show();
    nordloss.whatif.refresh();
  }

  function write(control, value, options) {
    nordloss.url.set({ [control.dataset.param]: value }, options);
  }

  function writeDrag() {
    clearTimeout(drag.timer);
    write(drag.slider, stopsOf(drag.slider)[drag.slider.value], { replace: drag.written });
    drag.written = true;
  }

  function endDrag() {
    if (drag) writeDrag();
    drag = null;
  }

  /** A date changes with each digit. Setting the box or reporting on it meanwhile would move the cursor. */
  function writeDate(box) {
    if (typing?.box !== box) return endDate(box);
    if (!box.value || !box.validity.valid) return;
    box.shown = box.value;
    write(box, box.value, { replace: typing.written });
    typing.written = true;
  }

  /** A half-typed date is dropped. One outside the case goes to the server, which names the range. */
  function endDate(box) {
    const [value, before] = [box.value, box.shown];
    typing = null;
    if (value === before) return;
    box.shown = null;
    if (box.validity.badInput) show(box);
    else write(box, value || null);
  }

  const isDate = (target) => target.type === "date" && target.dataset.param;

  document.addEventListener("keydown", ({ target, key }) => {
    if (!isDate(target)) return;
    if (key === "Enter") endDate(target);
    else if (typing?.box !== target) typing = { box: target, written: false };
  });

  document.addEventListener("focusout", ({ target }) => isDate(target) && endDate(target));

  document.addEventListener("input", ({ target }) => {
    if (target.type !== "range" || !target.dataset.param) return;
    if (drag?.slider !== target) drag = { slider: target, written: false };
    for (const box of all("input[type=number]")) {
      if (box.dataset.param === target.dataset.param) box.value = stopsOf(target)[target.value];
    }
    clearTimeout(drag.timer);
    drag.timer = setTimeout(writeDrag, Number(target.dataset.rest));
  });

  document.addEventListener("pointerup", endDrag); // a slider put back where it was sends no "change"

  document.addEventListener("change", ({ target }) => {
    if (!target.dataset.param) return;
    if (target.type === "range") return endDrag();
    if (target.type === "date") return writeDate(target);
    if (!target.reportValidity()) return;
    target.shown = null;
    write(target, target.value === "" ? null : target.value);
  });

  document.addEventListener("click", ({ target }) => {
    all(".more[open]").forEach((more) => (more.open = more.contains(target)));
    const button = target.closest("[data-param] [data-value]");
    if (!button) return;
    const group = button.closest("[data-param]");
    const { value } = button.dataset;
    if (!group.dataset.many) return write(group, value);
    const others = listOf(group).filter((item) => item !== value);
    write(group, (listOf(group).includes(value) ? others : [...others, value]).join(","));
  });

  document.addEventListener("keydown", ({ key }) => {
    const more = document.querySelector(".more[open]");
    if (key !== "Escape" || !more) return;
    more.open = false;
    more.querySelector("summary").focus();
  });

  window.addEventListener("nordloss:url", refresh);

  const WIRED = "[data-param], [data-input], [data-changes], a[data-set]";
  const isWired = (node) => node instanceof HTMLElement && (node.matches(WIRED) || node.querySelector(WIRED));
  new MutationObserver((records) => {
    if (records.some((record) => record.attributeName || [...record.addedNodes].some(isWired))) refresh();
  }).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["data-param", "data-default", "data-input", "data-set", "data-path"],
  });
})();
