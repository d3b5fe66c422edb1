// The instructor's side of the class board: it says what to show, and the server draws that.
const part = (id) => document.getElementById(id);
const page = document.body, stage = part("stage"), calm = matchMedia("(prefers-reduced-motion: reduce)");
const phone = matchMedia("(max-width: 699px)");
const HIDDEN = { voted: false, revealed: false };
let choice = history.state ?? { joining: true, ...HIDDEN }; // It outlives a reload.
let socket, asked = 0, drawn = "", topic = "";

function choose(changes) {
  choice = { ...choice, ...changes };
  history.replaceState(choice, "");
  for (const name of ["joining", "voted", "revealed"]) part(name).ariaPressed = Boolean(choice[name]);
  // The page is laid out small and then enlarged, so that it reads the same on any projector.
  const zoom = Math.max(1, Math.min(innerWidth / (innerWidth > 1.5 * innerHeight ? 900 : 760), innerHeight / 500));
  page.style.cssText = `zoom: ${zoom}; height: ${innerHeight / zoom}px`;
  if (socket?.readyState !== WebSocket.OPEN) return;
  const { clientWidth, clientHeight } = stage.parentElement;
  // On a phone the map goes under the plot, which gets its quarter of the width.
  const size = phone.matches ? { width: Math.round(1.4 * clientWidth), height: 450 }
    : { width: clientWidth, height: Math.max(380, clientHeight) };
  socket.send(JSON.stringify({ ...choice, ...size, asked: ++asked }));
}

// An open menu must not be rebuilt under the pointer.
function offer(id, options = [], value = "") {
  const menu = part(id), listed = JSON.stringify(options);
  menu.hidden = options.length < 2;
  if (menu.dataset.listed !== listed) menu.replaceChildren(...options.map(([key, text]) => new Option(text, key)));
  if (menu.dataset.listed !== listed || menu.dataset.value !== value) menu.value = value;
  Object.assign(menu.dataset, { listed, value });
}

function lessonName(file) {
  const [, place, words] = file.replace(/\.ipynb$/, "").match(/^(?:0*(\d+)-)?(.*)/);
  return (place ? `${place}. ` : "") + words.replaceAll("-", " ").replace(/^./, (first) => first.toUpperCase());
}

function show(view) {
  if (view.asked !== asked) return; // It might show what has since been hidden.
  const lessons = view.lessons.map((file) => [file, lessonName(file)]);
  offer("lesson", [["", "Choose a lesson"], ...lessons], choice.joining ? "" : (choice.lesson ?? ""));
  offer("address", view.addresses?.map((each) => [each, each]), view.address);
  if (!view.error) offer("item", view.items, view.item); // After an error, another can be chosen.
  offer("measure", view.measures, view.measure);
  const question = ![undefined, "survey", "text"].includes(view.kind);
  part("voted").hidden = !question;
  part("revealed").hidden = !(question || view.kind === "survey") || view.kind === "exercise";
  part("revealed").textContent = question ? "Reveal the answer" : "Reveal the truth";
  Object.assign(part("present"), { hidden: !view.present, href: view.present ?? "" });
  part("news").textContent = view.error ?? "";
  page.dataset.acsState = "ready";
  const before = topic;
  topic = [choice.lesson, view.item, view.measure].join(" ");
  if ((view.html ?? "") !== drawn) draw((drawn = view.html ?? ""), before === topic);
}

function draw(html, moving) {
  const dots = () => [...stage.querySelectorAll("[data-dot]")];
  const middle = (dot, box = dot.getBoundingClientRect()) => [box.x + box.width / 2, box.y + box.height / 2];
  const were = new Map(moving ? dots().map((dot) => [dot.dataset.dot, middle(dot)]) : []);
  const bars = moving && stage.querySelector(".acs-votes i");
  stage.innerHTML = html;
  stage.style.zoom = 1;
  // A long question, or one with a picture, is made smaller until it is whole.
  const room = stage.parentElement, least = Math.max(0.5, 1 / page.style.zoom);
  for (let zoom = 0.95; room.scrollHeight > room.clientHeight + 2 && zoom > least; zoom -= 0.05) stage.style.zoom = zoom;
  part("spoken").textContent = stage.querySelector(".acs-turnout, .acs-joined")?.textContent ?? "";
  if (calm.matches) return;
  const svg = stage.querySelector(".acs-piles svg"), box = svg?.getBoundingClientRect();
  const places = dots().map((dot) => [dot, middle(dot)]);
  let falling = 0;
  for (const [dot, [x, y]] of places) {
    const from = were.get(dot.dataset.dot), unit = box.width / svg.viewBox.baseVal.width;
    const [right, down] = from ? [from[0] - x, from[1] - y] : [0, box.y - y];
    const start = { transform: `translate(${right / unit}px, ${down / unit}px)`, opacity: from ? 1 : 0 };
    const timing = from ? { easing: "ease-out" } : { easing: "ease-in", delay: Math.min(600, 15 * falling++) };
    if (Math.hypot(right, down) > 0.5) dot.animate([start, {}], { duration: 500, fill: "backwards", ...timing });
  }
  for (const bar of bars ? [] : stage.querySelectorAll(".acs-votes i")) {
    bar.animate([{ width: 0 }, {}], { duration: 500, easing: "ease-out" });
  }
}

function connect() {
  socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/board/screen`);
  socket.onopen = () => choose();
  socket.onmessage = ({ data }) => show(JSON.parse(data));
  socket.onclose = () => {
    page.dataset.acsState = "reconnecting";
    part("news").textContent = "Reconnecting. If the server was started again, open its new link to the board.";
    setTimeout(connect, 2000);
  };
}

part("lesson").onchange = ({ target: { value } }) => {
  // Until the lesson is there, nothing of it can be revealed by a slip.
  for (const name of ["item", "measure", "voted", "revealed"]) part(name).hidden = true;
  stage.innerHTML = drawn = "";
  part("news").textContent = value ? "Reading the lesson…" : "";
  // Back from the address to join, the lesson is as it was left.
  const fresh = value === choice.lesson || !value ? {} : { lesson: value, item: "", measure: "", ...HIDDEN };
  choose({ ...fresh, joining: !value });
};
part("item").onchange = ({ target }) => choose({ item: target.value, measure: "", ...HIDDEN });
for (const name of ["measure", "address"]) part(name).onchange = ({ target }) => choose({ [name]: target.value });
part("joining").onclick = () => choose({ joining: !choice.joining || !choice.lesson });
part("voted").onclick = () => choose({ voted: !choice.voted, revealed: false });
part("revealed").onclick = () => choose({ revealed: !choice.revealed, voted: true });
part("fill").onclick = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
part("clear").onclick = () => {
  if (!confirm("Clear every survey and vote, in all lessons? Learners keep their own work.")) return;
  socket.send('"clear"');
  choose(HIDDEN);
};
addEventListener("click", ({ target }) => target.closest("summary") || (part("more").open = false));
addEventListener("resize", () => choose({}, (drawn = "")));
choose();
connect();
