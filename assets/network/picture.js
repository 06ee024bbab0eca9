// A view as a file: SVG built from the same looks and layers as the screen, and PNG drawn from that.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const MARGIN = 56;
  const NARROWEST = 760;
  const WIDEST_PNG = 4096;
  const svg = (...parts) => pmu.overlay.svg(...parts);
  const plain = (text) => text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " "); // XML cannot hold these.

  function shape(name, size, paint) {
    const r = size / 2;
    if (name === "ellipse") return svg("circle", { r, ...paint });
    if (name === "round-rectangle")
      return svg("rect", { x: -r, y: -r, width: size, height: size, rx: size / 4, ...paint });
    const corners =
      name === "diamond"
        ? [
            [0, -1],
            [1, 0],
            [0, 1],
            [-1, 0],
          ]
        : [
            [-0.5, -1],
            [0.5, -1],
            [1, 0],
            [0.5, 1],
            [-0.5, 1],
            [-1, 0],
          ];
    return svg("polygon", { points: corners.map(([x, y]) => `${x * r},${y * r}`).join(" "), ...paint });
  }

  function mark(state, { doubled, shade, scale = 1 } = {}) {
    const look = pmu.look.STATES[state];
    const paint = { fill: shade?.fill ?? pmu.colour(look.fill), stroke: pmu.colour(look.border), "stroke-width": 1.5 };
    const one = (more) => shape(look.shape, look.size * scale, { ...paint, ...more });
    return [...(doubled ? [one({ transform: "translate(3 -3)", opacity: 0.55 })] : []), one()];
  }

  function bus(view, at) {
    const { map } = view;
    const [classes, shade] = [view.busClasses(at), view.shades.get(at)];
    const inside = { y: 4.6, fill: shade?.text ?? pmu.colour(pmu.look.STATES[classes[0]].text) };
    const type = {
      "font-size": classes.includes("wide") ? 11 : 13,
      ...(map.labelWidth ? { y: 31, fill: pmu.colour("text") } : inside),
    };
    const marks = mark(classes[0], { shade });
    return svg(
      "g",
      { transform: `translate(${map.x[at]} ${map.y[at]})` },
      ...marks,
      svg("text", type, plain(map.buses[at])),
    );
  }

  function graph(view) {
    const stroke = ({ path, colour, width, dash }) =>
      svg("path", { d: path, stroke: pmu.colour(colour), "stroke-width": width, "stroke-dasharray": dash ?? "none" });
    const strokes = [...pmu.backdrop.strokes(view), ...pmu.backdrop.lineStrokes(view)];
    return [
      svg("g", { fill: "none", "stroke-linecap": "round" }, ...strokes.map(stroke)),
      svg("g", { "text-anchor": "middle", "font-weight": 600 }, ...[...view.shown].map((at) => bus(view, at))),
      ...pmu.overlay.marks(view),
      ...pmu.overlay.story(view),
    ];
  }

  function legendMark(name) {
    if (name in pmu.look.STATES || name === "doubled")
      return mark(name === "doubled" ? "pmu" : name, { doubled: name === "doubled", scale: 0.5 });
    if (name === "zin") return [svg("circle", { r: 6.5, fill: "none", stroke: pmu.colour("zin"), "stroke-width": 2 })];
    if (name === "halo") return [svg("circle", { r: 8, fill: pmu.colour("halo-strong") })];
    if (name === "chain") return [svg("path", { d: "M-9-2H1V-6L10 0 1 6V2H-9z", fill: pmu.colour("chain") })];
    return [pmu.overlay.badge({ x: 0, y: 0 }, name, [0, 0])];
  }

  // The entries that the page's legend shows, wrapped to the width, and the height that they take.
  function legend(view, width) {
    const entries = [...document.querySelectorAll(".legend [data-mark]:not([hidden])")];
    const swatch = (level) => [svg("circle", { r: 8, fill: pmu.look.shade(level).fill })];
    const scale = view.paint
      ? [
          [swatch(0), `${view.paint.title}: ${view.paint.low}`],
          [swatch(1), view.paint.high],
        ]
      : [];
    let [x, y] = [0, 0];
    const parts = [...entries.map((entry) => [legendMark(entry.dataset.mark), entry.textContent]), ...scale].map(
      ([sign, words]) => {
        const room = 48 + 6.4 * words.length;
        if (x + room > width) [x, y] = [0, y + 24];
        const text = svg("text", { x: 15, y: 4.5, "font-size": 13, fill: pmu.colour("muted") }, words);
        return svg("g", { transform: `translate(${(x += room) - room + 8} ${y})` }, ...sign, text);
      },
    );
    return { parts, height: y + 24 };
  }

  function pictureOf(onScreen, caption) {
    const whole = ({ map }) => ({ shown: new Set(map.all), lines: [...map.lines.keys()] });
    const view = onScreen.shown.size ? onScreen : Object.assign(Object.create(onScreen), whole(onScreen));
    const { left, right, top, bottom } = view.map.box(view.shown);
    const wide = right - left + 2 * MARGIN + view.map.labelWidth;
    const width = Math.min(Math.max(wide, NARROWEST), 2 * NARROWEST);
    const scale = Math.min(width / wide, 1);
    const [key, foot] = [legend(view, width - 48), 48 + (bottom - top + 2 * MARGIN) * scale];
    const height = Math.ceil(foot + key.height + 12);
    const placing = `translate(${width / 2} 48) scale(${scale}) translate(${-(left + right) / 2} ${MARGIN - top})`;
    return svg(
      "svg",
      { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": "Helvetica, Arial, sans-serif" },
      svg("rect", { width, height, fill: pmu.colour("canvas") }),
      svg("text", { x: 24, y: 36, "font-size": 17, "font-weight": 700, fill: pmu.colour("text") }, plain(caption)),
      svg("g", { transform: placing }, ...graph(view)),
      svg("g", { transform: `translate(24 ${foot + 8})` }, ...key.parts),
    );
  }

  async function asPng(file) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
    await image.decode();
    const scale = Math.min(2.5, WIDEST_PNG / Math.max(image.width, image.height));
    const canvas = Object.assign(document.createElement("canvas"), {
      width: image.width * scale,
      height: image.height * scale,
    });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    return new Promise((done) => canvas.toBlob(done));
  }

  pmu.picture = async (view, caption, kind) => {
    const file = new Blob([new XMLSerializer().serializeToString(pictureOf(view, caption))], { type: "image/svg+xml" });
    return kind === "png" ? asPng(file) : file;
  };
})();
