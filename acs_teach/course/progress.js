// How far along the lesson is: a mark for each question, in the header and along the window's top.
function render({ model, el }) {
  el.classList.add("acs-progress");
  const rail = Object.assign(document.createElement("div"), { className: "acs-rail", ariaHidden: "true" });
  if (document.body.matches(".acs-page")) document.body.append(rail);

  function visit(id) {
    const page = el.closest("#rendered_cells, .jp-Notebook") ?? document;
    const card = page.querySelector(`[data-question="${id}"]`) ?? page.querySelector(".acs-closed-gate");
    card?.scrollIntoView({ block: "center" });
    card?.querySelector(".acs-text")?.focus({ preventScroll: true });
  }

  function show() {
    const questions = model.get("questions");
    el.replaceChildren(...questions.map(([id, answered], i) => {
      const button = Object.assign(document.createElement("button"), { type: "button", onclick: () => visit(id) });
      button.textContent = answered ? "✓" : i + 1;
      button.ariaLabel = `Go to question ${i + 1}, ${answered ? "answered" : "not answered"}`;
      button.dataset.answered = answered;
      return button;
    }));
    rail.innerHTML = questions.map(([, answered]) => `<i data-answered="${answered}"></i>`).join("");
  }

  model.on("change:questions", show);
  show();
  return () => rail.remove();
}

export default { render };
