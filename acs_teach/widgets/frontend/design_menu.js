// A menu of designs under their questions, the chosen one's sentence, and a fold with them all.
function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function render({ model, el }) {
  const groups = model.get("groups"), designs = groups.flatMap((group) => group.designs);
  const id = `acs-design-${Math.random().toString(36).slice(2)}`;

  function choose(index) {
    model.set("index", index);
    model.save_changes();
  }

  const option = (design) => make("option", { value: design.index, title: design.summary }, design.title);
  const menu = make("select", { id, onchange: () => choose(Number(menu.value)) },
    ...groups.map((group) => make("optgroup", { label: group.question }, ...group.designs.map(option))));
  const sentence = make("p", { id: `${id}-sentence`, className: "acs-note" });
  menu.setAttribute("aria-describedby", sentence.id);

  function entry(design) {
    function onclick() {
      choose(design.index);
      all.open = false;
      menu.focus();
    }
    return make("li", {}, make("button", { type: "button", onclick }, design.title), ` ${design.summary}`);
  }
  const all = make("details", {}, make("summary", {}, "Which design?"), ...groups.flatMap((group) => [
    make("p", { className: "acs-heading" }, group.question),
    make("ul", {}, ...group.designs.map(entry)),
  ]));

  function show() {
    menu.value = model.get("index");
    sentence.textContent = designs.find((design) => design.index === model.get("index")).summary;
  }
  el.classList.add("acs-design-menu");
  el.setAttribute("data-lm-suppress-shortcuts", "true");
  el.append(make("label", { htmlFor: id }, model.get("description")), menu, sentence, all);
  model.on("change:index", show);
  show();
}

export default { render };
