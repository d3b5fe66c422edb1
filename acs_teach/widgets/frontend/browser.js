// What only the browser can do: save a file, make a picture, write a link.
const ZOOM = 3;

async function rastered(svg) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: ZOOM * image.width, height: ZOOM * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((done) => canvas.toBlob(done));
}

// A widget can be on show twice. A job is done once, in the view where it was asked for.
export default () => {
  const views = new Set();
  let asked = null;

  function initialize({ model }) {
    const jobs = {
      file: (el, { name, type }, [data]) => save(new Blob([data], { type }), name),
      picture: async (el, { name, svg }) => save(await rastered(svg), name),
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
