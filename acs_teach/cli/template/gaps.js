// The text is there before the widgets, and must not move when they come. Their heights depend on
// the screen and on the learner's saved work, so none is guessed. Instead each gap is a screen
// high: then only one stretch of text is ever in view, and scrolling can hold that one still.
const gaps = (() => {
  const main = document.getElementById("rendered_cells");
  const texts = [...document.querySelectorAll(".acs-masthead, #rendered_cells > .acs-prose")];
  const held = new Map([...main.querySelectorAll(".acs-gap")].map((gap) => [gap, []]));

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
    if (to !== Math.round(scrollY)) scrollTo(scrollX, to); // It would stop a scroll that is under way.
  }

  const remember = () => history.replaceState({ ...history.state, acsPlace: place() }, "");
  const recall = () => history.state?.acsPlace && goTo(history.state.acsPlace);

  // Outputs arrive at the end of the document, and wait unseen beside their gap.
  window.acsOutputs = () => {
    const script = document.currentScript, outputs = script.previousElementSibling;
    const gap = main.querySelector(`.acs-gap[data-cells~="${outputs.dataset.cell}"]`);
    held.get(gap).push(...outputs.content.children);
    gap.before(outputs.content);
    outputs.remove();
    script.remove();
  };

  const open = () => main.classList.contains("acs-arriving");
  function close(some = [...held.keys()]) {
    if (!open()) return;
    const here = place();
    for (const gap of some) {
      for (const output of held.get(gap)) output.classList.add("acs-arrived");
      gap.remove();
    }
    main.classList.toggle("acs-arriving", Boolean(main.querySelector(".acs-gap")));
    document.body.classList.add("acs-begun");
    fitOutputs();
    goTo(here);
  }

  // Each gap with its outputs, in the order that this reader will come to them. Closed ones are
  // among them, since a notice closes them all and the page may yet recover.
  function ahead() {
    const above = ([gap]) => gap.getBoundingClientRect().bottom <= 0;
    const all = [...held], passed = all.filter(above);
    return [...all.filter((each) => !passed.includes(each)), ...passed.reverse()];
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
  return { ahead, close, remember };
})();
