// Keeps the controls of dashboard/widgets.py and the address in step, both ways.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  pmu.actions ??= {};
  const all = (selector, root = document) => root.querySelectorAll(selector);
  const textOf = (control) => pmu.address.get(control.dataset.key) || control.dataset.default;
  const shown = new WeakMap();

  function showAddress() {
    for (const control of all("[data-key]")) {
      if (control.matches("select")) showSelect(control);
      else if (control.matches("label")) showEntry(control);
      else showChoice(control);
    }
    for (const link of all("[data-path]")) showLink(link);
    document.title = document.querySelector("[data-title]")?.dataset.title ?? document.title;
    document.dispatchEvent(new Event("controls-shown"));
  }

  function showSelect(menu) {
    const text = textOf(menu);
    menu.value = [...menu.options].some((option) => option.value === text) ? text : "";
  }

  function showChoice(group) {
    const buttons = [...all("[data-value]", group)];
    const pressed =
      buttons.find((button) => button.dataset.value === textOf(group)) ?? (group.dataset.fallback && buttons[0]);
    for (const button of buttons) button.setAttribute("aria-pressed", button === pressed);
  }

  function showEntry(field) {
    const [box, value] = [field.querySelector("input"), pmu.address.get(field.dataset.key) ?? ""];
    if (!box || shown.get(box) === value) return;
    shown.set(box, value);
    dash_clientside.set_props(`entry-${field.dataset.key}`, { value });
  }

  // Another page opens on the same grid and contingency.
  function showLink(link) {
    const kept = ["case", "zero_injection", "contingency"].map((key) => [key, pmu.address.get(key)]);
    link.href = pmu.address.link(link.dataset.path, new URLSearchParams(kept.filter(([, text]) => text)));
    if (link.dataset.path === location.pathname) link.setAttribute("aria-current", "page");
  }

  document.addEventListener("address", showAddress);
  document.addEventListener("page-changed", showAddress);

  document.addEventListener("click", (event) => {
    const control = event.target.closest?.("[data-set], [data-action]");
    if (control?.dataset.set) pmu.address.change(JSON.parse(control.dataset.set));
    if (control?.dataset.action) pmu.actions[control.dataset.action](control);
  });

  document.addEventListener("change", (event) => {
    const control = event.target.closest?.("[data-key]");
    if (!control) return;
    const { key, default: usual } = control.dataset;
    const text = event.target.value.trim();
    pmu.address.change({ [key]: key !== "case" && (text === usual || !text) ? null : text });
  });

  // Dash rebuilds what a callback returns, which would drop a keyboard user back at the top of the page.
  let focused = null;
  const nameOf = (element) => element.id || element.getAttribute("aria-label") || element.textContent;

  document.addEventListener("focusin", ({ target }) => {
    focused = { element: target, name: nameOf(target), home: target.closest("[data-keeps-focus]") };
  });

  document.addEventListener("page-changed", () => {
    if (!focused?.home?.isConnected || focused.element.isConnected || document.activeElement !== document.body) return;
    const heir = [...all("button:enabled, a, [tabindex]", focused.home)].find((each) => nameOf(each) === focused.name);
    (heir ?? focused.home).focus({ preventScroll: true });
  });

  pmu.actions.back = () => history.back();
  pmu.actions.refresh = () => pmu.address.refresh();
  pmu.actions.job = ({ dataset: { verb, job } }) => {
    dash_clientside.set_props("job-action", { data: { verb, job, once: Math.random() } });
  };
})();
