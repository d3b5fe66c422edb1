// Decides what is wrong, if anything, and mends what it can. Each verdict but "fine" and "loading"
// names a notice in trouble.html; "reload" and "retry" ask for a new load, and "retry" is counted.
const recovery = (() => {
  // In seconds.
  const ROUTINE = 30; // Between checks of a page that seems well.
  const SUSPECT = 3; // Of silence, before the server is asked.
  const SLOW = 15; // Of silence, before the learner is told.
  const HANDSHAKE = 45; // For a websocket to open. A busy kernel holds that up too.
  const DRAWING = 120; // From the end of the page's text to its last widget.
  const now = () => performance.now() / 1000;
  let asked = now();
  let outage = false; // The server was out of reach, and the kernel has not answered since.
  let back = null; // When the server was first reached again.
  let drawing = 0; // Counted in checks, so that time in a hidden tab is left out.

  async function diagnose(last, used) {
    if (window.acsComplete && !loading.drawn && ++drawing > DRAWING) loading.fault ??= "slow";
    const calm = last === "fine" || last === "loading";
    const odd = kernel.died || kernel.lost || kernel.secondsDown() > 1 || !navigator.onLine;
    const suspect = odd || loading.fault || kernel.secondsSilent() > SUSPECT;
    const urgent = outage || (calm ? suspect : used);
    const every = last === "fine" && !used ? ROUTINE : SUSPECT;
    if (!urgent && now() - asked < every) return last;

    const entry = await kernel.ask();
    asked = now();
    if (entry.missing === "offline") {
      [outage, back] = [true, null];
      return "offline";
    }
    if (entry.missing && entry.missing !== "gone") return entry.missing;
    if (entry.missing && last === "blocked") return last; // The server gave up waiting for it.
    return loading.drawn ? whileRunning(entry) : whileLoading(entry);
  }

  function whileLoading(entry) {
    const interrupted = outage;
    outage = false;
    if (entry.missing || kernel.died) loading.fault = "cut"; // Other faults follow from this one.
    if (kernel.lost) loading.fault ??= "cut";
    if (loading.fault === "slow" && kernel.secondsDown()) return "blocked";
    if (loading.fault) return interrupted ? "reload" : "retry";
    if (interrupted) kernel.refusals = 0;
    return connect() ?? "loading";
  }

  function whileRunning(entry) {
    if (outage && (entry.missing || kernel.died)) return "reload";
    if (kernel.died) return "died";
    if (entry.missing) return "asleep";
    if (kernel.lost) return "reload";
    if (outage && back === null) {
      back = now();
      kernel.refusals = 0;
      // A socket can look open and be dead. One that owes an answer gets a chance to bring it.
      if (!kernel.connected() || !kernel.owes()) kernel.reconnect();
      return "offline";
    }
    if (!kernel.connected()) return connect() ?? "offline";
    if (outage && kernel.owes()) {
      // Only its answer shows that this is still the same kernel.
      return kernel.secondsSilent() > SUSPECT && now() - back > 10 ? "reload" : "offline";
    }
    outage = false;
    if (kernel.secondsSilent() < SLOW) return "fine";
    return entry.connections ? "silent" : "reload"; // With none, the server has dropped our socket.
  }

  // The server answers, so a socket that will not open is being stopped on the way.
  let tried = 0;
  function connect() {
    if (!kernel.secondsDown()) return null;
    const refused = kernel.refusals >= 3;
    if (kernel.refusals && now() - tried > (refused ? 10 : 1)) {
      tried = now();
      kernel.reconnect();
    }
    const hung = Math.min(kernel.secondsDown(), now() - (back ?? 0)) > HANDSHAKE;
    return refused || hung ? "blocked" : null;
  }

  return { diagnose };
})();
