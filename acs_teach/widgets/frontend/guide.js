// The current step, and what the last one showed. It rings the control that the step names.
function render({ model, el }) {
  el.classList.add("acs-guide");
  el.innerHTML = `<div class="acs-step"><b aria-hidden="true"></b><div aria-live="polite"></div>
    <span><small></small>${["clue", "skip", "again"].map((action) =>
      `<button type="button" class="jupyter-button" data-action="${action}"></button>`).join("")}</span></div>
    <div class="acs-outcome" aria-live="polite"></div>`;
  const [row, outcome] = el.children, [badge, text, aside] = row.children;
  const [place, clue, skip, again] = aside.children;
  [clue.textContent, skip.textContent, again.textContent] = ["Show me", "Skip step", "Go through again"];
  for (const button of [clue, skip, again]) button.onclick = () => model.send({ action: button.dataset.action });
  let told, waiting;

  // A control may be drawn a moment after the step that names it.
  function ring(patience) {
    clearTimeout(waiting);
    const { press, set = {} } = model.get("step"), panel = el.closest(".acs");
    const all = (selector) => [...(panel?.querySelectorAll(selector) ?? [])];
    const named = all("button").filter((button) => press && button.textContent.replace(/^[▸▾]/, "").trim() === press);
    named.push(...Object.keys(set).flatMap((name) => all(`.acs-setting-${CSS.escape(name)}`)));
    all("[data-acs-ring]").forEach((control) => delete control.dataset.acsRing);
    named.forEach((control) => (control.dataset.acsRing = ""));
    const wanted = press || Object.keys(set).length;
    if (wanted && !named.length && patience) waiting = setTimeout(ring, 100, patience - 1);
  }

  function show() {
    const step = model.get("step"), finished = step.done === step.count, focused = document.activeElement;
    el.dataset.step = JSON.stringify({ ...step, text: undefined });
    el.classList.toggle("acs-finished", finished);
    badge.textContent = finished ? "✓" : step.done + 1;
    const words = finished ? "<p>That was the last step. Explore as you like, or read on.</p>" : step.text;
    if (words !== told) text.innerHTML = told = words;
    place.textContent = finished || step.count < 2 ? "" : `step ${step.done + 1} of ${step.count}`;
    [clue.hidden, skip.hidden, again.hidden] = [!step.clue, finished, !finished];
    if (aside.contains(focused) && focused.hidden) (finished ? again : skip).focus();
    ring(100);
  }

  const confirm = () => (outcome.innerHTML = model.get("outcome"));
  model.on("change:step", show);
  model.on("change:outcome", confirm);
  show();
  confirm();
  return () => clearTimeout(waiting);
}

export default { render };
