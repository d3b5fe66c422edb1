// A wide table or formula scrolls by itself, also from the keyboard, and the page does not.
const scrollers = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});

function frameTables(selector) {
  for (const table of document.querySelectorAll(selector)) {
    const frame = Object.assign(document.createElement("div"), { className: "acs-table-frame" });
    table.replaceWith(frame);
    frame.append(table);
    scrollers.observe(frame);
  }
}

frameTables(".acs-prose table");
for (const prose of document.querySelectorAll(".acs-prose")) {
  const formulas = 'math[display="block"], mjx-container[display="true"]';
  const watch = () => prose.querySelectorAll(formulas).forEach((each) => scrollers.observe(each));
  watch();
  new MutationObserver(watch).observe(prose, { childList: true, subtree: true }); // For MathJax.
}

// In the style sheet, Chromium does not always notice this once the widget has arrived.
function fitTitle() {
  const first = document.querySelector(".acs-prose:first-of-type:has(> h1):not(:has(> :not(h1, .acs-run-all)))");
  const next = first?.nextElementSibling;
  first?.classList.toggle("acs-bare-title", Boolean(next?.matches("[data-wide], :has(.acs-wide)")));
}
fitTitle();

function fitOutputs() {
  fitTitle();
  frameTables(".acs-arrived > .jp-RenderedHTMLCommon table:not(.acs-table-frame > *)");
}
