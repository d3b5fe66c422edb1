// Hides a panel's still form while the panel lives.
function render({ model, el }) {
  const still = `#${model.get("name")}`;
  el.innerHTML = `<style>${still}, .jp-OutputArea-child:has(${still}) { display: none; }</style>`;
  el.style.display = "none";
}

// A JupyterLab page that has been reloaded keeps its widgets, but no longer takes the kernel's
// updates to an output. So write the still form into the notebook from here.
function initialize({ model }) {
  function write() {
    const markup = model.get("markup");
    for (const { outputs } of model.widget_manager?.context?.model?.cells ?? []) {
      for (let i = 0; i < (outputs?.length ?? 0); i++) {
        const { data, metadata } = outputs.get(i);
        if (metadata.acs_teach !== model.get("name") || data["text/html"] === markup) continue;
        outputs.set(i, { output_type: "display_data", data: { "text/html": markup }, metadata: { ...metadata } });
      }
    }
  }
  // By then the kernel's own update has come, if it is coming.
  model.on("change:markup", () => setTimeout(write, 200));
  write();
}

export default { initialize, render };
