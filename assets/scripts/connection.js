/* Dash says nothing when the server has gone, which would leave old numbers under new settings. */
(() => {
  const TEXT = "nordloss is not answering. Check that it is still running, then reload this page.";
  const props = { children: TEXT, className: "notice error", role: "alert" };
  const send = window.fetch;
  window.fetch = (...request) =>
    send(...request).catch((error) => {
      if (error.name !== "AbortError" && document.getElementById("failure")) {
        const children = { namespace: "dash_html_components", type: "Div", props };
        dash_clientside.set_props("failure", { children });
      }
      throw error;
    });
})();
