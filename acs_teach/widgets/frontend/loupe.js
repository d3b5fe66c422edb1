// A magnified part of the map, above a finger that would hide it.
const LOUPE = { cell: 44, width: 220, height: 176 };

function openLoupe(board, tiling) {
  const source = board.parentElement.querySelector("svg.svg-figure"), map = source.cloneNode(true);
  const side = source.getBoundingClientRect().width / tiling.width;
  const zoom = Math.max(1.5, Math.min(6, LOUPE.cell / side));
  const el = Object.assign(document.createElement("div"), { className: "acs-loupe" });
  el.setAttribute("aria-hidden", "true");
  el.innerHTML = `<p></p><div><i>${tiling.cursor}</i></div>`;
  const [caption, glass] = el.children;
  glass.style.cssText = `width:${LOUPE.width}px;height:${LOUPE.height}px`;
  glass.firstChild.style.cssText = `width:${side * zoom}px;height:${side * zoom * tiling.tall}px`;
  glass.prepend(map);
  map.removeAttribute("style");
  board.append(el);

  function show(cell, finger, text) {
    const [across, down] = [LOUPE.width / zoom, LOUPE.height / zoom];
    const [x, y] = tiling.center(cell).map((v) => v * side);
    map.setAttribute("viewBox", `${x - across / 2} ${y - down / 2} ${across} ${down}`);
    caption.textContent = text;
    // Above the finger; or beside it, at the top of the screen.
    const box = board.getBoundingClientRect(), screen = document.documentElement.clientWidth;
    const top = finger.y - el.offsetHeight - 36, last = screen - el.offsetWidth - 4;
    const aside = finger.x < screen / 2 ? last : 4;
    const left = top < -40 ? aside : Math.max(4, Math.min(last, finger.x - el.offsetWidth / 2));
    el.style.cssText = `left:${left - box.left}px;top:${Math.max(4, top) - box.top}px`;
  }
  return { el, show };
}

