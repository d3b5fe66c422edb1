// Turns the first use of each glossary term into a button that shows its definition.
const PROSE = ".acs-prose, .jp-RenderedMarkdown";
const NOT_IN = "a, button, code, pre, h1, h2, h3, table, mjx-container, math, .acs-definition";

function explain(button, { title, meaning }) {
  document.querySelector(".acs-definition")?.remove();
  const note = Object.assign(document.createElement("span"), { className: "acs-definition" });
  note.setAttribute("role", "status");
  button.after(note);
  button.ariaExpanded = "true";
  note.innerHTML = `<b>${title}.</b> ${meaning}`;
  const past = note.getBoundingClientRect().right - button.closest(PROSE).getBoundingClientRect().right;
  note.style.translate = `${-Math.max(0, past)}px`;
  const closing = new AbortController();
  const close = (event) => {
    if (event.type === "keydown" ? !["Escape", "Tab"].includes(event.key) : note.contains(event.target)) return;
    if (button.contains(event.target) && event.type === "click") event.stopPropagation();
    note.remove();
    button.ariaExpanded = "false";
    closing.abort();
  };
  for (const name of ["click", "keydown"]) addEventListener(name, close, { capture: true, signal: closing.signal });
}

function mark(all, entry, term, inBoldOnly) {
  // The pattern is slow to compile, and most terms are not in a given lesson.
  const blocks = all.filter((block) => block.textContent.toLowerCase().includes(term.toLowerCase()));
  if (!blocks.length) return;
  const pattern = new RegExp(`(?<![\\p{L}\\d-])${term.replace(/[^\p{L}\d ]/gu, "[$&]")}s?(?![\\p{L}\\d-])`, "iu");
  for (const block of blocks) {
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
    for (let node; (node = walker.nextNode()); ) {
      const found = pattern.exec(node.data), around = node.parentElement;
      if (!found || around.closest(NOT_IN) || (inBoldOnly && !around.closest("strong"))) continue;
      if (node.data.includes("$")) continue; // A formula that is still to be set must stay in one piece.
      const word = node.splitText(found.index), button = document.createElement("button");
      word.splitText(found[0].length);
      word.replaceWith(button);
      Object.assign(button, { type: "button", className: "acs-term", ariaExpanded: "false" }).append(word);
      button.onclick = () => explain(button, entry);
      return true;
    }
  }
}

function render({ model, el }) {
  el.classList.add("acs-style");
  (function start(patience) {
    const page = el.closest("#rendered_cells, .jp-Notebook"), here = model.get("lesson");
    if (!page) return patience && setTimeout(start, 100, patience - 1);
    if (page.querySelector(".acs-term")) return;
    const blocks = [...page.querySelectorAll(PROSE)], marked = new Set();
    const terms = model.get("entries").flatMap((entry) => entry.terms.map((term) => [term, entry]));
    // Longer terms go first, so that "cluster" does not take a word out of "adaptive cluster sampling".
    for (const [term, entry] of terms.sort(([a], [b]) => b.length - a.length)) {
      // This lesson's own terms wait until it defines them, and a later lesson's could spoil it.
      if (marked.has(entry) || (here && entry.lesson > here)) continue;
      if (mark(blocks, entry, term, here && entry.lesson === here)) marked.add(entry);
    }
  })(100);
}

export default { render };
