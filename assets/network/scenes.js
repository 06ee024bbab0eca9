// Hands each scene from the server to its view, and keeps the legend true to what is shown.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const views = new WeakMap();
  const latest = new Map();
  let unfinished = 0;

  const roots = () => [...document.querySelectorAll("[data-view]")];
  const frame = () => new Promise(requestAnimationFrame);

  // dash-cytoscape has no public way to the Cytoscape instance; the browser tests guard this one.
  async function viewOf(id) {
    for (let tries = 0; tries < 600; tries++, await frame()) {
      const container = document.getElementById(id);
      const [root, cy] = [container?.closest("[data-view]"), container?._cyreg?.cy];
      if (cy && !views.has(root)) views.set(root, pmu.listen(new pmu.View(root, cy)));
      if (cy) return views.get(root);
    }
  }

  async function show(scene, id) {
    latest.set(id, scene);
    const [view, map] = await Promise.all([viewOf(id), scene.case && pmu.GridMap.of(scene.case)]);
    if (latest.get(id) !== scene || !view) return; // A newer scene came while this one waited for its grid.
    if (map) view.show(map, scene);
    else view.clear();
  }

  async function paint(values, id) {
    const view = await viewOf(id);
    if (!view) return;
    Object.assign(view, { paint: values, paintedFor: pmu.address.get("panel") });
    if (view.map) view.draw();
  }

  function counted(work) {
    unfinished++;
    work.finally(() => unfinished--);
  }

  function marksOf({ scene, placed }) {
    const present = (key) => scene[key]?.length > 0;
    const marks = {
      doubled: [...placed.values()].includes(2),
      zin: present("zins"),
      halo: present("groups"),
      chain: present("steps"),
    };
    const listed = Object.fromEntries(["existing", "forbidden", "critical"].map((key) => [key, present(key)]));
    return { ...marks, ...listed, lost: present("lost") || present("outages") };
  }

  function showLegend() {
    const drawn = pmu.network.views().filter((view) => view.map);
    const marks = drawn.map(marksOf);
    for (const entry of document.querySelectorAll(".legend [data-mark]")) {
      entry.hidden = marks.every((present) => present[entry.dataset.mark] === false);
    }
    for (const scale of document.querySelectorAll(".legend .scale"))
      showScale(scale, drawn.find((view) => view.paint)?.paint);
  }

  function showScale(scale, values) {
    const span = (textContent, className = "") =>
      Object.assign(document.createElement("span"), { textContent, className });
    scale.parentElement.toggleAttribute("data-painted", Boolean(values));
    if (!values) return scale.replaceChildren();
    const ramp = span("", "ramp");
    ramp.style.background = `linear-gradient(90deg, ${[0, 0.25, 0.5, 0.75, 1].map((level) => pmu.look.shade(level).fill)})`;
    scale.replaceChildren(span(values.title), span(values.low), ramp, span(values.high));
  }

  pmu.network = {
    views: () =>
      roots()
        .map((root) => views.get(root))
        .filter(Boolean),
    view: (id) => pmu.network.views().find((view) => view.id === id),
    drawing: () => unfinished > 0,
  };

  pmu.callbacks = (window.dash_clientside ??= {}).pmu ??= {};
  Object.assign(pmu.callbacks, {
    scene: (scene, id) => void (scene && counted(show(scene, id))),
    paint: (values, id) => void (values !== undefined && counted(paint(values, id))),
  });

  document.addEventListener("drawn", showLegend);
  document.addEventListener("theme", () => pmu.network.views().forEach((view) => view.restyle()));
})();
