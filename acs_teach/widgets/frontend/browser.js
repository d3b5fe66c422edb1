// What only the browser can do: save a file, make a picture, write a link.
const STYLES = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "opacity",
  "font-size", "font-family", "font-weight", "text-anchor", "dominant-baseline", "display",
  "visibility", "paint-order", "stroke-linecap", "stroke-linejoin"];
const ZOOM = 3;

async function picture(target, caption) {
  const svg = target.querySelector("svg.svg-figure"), copy = svg.cloneNode(true);
  const { x, y, width, height } = svg.getBoundingClientRect(), twins = copy.querySelectorAll("*");
  // A picture has no style sheet, so write each element's style on it.
  svg.querySelectorAll("*").forEach((node, i) => {
    const style = getComputedStyle(node);
    for (const name of STYLES) twins[i].style.setProperty(name, style.getPropertyValue(name));
  });
  copy.removeAttribute("style");
  copy.setAttribute("viewBox", `0 0 ${width} ${height}`);
  copy.setAttribute("width", width * ZOOM);
  copy.setAttribute("height", height * ZOOM);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  await image.decode();

  const canvas = document.createElement("canvas"), pen = canvas.getContext("2d");
  const theme = getComputedStyle(target), font = `14px ${theme.getPropertyValue("--acs-font")}`;
  pen.font = font;
  // A grid's row and column numbers lie outside its figure.
  const rulers = [...target.querySelectorAll(".acs-rulers span")];
  const [left, top] = rulers.length ? [40, 30] : [12, 12];
  const widest = Math.max(left - 12 + width, ...caption.map((line) => pen.measureText(line).width));
  canvas.width = (widest + 24) * ZOOM;
  canvas.height = (top + height + 16 + 19 * caption.length) * ZOOM;
  pen.fillStyle = theme.getPropertyValue("--acs-paper");
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(ZOOM, ZOOM);
  pen.drawImage(image, left, top, width, height);
  Object.assign(pen, { font, fillStyle: theme.getPropertyValue("--acs-ink") });
  caption.forEach((line, i) => pen.fillText(line, 12, top + height + 20 + 19 * i));
  Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
  for (const ruler of rulers) {
    const box = ruler.getBoundingClientRect();
    pen.fillText(ruler.textContent, left + box.x + box.width / 2 - x, top + box.y + box.height / 2 - y);
  }
  return new Promise((done) => canvas.toBlob(done));
}

// A widget can be on show twice. A job is done once, in the view where it was asked for.
export default () => {
  const views = new Set();
  let asked = null;

  function initialize({ model }) {
    const jobs = {
      file: (el, { name, type }, [data]) => save(new Blob([data], { type }), name),
      async picture(el, { name, selector, caption }) {
        save(await picture(el.closest(".acs").querySelector(selector), caption), name);
      },
      link(el, { query, own, shared }) {
        el.innerHTML = '<input readonly aria-label="Link to this scene">';
        el.firstChild.value = `${location.origin}${location.pathname.replace(own, () => shared)}?${query}`;
        el.firstChild.select();
        navigator.clipboard?.writeText(el.firstChild.value).catch(() => {});
      },
      page(el, { label }, [data]) {
        URL.revokeObjectURL(el.firstChild?.href);
        const href = URL.createObjectURL(new Blob([data], { type: "text/html" }));
        el.replaceChildren(Object.assign(document.createElement("a"), { href, target: "_blank", text: label }));
      },
      focus: (el, { selector }) => el.closest(".acs").querySelector(selector)?.focus(),
    };
    model.on("msg:custom", async (message, buffers) => {
      const shown = [...views].filter((el) => el.isConnected);
      const el = shown.find((each) => each.closest(".acs").contains(asked)) ?? shown[0];
      try {
        if (el) await jobs[message.job](el, message, buffers);
      } catch (error) {
        model.send({ failed: String(error) });
      }
    });
    if (!isSecureContext) model.send({ insecure: true });
    const note = (event) => (asked = event.target), events = ["click", "keydown"];
    events.forEach((name) => addEventListener(name, note, true));
    return () => events.forEach((name) => removeEventListener(name, note, true));
  }

  function render({ el }) {
    el.classList.add("acs-browser");
    views.add(el);
    return () => views.delete(el);
  }

  return { initialize, render };
};
