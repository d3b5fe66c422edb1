// Voilà waits for the whole page before it loads its parts. Let it load them while the cells run,
// and hold it back only from the kernel. To Voilà, this script is one more extension.
(() => {
  const TEX = /\$[^$]+\$|\\[([]|\\begin\{/;
  const listen = window.addEventListener;
  window.addEventListener = function (name, action, ...rest) {
    const isVoila = name === "load" && String(action).includes("federated_extensions");
    return isVoila ? void queueMicrotask(action) : listen.call(this ?? window, name, action, ...rest);
  };
  const cellsRun = new Promise((done) => listen("DOMContentLoaded", () => window.acsComplete && done()));

  function activate(app) {
    app.shell.add = () => {}; // Moving the text into its shell would drop the reader's focus.
    app.widgetManagerPromise.promise.then((manager) => {
      // MathJax is a megabyte, which Voilà would load even to set an empty line.
      const mathJax = manager.rendermime.latexTypesetter, typeset = mathJax.typeset.bind(mathJax);
      mathJax.typeset = (node) => TEX.test(node.textContent) && typeset(node);
      const create = manager.create_view.bind(manager);
      manager.create_view = async (model, options) => {
        if (!options?.parent) await loading.turnOf(model);
        return drawPromptly(await create(model, options));
      };
    });
  }

  // bqplot takes 0.3 s to notice a new size. Meanwhile a figure that began with none is blank, and
  // one on a slide is cropped.
  function drawPromptly(view) {
    const later = view.debouncedRelayout;
    if (!later) return view;
    view.debouncedRelayout = () => {
      if (!view.width || !view.height || "acsPresenting" in document.body.dataset) view.relayout();
      later();
    };
    return view;
  }

  // Each panel brings the style sheets, so that it can stand alone in a notebook. With twenty
  // copies, every element would be matched against each rule twenty times.
  const main = document.getElementById("rendered_cells"), sheets = new Set();
  const styles = main.getElementsByTagName("style");
  const copies = new MutationObserver(() => {
    for (const style of [...styles].filter((each) => each.closest(".acs-style"))) {
      if (sheets.has(style.textContent)) style.remove();
      else sheets.add(document.body.appendChild(style).textContent);
    }
    if (!main.classList.contains("acs-arriving")) copies.disconnect();
  });
  copies.observe(main, { childList: true, subtree: true });

  // anywidget makes a Blob of each widget's script, and loads that. lean.py marks the scripts that
  // keep no state of their own, and one load of those serves every widget.
  const blobs = new Map(), addresses = new Map(), { createObjectURL, revokeObjectURL } = URL;
  window.Blob = new Proxy(Blob, {
    construct(Blob, args, kind) {
      const script = args[0]?.[0], make = () => Reflect.construct(Blob, args, kind);
      if (!script?.startsWith?.("// acs_teach: shared\n")) return make();
      if (!blobs.has(script)) {
        const blob = make();
        blobs.set(script, blob);
        addresses.set(blob, createObjectURL(blob));
      }
      return blobs.get(script);
    },
  });
  URL.createObjectURL = (blob) => addresses.get(blob) ?? createObjectURL(blob);
  URL.revokeObjectURL = (address) => [...addresses.values()].includes(address) || revokeObjectURL(address);

  let shared;
  // Each of these would otherwise be run only when its first widget is made.
  async function runAhead(name) {
    const [only, another] = Object.values(shared[name] ?? {});
    if (only && !another) (await only.get())();
  }
  (window._JUPYTERLAB ??= {}).acs_teach = {
    init: (scope) => void (shared = scope),
    async get() {
      if (document.body.dataset.acsLive === "true") {
        for (const name of ["@jupyter-widgets/controls", "bqscales", "bqplot"]) runAhead(name).catch(() => {});
      }
      await cellsRun;
      return () => ({ id: "acs_teach:page", autoStart: true, activate });
    },
  };
})();
