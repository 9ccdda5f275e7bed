/* /year: clicks on its charts. */
nordloss.year = {
  /** A point carries a row of the case, which opens on the map, or a first and last day to narrow to. */
  follow(graph, click) {
    const target = click?.points[0]?.customdata;
    if (Array.isArray(target)) {
      dash_clientside.set_props(graph, { clickData: null }); // or the same click would go unheard after Back
      nordloss.url.set({ from: target[0], to: target[1] });
      window.scrollTo({ top: 0, behavior: "smooth" });
    } else if (target >= 0) {
      nordloss.url.go("/", { hour: target });
    }
  },
};
