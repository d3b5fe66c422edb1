// How far the page has loaded: `drawn` once every widget works, or `fault` if one never will.
const loading = (() => {
  const self = { drawn: false, fault: null };
  const NO_NEWS = { content: { data: {} } };
  const live = document.body.dataset.acsLive === "true";
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const all = (selector) => [...document.querySelectorAll(selector)];

  // The widget manager gives the kernel four seconds to send all state. Then it asks widget by
  // widget, and may never finish (ipywidgets issue 3633). The wait is a constant in its bundle, so
  // drop that one timer. recovery.js decides when to give up.
  const setTimer = window.setTimeout.bind(window);
  window.setTimeout = (action, ms, ...rest) =>
    ms === 4000 && String(action).includes("Control comm did not respond")
      ? 0
      : setTimer(action, ms, ...rest);
  // anywidget gives a widget's script two seconds to start. One that is later still draws, but
  // never hears from the kernel again.
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (ms) =>
    timeout(ms === 2000 && /\/(anywidget|bundle)\//.test(new Error().stack) ? 30_000 : ms);

  window.voila_heartbeat = () => {};
  function onError({ target }) {
    const ours = target.tagName === "SCRIPT" && target.src.includes(document.body.dataset.baseUrl);
    if (ours && !self.drawn) self.fault ??= "files";
  }
  addEventListener("error", onError, true);

  // A box is shown before its children are, so follow the views down to the last.
  async function viewsMade(manager) {
    for (let count = -1, views = []; views.length !== count; await pause(0)) {
      count = views.length;
      const models = await Promise.all(Object.values(manager._models));
      views = models.filter((m) => m.has("_dom_classes")).flatMap((m) => Object.values(m.views));
      // An anywidget draws when its script has started, and holds back any message until then.
      const scripts = models.filter((m) => m.has("_esm")).map((m) => m._handle_comm_msg(NO_NEWS));
      await Promise.all([...views, ...scripts]);
    }
  }

  // start.js holds back the widget of each output until it has its turn here.
  const turns = new Map();
  function turn(model) {
    if (!turns.has(model)) {
      let give;
      turns.set(model, { comes: new Promise((done) => (give = done)), give });
    }
    return turns.get(model);
  }
  self.turnOf = ({ model_id: id }) => all(".acs-output").some((each) => each.dataset.model === id) && turn(id).comes;

  const unmade = (output) => output.querySelector(":scope > script") || output.textContent === "Loading widget...";
  const failed = () =>
    all(".acs-output").some((output) => output.textContent.startsWith("Error displaying widget")) ||
    document.querySelector(".jupyter-widgets-error-widget");

  async function make(outputs, manager) {
    for (const output of outputs) turn(output.dataset.model).give();
    while (outputs.some(unmade)) await pause(0);
    await viewsMade(manager);
  }

  // The kernel has had its say on all that is drawn: the learner's saved work, and the plots' widths.
  async function settle(manager) {
    // A widget that is still bringing back the learner's work marks itself with data-acs-wait.
    while (document.querySelector("[data-acs-wait]")) await pause(10);
    await manager.kernel.requestKernelInfo();
    await viewsMade(manager);
  }

  // The way to the reader's first map is drawn first, and can be worked while the rest is drawn.
  async function drawWidgets(manager) {
    while (!manager.restoredStatus) await pause(10);
    const coming = gaps.ahead(), first = [];
    // Until the page is whole a fault reloads it, which only remembered work outlives.
    while (remembers && !document.hidden && coming.length && !document.querySelector(".acs-board")) {
      const [gap, outputs] = coming.shift();
      first.push(gap);
      await make(outputs, manager);
    }
    if (first.length && coming.length) {
      await settle(manager);
      if (!self.fault && !failed()) gaps.close(first);
    }
    // One at a time, and a click goes before the next. A hidden tab has slow timers, and no clicks.
    while (coming.length) {
      const next = coming.splice(0, document.hidden ? Infinity : 1).flatMap(([, outputs]) => outputs);
      if (!next.length) continue;
      do await pause(4);
      while (kernel.owes());
      await make(next, manager);
    }
    await settle(manager);
  }

  async function draw() {
    if (!document.getElementById("acs-voila")) return;
    while (!window.jupyterapp) await pause(10);
    const manager = window.jupyterapp.widgetManager;
    if (live && !manager) return (self.fault ??= "files");
    if (live) kernel.watch(manager);
    if (live) await drawWidgets(manager);
    if (self.fault === "slow") self.fault = null; // Late, but whole.
    if (failed()) self.fault ??= "widgets";
    self.drawn = !self.fault;
  }

  self.done = new Promise((done) => addEventListener(live ? "DOMContentLoaded" : "load", done))
    .then(() => (window.acsComplete ? draw() : (self.fault = "cut")))
    .catch(() => (self.fault ??= "widgets"));
  return self;
})();
