// The front page shows how far this browser has come in each lesson, and where to carry on.
addEventListener("DOMContentLoaded", () => {
  const user = decodeURIComponent(document.body.dataset.baseUrl.match(/\/user\/([^/]+)/)?.[1] ?? "");
  const nameOf = (link) => decodeURIComponent(link.pathname.match(/([^/]+)\.ipynb$/)?.[1] ?? "");
  function progress(link) {
    try {
      const read = (whose) => localStorage.getItem(`acs-teach/${whose}/${nameOf(link)}/progress`);
      return JSON.parse(read(user) ?? read(""));
    } catch {} // Storage may be blocked.
  }

  // Under a Jupyter server, as on Binder or a hub, a lab opens where it can be edited.
  const underJupyter = {{ "false" if resources.home else "true" }};
  for (const link of underJupyter ? document.querySelectorAll('.acs-prose a[href^="labs/"]') : []) {
    link.pathname = link.pathname.replace("/voila/render/", "/lab/tree/");
  }

  const links = [...document.querySelectorAll(".acs-prose ol > li strong > a")].filter(nameOf);
  const lessons = links.map((link) => ({ link, answered: 0, ...progress(link) }));
  const done = (lesson) => lesson.answered >= lesson.questions;
  for (const lesson of lessons.filter((each) => each.answered)) {
    const badge = Object.assign(document.createElement("span"), { className: "acs-badge" });
    badge.textContent = done(lesson) ? "✓ Done" : `${lesson.answered} of ${lesson.questions} answered`;
    badge.dataset.done = done(lesson);
    lesson.link.closest("li").append(" ", badge);
  }

  const latest = lessons.filter((each) => each.answered).sort((a, b) => b.time - a.time)[0];
  const start = document.querySelector(".acs-prose blockquote strong > a");
  if (!latest || !start) return;
  const next = [...lessons.slice(lessons.indexOf(latest)), ...lessons].find((each) => !done(each));
  const finished = lessons.filter(done).length, advice = start.closest("blockquote").lastElementChild;
  start.href = next?.link.href ?? "sandbox.ipynb";
  start.textContent = next
    ? `Carry on with lesson ${lessons.indexOf(next) + 1}: ${next.link.textContent}`
    : "Open the sandbox";
  if (!advice.contains(start)) advice.textContent = `In this browser, ${finished} of ${lessons.length} lessons are done.`;
});
