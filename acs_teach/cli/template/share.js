// Sends a lesson's offer (course/sharing.py) to the class board, and only while a board is open.
const ADDRESS = "/board/share", ASK_EVERY = 3000;
const page = document.body, notice = document.getElementById("acs-sharing"), fold = notice.firstElementChild;
const lesson = decodeURIComponent(location.pathname.replace("/voila/render/", ""));
const QUIET = `acs-board/quiet/${lesson}`, LEARNER = "acs-board/learner";
let offer, sent, busy = false, again = false, refused = false;

// With storage blocked, the tab's history still outlives a reload.
function kept(key, value) {
  try {
    if (value !== undefined) localStorage.setItem(key, value);
    return localStorage.getItem(key);
  } catch {
    if (value !== undefined) history.replaceState({ ...history.state, [key]: value }, "");
    return history.state?.[key];
  }
}
const randomName = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const presenting = () => "acsPresenting" in page.dataset;

function tell(open) {
  const quiet = kept(QUIET);
  // It unfolds by itself once on each page, unless there is nothing to warn of.
  if (open && notice.hidden && !quiet && !sent) fold.open = true;
  notice.hidden = !open;
  notice.dataset.sharing = !quiet;
  fold.firstElementChild.textContent = !quiet ? "Shared with the class board"
    : quiet === "presented" ? "Presented, so not on the class board" : "Not on the class board";
  notice.querySelector("[data-act=switch]").textContent = quiet ? "Share my work" : "Stop sharing";
}

async function exchange() {
  const asked = await fetch(ADDRESS, { cache: "no-store", signal: AbortSignal.timeout(8000) });
  refused = [401, 403].includes(asked.status);
  const { open, round } = await asked.json();
  tell(open);
  if (offer.get("wanted") !== Boolean(open)) {
    offer.set("wanted", Boolean(open));
    offer.save_changes();
  }
  if (!open || !offer.get("items")) return;
  const learner = kept(LEARNER) ?? kept(LEARNER, randomName());
  const items = kept(QUIET) || presenting() ? null : offer.get("items"); // null takes all back
  const body = JSON.stringify({ kernel: page.dataset.acsKernel, learner, lesson, items });
  if (round + body === sent) return;
  const headers = { "X-XSRFToken": document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] };
  const reply = await fetch(ADDRESS, { method: "POST", body, headers, signal: AbortSignal.timeout(8000) });
  if (reply.ok || [400, 413].includes(reply.status)) sent = round + body; // The rest may pass.
}

// A page that is still loading does not yet hold the learner's work.
async function share() {
  if (!offer || refused || page.dataset.acsState !== "ready") return;
  if (busy) return (again = true);
  busy = true;
  await exchange().catch(() => {}); // The lesson goes on whatever becomes of the board.
  await new Promise((done) => setTimeout(done, 400));
  busy = false;
  if (again) share((again = false));
}

window.acsOffer = (model) => {
  offer = model;
  offer.on("change:items", share);
  share();
};
// What is done on the projector is the whole room's, and is nobody's answer.
addEventListener("acs-presented", () => kept(QUIET, "presented"));
notice.querySelector("[data-act=fold]").onclick = () => {
  fold.open = false;
  fold.firstElementChild.focus({ preventScroll: true });
};
notice.querySelector("[data-act=switch]").onclick = () => {
  kept(QUIET, kept(QUIET) ? "" : "chosen");
  tell(true);
  share();
};
addEventListener("click", (event) => notice.contains(event.target) || (fold.open = false));
addEventListener("visibilitychange", share);
setInterval(() => document.hidden || share(), ASK_EVERY);
new MutationObserver(share).observe(page, { attributeFilter: ["data-acs-state", "data-acs-presenting"] });
