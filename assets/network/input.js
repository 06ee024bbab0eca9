// Pointer and keyboard on a view. Both pick a target, show what a click would do to it, and click it.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const inOverview = (view) => view.root.dataset.mode === "overview";

  function pointOn(element, { zoom, pan }, event) {
    const [{ clientX, clientY }, box] = [event.changedTouches?.[0] ?? event, element.getBoundingClientRect()];
    return { x: (clientX - box.left - pan.x) / zoom, y: (clientY - box.top - pan.y) / zoom };
  }

  function targetAt(view, event) {
    const { map, viewport } = view;
    const point = pointOn(view.surface, viewport, event);
    const reach = (event.changedTouches ? 20 : 9) / viewport.zoom;
    const bus = pmu.least(view.shown, (each) => map.distance(each, point), Math.max(reach, 21));
    if (bus !== undefined) return { bus };
    const line = pmu.least(view.lines, (each) => map.distanceToLine(each, point), reach / 1.5);
    return line === undefined ? undefined : { line };
  }

  function overviewTarget(view, event) {
    const point = pointOn(view.overview, view.overviewport, event);
    return { bus: pmu.least(view.map.all, (bus) => view.map.distance(bus, point)), overview: true };
  }

  function describe(view, { bus, line }) {
    const { map } = view;
    if (line !== undefined) {
      const [a, b, circuits] = map.lines[line];
      return [
        `Line ${map.buses[a]}–${map.buses[b]}`,
        [circuits > 1 && `${circuits} circuits`, view.out.has(line) && "Out of service"],
      ];
    }
    const [plain, name] = [`Bus ${map.buses[bus]}`, map.names[bus]];
    const title =
      !name || name === map.buses[bus] ? plain : `${name} `.startsWith(`${plain} `) ? name : `${plain} · ${name}`;
    const classes = view.busClasses(bus);
    const state = classes.includes("doubled") ? "Has two PMUs" : pmu.look.STATES[classes[0]].says;
    const value = view.shades.has(bus) && `${view.paint.title}: ${view.shades.get(bus).value}`;
    return [title, [view.lost.has(bus) && "PMU failed", state, view.zins.has(bus) && "Zero injection", value]];
  }

  function point(view, target, verb = "Click") {
    [view.target, view.verb] = [target, verb];
    const effect = pmu.effectOf(view, target);
    view.surface.classList.toggle("pointing", Boolean(effect));
    view.layers.cursor.replaceChildren(...(target?.overview ? [] : pmu.overlay.cursor(view.map, target)));
    if (!target) return view.tip.replaceChildren();
    const [title, facts] = describe(view, target);
    const rows = { strong: title, span: facts.filter(Boolean).join(" · "), em: effect && `${verb} to ${effect.says}` };
    const lines = Object.entries(rows).filter(([, text]) => text);
    view.tip.replaceChildren(
      ...lines.map(([tag, textContent]) => Object.assign(document.createElement(tag), { textContent })),
    );
    placeTip(view, target);
  }

  function placeTip({ map, tip, surface, overview, viewport, overviewport }, target) {
    const ends = target.line === undefined ? [target.bus] : map.lines[target.line].slice(0, 2);
    const { zoom, pan } = target.overview ? overviewport : viewport;
    const mean = (values) => ends.reduce((sum, end) => sum + values[end], 0) / ends.length;
    const [left, top] = target.overview ? [overview.offsetLeft, overview.offsetTop] : [0, 0];
    const [x, y] = [left + mean(map.x) * zoom + pan.x, top + mean(map.y) * zoom + pan.y];
    const within = (value, most) => `${Math.max(Math.min(value, most - 4), 4)}px`;
    const gap = 10 + 22 * zoom;
    tip.style.left = within(x - tip.offsetWidth / 2, surface.clientWidth - tip.offsetWidth);
    tip.style.top = within(
      y > tip.offsetHeight + gap ? y - gap - tip.offsetHeight : y + gap,
      surface.clientHeight - tip.offsetHeight,
    );
  }

  function click(view, target, tool) {
    const effect = pmu.effectOf(view, target, tool);
    if (!effect) return;
    view.clicked = true;
    if (target.overview) point(view, undefined);
    pmu.address.change(effect.texts);
  }

  function hover(view, target) {
    if (JSON.stringify(target) !== JSON.stringify(view.target)) point(view, target);
  }

  // The nearest bus in the arrow's direction; one that lies off to the side counts as farther.
  function stepFrom(view, from, [dx, dy]) {
    const { map } = view;
    const stride = inOverview(view) ? 24 / view.overviewport.zoom : 0;
    return pmu.least(inOverview(view) ? map.all : view.shown, (bus) => {
      const [x, y] = [map.x[bus] - map.x[from], map.y[bus] - map.y[from]];
      const ahead = x * dx + y * dy;
      return ahead > stride ? ahead + 2 * Math.abs(x * dy - y * dx) : Infinity;
    });
  }

  function startOf(view) {
    const usable = (bus) => bus !== undefined && (inOverview(view) || view.shown.has(bus));
    return [view.map.place.get(view.scene.bus), view.cursor, ...view.placed.keys(), ...view.shown, 0].find(usable);
  }

  function moveCursor(view, bus) {
    view.cursor = bus;
    view.reveal([bus]);
    point(view, inOverview(view) ? { bus, overview: true } : { bus }, "Press Enter");
  }

  function nextLine(view) {
    const lines = view.map.linesAt[view.cursor].filter((line) => view.shown.has(view.map.across(line, view.cursor)));
    const line = lines[lines.indexOf(view.target.line) + 1];
    point(view, line === undefined ? { bus: view.cursor } : { line }, "Press Enter");
  }

  function press(view, event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const keyed = view.target && view.verb !== "Click";
    const move = () =>
      moveCursor(view, keyed ? (stepFrom(view, view.cursor, ARROWS[event.key]) ?? view.cursor) : startOf(view));
    const enter = () => (keyed ? click(view, view.target) : move());
    const keys = {
      ...Object.fromEntries(Object.keys(ARROWS).map((arrow) => [arrow, move])),
      Enter: enter,
      " ": enter,
      i: () => keyed && click(view, view.target, { name: "inspect" }),
      l: () => keyed && !inOverview(view) && nextLine(view),
      Escape: () => point(view, undefined),
      "+": () => view.zoomBy(1.4),
      "=": () => view.zoomBy(1.4),
      "-": () => view.zoomBy(1 / 1.4),
      0: () => view.fit(),
    };
    const act = keys[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!act) return;
    event.preventDefault();
    act();
  }

  function tapped(view, { target, originalEvent }) {
    if (originalEvent) return targetAt(view, originalEvent);
    return target.isNode?.() ? { bus: view.map.place.get(target.id()) } : undefined;
  }

  pmu.listen = (view) => {
    const on = (element, type, act) => element.addEventListener(type, (event) => view.map && act(event));
    view.cy.on("tap", (event) => view.map && click(view, tapped(view, event)));
    view.cy.on("dragpan scrollzoom pinchzoom", () => view.target && point(view, undefined));
    on(
      view.cy.container(),
      "pointermove",
      (event) => event.pointerType === "mouse" && !event.buttons && hover(view, targetAt(view, event)),
    );
    on(view.overview, "mousemove", (event) => hover(view, overviewTarget(view, event)));
    on(view.overview, "click", (event) => click(view, overviewTarget(view, event)));
    on(view.surface, "mouseleave", () => point(view, undefined));
    on(view.surface, "blur", () => point(view, undefined));
    on(view.surface, "focus", () => view.surface.matches(":focus-visible") && moveCursor(view, startOf(view)));
    on(view.surface, "keydown", (event) => press(view, event));
    on(view.root, "drawn", () => point(view, view.target, view.verb));
    return view;
  };

  const viewAround = (button) => pmu.network.view(button.closest("[data-view]").dataset.view);
  Object.assign((pmu.actions ??= {}), {
    "zoom-in": (button) => viewAround(button)?.zoomBy(1.4),
    "zoom-out": (button) => viewAround(button)?.zoomBy(1 / 1.4),
    fit: (button) => viewAround(button)?.fit(),
  });
})();
