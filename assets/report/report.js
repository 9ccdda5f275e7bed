/* Draws each graph once the typeface is in, since Plotly measures its labels. */
document.fonts.load('1em "Nordloss Sans"').then(() => {
  const graphs = [...document.querySelectorAll("[data-figure]")];
  for (const graph of graphs) {
    const { data, layout, config } = JSON.parse(graph.dataset.figure);
    Plotly.newPlot(graph, data, layout, { ...config, responsive: true });
  }
  matchMedia("print").addEventListener("change", () => {
    graphs.forEach((graph) => Plotly.relayout(graph, { autosize: true }));
  });
});
