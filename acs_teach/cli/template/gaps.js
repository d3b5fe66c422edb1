// The text is there before the widgets, and must not move when they come. Their heights depend on
// the screen and on the learner's saved work, so none is guessed. Instead each gap is a screen
// high: then only one stretch of text is ever in view, and scrolling can hold that one still.
const gaps = (() => {
  const main = document.getElementById("rendered_cells");
  const texts = [...document.querySelectorAll(".acs-masthead, #rendered_cells > .acs-prose")];

  // The text in view, or else the last one above, and how far down the window it is.
  function place() {
    const boxes = texts.map((text) => text.getBoundingClientRect());
    const seen = boxes.findIndex(({ top, bottom }) => bottom > 0 && top < innerHeight);
    const index = seen < 0 ? Math.max(0, boxes.findLastIndex(({ top }) => top < 0)) : seen;
    return { index, top: boxes[index].top };
  }

  function goTo({ index, top }) {
    const text = texts[index];
    if (!text) return;
    // The place may be deep in a tall widget that has yet to come.
    const next = index ? text.nextElementSibling : main.firstElementChild;
    const depth = -top - text.offsetHeight;
    if (depth > 0 && next?.matches(".acs-gap")) next.style.height = `calc(100vh + ${depth}px)`;
    const to = Math.round(scrollY + text.getBoundingClientRect().top - top);
    if (to > document.documentElement.scrollHeight - innerHeight) {
      document.body.style.minHeight = `${to + innerHeight}px`;
    }
    scrollTo(scrollX, to);
  }

  const remember = () => history.replaceState({ ...history.state, acsPlace: place() }, "");
  const recall = () => history.state?.acsPlace && goTo(history.state.acsPlace);

  // Outputs arrive at the end of the document, and wait unseen beside their gap.
  window.acsOutputs = () => {
    const script = document.currentScript, outputs = script.previousElementSibling;
    main.querySelector(`.acs-gap[data-cells~="${outputs.dataset.cell}"]`).before(outputs.content);
    outputs.remove();
    script.remove();
  };

  const open = () => main.classList.contains("acs-arriving");
  function close() {
    if (!open()) return;
    const here = place();
    main.classList.remove("acs-arriving");
    for (const gap of main.querySelectorAll(".acs-gap")) gap.remove();
    fitOutputs();
    goTo(here);
  }

  if (open()) {
    // The browser would go back to a count of pixels, which means another place among the gaps.
    history.scrollRestoration = "manual";
    recall();
    addEventListener("popstate", recall);
    let timer;
    addEventListener("scroll", () => {
      clearTimeout(timer);
      timer = setTimeout(remember, 200);
    });
  }
  return { close, remember };
})();
