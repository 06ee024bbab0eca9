// Stepping and playing through every single failure, and the toolbar's other moving parts.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const byId = (id) => document.getElementById(id);
  const planner = () => (byId("tools") ? pmu.network.view("network") : undefined);
  let [playing, stepping, timer] = [false, false, undefined];

  // Each as the ids of a PMU's bus or of a line's ends, in the order of the N-1 report.
  function singleLosses({ map, scene, placed }) {
    if (!scene.how || !scene.tour) return [];
    const skipped = new Set(scene.tour.skipped.map((ends) => map.lineBetween(ends)));
    const sites = scene.tour.pmus ? [...placed.keys()].sort((a, b) => a - b).map((bus) => [bus]) : [];
    const lines = scene.tour.lines
      ? map.lines.filter(([, , circuits], line) => circuits === 1 && !skipped.has(line))
      : [];
    return [...sites, ...lines.map((line) => line.slice(0, 2))].map((buses) => buses.map((bus) => map.buses[bus]));
  }

  function placeIn(losses) {
    const out = [...pmu.address.buses("lost").map((id) => [id]), ...pmu.address.lines("outages")];
    const same = (ids) => ids.length === out[0].length && ids.every((id) => out[0].includes(id));
    return out.length === 1 ? losses.findIndex(same) : -1;
  }

  function step(by) {
    const losses = planner()?.map ? singleLosses(planner()) : [];
    if (!losses.length) return play(false);
    const from = placeIn(losses);
    const ids = losses.at(from < 0 ? Math.min(by, 0) : (from + by) % losses.length);
    const [lost, outages] =
      ids.length === 1 ? [pmu.address.spellBuses(ids), null] : [null, pmu.address.spellLines([ids])];
    stepping = true;
    pmu.address.change({ lost, outages, bus: null }, { replace: from >= 0 });
    stepping = false;
  }

  function play(on) {
    clearTimeout(timer);
    playing = on;
    byId("play")?.setAttribute("aria-pressed", on);
    if (on) step(1);
  }

  // Stay for as long as the story takes to light up, and stop after the last.
  function playOn(view, last) {
    clearTimeout(timer);
    timer = setTimeout(() => (last ? play(false) : step(1)), 1800 + 550 * Math.min(view.scene.steps?.length ?? 0, 12));
  }

  function showToolbar() {
    if (!byId("tools")) return;
    byId("restore").disabled = !pmu.address.get("lost") && !pmu.address.get("outages");
    const [hint, tool] = [byId("tool-hint"), document.querySelector('[data-tool][aria-pressed="true"]')];
    const overview = planner()?.root.dataset.mode === "overview";
    const words = overview ? "Click the overview to open a region." : tool && JSON.parse(tool.dataset.tool).hint;
    if (hint && words && hint.textContent !== words) hint.textContent = words;
  }

  document.addEventListener("drawn", ({ detail: view }) => {
    if (view !== planner()) return;
    const losses = singleLosses(view);
    const place = placeIn(losses);
    byId("tour-place").textContent =
      place < 0 ? "" : `${(place + 1).toLocaleString("en")} of ${losses.length.toLocaleString("en")}`;
    if (playing) playOn(view, place === losses.length - 1);
    showToolbar();
  });

  document.addEventListener("address-changing", ({ detail: keys }) => {
    if (playing && !stepping && !keys.every((key) => ["region", "panel"].includes(key))) play(false);
  });

  addEventListener("popstate", () => play(false));
  document.addEventListener("controls-shown", showToolbar);

  Object.assign((pmu.actions ??= {}), {
    "previous-loss": () => (play(false), step(-1)),
    "next-loss": () => (play(false), step(1)),
    play: () => play(!playing),
  });
})();
