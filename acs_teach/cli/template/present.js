// Projector mode: one widget or question at a time, scaled to fill the window.
// A slide stays where it is in the page, and all that is not on the way to it is hidden.
// All in px, before scaling.
const NARROWEST = 600, SCROLLING = 860; // The least width of a slide, and of one that scrolls
const TALLEST = 800, WORDY = 660; // The most height of a whole slide, and of one with an open working
const LEAST_MAP = 230, AROUND_MAP = 130; // A map's least height, and the least above and below it
const LEAST_PLOT = 470; // Any narrower, a distribution would put its rows' names above them
const page = document.body, bar = document.getElementById("acs-stage-bar");
const lesson = () => document.getElementById("rendered_cells");
const all = (selector, root = lesson()) => [...root.querySelectorAll(selector)];
const button = (act) => bar.querySelector(`[data-act=${act}]`);
const presenting = () => "acsPresenting" in page.dataset;
let slide, place = 0, scale = 1, fitted = 0, pressed = false, tabbed = false, enlargings = 0, fitting;

// bqplot would take its scaled size for its own, and so be scaled twice.
const measure = Element.prototype.getBoundingClientRect;
function unscaled() {
  const box = measure.call(this);
  return this.matches(".bqplot.figure") ? new DOMRect(box.x, box.y, this.offsetWidth, this.offsetHeight) : box;
}

// A gate is its cover until the prediction is recorded, and then each of its parts.
function partsOf(element) {
  const body = element.querySelector(".acs-gate-body");
  if (!body) return element.matches(".acs-footer, :has(.acs-footer, .acs-pager)") ? [] : [element];
  const open = !body.matches(".acs-hidden") && body.children.length;
  return open ? [...body.children].flatMap(partsOf) : [element];
}

function slides() {
  const title = lesson().querySelector(".acs-prose:has(h1)");
  const outputs = all(".acs-output:not([data-acs-empty])");
  return [title ?? [], outputs.flatMap(partsOf)].flat();
}

function heading() {
  const before = (title) => title.compareDocumentPosition(slide) & Node.DOCUMENT_POSITION_FOLLOWING;
  const title = all(".acs-prose :is(h1, h2)").findLast(before);
  return title?.textContent.replace("¶", "") ?? "";
}

function unmark() {
  for (const each of all("[data-acs-slide]", page)) delete each.dataset.acsSlide;
}

function show(index) {
  const list = slides();
  place = Math.max(0, Math.min(list.length - 1, index));
  unmark();
  sizes.disconnect();
  slide = list[place];
  slide.dataset.acsSlide = "this";
  for (let up = slide.parentElement; up !== lesson().parentElement; up = up.parentElement) {
    up.dataset.acsSlide = "holds";
  }
  // On a slide of its own, the outcome spoils no experiment.
  for (const outcome of all(".acs-reveal", slide)) outcome.open = true;
  slide.querySelector(".acs-closed-gate:not(:has(button))")?.append(wayBack());
  bar.querySelector("b").textContent = heading();
  history.replaceState(history.state, "", `#present-${place + 1}`);
  count(list);
  enlargings = 1;
  fit();
  scrollTo(0, 0);
  sizes.observe(slide);
}

function count(list) {
  bar.querySelector("span").textContent = `${place + 1} of ${list.length}`;
  button("back").ariaDisabled = place === 0;
  button("next").ariaDisabled = place === list.length - 1;
}

function wayBack() {
  const back = Object.assign(document.createElement("button"), { className: "jupyter-button acs-way-back" });
  back.textContent = "Back to the prediction";
  const waits = (each) => each.querySelector("[data-kind=prediction] [type=submit]:not([hidden])");
  back.onclick = () => show(slides().slice(0, place).findLastIndex(waits));
  return back;
}

// Of the scales at which the slide is whole, the one that does most for its type and its map.
// One that is whole at none is left large, and scrolls. A working or a form does so sooner.
function fit() {
  const width = document.documentElement.clientWidth, height = innerHeight - bar.offsetHeight;
  const set = (name, value) => page.style.setProperty(name, value), most = width / NARROWEST;
  const map = slide.querySelector(".acs-grid");
  const shape = map?.offsetWidth / map?.offsetHeight || 1;
  const numbered = map?.closest(".acs-small-cells") && all("text", map).length > 12; // That is type too.
  const cramped = () =>
    all(".acs-table", slide).some((table) => table.scrollWidth > table.clientWidth + 1) ||
    all(".acs-long-run .acs-plot", slide).some(({ offsetWidth: wide }) => wide && wide < LEAST_PLOT);

  // The map gives up height before the type gives up size. Says whether the slide is then whole.
  function layOut(at) {
    const limit = (tall) => set("--acs-map-width", `${Math.floor(tall * shape)}px`);
    set("--acs-slide-width", `${Math.floor(width / at)}px`);
    limit(height / at - AROUND_MAP);
    const over = () => lesson().offsetHeight - height / at, before = over();
    if (map && before > 0 && map.offsetHeight - before >= LEAST_MAP) {
      limit(map.offsetHeight - before - 1);
      if (over() > 0) limit(height / at - AROUND_MAP); // It was not the map.
    }
    return over() <= 0 && !cramped();
  }

  const wordy = all(".acs-inset", slide).some((each) => each.offsetHeight);
  const least = Math.min(most, Math.max(1, height / (wordy ? WORDY : TALLEST)));
  let best = 0;
  scale = Math.max(least, Math.min(width / SCROLLING, height / (0.85 * WORDY)));
  for (let at = most; at >= least; at *= 0.97) {
    const merit = layOut(at) && at ** 3 * (map?.offsetWidth || 1) ** (numbered ? 2 : 1);
    if (merit > best) [best, scale] = [merit, at];
    else if (best && at < 0.8 * scale) break;
  }
  layOut(scale);
  fitted = lesson().offsetHeight;
  set("--acs-scale", scale);
  set("--acs-slide-top", `${bar.offsetHeight + Math.max(0, 0.4 * (height - fitted * scale))}px`);
}

// A small change of height moves nothing, and nothing moves in the middle of a drag.
// A plot's height depends on its width, so only one enlarging follows each act, or it might never end.
function refit() {
  clearTimeout(fitting);
  fitting = setTimeout(() => {
    if (!presenting()) return;
    const grown = lesson().offsetHeight - fitted, bottom = measure.call(lesson()).bottom + scrollY;
    if (pressed) refit();
    else if (grown > 0 ? bottom > innerHeight + 8 * scale : grown < -0.12 * fitted && enlargings-- > 0) fit();
  }, 120);
}
const sizes = new ResizeObserver(refit);

// A gate that opens or shuts changes the list, and may take away the slide on show.
const gates = new MutationObserver(() => {
  const list = slides();
  if (list.includes(slide)) count(list, (place = list.indexOf(slide)));
  else show(place);
});

function move(by) {
  const rest = by > 0 ? measure.call(lesson()).bottom - innerHeight : scrollY;
  if (rest > 12 * scale) return scrollBy(0, by * 0.7 * innerHeight);
  if (slides()[place + by]) show(place + by);
}

function enter(index) {
  for (const output of all(".acs-output")) output.toggleAttribute("data-acs-empty", !output.offsetHeight);
  if (!slides().length) return;
  const inView = (each) => measure.call(each).bottom > innerHeight / 4;
  index ??= scrollY ? slides().findIndex(inView) : 0;
  Element.prototype.getBoundingClientRect = unscaled;
  page.dataset.acsPresenting = "";
  bar.hidden = false;
  for (const body of all(".acs-gate-body")) gates.observe(body, { childList: true, attributeFilter: ["class"] });
  show(index);
  button("next").focus({ preventScroll: true });
}

function leave() {
  Element.prototype.getBoundingClientRect = measure;
  delete page.dataset.acsPresenting;
  bar.hidden = true;
  for (const watcher of [sizes, gates]) watcher.disconnect();
  unmark();
  history.replaceState(history.state, "", location.pathname + location.search);
  if (document.fullscreenElement) document.exitFullscreen();
  wayIn.focus({ preventScroll: true });
  slide.scrollIntoView({ block: "center" });
}

function fill() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen?.().catch(() => {}); // A frame may not be allowed to.
}

// A clicker's keys always turn the page. Arrows do, unless the control in use needs them: a map or
// a list of options that was clicked with the mouse does not.
function usesArrows(control) {
  if (control.matches("textarea, select, input:not([type=radio], [type=checkbox]), [role=slider]")) return true;
  return control.matches(".acs-keyboard") || (tabbed && control.matches("[type=radio], .acs-table"));
}
function onKey(event) {
  if (event.key === "Tab") tabbed = true;
  if (!presenting() || event.ctrlKey || event.metaKey || event.altKey) return;
  const arrows = usesArrows(event.target) ? {} : { ArrowLeft: -1, ArrowRight: 1 };
  const by = { PageUp: -1, PageDown: 1, ...arrows }[event.key];
  if (!by && event.key !== "Escape") return;
  event.preventDefault();
  event.stopPropagation();
  if (by) move(by);
  else leave();
}

// Tell share.js that the work on this page is no longer one learner's.
function onWork({ target }) {
  enlargings = 1;
  if (presenting() && target.closest?.(".acs-output :is(.acs-board, button, input, select, textarea)")) {
    dispatchEvent(new Event("acs-presented"));
  }
}

function followAddress() {
  const asked = location.hash.match(/^#present(?:-(\d+))?$/);
  wayIn.disabled = page.dataset.acsState !== "ready";
  if (asked && !wayIn.disabled && !presenting()) enter((asked[1] ?? 1) - 1);
}

const wayIn = Object.assign(document.createElement("button"), { id: "acs-present", type: "button" });
wayIn.textContent = "Present";
wayIn.title = "Show one widget or question at a time, for a projector";
wayIn.onclick = () => {
  enter();
  if (presenting() && !document.fullscreenElement) fill();
};
document.getElementById("acs-theme").before(wayIn);
const acts = { back: () => move(-1), next: () => move(1), fill, leave };
for (const [name, act] of Object.entries(acts)) button(name).onclick = act;
addEventListener("keydown", onKey, true);
addEventListener("pointerdown", () => ([pressed, tabbed] = [true, false]), true);
for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => (pressed = false), true);
for (const name of ["click", "input"]) addEventListener(name, onWork, true);
addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && onWork(event), true);
addEventListener("resize", () => presenting() && fit());
addEventListener("fullscreenchange", () => {
  button("fill").textContent = document.fullscreenElement ? "Window" : "Full screen";
});
addEventListener("hashchange", followAddress);
new MutationObserver(followAddress).observe(page, { attributeFilter: ["data-acs-state"] });
followAddress();
