// The life of a lesson page. body[data-acs-state] is "loading", then "ready" while its widgets work,
// "reconnecting" while they may yet come back, and "stopped" when it needs somebody to act.
const RETRIES = 2;
const trouble = document.getElementById("acs-trouble");
const earlier = history.state?.acsReload ?? {}; // Left by the load before this one.
history.replaceState({ ...history.state, acsReload: null }, "");
let verdict = "loading";
let wanted = false; // Somebody has asked for a new load, which may have to wait for the server.
let checking = false;
let leaving = -Infinity;

// Without storage a new load would lose the work, so then only the learner may start one.
let remembers = true;
try {
  localStorage.setItem("acs-probe", "");
  localStorage.removeItem("acs-probe");
} catch {
  remembers = false;
}

function show(next) {
  if (next === verdict) return;
  verdict = next;
  const notice = document.getElementById(`acs-notice-${next}`);
  const state = notice?.dataset.state ?? (next === "fine" ? "ready" : "loading");
  if (state === "ready" || state === "stopped") gaps.close();
  document.body.dataset.acsState = state;
  trouble.replaceChildren(notice?.content.cloneNode(true) ?? "");
  trouble.querySelector(remembers ? ".acs-unkept" : ".acs-kept")?.remove();
}

function reload(tries) {
  gaps.remember();
  history.replaceState({ ...history.state, acsReload: { tries } }, "");
  leaving = performance.now();
  show("reloading");
  location.reload();
}

async function check(used = false) {
  // Voilà ends the kernel as the reader sets off for another page. A reload would bring them back.
  const away = () => document.hidden || performance.now() - leaving < 20_000;
  const resting = document.getElementById(`acs-notice-${verdict}`)?.hasAttribute("data-rests");
  if (checking || away() || (resting && !wanted)) return;
  checking = true;
  const found = await recovery.diagnose(verdict, used || wanted).finally(() => (checking = false));
  const tries = earlier.tries ?? 0;
  if (away()) return;
  if (found === "offline") show(found);
  else if (wanted) reload(0);
  else if (found === "reload") remembers || !loading.drawn ? reload(0) : show("lapsed");
  else if (found === "retry") tries < RETRIES ? reload(tries + 1) : show(loading.fault);
  else show(found === "loading" && loading.drawn ? "fine" : found);
}

async function onUse(event) {
  if (event.target.closest?.("#acs-trouble button")) wanted = true;
  if (!wanted) await check(true);
  // A page that was stopped for sitting idle takes a new kernel only when it is used again.
  const elsewhere = event.target.closest?.("a[href], #acs-trouble") || event.ctrlKey || event.metaKey;
  if (verdict === "asleep" && remembers && !elsewhere && !String(getSelection())) wanted = true;
  if (wanted) check();
}

if (document.body.dataset.acsLive === "true") {
  for (const status of earlier.tries ? document.querySelectorAll(".acs-loading-status") : []) {
    status.textContent = "That load failed. Trying again.";
  }
  loading.done.then(() => (loading.drawn ? show("fine") : check(true)));
  setInterval(check, 1000);
  for (const name of ["click", "keydown"]) document.addEventListener(name, onUse, true);
  for (const name of ["online", "visibilitychange"]) addEventListener(name, () => check(true));
  addEventListener("beforeunload", () => (leaving = performance.now()));
  // Voilà frees the kernel on "beforeunload", which phones never send.
  addEventListener("pagehide", kernel.free);
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted) return;
    [wanted, leaving] = [true, -Infinity];
    check();
  });
} else {
  // A Jupyter server starts a kernel even for a page with no code.
  if (document.body.dataset.acsKernel) addEventListener("DOMContentLoaded", kernel.free);
  // Text can be read even if the script that sets its formulas never comes.
  loading.done.then(() => show("fine"));
  addEventListener("load", () => setTimeout(show, loading.fault ? 0 : 20_000, "fine"));
}
