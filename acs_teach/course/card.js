// A question as a plain form. Authors' text arrives as HTML; learners' text is only ever a value.
const ACTIONS = ["answer", "hint", "solution", "another"];

function field(label, control) {
  return `<label class="acs-field"><span>${label}</span>${control}</label>`;
}

// What has been typed but not yet sent outlives a reload, in this tab alone.
function drafts({ id, prompt, figure }) {
  const hash = [...(prompt + figure)].reduce((sum, sign) => (sum * 31 + sign.charCodeAt()) | 0, 0);
  const key = `acs-draft/${id}/${hash}`;
  const attempt = (act) => {
    try {
      return act(sessionStorage);
    } catch {} // Storage may be blocked.
  };
  return {
    read: () => attempt((store) => JSON.parse(store.getItem(key))),
    write: (draft) => attempt((store) => store.setItem(key, JSON.stringify(draft))),
    forget: () => attempt((store) => store.removeItem(key)),
  };
}

function render({ model, el }) {
  const id = `acs-${Math.random().toString(36).slice(2)}`;
  el.classList.add("acs-card", "acs-measure");
  el.setAttribute("data-lm-suppress-shortcuts", "true");
  el.innerHTML = `<form novalidate autocomplete="off">
    <fieldset aria-labelledby="${id}-kind ${id}-prompt"></fieldset>
    <div class="acs-hints" aria-live="polite"></div>
    <div class="acs-actions">${ACTIONS.map((name) => `<button type="button" class="jupyter-button"
      data-action="${name}"></button>`).join("")}<span class="acs-tally"></span></div>
    <div class="acs-feedback" role="status" tabindex="-1"></div></form>`;
  const form = el.firstChild, [fields, hints, actions, feedback] = form.children;
  const buttons = [...actions.querySelectorAll("button")];
  buttons[0].type = "submit";
  buttons[0].classList.add("acs-primary");
  let told = null, draft;
  const typed = () => ({ response: form.elements.response.value, reason: form.elements.reason?.value ?? "" });
  const send = (action) => model.send({ action, ...typed(), aloud: "acsPresenting" in document.body.dataset });

  function pose() {
    const { id: name, kind, heading, prompt, figure, options, limit, unit, keys } = model.get("form");
    const area = (key, rows) => `<textarea name="${key}" rows="${rows}" maxlength="${limit}"></textarea>`;
    const radio = '<label class="acs-option"><input type="radio" name="response"><span></span></label>';
    const answer = options.length ? radio.repeat(options.length)
      : kind === "text" ? field("Your answer", area("response", 4))
      : field("Your answer", `<input type="text" name="response" maxlength="40" inputmode="${keys}"
        enterkeyhint="done"> <em class="acs-unit">${unit}</em>`);
    Object.assign(el.dataset, { question: name, kind });
    fields.innerHTML = `<legend id="${id}-kind">${heading}</legend>
      <div class="acs-text" id="${id}-prompt" tabindex="-1">${prompt}</div>${figure}${answer}
      ${kind === "prediction" ? field("Your reason", area("reason", 2)) : ""}`;
    fields.querySelectorAll(".acs-option").forEach((label, i) => {
      [label.firstChild.value, label.lastChild.innerHTML] = options[i];
    });
    // Writing that was never saved would be missing from the report.
    if (kind === "text") fields.querySelector("textarea").onchange = () => send("answer");
    hints.replaceChildren();
    draft = drafts(model.get("form"));
    const unsent = draft.read();
    fill(unsent ?? model.get("progress"));
    update();
    if (kind === "text" && unsent?.response.trim()) send("answer");
  }

  function fill({ response, reason }) {
    form.elements.response.value = response;
    if (form.elements.reason) form.elements.reason.value = reason;
  }

  function update() {
    const progress = model.get("progress"), focused = document.activeElement;
    if (progress.closed) fill(progress);
    if (progress.closed || (progress.response && progress.response === typed().response.trim())) draft.forget();
    for (const input of fields.querySelectorAll("input, textarea")) {
      if (input.type === "radio") input.disabled = progress.closed && !input.checked;
      else input.readOnly = progress.closed;
    }
    for (const button of buttons) {
      const label = progress.buttons[button.dataset.action];
      button.hidden = !label;
      button.textContent = label ?? "";
    }
    progress.hints.slice(hints.children.length).forEach((hint) => {
      const title = `<b>Hint ${hints.children.length + 1}</b>`;
      hints.insertAdjacentHTML("beforeend", `<div tabindex="-1">${title}${hint}</div>`);
    });
    actions.lastChild.textContent = progress.tally;
    feedback.dataset.tone = progress.tone;
    if (told !== progress.feedback) feedback.innerHTML = told = progress.feedback;
    // A button that goes away must not take the keyboard's place in the page with it.
    if (buttons.includes(focused) && focused.hidden) {
      (focused.dataset.action === "hint" ? hints.lastChild : feedback)?.focus();
    }
  }

  form.addEventListener("input", () => draft.write(typed()));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send("answer");
  });
  for (const button of buttons.slice(1)) button.onclick = () => send(button.dataset.action);
  model.on("change:form", () => {
    const here = form.contains(document.activeElement);
    pose();
    if (here) fields.querySelector(".acs-text").focus();
  });
  model.on("change:progress", update);
  pose();
}

export default { render };
