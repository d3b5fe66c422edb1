// The browser's side of Memory: one storage entry for each item, and a notice that floats.
const OLD_COPY = "old copy";

function announce(text, buttons, press) {
  document.querySelector(".acs-toast")?.remove();
  const toast = Object.assign(document.createElement("div"), { className: "acs-toast" });
  const words = toast.appendChild(document.createElement("p"));
  words.setAttribute("role", "status");
  for (const label of [...buttons, "OK"]) {
    const button = Object.assign(document.createElement("button"), { textContent: label });
    toast.append(button);
    button.onclick = () => {
      toast.remove();
      press(label);
    };
  }
  document.body.prepend(toast);
  setTimeout(() => (words.textContent = text)); // Screen readers announce only a change.
  // It stays until the learner has gone on with something else.
  const dismiss = (event) => toast.contains(event.target) || toast.remove();
  for (const name of ["click", "input"]) addEventListener(name, dismiss, { capture: true, once: true });
}

function initialize({ model }) {
  const prefix = model.get("key"), stores = model.get("stores");
  const waiting = Object.assign(document.createElement("span"), { hidden: true });
  waiting.dataset.acsWait = "";
  document.body.append(waiting);

  function read(store) {
    const keys = Object.keys(store).filter((key) => key.startsWith(prefix));
    const items = Object.fromEntries(keys.map((key) => [key.slice(prefix.length), store[key]]));
    const old = model.get("old_key") && store.getItem(model.get("old_key"));
    return old ? { ...items, [OLD_COPY]: old } : items;
  }

  let full = false;
  const jobs = {
    write({ items }) {
      try {
        for (const store of stores.map((name) => window[name])) {
          for (const [name, text] of Object.entries(items)) {
            if (name !== OLD_COPY) store.setItem(prefix + name, text);
            else if (!full && text === "null") store.removeItem(model.get("old_key"));
          }
        }
      } catch {
        full = true;
        model.send({ failed: true });
      }
    },
    proceed: () => waiting.remove(),
    announce: ({ text, buttons }) => announce(text, buttons, (pressed) => model.send({ pressed })),
    forgetDrafts() {
      try {
        for (const key of Object.keys(sessionStorage)) {
          if (key.startsWith("acs-draft/")) sessionStorage.removeItem(key);
        }
      } catch {} // With no storage there are no drafts.
    },
  };
  model.on("msg:custom", (message) => jobs[message.job](message));

  // An update is dropped if it reaches a widget that is still being made, so wait for them all.
  let opened = false;
  (function open(patience) {
    if (model.widget_manager?.restoredStatus === false && patience) return setTimeout(open, 20, patience - 1);
    opened = true;
    try {
      const found = stores.map((name) => read(window[name])).find((items) => Object.keys(items).length);
      model.send({ items: found ?? {}, opening: true });
    } catch {
      model.send({ items: {}, opening: true, failed: true });
    }
  })(1500);

  // One act in another tab can change many items. Send them together, as they now stand.
  const changed = new Set();
  function tell() {
    const items = [...changed].map((key) => [key.slice(prefix.length), localStorage.getItem(key)]);
    changed.clear();
    model.send({ items: Object.fromEntries(items.filter(([, text]) => text)), opening: false });
  }
  function follow({ key, storageArea }) {
    if (!opened || storageArea !== localStorage || !key?.startsWith(prefix)) return;
    if (!changed.size) setTimeout(tell, 20);
    changed.add(key);
  }
  if (String(stores) === "localStorage") addEventListener("storage", follow);
  return () => {
    removeEventListener("storage", follow);
    waiting.remove();
  };
}

export default { initialize, render: ({ el }) => void el.classList.add("acs-style") };
