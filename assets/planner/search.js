// Finding a bus by its id or its name.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const MOST_MATCHES = 12;

  // The exact id first, then those that begin with the text, then those that hold it.
  function matches(map, text) {
    const wanted = text.trim().toLowerCase();
    const rank = (bus) => {
      const words = [map.buses[bus], map.names[bus] ?? ""].map((word) => word.toLowerCase());
      const tests = [map.buses[bus] === text, words.includes(wanted), words.some((word) => word.startsWith(wanted))];
      return [...tests, words.some((word) => word.includes(wanted))].indexOf(true);
    };
    const ranked = wanted ? map.all.map((bus) => [bus, rank(bus)]).filter(([, place]) => place >= 0) : [];
    return ranked
      .sort((a, b) => a[1] - b[1])
      .slice(0, MOST_MATCHES)
      .map(([bus]) => bus);
  }

  function choose(box) {
    const view = pmu.network.view("network");
    if (!view?.map || !box.value.trim()) return;
    const [bus] = matches(view.map, box.value);
    box.setCustomValidity(bus === undefined ? `No bus has “${box.value}” in its id or name.` : "");
    if (!box.reportValidity()) return;
    view.reveal([bus]);
    pmu.address.change({ bus: view.map.buses[bus] });
  }

  document.addEventListener("input", ({ target: box, inputType }) => {
    const map = box.id === "bus-search" && pmu.network.view("network")?.map;
    if (!map) return;
    box.setCustomValidity("");
    box.list.replaceChildren(...matches(map, box.value).map((bus) => new Option(map.names[bus] ?? "", map.buses[bus])));
    if (!inputType || inputType === "insertReplacementText") choose(box); // Picked from the list.
  });

  document.addEventListener("submit", (event) => {
    if (event.target.id !== "search") return;
    event.preventDefault();
    choose(document.getElementById("bus-search"));
  });
})();
