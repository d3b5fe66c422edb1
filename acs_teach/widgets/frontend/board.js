// The layer over a grid: it turns pointer and keyboard into cells, and draws the cursor and rulers.
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const ACTIONS = { Enter: "choose", " ": "choose", Delete: "remove", Backspace: "remove" };
const HOLD = 250, REST = 150; // ms before a held finger gets the loupe, and a still mouse a reading
const FINGER = 30; // px: the smallest cell that a finger hits, and its travel for a cell in the loupe

function render({ model, el }) {
  el.classList.add("acs-board");
  el.tabIndex = 0;
  el.setAttribute("role", "application");
  el.setAttribute("data-lm-suppress-shortcuts", "true");
  el.innerHTML = `<canvas aria-hidden="true"></canvas><div class="acs-cursor"></div>
    <div class="acs-rulers" aria-hidden="true"></div><div class="acs-where" aria-hidden="true"></div>
    <div class="acs-rings"></div><div class="acs-unseen" aria-live="polite"></div>`;
  const [glow, cursor, rulers, where, rings, reader] = el.children;
  let rows, columns, tiling, at = [0, 0], painted = null, clicked = "";
  let reported = "", resting, touch = null, loupe = null;

  function send(action, cell = at) {
    try {
      model.send({ action, cell });
    } catch {} // The pointer can still move when the kernel has gone, as while leaving the page.
  }
  const onGrid = ([row, column]) =>
    [Math.max(0, Math.min(rows - 1, row)), Math.max(0, Math.min(columns - 1, column))];

  function place(cell) {
    const [x, y] = tiling.center(cell), { width, height, tall } = tiling;
    return `top:${(100 * (y - tall / 2)) / height}%;left:${(100 * (x - 0.5)) / width}%;
      height:${(100 * tall) / height}%;width:${100 / width}%`;
  }

  function cellAt(x, y) {
    const box = el.getBoundingClientRect(), across = (x - box.left) / box.width;
    return onGrid(tiling.cellAt(across * tiling.width, ((y - box.top) / box.height) * tiling.height));
  }

  function moveTo(cell) {
    at = onGrid(cell);
    cursor.style.cssText = place(at);
    showReading();
    // Light up all that a click here would choose.
    const pen = glow.getContext("2d"), units = model.get("units");
    pen.setTransform(glow.width / tiling.width, 0, 0, glow.height / tiling.height, 0, 0);
    pen.clearRect(0, 0, tiling.width, tiling.height);
    pen.fillStyle = "#4cc2ff";
    if (units?.byteLength !== 4 * rows * columns) return tiling.fill(pen, at);
    const unit = units.getInt32(4 * (at[0] * columns + at[1]), true);
    for (let i = 0; i < rows * columns; i++) {
      if (units.getInt32(4 * i, true) === unit) tiling.fill(pen, [(i / columns) | 0, i % columns]);
    }
  }

  function showReading() {
    const { cell, spoken, facts } = model.get("reading"), known = String(cell) === String(at);
    const text = `(${at[0]}, ${at[1]})${known ? ` ${facts.join(", ")}` : ""}`;
    where.textContent = text;
    where.style.setProperty("--acs-along", `${(100 * (at[1] + 0.5)) / columns}%`);
    loupe?.show(at, touch, touch.off ? "Lift to choose nothing" : text);
    const speaks = known && el.matches(":focus-visible, .acs-keyboard");
    const ringed = model.get("rings").some((ring) => String(ring) === String(at));
    const said = ringed ? `${spoken} Ringed.` : spoken;
    if (speaks && reader.textContent !== said) reader.textContent = said;
  }

  // Tell the kernel which cell is pointed at, or with null that none is.
  function report(cell) {
    clearTimeout(resting);
    if (String(cell ?? "") === reported) return;
    reported = String(cell ?? "");
    send(cell ? "read" : "leave");
  }

  function reportSoon() {
    clearTimeout(resting);
    if (model.get("tracking")) report(at);
    else if (el.classList.contains("acs-hovering")) resting = setTimeout(() => report(at), REST);
  }

  function drawRulers() {
    const cell = (el.clientWidth || 400) / tiling.width;
    const along = {
      left: (column) => tiling.center([0, column])[0] / tiling.width,
      top: (row) => tiling.center([row, 0])[1] / tiling.height,
    };
    const marks = (count, side, room) => {
      const step = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((s) => s * cell >= room) ?? 1000;
      return Array.from({ length: Math.ceil(count / step) }, (_, i) => {
        const place = 100 * along[side](i * step);
        return `<span class="acs-along-${side}" style="${side}:${place}%">${i * step}</span>`;
      }).join("");
    };
    rulers.innerHTML = marks(columns, "left", columns > 100 ? 38 : columns > 10 ? 22 : 16) + marks(rows, "top", 19);
    el.closest(".acs-map")?.classList.toggle("acs-small-cells", cell < FINGER);
  }

  function reshape() {
    [rows, columns] = model.get("shape");
    tiling = TILINGS[model.get("tiling")](rows, columns);
    el.dataset.tiling = model.get("tiling");
    cursor.innerHTML = tiling.cursor;
    const ringed = model.get("rings").filter(([row, column]) => row < rows && column < columns);
    const named = ringed.map(([row, column]) => ` Ringed: row ${row}, column ${column}.`).join("");
    rings.innerHTML = ringed.map((cell) => `<i class="acs-ring" style="${place(cell)}"></i>`).join("");
    el.style.aspectRatio = `${tiling.width} / ${tiling.height}`;
    [glow.height, glow.width] = [tiling.height, tiling.width].map((side) => Math.round(side * tiling.detail));
    const size = `Grid of ${rows} rows and ${columns} columns${tiling.words}.`;
    el.setAttribute("aria-label", `${size} ${model.get("hint")}${named}`);
    el.classList.toggle("acs-painting", model.get("painting"));
    reported = "";
    moveTo(at);
    drawRulers();
  }

  function follow(cell) {
    if (String(cell) !== String(at)) moveTo(cell);
  }

  // Pointer events are far apart in a fast stroke, so paint the cells between them too.
  function paintFrom(start) {
    const steps = Math.max(1, tiling.steps(start, at)), [from, to] = [start, at].map(tiling.center);
    for (let step = 1; step <= steps; step++) {
      const cell = onGrid(tiling.cellAt(...from.map((v, i) => v + ((to[i] - v) * step) / steps)));
      if (!painted.has(String(cell))) send(painted.size ? "drag" : "choose", cell);
      painted.add(String(cell));
    }
  }

  // Not :hover, which also holds when the page scrolls under a still pointer, and after a tap.
  function stopHovering() {
    if (!el.classList.contains("acs-hovering")) return;
    el.classList.remove("acs-hovering");
    report(null);
  }

  el.addEventListener("pointerdown", (event) => {
    clearTimeout(resting);
    el.classList.remove("acs-keyboard");
    if (!model.get("painting") || event.button) return;
    el.setPointerCapture(event.pointerId);
    painted = new Set();
    follow(cellAt(event.clientX, event.clientY));
    paintFrom(at);
  });
  el.addEventListener("pointermove", (event) => {
    if (event.pointerType === "touch" && !painted) return;
    const start = at;
    follow(cellAt(event.clientX, event.clientY));
    if (painted) return paintFrom(start);
    el.classList.add("acs-hovering");
    reportSoon();
  });
  el.addEventListener("pointerleave", stopHovering);
  el.addEventListener("lostpointercapture", () => (painted = null));
  el.addEventListener("click", (event) => {
    follow(cellAt(event.clientX, event.clientY));
    // The second half of a double click would undo the first.
    const repeat = event.detail > 1 && clicked === String(at);
    clicked = String(at);
    reportSoon();
    if (!repeat && !model.get("painting")) send(event.shiftKey ? "remove" : "choose");
  });

  // A tap chooses and a swipe scrolls. A finger that stays gets the loupe, and chooses as it lifts.
  function endTouch() {
    clearTimeout(touch?.timer);
    loupe?.el.remove();
    touch = loupe = null;
  }
  el.addEventListener("touchstart", (event) => {
    endTouch();
    if (event.touches.length > 1 || model.get("painting")) return;
    const { clientX: x, clientY: y } = event.touches[0];
    const timer = setTimeout(() => {
      loupe = openLoupe(el, tiling);
      moveTo(touch.cell);
      report(at);
    }, HOLD);
    touch = { x, y, from: [y, x], cell: cellAt(x, y), timer };
  }, { passive: true });
  el.addEventListener("touchmove", (event) => {
    if (!touch) return;
    const { clientX: x, clientY: y } = event.touches[0], box = el.getBoundingClientRect();
    const moved = [y - touch.from[0], x - touch.from[1]];
    if (!loupe) return Math.hypot(...moved) > 10 && endTouch();
    if (!event.cancelable) return endTouch(); // the page has begun to scroll
    event.preventDefault();
    const off = Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom) > FINGER;
    Object.assign(touch, { x, y, off });
    const travel = Math.max(FINGER, box.width / columns);
    moveTo(touch.cell.map((start, i) => start + Math.round(moved[i] / travel)));
    report(at);
  }, { passive: false });
  el.addEventListener("touchend", (event) => {
    if (loupe && event.cancelable) event.preventDefault(); // or a click would follow
    if (loupe && !touch.off) send("choose");
    endTouch();
  });
  el.addEventListener("touchcancel", endTouch);
  el.addEventListener("contextmenu", (event) => touch && event.preventDefault());

  el.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const jumps = { Home: [0, -columns], End: [0, columns], PageUp: [-5, 0], PageDown: [5, 0] };
    const move = MOVES[event.key] ?? jumps[event.key];
    if (!move && !ACTIONS[event.key]) return;
    el.classList.add("acs-keyboard");
    if (move) moveTo([at[0] + move[0], at[1] + move[1]]);
    report(at);
    if (!move && !event.repeat) send(ACTIONS[event.key]);
    event.preventDefault();
    event.stopPropagation();
  });
  el.addEventListener("focus", () => {
    if (!el.matches(":focus-visible")) return;
    el.classList.add("acs-keyboard");
    showReading();
    report(at);
  });
  el.addEventListener("blur", () => {
    el.classList.remove("acs-keyboard");
    if (!model.get("tracking")) report(null);
  });

  for (const name of ["shape", "tiling", "units", "painting", "hint", "rings"]) model.on(`change:${name}`, reshape);
  model.on("change:reading", showReading);
  reshape();
  const resized = new ResizeObserver(drawRulers);
  resized.observe(el);
  addEventListener("scroll", stopHovering, { capture: true, passive: true });
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) send("calm");
  return () => {
    resized.disconnect();
    removeEventListener("scroll", stopHovering, { capture: true });
  };
}

export default { render };
