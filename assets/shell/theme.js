// Light or dark: the system's choice, until the visitor makes their own.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const colours = new Map();

  function stored(theme) {
    try {
      return theme ? localStorage.setItem("theme", theme) : localStorage.getItem("theme");
    } catch {
      return null; // Storage may be switched off; the choice then lasts for this page.
    }
  }

  function announce() {
    colours.clear();
    document.dispatchEvent(new Event("theme"));
  }

  // A token of assets/base.css as a canvas can use it.
  pmu.colour = (token) => {
    if (!colours.has(token)) {
      document.head.style.color = `var(--${token})`;
      colours.set(token, getComputedStyle(document.head).color);
    }
    return colours.get(token);
  };

  pmu.isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);

  (pmu.actions ??= {}).theme = () => {
    stored((root.dataset.theme = pmu.isDark() ? "light" : "dark"));
    announce();
  };

  if (["light", "dark"].includes(stored())) root.dataset.theme = stored();
  system.addEventListener("change", announce);
})();
