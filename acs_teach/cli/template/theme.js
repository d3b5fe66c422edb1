// Light or dark: the system's choice, unless the reader has pressed the button.
(() => {
  const KEY = "acs-theme";
  const system = matchMedia("(prefers-color-scheme: dark)");
  const button = document.getElementById("acs-theme");
  let chosen = null;
  try {
    chosen = localStorage.getItem(KEY);
  } catch {} // Storage may be blocked.

  const isDark = () => (chosen ? chosen === "dark" : system.matches);

  function apply(event) {
    const dark = isDark() && event?.type !== "beforeprint"; // Paper is white.
    document.body.dataset.jpThemeLight = String(!dark);
    document.body.dataset.jpThemeName = dark ? "JupyterLab Dark" : "JupyterLab Light";
    document.documentElement.style.colorScheme = dark ? "dark" : "light";
    document.getElementById("acs-dark-sheet")?.setAttribute("media", dark ? "all" : "not all");
    button.setAttribute("aria-pressed", String(dark));
  }

  button.addEventListener("click", () => {
    // Going back to what the system shows means following the system again.
    chosen = isDark() === system.matches ? (isDark() ? "light" : "dark") : null;
    apply();
    try {
      chosen ? localStorage.setItem(KEY, chosen) : localStorage.removeItem(KEY);
    } catch {}
  });
  system.addEventListener("change", apply);
  for (const name of ["beforeprint", "afterprint"]) addEventListener(name, apply);
  apply();
})();
