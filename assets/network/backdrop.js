// What is painted on plain canvases: halos, rings and second PMUs under the graph, and the overview.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const HALO = 48;
  const RING = 20.5;
  const THINNEST = 0.5; // Pixels on the screen.

  function context(canvas, { zoom, pan }) {
    const ratio = devicePixelRatio;
    [canvas.width, canvas.height] = [canvas.clientWidth * ratio, canvas.clientHeight * ratio];
    const pen = canvas.getContext("2d");
    pen.setTransform(zoom * ratio, 0, 0, zoom * ratio, pan.x * ratio, pan.y * ratio);
    pen.lineCap = pen.lineJoin = "round";
    return pen;
  }

  // Path data, as both SVG and Path2D read it.
  const segment = (map, a, b) => `M${map.x[a]} ${map.y[a]}L${map.x[b]} ${map.y[b]}`;
  const linesPath = (map, lines) => lines.map((line) => segment(map, ...map.lines[line])).join("");
  const ring = ({ x, y }, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

  const twin = ({ x, y }) => `M${x - 9} ${y - 17}v-1q0-4 4-4h21q6 0 6 6v21q0 4-4 4h-1`; // A second PMU, behind the first.

  function haloPath(map, buses, zins) {
    const tied = map.linesAmong(buses).filter((line) => map.lines[line].slice(0, 2).some((end) => zins.has(end)));
    return linesPath(map, tied) + buses.map((bus) => `M${map.x[bus]} ${map.y[bus]}h.01`).join("");
  }

  // The strokes under the graph, as {path, colour, width}.
  function strokes({ map, scene, shown, doubled }) {
    const zins = new Set(map.places(scene.zins));
    const visible = (ids) => map.places(ids).filter((bus) => shown.has(bus));
    const halo = (group) => haloPath(map, visible(group), zins);
    const chosen = scene.groups[scene.cluster - 1] ?? [];
    return [
      { path: scene.groups.map(halo).join(""), colour: "halo", width: HALO },
      { path: halo(chosen), colour: "halo-strong", width: HALO },
      {
        path: visible(scene.zins)
          .map((bus) => ring(map.at(bus), RING))
          .join(""),
        colour: "zin",
        width: 2.5,
      },
      {
        path: [...doubled]
          .filter((bus) => shown.has(bus))
          .map((bus) => twin(map.at(bus)))
          .join(""),
        colour: "pmu",
        width: 4.5,
      },
    ].filter(({ path }) => path);
  }

  // The lines as such strokes, where Cytoscape does not draw them.
  function lineStrokes({ map, lines, out }) {
    const path = (wanted) => linesPath(map, lines.filter(wanted));
    return [
      { path: path((line) => !out.has(line) && map.lines[line][2] === 1), colour: "line", width: 1.8 },
      { path: path((line) => !out.has(line) && map.lines[line][2] > 1), colour: "line", width: 3.6 },
      { path: path((line) => out.has(line)), colour: "bad", width: 1.8, dash: [6, 5] },
    ].filter((stroke) => stroke.path);
  }

  function paintStrokes(canvas, viewport, list) {
    const pen = context(canvas, viewport);
    for (const stroke of list) {
      [pen.strokeStyle, pen.lineWidth] = [pmu.colour(stroke.colour), Math.max(stroke.width, THINNEST / viewport.zoom)];
      pen.setLineDash(stroke.dash ?? []);
      pen.stroke((stroke.ready ??= new Path2D(stroke.path)));
    }
  }

  function dot(pen, state, x, y, r) {
    pen.beginPath();
    if (state === "pmu") pen.rect(x - r, y - r, 2 * r, 2 * r);
    else if (state !== "inferred") pen.arc(x, y, state === "dark" ? 1.5 * r : 0.75 * r, 0, 7);
    else
      for (const [dx, dy] of [
        [0, -1.3],
        [1.3, 0],
        [0, 1.3],
        [-1.3, 0],
      ])
        pen.lineTo(x + dx * r, y + dy * r);
    pen.fill();
  }

  // The whole of a grid too large for Cytoscape. Returns the viewport that it used.
  function paintOverview(canvas, view) {
    const { map, scene } = view;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const viewport = map.framing(map.all, width, height, width / 40, 1);
    const [pen, pixel] = [context(canvas, viewport), 1 / viewport.zoom];
    const radius = pixel * Math.min(Math.max(Math.sqrt((width * height) / map.all.length) / 6, 0.6), 3);
    [pen.strokeStyle, pen.lineWidth] = [pmu.colour("line"), 0.5 * pixel];
    for (const [a, b] of map.lines) {
      pen.beginPath();
      pen.moveTo(map.x[a], map.y[a]);
      pen.lineTo(map.x[b], map.y[b]);
      pen.stroke();
    }
    const inks = { unknown: "line", neighbour: "measured-dot", inferred: "inferred", pmu: "pmu", dark: "bad" };
    for (const [state, ink] of Object.entries(inks)) {
      for (const bus of map.all.filter((each) => pmu.look.stateOf(scene, each) === state)) {
        pen.fillStyle = view.shades.get(bus)?.fill ?? pmu.colour(ink);
        dot(pen, state, map.x[bus], map.y[bus], radius);
      }
    }
    outline(pen, view, pixel);
    return viewport;
  }

  function outline(pen, { map, scene, nearest }, pixel) {
    [pen.strokeStyle, pen.lineWidth] = [pmu.colour("bad"), 2 * pixel];
    for (const bus of map.places(scene.lost)) pen.stroke(new Path2D(ring(map.at(bus), 7 * pixel)));
    if (!nearest) return;
    const { left, right, top, bottom } = map.box(nearest);
    pen.strokeStyle = pmu.colour("text");
    pen.strokeRect(left, top, right - left, bottom - top);
  }

  pmu.backdrop = { strokes, lineStrokes, paintStrokes, paintOverview, linesPath };
})();
