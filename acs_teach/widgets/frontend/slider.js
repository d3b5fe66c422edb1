// A slider over a list of values. It always ends on the value that the kernel holds.
function render({ model, el }) {
  el.classList.add("acs-slider");
  el.setAttribute("data-lm-suppress-shortcuts", "true");
  el.innerHTML = '<span aria-hidden="true"></span><input type="range" min="0"><output aria-hidden="true"></output>';
  const [label, input, readout] = el.children;
  let dragging = false;

  function show() {
    const stops = model.get("stops"), value = model.get("value"), plain = model.get("plain");
    const text = value.toLocaleString("en", { maximumSignificantDigits: 6 });
    [label.hidden, readout.hidden] = [plain, plain];
    [label.textContent, readout.textContent] = [model.get("label"), text];
    input.ariaLabel = plain ? `${model.get("label")} slider` : model.get("label");
    input.ariaValueText = text;
    input.dataset.stops = JSON.stringify(stops);
    input.max = stops.length - 1;
    if (!dragging) input.value = Math.max(0, stops.findLastIndex((stop) => stop <= value));
  }

  input.addEventListener("input", () => {
    model.set("value", model.get("stops")[input.valueAsNumber]);
    model.save_changes();
  });
  input.addEventListener("pointerdown", () => {
    dragging = true;
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, () => setTimeout(() => show((dragging = false))), { once: true });
    }
  });
  for (const name of ["stops", "value", "label"]) model.on(`change:${name}`, show);
  show();
}

export default { render };
