// A download that needs no kernel: the text is already here.
function render({ model, el }) {
  el.innerHTML = '<button type="button" class="jupyter-button"></button>';
  el.firstChild.textContent = model.get("label");
  el.firstChild.onclick = () => save(new Blob([model.get("text")], { type: "application/json" }), model.get("name"));
}

export default { render };
