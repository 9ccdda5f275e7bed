/* Draws, sorts and reads the tables of components/blocks.py. Their order is kept in the address's fragment. */
nordloss.tables = (() => {
  const collator = new Intl.Collator("en", { numeric: true });
  const wordsOf = (node) => node.textContent.replace(/\s+/g, " ").trim();
  const isBlank = (cell) => !cell || ["", "–"].includes(wordsOf(cell));
  const bar = nordloss.address.read;
  const fragment = () => new URLSearchParams(bar().hash.slice(1));
  let [orders, path] = [fragment(), bar().pathname]; // by a table's id: 3 is up its third column, -3 down

  function keyOf(cell) {
    const { number, time } = cell?.dataset ?? {};
    if (number !== undefined) return Number(number.replace("inf", "Infinity"));
    if (time !== undefined) return Date.parse(time);
    return isBlank(cell) ? null : wordsOf(cell);
  }

  function arrange(table) {
    const [body, headings] = [table.tBodies[0], [...table.tHead.rows[0].cells]];
    const order = Number(orders.get(table.id));
    const column = Math.abs(order) - 1;
    headings.forEach((heading, place) => {
      if (place === column) heading.setAttribute("aria-sort", order > 0 ? "ascending" : "descending");
      else heading.removeAttribute("aria-sort");
    });
    body.given ??= [...body.rows];
    const rows = body.given.map((row) => ({ row, key: keyOf(row.cells[column]), last: row.matches(".total") }));
    const compare = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
    rows.sort((a, b) => a.last - b.last || (a.key === null) - (b.key === null) || order * compare(a.key, b.key));
    if (rows.some(({ row }, place) => body.rows[place] !== row)) body.append(...rows.map(({ row }) => row));
  }

  function draw(table) {
    if (table.drawnFrom === table.dataset.markup) return;
    const controls = () => [...table.querySelectorAll("button, a")];
    const focused = controls().indexOf(document.activeElement);
    table.innerHTML = table.drawnFrom = table.dataset.markup; // escaped by components/markup.py
    arrange(table);
    controls()[focused]?.focus({ preventScroll: true });
  }

  function remember() {
    const hash = String(orders) && `#${orders}`;
    if (hash && hash === bar().hash) return;
    if (hash || bar().hash.includes("=")) nordloss.address.write(bar().pathname + bar().search + hash);
  }

  const arrangeAll = () => document.querySelectorAll("table:has(.sort)").forEach(arrange);

  // Numbers start with the largest and words with A. A third click gives back the table's own order.
  document.addEventListener("click", ({ target }) => {
    const heading = target.closest(".sort")?.parentNode;
    if (!heading) return;
    const table = heading.closest("table");
    const first = (heading.cellIndex + 1) * (heading.matches(".number") ? -1 : 1);
    const now = Number(orders.get(table.id));
    if (now === -first) orders.delete(table.id);
    else orders.set(table.id, now === first ? -first : first);
    arrange(table);
    remember();
  });

  window.addEventListener("nordloss:url", () => {
    if (path !== bar().pathname) [orders, path] = [fragment(), bar().pathname];
    remember();
  });
  // Capturing, so that this runs before the address is published.
  const follow = () => {
    [orders, path] = [fragment(), bar().pathname];
    arrangeAll();
  };
  window.addEventListener("popstate", follow, true);

  const tables = document.getElementsByTagName("table");
  new MutationObserver(() => [...tables].forEach(draw)).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["data-markup"],
  });
  arrangeAll();

  /** What a cell shows, if that is a number: "−1,234.5 MW" gives -1234.5, "MW" and a step of 0.1. */
  function shownNumber(cell) {
    const [, digits, decimals = "", unit] = wordsOf(cell).match(/^([+−-]?\d[\d,]*(?:\.(\d+))?) ?(\D*)$/) ?? [];
    return digits && { value: Number(digits.replace("−", "-").replaceAll(",", "")), step: 10 ** -decimals.length, unit };
  }

  /**
   * A column's numbers at full precision, in the unit on screen. A column may show M€ as k€ or a share
   * as %, so the power of ten is taken from its largest number, and checked against all the others.
   */
  function numbersOf(cells) {
    const pairs = cells.map((cell) => ({ exact: cell.dataset.number && keyOf(cell), shown: shownNumber(cell) }));
    const both = pairs.filter(({ exact, shown }) => exact !== undefined && shown);
    if (!both.length || both.some(({ shown }) => shown.unit !== both[0].shown.unit)) return null;
    const largest = both.reduce((a, b) => (Math.abs(b.exact) > Math.abs(a.exact) ? b : a));
    const power = Math.round(Math.log10(largest.shown.value / largest.exact));
    const scaled = (exact) => (power ? Number((exact * 10 ** power).toPrecision(15)) : exact);
    const agrees = ({ exact, shown }) => Math.abs(scaled(exact) - shown.value) <= shown.step;
    const trusted = Number.isFinite(power) && both.every(agrees);
    if (!trusted && largest.shown.unit && largest.shown.value) return null; // words that begin with a number, such as a date
    const value = ({ exact, shown }) => (trusted && Number.isFinite(exact) ? scaled(exact) : shown?.value);
    return { unit: largest.shown.unit, values: pairs.map(value) };
  }

  /** The table as it stands, as rows of numbers and texts under headings with units. */
  function read(table) {
    const rows = [...table.tBodies[0].rows];
    const columns = [...table.tHead.rows[0].cells].map((heading, place) => {
      const cells = rows.map((row) => row.cells[place]);
      const numbers = numbersOf(cells);
      const label = heading.cloneNode(true);
      const small = label.querySelector("small");
      small?.remove();
      const unit = small ? wordsOf(small) : numbers?.unit;
      const text = (cell) => cell.dataset.time ?? (isBlank(cell) ? "" : wordsOf(cell));
      const values = cells.map((cell, row) => numbers?.values[row] ?? text(cell));
      return [wordsOf(label) + (unit ? ` (${unit})` : ""), ...values];
    });
    const filled = columns.filter((column) => column.some((value) => value !== ""));
    return (filled[0] ?? []).map((_, row) => filled.map((column) => column[row]));
  }

  return { read };
})();
