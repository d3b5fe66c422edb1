// Tells the kernel how wide a plot is, and gives the plot its words for screen readers.
function render({ model, el }) {
  const calm = matchMedia("(prefers-reduced-motion: reduce)"), plot = () => el.closest(".acs-plot");
  function describe() {
    plot()?.setAttribute("role", "img");
    el.nextElementSibling?.setAttribute("aria-hidden", "true");
    plot()?.setAttribute("aria-label", model.get("description") || "An empty plot");
  }
  function measure() {
    describe();
    const width = el.offsetWidth; // Before any scaling for a projector.
    if (width < 100) return; // hidden
    model.set("width", width);
    model.set("calm", calm.matches);
    model.set("short", "acsPresenting" in document.body.dataset);
    model.save_changes();
  }
  function drop() {
    if (calm.matches) return;
    const fall = [{ transform: "translateY(-44px)", opacity: 0 }, { opacity: 1, offset: 0.3 }, {}];
    for (const path of plot()?.querySelectorAll('path[style*="--acs-newest"]') ?? [])
      path.animate(fall, { duration: 550, easing: "ease-in" });
  }
  const watcher = new ResizeObserver(measure);
  watcher.observe(el);
  model.on("change:description", describe);
  model.on("change:drops", drop);
  return () => watcher.disconnect();
}

export default { render };
