// A line of plain text that screen readers announce when it changes.
function render({ model, el }) {
  el.setAttribute("role", "status");
  el.innerHTML = '<span></span> <span class="acs-unseen"></span>';
  function show() {
    el.children[0].textContent = model.get("text");
    el.children[1].textContent = model.get("spoken");
    el.dataset.tone = model.get("text") ? model.get("tone") : "none";
  }
  el.classList.add("acs-live");
  for (const name of ["text", "spoken", "tone"]) model.on(`change:${name}`, show);
  show();
}

export default { render };
