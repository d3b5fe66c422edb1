// Sends a file in pieces, each well under any Jupyter server's limit on one message.
const PIECE = 2 ** 21;

function render({ model, el }) {
  el.classList.add("acs-upload");
  el.innerHTML = '<button type="button" class="jupyter-button"></button><input type="file" hidden>';
  const [button, input] = el.children;
  button.textContent = model.get("label");
  input.accept = model.get("accept");
  button.addEventListener("click", () => input.click());
  input.addEventListener("change", async () => {
    const [file] = input.files;
    if (!file) return;
    const { name, size } = file;
    if (size === 0 || size > model.get("limit")) model.send({ name, size, start: 0 });
    else {
      for (let start = 0; start < size; start += PIECE) {
        const piece = await file.slice(start, start + PIECE).arrayBuffer();
        model.send({ name, size, start }, undefined, [piece]);
      }
    }
    input.value = ""; // so that the same file can be chosen again
  });
}

export default { render };
