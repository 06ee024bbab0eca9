// What a click on a bus or a line would do: a sentence for the tooltip, and a change of address.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const RULES = ["data", "paper", "no-load", "none"];
  const times = (items, wanted) => items.filter((item) => item === wanted).length;

  // A page with no toolbar has only the failing tool.
  function activeTool() {
    const button = document.querySelector('[data-tool][aria-pressed="true"]');
    return button ? JSON.parse(button.dataset.tool) : { name: "fail" };
  }

  function inspect(id) {
    if (pmu.address.get("bus") === id) return { says: "clear the selection", texts: { bus: null } };
    return { says: "see how it is known", texts: { bus: id } };
  }

  function fail(view, bus) {
    const [id, lost] = [view.map.buses[bus], pmu.address.buses("lost")];
    if (!view.placed.has(bus)) return inspect(id);
    const spelled = (ids) => ({ lost: pmu.address.spellBuses(ids) || null, bus: null });
    if (lost.includes(id)) return { says: "restore this PMU", texts: spelled(lost.filter((each) => each !== id)) };
    return {
      says: view.placed.get(bus) > 1 ? "fail one of its two PMUs" : "fail this PMU",
      texts: spelled([...lost, id]),
    };
  }

  function outage({ map }, line) {
    const outages = pmu.address.lines("outages");
    const others = outages.filter((ends) => map.lineBetween(ends) !== line);
    const [a, b, circuits] = map.lines[line];
    const spelled = (lines) => ({ outages: pmu.address.spellLines(lines) || null, bus: null });
    if (outages.length - others.length >= circuits) return { says: "put it back", texts: spelled(others) };
    const says = circuits > 1 ? "take one circuit out" : "take it out";
    return { says, texts: spelled([...outages, [map.buses[a], map.buses[b]]]) };
  }

  // The address may leave the placement and the zero-injection buses to the server; edits start from its answer.
  function listed({ scene }, field) {
    const text = pmu.address.get(field);
    if (field === "pmus" && text === null) return scene.pmus ?? [];
    if (field === "zero_injection" && (!text || RULES.includes(text))) return scene.zins;
    return pmu.address.buses(field);
  }

  function spelledList(field, ids) {
    const text = pmu.address.spellBuses(ids);
    if (field === "zero_injection") return RULES.includes(text) ? `${text},` : text || "none";
    return field === "pmus" ? text : text || null;
  }

  function edit(view, bus, tool) {
    const [id, ids] = [view.map.buses[bus], listed(view, tool.field)];
    if (view.map.virtual.has(id) && tool.field !== "zero_injection") return undefined;
    const adding = times(ids, id) < tool.most;
    const after = adding ? [...ids, id] : ids.filter((each) => each !== id);
    const says = (adding ? tool.add : tool.remove).replace("{bus}", () => id);
    return { says, texts: { [tool.field]: spelledList(tool.field, after) } };
  }

  // Whether the scene still shows the grid, or the whole question, that the address now names.
  function current({ scene }, whole) {
    if (scene.search === undefined) return true;
    const [then, now] = [scene.search, pmu.address.search()].map((search) => new URLSearchParams(search));
    const keys = whole ? [...then.keys(), ...now.keys()] : [];
    const matters = (key) => !["v", "case", ...pmu.address.rules.cosmetic].includes(key);
    const sameGrid = scene.case === (now.get("case") || pmu.address.rules.case);
    return sameGrid && keys.filter(matters).every((key) => then.get(key) === now.get(key));
  }

  // A target is {bus}, {line} or {bus, overview: true}. Undefined when a click would do nothing.
  pmu.effectOf = (view, target, tool = activeTool()) => {
    if (!target || !current(view, tool.name === "fail")) return undefined;
    if (target.overview) return { says: "open the region around it", texts: { region: view.map.buses[target.bus] } };
    if (target.line !== undefined)
      return tool.name === "fail" && view.scene.how ? outage(view, target.line) : undefined;
    if (tool.field) return edit(view, target.bus, tool);
    return tool.name === "fail" ? fail(view, target.bus) : inspect(view.map.buses[target.bus]);
  };
})();
