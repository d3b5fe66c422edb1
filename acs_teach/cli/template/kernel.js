// What can be known about this page's kernel: from its websocket, and by asking the server.
const kernel = (() => {
  const baseUrl = document.body.dataset.baseUrl.replace(/voila\/$/, "");
  const id = document.body.dataset.acsKernel;
  const xsrf = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
  const since = (time) => (performance.now() - time) / 1000;
  let client, session, owed; // `owed` is the newest message that the kernel has yet to finish with.
  let changed = 0; // When the socket last opened or closed.
  let heard = 0; // When the kernel last spoke, or began to owe an answer.

  const self = {
    died: false, // Also if it has been restarted since: the widgets went with it.
    lost: false, // A socket closed on an unanswered message, which can jam its widget for good.
    refusals: 0, // Sockets in a row that closed without ever opening.
    connected: () => client?.connectionStatus === "connected",
    owes: () => Boolean(owed),
    secondsDown: () => (client && !self.connected() ? since(changed) : 0),
    secondsSilent: () => (owed ? since(heard) : 0),
    watch,
    reconnect,
    ask,
    free,
  };

  window.WebSocket = class extends WebSocket {
    constructor(url, protocols) {
      super(url, protocols);
      if (!this.url.includes(`/api/kernels/${id}/`)) return;
      const refused = () => self.refusals++;
      this.addEventListener("error", refused);
      this.addEventListener("open", () => {
        this.removeEventListener("error", refused);
        self.refusals = 0;
      });
    }
  };

  function watch(manager) {
    client = manager.kernel;
    changed = performance.now();
    let wasConnected = self.connected();
    client.connectionStatusChanged.connect(() => {
      if (wasConnected && (owed || !manager.restoredStatus)) self.lost = true;
      wasConnected = self.connected();
      changed = heard = performance.now();
    });
    // Up to 30 s after a failed try, the client gets round to it and drops whatever socket it has.
    const onClose = client._onWSClose;
    client._onWSClose = (event) => (self.connected() && event.target !== client._ws) || onClose(event);
    client.anyMessage.connect((_, { direction, msg }) => (direction === "send" ? sent : got)(msg));
  }
  function sent({ header }) {
    if (!header.msg_type.startsWith("comm_")) return;
    if (!owed) heard = performance.now();
    owed = header.msg_id;
  }
  function got({ header, parent_header: parent, content }) {
    heard = performance.now();
    if (["restarting", "dead"].includes(content.execution_state)) self.died = true;
    if (content.execution_state === "idle" && parent.msg_id === owed) owed = null;
    // A restarted kernel keeps its id, but signs with a new session.
    if (parent.msg_id && (session ??= header.session) !== header.session) self.died = true;
  }

  // JupyterLab's client waits ever longer between tries, and after seven it gives up.
  function reconnect() {
    if (client?.isDisposed) self.lost = true;
    else client?.reconnect().catch(() => {});
  }

  // The kernel's entry on the server, or {missing: why}.
  async function ask() {
    try {
      const reply = await fetch(`${baseUrl}api/kernels/${id}?no_track_activity=1`, {
        cache: "no-store",
        headers: xsrf() ? { "X-XSRFToken": xsrf() } : {},
        signal: AbortSignal.timeout(8000),
      });
      const entry = await reply.json(); // A proxy's or a hotspot's own page fails here.
      if (reply.ok && entry.id === id) return entry;
      const missing = { 401: "signed-out", 403: "signed-out", 404: "gone", 424: "ended" };
      return { missing: missing[reply.status] ?? "offline" };
    } catch {
      return { missing: "offline" };
    }
  }

  // Freeing the kernel needs the XSRF cookie, which a Jupyter server sets only on its own pages.
  const cookie = xsrf() ? null : fetch(`${baseUrl}voila/tree`).catch(() => {});
  function free() {
    if (!xsrf()) return cookie?.then(() => xsrf() && free());
    navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${id}`, new URLSearchParams({ _xsrf: xsrf() }));
  }
  return self;
})();
