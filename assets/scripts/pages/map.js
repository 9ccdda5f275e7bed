/* What any page needs to show a map from figures/map: its size in pixels, and what was clicked. */
nordloss.map = (() => {
  const size = (id) => {
    const box = document.getElementById(id);
    return box?.clientWidth && box.clientHeight ? [box.clientWidth, box.clientHeight] : null;
  };

  /** The zone or line under the pointer, as {kind, name}. A zone's fill has no points, so its trace tells. */
  function item({ points: [point] }) {
    const [kind, name] = point.customdata ?? point.data.meta;
    return { kind, name };
  }

  /** Calls `pick` with the item on each click on the graph `id`. Dash's clickData misses a repeated click. */
  function onPick(id, pick) {
    let pressed = false; // Plotly reports a tap twice: as a touch, then as a mouse click
    const connect = ({ target }) => {
      const plot = target.closest?.(`#${id} .js-plotly-plot`);
      if (!plot?.on) return;
      pressed = true;
      plot.removeListener("plotly_click", clicked);
      plot.on("plotly_click", clicked);
    };
    const clicked = (event) => {
      if (pressed) pick(item(event));
      pressed = false;
    };
    document.addEventListener("pointerdown", connect, true);
  }

  return { size, onPick };
})();
