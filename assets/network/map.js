// The geometry of one grid. Buses are known by their place; an id is only ever a key of a Map.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const LONGEST_INSIDE = 4; // Characters of an id that fit inside its bus.
  const LABEL_ROOM = 46; // The layout keeps buses 50 apart.
  const REGION = 320; // Buses.
  const fetched = new Map();

  class GridMap {
    constructor(drawing) {
      const longest = drawing.buses.reduce((most, id) => Math.max(most, id.length), 0);
      const stretch = longest > LONGEST_INSIDE ? Math.min(Math.max((longest * 7) / LABEL_ROOM, 1.2), 2.2) : 1;
      this.labelWidth = longest > LONGEST_INSIDE ? LABEL_ROOM * stretch : 0;
      this.buses = drawing.buses;
      this.names = drawing.names;
      this.lines = drawing.lines;
      this.virtual = new Set(drawing.virtual);
      this.x = drawing.x.map((x) => x * stretch);
      this.y = drawing.y.map((y) => y * stretch);
      this.all = this.buses.map((_, bus) => bus);
      this.place = new Map(this.buses.map((id, bus) => [id, bus]));
      this.linesAt = this.buses.map(() => []);
      this.lines.forEach(([a, b], line) => [a, b].forEach((end) => this.linesAt[end].push(line)));
    }

    static of(name) {
      if (!fetched.has(name))
        fetched.set(
          name,
          GridMap.fetch(name).catch(() => void fetched.delete(name)),
        );
      return fetched.get(name);
    }

    static async fetch(name) {
      const headers = { "Content-Type": "application/json" };
      const reply = await fetch("/drawing", { method: "POST", headers, body: JSON.stringify({ case: name }) });
      return new GridMap(await reply.json());
    }

    places(ids = []) {
      return ids.map((id) => this.place.get(id)).filter((bus) => bus !== undefined);
    }

    across(line, bus) {
      return this.lines[line][0] + this.lines[line][1] - bus;
    }

    lineBetween(ids) {
      const [a, b] = this.places(ids);
      return this.linesAt[a]?.find((line) => this.across(line, a) === b);
    }

    linesAmong(buses) {
      const among = new Set(buses);
      const inside = (bus, line) => this.lines[line][0] === bus && among.has(this.lines[line][1]);
      return [...among].flatMap((bus) => this.linesAt[bus].filter((line) => inside(bus, line)));
    }

    box(buses) {
      const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
      for (const bus of buses) {
        [box.left, box.right] = [Math.min(box.left, this.x[bus]), Math.max(box.right, this.x[bus])];
        [box.top, box.bottom] = [Math.min(box.top, this.y[bus]), Math.max(box.bottom, this.y[bus])];
      }
      return box;
    }

    // The zoom and pan that show `buses` in a frame of this size.
    framing(buses, width, height, margin, closest) {
      const { left, right, top, bottom } = this.box(buses);
      const room = 48 + this.labelWidth / 2;
      const fits = [(width - 2 * margin) / (right - left + room), (height - 2 * margin) / (bottom - top + room)];
      const zoom = Math.max(Math.min(...fits, closest), 1e-4);
      return { zoom, pan: { x: (width - zoom * (left + right)) / 2, y: (height - zoom * (top + bottom)) / 2 } };
    }

    distance(bus, { x, y }) {
      return Math.hypot(this.x[bus] - x, this.y[bus] - y);
    }

    distanceToLine(line, { x, y }) {
      const [a, b] = this.lines[line];
      const [dx, dy] = [this.x[b] - this.x[a], this.y[b] - this.y[a]];
      const along = ((x - this.x[a]) * dx + (y - this.y[a]) * dy) / (dx * dx + dy * dy || 1);
      const share = Math.min(Math.max(along, 0), 1);
      return Math.hypot(this.x[a] + share * dx - x, this.y[a] + share * dy - y);
    }

    at(bus) {
      return { x: this.x[bus], y: this.y[bus] };
    }

    // The buses nearest to `centre` on the page, and those near it by line however far they are drawn.
    region(centre) {
      const distances = this.all.map((bus) => this.distance(bus, this.at(centre)));
      const nearest = [...this.all].sort((a, b) => distances[a] - distances[b]).slice(0, REGION);
      const around = (buses) => buses.flatMap((bus) => this.linesAt[bus].map((line) => this.across(line, bus)));
      const neighbours = around([centre]);
      return { nearest, members: [...new Set([...nearest, ...neighbours, ...around(neighbours)])] };
    }
  }

  // The item of least cost, if that is below `most`.
  pmu.least = (items, cost, most = Infinity) => {
    let best;
    for (const item of items) {
      const value = cost(item);
      if (value < most) [best, most] = [item, value];
    }
    return best;
  };

  pmu.GridMap = GridMap;
})();
