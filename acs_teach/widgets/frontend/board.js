// The layer over a grid: it turns pointer and keyboard into cells, and draws the cursor and rulers.
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const ACTIONS = { Enter: "choose", " ": "choose", Delete: "remove", Backspace: "remove" };

function render({ model, el }) {
  el.classList.add("acs-board");
  el.tabIndex = 0;
  el.setAttribute("role", "application");
  el.setAttribute("data-lm-suppress-shortcuts", "true");
  el.innerHTML = `<canvas aria-hidden="true"></canvas><div class="acs-cursor"></div>
    <div class="acs-rulers" aria-hidden="true"></div><div class="acs-where" aria-hidden="true"></div>
    <div class="acs-unseen" aria-live="polite"></div>`;
  const [glow, cursor, rulers, where, reader] = el.children;
  let rows, columns, at = [0, 0], painted = null, clicked = "";

  function moveTo([row, column]) {
    at = [Math.max(0, Math.min(rows - 1, row)), Math.max(0, Math.min(columns - 1, column))];
    cursor.style.cssText = `top:${(100 * at[0]) / rows}%;left:${(100 * at[1]) / columns}%;
      height:${100 / rows}%;width:${100 / columns}%`;
    where.textContent = `(${at[0]}, ${at[1]})`;
    // Light up all that a click here would choose.
    const pen = glow.getContext("2d"), units = model.get("units");
    pen.clearRect(0, 0, columns, rows);
    pen.fillStyle = "#2f8fce";
    if (units?.byteLength !== 4 * rows * columns) return pen.fillRect(at[1], at[0], 1, 1);
    const unit = units.getInt32(4 * (at[0] * columns + at[1]), true);
    for (let i = 0; i < rows * columns; i++) {
      if (units.getInt32(4 * i, true) === unit) pen.fillRect(i % columns, (i / columns) | 0, 1, 1);
    }
  }

  function drawRulers() {
    const cell = (el.clientWidth || 400) / columns;
    const step = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((s) => s * cell >= 20) ?? 1000;
    const marks = (count, side) =>
      Array.from({ length: Math.ceil(count / step) }, (_, i) => {
        const place = (100 * (i * step + 0.5)) / count;
        return `<span class="acs-along-${side}" style="${side}:${place}%">${i * step}</span>`;
      }).join("");
    rulers.innerHTML = marks(columns, "left") + marks(rows, "top");
  }

  function reshape() {
    [rows, columns] = model.get("shape");
    el.style.aspectRatio = `${columns} / ${rows}`;
    [glow.height, glow.width] = [rows, columns];
    el.setAttribute("aria-label", `Grid of ${rows} rows and ${columns} columns. ${model.get("hint")}`);
    el.classList.toggle("acs-painting", model.get("painting"));
    moveTo(at);
    drawRulers();
  }

  function follow(event) {
    const box = el.getBoundingClientRect();
    const row = Math.floor(((event.clientY - box.top) / box.height) * rows);
    const column = Math.floor(((event.clientX - box.left) / box.width) * columns);
    if (row !== at[0] || column !== at[1]) moveTo([row, column]);
  }

  const send = (action) => model.send({ action, cell: at });
  function paint() {
    if (painted.has(String(at))) return;
    send(painted.size ? "drag" : "choose");
    painted.add(String(at));
  }

  el.addEventListener("pointerdown", (event) => {
    if (!model.get("painting") || event.button) return;
    el.setPointerCapture(event.pointerId);
    painted = new Set();
    follow(event);
    paint();
  });
  el.addEventListener("pointermove", (event) => {
    follow(event);
    if (painted) paint();
  });
  el.addEventListener("lostpointercapture", () => (painted = null));
  el.addEventListener("click", (event) => {
    follow(event);
    // The second half of a double click would undo the first.
    const repeat = event.detail > 1 && clicked === String(at);
    clicked = String(at);
    if (!repeat && !model.get("painting")) send(event.shiftKey ? "remove" : "choose");
  });
  el.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const jumps = { Home: [0, -columns], End: [0, columns], PageUp: [-5, 0], PageDown: [5, 0] };
    const move = MOVES[event.key] ?? jumps[event.key];
    if (move) {
      moveTo([at[0] + move[0], at[1] + move[1]]);
      send("read");
    } else if (!ACTIONS[event.key]) return;
    else if (!event.repeat) send(ACTIONS[event.key]);
    el.classList.add("acs-keyboard");
    event.preventDefault();
    event.stopPropagation();
  });
  el.addEventListener("focus", () => el.matches(":focus-visible") && send("read"));
  el.addEventListener("blur", () => el.classList.remove("acs-keyboard"));

  for (const name of ["shape", "units", "painting", "hint"]) model.on(`change:${name}`, reshape);
  model.on("change:reading", () => (reader.textContent = model.get("reading")));
  reshape();
  const resized = new ResizeObserver(drawRulers);
  resized.observe(el);
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) send("calm");
  return () => resized.disconnect();
}

export default { render };
