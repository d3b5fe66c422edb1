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

  async function draw() {
    if (!document.getElementById("acs-voila")) return;
    while (!window.jupyterapp) await pause(10);
    const manager = window.jupyterapp.widgetManager;
    if (live && !manager) return (self.fault ??= "files");
    if (live) kernel.watch(manager);
    const waiting = (output) =>
      output.querySelector(":scope > script") || output.textContent === "Loading widget...";
    while (live && (!manager.restoredStatus || all(".acs-output").some(waiting))) await pause(10);
    if (live) {
      await viewsMade(manager);
      // A widget that is still bringing back the learner's work marks itself with data-acs-wait.
      while (document.querySelector("[data-acs-wait]")) await pause(10);
      await manager.kernel.requestKernelInfo();
      await viewsMade(manager);
    }
    if (self.fault === "slow") self.fault = null; // Late, but whole.
    const failed = (output) => output.textContent.startsWith("Error displaying widget");
    if (all(".acs-output").some(failed) || document.querySelector(".jupyter-widgets-error-widget")) {
      self.fault ??= "widgets";
    }
    self.drawn = !self.fault;
  }

  self.done = new Promise((done) => addEventListener(live ? "DOMContentLoaded" : "load", done))
    .then(() => (window.acsComplete ? draw() : (self.fault = "cut")))
    .catch(() => (self.fault ??= "widgets"));
  return self;
})();
