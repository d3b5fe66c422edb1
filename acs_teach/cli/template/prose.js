// A wide table or formula scrolls by itself, also from the keyboard, and the page does not.
function fitProse() {
  // In the style sheet, Chromium does not always notice this once the widget has arrived.
  const title = ".acs-prose:first-of-type:not(:has(> :not(h1, .acs-run-all))):has(+ .acs-output .acs-wide)";
  document.querySelector(title)?.classList.add("acs-bare-title");
  const scrollers = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
      else target.removeAttribute("tabindex");
    }
  });
  const tables = ".acs-prose table, .acs-output > .jp-RenderedHTMLCommon table";
  for (const table of document.querySelectorAll(tables)) {
    const frame = Object.assign(document.createElement("div"), { className: "acs-table-frame" });
    table.replaceWith(frame);
    frame.append(table);
    scrollers.observe(frame);
  }
  for (const prose of document.querySelectorAll(".acs-prose")) {
    const watch = () =>
      prose.querySelectorAll('mjx-container[display="true"]').forEach((f) => scrollers.observe(f));
    watch();
    new MutationObserver(watch).observe(prose, { childList: true, subtree: true }); // If still to come.
  }
}
