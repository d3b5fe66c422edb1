// The life of a lesson page: body[data-acs-state] goes from "loading" to "ready" to "stopped".
(() => {
  const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").text);
  const page = document.body.dataset;
  const notice = document.getElementById("acs-stopped");
  const all = (selector) => [...document.querySelectorAll(selector)];
  const xsrf = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];

  window.voila_heartbeat = () => {};
  window.acsProgress = (cells) => (document.querySelector("#acs-loading progress").value = cells);

  // Show the page in one piece, so that nothing jumps under the reader's pointer.
  function revealWhenDrawn(deadline) {
    const waiting = (output) =>
      output.querySelector(":scope > script") || output.textContent === "Loading widget...";
    if (all(".acs-output").some(waiting) && Date.now() < deadline) {
      setTimeout(revealWhenDrawn, 20, deadline);
      return;
    }
    all(".acs-prose table, .acs-output > .jp-RenderedHTMLCommon table").forEach(letScroll);
    document.getElementById("acs-loading").remove();
    if (page.acsState === "loading") page.acsState = "ready";
    if (location.hash) document.getElementById(location.hash.slice(1))?.scrollIntoView();
  }
  addEventListener("load", () => revealWhenDrawn(Date.now() + 120_000));

  // A wide table scrolls by itself, also from the keyboard, instead of widening the page.
  function letScroll(table) {
    const frame = Object.assign(document.createElement("div"), { className: "acs-table-frame" });
    table.replaceWith(frame);
    frame.append(table);
    new ResizeObserver(() => {
      if (frame.scrollWidth > frame.clientWidth) frame.tabIndex = 0;
      else frame.removeAttribute("tabindex");
    }).observe(frame);
  }

  // Without a notice, a page whose kernel has gone just ignores every click.
  let checked = Date.now();
  async function checkKernel() {
    if (document.hidden || page.acsState === "loading" || Date.now() - checked < 3000) return;
    checked = Date.now();
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}?no_track_activity=1`, {
      cache: "no-store",
      headers: xsrf() ? { "X-XSRFToken": xsrf() } : {},
    }).catch(() => null);
    notice.hidden = Boolean(reply?.ok);
    page.acsState = reply?.ok ? "ready" : "stopped";
  }
  setInterval(checkKernel, 30_000);
  for (const event of ["visibilitychange", "pointerdown", "keydown"]) {
    document.addEventListener(event, checkKernel, true);
  }
  notice.querySelector("button").addEventListener("click", () => location.reload());

  // Freeing the kernel needs the XSRF cookie, which a Jupyter server sets only on its own pages.
  if (!xsrf()) fetch(`${baseUrl}voila/tree`).catch(() => {});
  // Voilà frees it on "beforeunload", which phones never send.
  addEventListener("pagehide", () => {
    const form = new URLSearchParams({ _xsrf: xsrf() ?? "" });
    navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
  });
  addEventListener("pageshow", (event) => event.persisted && location.reload());
})();
