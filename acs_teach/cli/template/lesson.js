// The life of a lesson page: body[data-acs-state] goes from "loading" to "ready" to "stopped".
(() => {
  const page = document.body.dataset;
  const baseUrl = page.baseUrl.replace(/voila\/$/, "");
  const kernelId = () => JSON.parse(document.getElementById("jupyter-config-data").text).kernelId;
  const notice = document.getElementById("acs-stopped");
  const all = (selector) => [...document.querySelectorAll(selector)];
  const xsrf = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];

  window.voila_heartbeat = () => {};
  window.acsProgress = (cells) => {
    document.querySelector("#acs-loading progress").value = cells;
    document.currentScript.remove();
  };

  // Show the page in one piece, so that nothing jumps under the reader's pointer.
  function revealWhenDrawn(deadline) {
    const waiting = (output) =>
      output.querySelector(":scope > script") || output.textContent === "Loading widget...";
    // Voilà moves <main> into its shell as it starts, which would drop the reader's focus.
    const started = document.querySelector("#main #rendered_cells");
    // A widget that is still bringing back the learner's work marks itself with data-acs-wait.
    const busy = all(".acs-output").some(waiting) || document.querySelector("[data-acs-wait]");
    if ((!started || busy) && Date.now() < deadline) {
      setTimeout(revealWhenDrawn, 20, deadline);
      return;
    }
    all(".acs-prose table, .acs-output > .jp-RenderedHTMLCommon table").forEach(letScroll);
    all(".acs-prose").forEach(watchFormulas);
    document.getElementById("acs-loading").remove();
    setRunning(true);
    if (location.hash) document.getElementById(location.hash.slice(1))?.scrollIntoView();
  }
  addEventListener("load", () => {
    if (window.acsComplete) return revealWhenDrawn(Date.now() + 120_000);
    document.getElementById("acs-loading").remove(); // The server broke off.
    setRunning(false);
  });

  // A wide table or formula scrolls by itself, also from the keyboard, and the page does not.
  const scrollers = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
      else target.removeAttribute("tabindex");
    }
  });
  function watchFormulas(prose) {
    const watch = () =>
      prose.querySelectorAll('mjx-container[display="true"]').forEach((f) => scrollers.observe(f));
    watch();
    new MutationObserver(watch).observe(prose, { childList: true, subtree: true }); // If still to come.
  }
  function letScroll(table) {
    const frame = Object.assign(document.createElement("div"), { className: "acs-table-frame" });
    table.replaceWith(frame);
    frame.append(table);
    scrollers.observe(frame);
  }

  // Without a notice, a page whose kernel has gone just ignores every click.
  function setRunning(running) {
    notice.hidden = running;
    page.acsState = running ? "ready" : "stopped";
  }
  let checked = Date.now();
  async function checkKernel() {
    if (document.hidden || document.getElementById("acs-loading") || !window.acsComplete) return;
    if (Date.now() - checked < 3000) return;
    checked = Date.now();
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId()}?no_track_activity=1`, {
      cache: "no-store",
      headers: xsrf() ? { "X-XSRFToken": xsrf() } : {},
    }).catch(() => null);
    setRunning(Boolean(reply?.ok));
  }
  notice.querySelector("button").addEventListener("click", () => location.reload());

  // Freeing the kernel needs the XSRF cookie, which a Jupyter server sets only on its own pages.
  const cookie = xsrf() ? Promise.resolve() : fetch(`${baseUrl}voila/tree`).catch(() => {});
  function freeKernel() {
    const form = new URLSearchParams({ _xsrf: xsrf() ?? "" });
    navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId()}`, form);
  }

  if (page.acsLive === "false") {
    addEventListener("DOMContentLoaded", () => cookie.then(freeKernel));
    return;
  }
  setInterval(checkKernel, 30_000);
  for (const event of ["visibilitychange", "pointerdown", "keydown"]) {
    document.addEventListener(event, checkKernel, true);
  }
  // Voilà frees it on "beforeunload", which phones never send.
  addEventListener("pagehide", freeKernel);
  addEventListener("pageshow", (event) => event.persisted && location.reload());
})();
