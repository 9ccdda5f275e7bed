/* The hour control. It counts in rows of the case, so both 02:00 hours of an autumn night can be picked. */
nordloss.clock = (() => {
  const DAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  const clock = () => nordloss.url.frame()?.clock;
  const count = () => clock()?.count ?? 0;
  const holds = (text) => /^\d+$/.test(text ?? "") && Number(text) < count();

  function row() {
    const text = nordloss.url.get("hour");
    if (holds(text)) return Number(text);
    const { query, hour } = nordloss.url.verdict(); // the server reads dates
    return text !== undefined && query.hour === text && hour < count() ? hour : (clock()?.default ?? 0);
  }

  /** A row's time on the wall clock of the case. */
  function local(at) {
    const { start, step, zones } = clock();
    const [, offset, zone] = zones.findLast(([first]) => first <= at);
    const wall = new Date((start + at * step + offset) * 1000);
    const text = wall.toISOString();
    return { wall, zone, date: text.slice(0, 10), time: text.slice(11, 16) };
  }

  function rowsOn(date) {
    const { start, step } = clock();
    const midnight = Math.floor((Date.parse(date) / 1000 - start) / step);
    const day = Math.ceil(86400 / step);
    const rows = [];
    for (let at = Math.max(0, midnight - day); at < Math.min(count(), midnight + 2 * day); at++) {
      if (local(at).date === date) rows.push(at);
    }
    return rows;
  }

  function step(by, options) {
    const next = row() + by;
    if (next < 0 || next >= count()) return false;
    nordloss.url.set({ hour: next }, options);
    return true;
  }

  function show() {
    const [picker, menu, day] = ["date", "time", "day"].map((id) => document.getElementById(`clock-${id}`));
    if (!picker || !clock()) return;
    const now = row();
    const { wall, date } = local(now);
    const [min, max] = [0, count() - 1].map((at) => local(at).date);
    // Whatever is set anew on the box loses the digit that was just typed.
    if (picker.min !== min || picker.max !== max) Object.assign(picker, { min, max });
    if (picker.shown !== date) picker.value = picker.shown = date;
    const month = MONTHS[wall.getUTCMonth()];
    day.textContent = `${DAYS[wall.getUTCDay()]} ${wall.getUTCDate()} ${month} ${wall.getUTCFullYear()}`;
    if (menu.day !== date || menu.clock !== clock()) {
      const entry = (at) => new Option(`${local(at).time} ${local(at).zone}`, at);
      menu.replaceChildren(...rowsOn(date).map(entry));
      Object.assign(menu, { day: date, clock: clock() });
    }
    menu.value = now;
    for (const button of document.querySelectorAll("[data-step]")) {
      button.setAttribute("aria-disabled", !holds(String(now + Number(button.dataset.step))));
    }
  }

  document.addEventListener("change", ({ target }) => {
    if (target.id === "clock-time") nordloss.url.set({ hour: target.value });
    if (target.id === "clock-date" && target.value && target.validity.valid) {
      const rows = rowsOn(target.value);
      const { time } = local(row());
      if (rows.length) target.shown = target.value;
      if (rows.length) nordloss.url.set({ hour: rows.find((at) => local(at).time >= time) ?? rows.at(-1) });
    }
  });

  document.addEventListener("focusout", ({ target }) => {
    if (target.id !== "clock-date") return;
    target.value = target.shown; // a half-typed date is dropped
    target.classList.remove("clicked");
  });

  for (const type of ["pointerdown", "keydown"]) {
    document.addEventListener(type, ({ target }) => {
      if (target.id === "clock-date") target.classList.toggle("clicked", type === "pointerdown");
    });
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id === "clock-date") target.showPicker?.();
    const button = target.closest("[data-step]");
    if (button) step(Number(button.dataset.step));
  });

  return { row, count, holds, step, show };
})();
