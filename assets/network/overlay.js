// What stands over the graph: badges, rings, and the story of a failure. It is SVG, so that CSS
// animates it and Cytoscape need not redraw.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const MOST_ANIMATED = 80;
  const STEP_SECONDS = 0.55;
  const BADGES = {
    existing: { at: [-15, -15], fill: "good", sign: "M-3.5 0l2.5 2.8 4.5-5.3" },
    forbidden: { at: [-15, 15], fill: "muted", sign: "M-4 0h8" },
    critical: { at: [15, 15], fill: "warning", sign: "M0-4v4.5M0 3.8v.2" },
    lost: { at: [18, -18], fill: "bad", sign: "M-3.2-3.2l6.4 6.4M3.2-3.2l-6.4 6.4" },
  };

  function svg(tag, attributes = {}, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  const moved = ({ x, y }, ...children) => svg("g", { transform: `translate(${x} ${y})` }, ...children);
  const pen = (token, width) => ({
    fill: "none",
    stroke: pmu.colour(token),
    "stroke-width": width,
    "stroke-linecap": "round",
  });
  const disc = (token) =>
    svg("circle", { r: 8.5, fill: pmu.colour(token), stroke: pmu.colour("canvas"), "stroke-width": 1.5 });
  const ring = (point, token, more = {}) => moved(point, svg("circle", { r: 24, ...pen(token, 2.5), ...more }));

  function badge({ x, y }, name, [dx, dy] = BADGES[name].at) {
    const { fill, sign } = BADGES[name];
    return moved({ x: x + dx, y: y + dy }, disc(fill), svg("path", { d: sign, ...pen("canvas", 2) }));
  }

  function between(map, line) {
    const [a, b] = map.lines[line];
    return { x: (map.x[a] + map.x[b]) / 2, y: (map.y[a] + map.y[b]) / 2 };
  }

  function marks({ map, scene, shown }) {
    const points = (ids) =>
      map
        .places(ids)
        .filter((bus) => shown.has(bus))
        .map((bus) => map.at(bus));
    const outages = (scene.outages ?? []).map((ends) => map.lineBetween(ends)).filter((line) => line !== undefined);
    const failed = {
      x: -20,
      y: -20,
      width: 40,
      height: 40,
      rx: 9,
      ...pen("bad", 2.5),
      "stroke-dasharray": "5 5",
      class: "found",
    };
    return [
      ...points(scene.behind).map((point) => ring(point, "text", { "stroke-width": 1.5, "stroke-dasharray": "2 5" })),
      ...points([...new Set(scene.lost)]).map((point) => moved(point, svg("rect", failed))),
      ...points(scene.marked).map((point) => ring(point, "chain")),
      ...points([scene.bus]).map((point) => ring(point, "text", { class: "found" })),
      ...Object.keys(BADGES).flatMap((name) => points([...new Set(scene[name])]).map((point) => badge(point, name))),
      ...outages.map((line) => badge(between(map, line), "lost", [0, 0])),
    ];
  }

  function arrow(from, to) {
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    const angle = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
    const shaft = svg("path", {
      d: `M22 0H${Math.max(length - 27, 22)}`,
      pathLength: 1,
      class: "shaft",
      ...pen("chain", 4.5),
    });
    const head = svg("path", { d: `M${length - 18} 0l-12-7.5v15z`, fill: pmu.colour("chain") });
    return svg("g", { transform: `translate(${from.x} ${from.y}) rotate(${angle})` }, shaft, head);
  }

  // At a corner that the arrow leaves free; the top right is for the badge of a failure.
  function numbered({ x, y }, from, number) {
    const offset = from.x < x && from.y < y ? 17 : -17;
    const type = { "text-anchor": "middle", y: 3.8, "font-size": 11, "font-weight": 700, fill: pmu.colour("canvas") };
    return moved({ x: x + offset, y: y + offset }, disc("chain"), svg("text", type, `${number}`));
  }

  // An arrow from the zero-injection bus whose equation is taken, to the bus that takes it.
  function step(map, [bus, equation], order) {
    const [from, to] = [map.at(equation), map.at(bus)];
    const parts = [
      ring(from, "chain", { r: 20.5, "stroke-width": 3.5 }),
      ...(bus === equation ? [] : [arrow(from, to)]),
    ];
    const delay = 0.4 + STEP_SECONDS * Math.min(order, 12);
    const timing = { class: order < MOST_ANIMATED ? "step" : "", style: `--delay: ${delay}s` };
    return svg("g", timing, ...parts, numbered(to, from, order + 1));
  }

  function story({ map, scene, shown }) {
    const robbed = map
      .places(scene.unmeasured)
      .filter((bus) => shown.has(bus))
      .slice(0, MOST_ANIMATED);
    const ink = (bus) => (pmu.look.stateOf(scene, bus) === "dark" ? "bad" : "inferred-edge");
    const steps = (scene.steps ?? []).map((ids) => map.places(ids));
    return [
      ...robbed.map((bus) => ring(map.at(bus), ink(bus), { class: "pulse", opacity: 0 })),
      ...steps.flatMap((ends, order) => (ends.every((bus) => shown.has(bus)) ? [step(map, ends, order)] : [])),
    ];
  }

  // What the keyboard or the pointer is on.
  function cursor(map, target) {
    if (target?.line === undefined)
      return target ? [ring(map.at(target.bus), "accent", { r: 22, class: "found" })] : [];
    return [svg("path", { d: pmu.backdrop.linesPath(map, [target.line]), ...pen("accent", 7), opacity: 0.35 })];
  }

  pmu.overlay = { svg, marks, story, cursor, badge, arrow };
})();
