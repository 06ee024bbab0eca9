// Undo for the user's own changes to the PMUs and the zero-injection buses.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const EDITED = ["pmus", "zero_injection"];
  const earlier = [];
  let undoing = false;

  function undo() {
    if (!earlier.length) return;
    undoing = true;
    pmu.address.change(earlier.pop());
    undoing = false;
    showButton();
  }

  function showButton() {
    const button = document.getElementById("undo");
    if (button) button.disabled = !earlier.length;
  }

  document.addEventListener("address-changing", ({ detail: keys }) => {
    if (keys.includes("case")) earlier.length = 0;
    else if (!undoing && keys.some((key) => EDITED.includes(key))) {
      earlier.push(Object.fromEntries(EDITED.map((key) => [key, pmu.address.get(key)])));
    }
  });

  document.addEventListener("keydown", (event) => {
    const asked = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
    if (asked && !event.target.matches("input, textarea")) undo();
  });

  // Back has then undone something itself, perhaps the choice of grid.
  addEventListener("popstate", () => (earlier.length = 0));
  document.addEventListener("controls-shown", showButton);
  (pmu.actions ??= {}).undo = undo;
})();
