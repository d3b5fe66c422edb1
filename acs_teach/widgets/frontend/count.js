// One count at a time, with a phone's number pad and a single tap for an empty cell.
function render({ model, el }) {
  el.classList.add("acs-count");
  el.innerHTML = `<form><label><span></span> <input inputmode="decimal" autocomplete="off"></label>
    <button class="jupyter-button acs-primary">Record</button>
    <button class="jupyter-button" type="button">Nothing here</button></form>`;
  const form = el.firstChild, input = form.querySelector("input");
  const send = (text) => model.get("cell").length && model.send({ cell: model.get("cell"), text });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(input.value);
  });
  form.lastElementChild.addEventListener("click", () => send("0"));
  function show() {
    const was = model.get("was"), cell = `(${model.get("cell").join(", ")})`;
    form.querySelector("span").textContent = was ? `Correct ${cell} from ${was} to` : `Count in ${cell}`;
    input.value = "";
  }
  for (const name of ["cell", "was"]) model.on(`change:${name}`, show);
  show();
}

export default { render };
