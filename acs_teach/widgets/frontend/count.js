// One count at a time, with a phone's number pad and a single tap for an empty cell.
const DOUBLE_TAP = 700, SLOW = 2000; // ms
const UNSENT = "acs-draft/count";

function render({ model, el }) {
  el.classList.add("acs-count");
  el.innerHTML = `<form><label><span></span> <input inputmode="decimal" autocomplete="off"></label>
    <button class="jupyter-button acs-primary">Record</button>
    <button class="jupyter-button" type="button">Nothing here</button></form>
    <p class="acs-live" role="status" data-tone="none"></p>`;
  const [form, notice] = el.children, input = form.querySelector("input"), empty = form.lastElementChild;
  const place = () => `(${model.get("cell").join(", ")})`;
  let resting, slow;

  // The second half of a double tap would land on the next cell, which nobody has visited.
  function rest() {
    empty.ariaDisabled = "true";
    clearTimeout(resting);
    resting = setTimeout(() => (empty.ariaDisabled = resting = null), DOUBLE_TAP);
  }

  // Until the kernel has a count, this tab holds it, through a reload too.
  function hold(count) {
    try {
      count ? sessionStorage.setItem(UNSENT, JSON.stringify(count)) : sessionStorage.removeItem(UNSENT);
    } catch {}
    clearTimeout(slow);
    notice.dataset.tone = "none";
    notice.textContent = "";
    if (!count) return;
    slow = setTimeout(() => {
      notice.dataset.tone = "info";
      notice.textContent = `Reconnecting. ${count.text} at ${place()} will be recorded when the signal is back.
        Your counts are safe on this device, and Save survey still works.`;
    }, SLOW);
  }

  function send(text) {
    const count = { survey: model.get("survey"), cell: model.get("cell"), text };
    if (!count.cell.length) return;
    rest();
    hold(count);
    model.send(count);
  }

  function show() {
    const was = model.get("was");
    form.querySelector("span").textContent = was ? `Correct ${place()} from ${was} to` : `Count in ${place()}`;
    input.value = "";
  }

  function sendHeld() {
    try {
      const held = JSON.parse(sessionStorage.getItem(UNSENT));
      if (held?.survey === model.get("survey")) model.send(held);
    } catch {}
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (input.value || !resting) send(input.value);
  });
  empty.addEventListener("click", () => (resting ? rest() : send("0")));
  model.on("msg:custom", () => hold(null));
  model.on("change:survey", sendHeld);
  for (const name of ["cell", "was"]) model.on(`change:${name}`, show);
  show();
  sendHeld();
}

export default { render };
