// One view of a grid: it turns the server's scenes into Cytoscape classes and the layers around them.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const OVERVIEW_FROM = 3000; // Buses.
  const CROWDED_FROM = 600; // Buses. An edge costs Cytoscape twice what a node does, so the backdrop takes the lines.

  const tally = (items) => items.reduce((counts, item) => counts.set(item, (counts.get(item) ?? 0) + 1), new Map());

  class View extends pmu.Camera {
    constructor(root, cy) {
      super(root, cy);
      Object.assign(this, { id: root.dataset.view, shades: new Map(), shown: new Set(), strokes: [] });
      this.buildLayers();
      // dash-cytoscape would report every element and every move to Dash, which is slow and not needed.
      cy.off("tap tapstart mouseover mouseout select unselect add remove dragfree resize viewport");
      cy.on("viewport", () => this.follow());
      cy.on("dragpan scrollzoom pinchzoom", () => this.tellGroup());
      new ResizeObserver(() => this.resize()).observe(this.surface);
    }

    buildLayers() {
      const make = (tag, className) => Object.assign(document.createElement(tag), { className });
      [this.under, this.overview, this.tip] = [make("canvas", "under"), make("canvas", "overview"), make("div", "tip")];
      this.layers = Object.fromEntries(["cursor", "marks", "story"].map((name) => [name, pmu.overlay.svg("g")]));
      this.over = pmu.overlay.svg("g", {}, ...Object.values(this.layers));
      const frame = pmu.overlay.svg("svg", { class: "over", "aria-hidden": true }, this.over);
      this.tip.setAttribute("role", "status");
      this.root.querySelector(".layers").append(this.under, frame, this.overview, this.tip);
    }

    get large() {
      return this.map.buses.length >= OVERVIEW_FROM;
    }

    get crowded() {
      return this.shown.size >= CROWDED_FROM;
    }

    show(map, scene) {
      const [before, fresh] = [map === this.map ? this.scene : undefined, map !== this.map];
      if (fresh) Object.assign(this, { map, centre: null, shown: new Set(), target: undefined, clicked: false });
      this.scene = scene;
      this.placed = tally(map.places(scene.pmus));
      this.lost = tally(map.places(scene.lost));
      this.doubled = new Set(
        [...this.placed.keys()].filter((bus) => this.placed.get(bus) - (this.lost.get(bus) ?? 0) > 1),
      );
      this.zins = new Set(map.places(scene.zins));
      this.out = tally((scene.outages ?? []).map((ends) => map.lineBetween(ends)));
      const interest = this.interest(before);
      if (fresh) this.cy.elements().remove();
      if (fresh) this.cy.style(pmu.look.stylesheet(map));
      const rebuilt = this.openRegion(interest);
      this.draw(rebuilt);
      if (rebuilt) this.fit();
      if (interest.length && !this.clicked) this.reveal(interest, scene.cluster !== (before?.cluster ?? null));
      this.clicked = false;
    }

    // The buses that have just become the subject, the main one first.
    interest(before = {}) {
      const { scene, map } = this;
      const changed = (key) => JSON.stringify(scene[key] ?? []) !== JSON.stringify(before[key] ?? []);
      if (scene.bus && changed("bus")) return map.places([scene.bus]);
      if (scene.cluster && changed("cluster")) return map.places(scene.groups[scene.cluster - 1]);
      return changed("lost") || changed("outages") ? this.affected() : [];
    }

    // The buses in the story of a failure, the latest to fail first.
    affected() {
      const { scene, map } = this;
      const failed = [...(scene.lost ?? []), ...(scene.outages ?? []).flat()].reverse();
      return map.places([...failed, ...(scene.unmeasured ?? []), ...(scene.steps ?? []).flat()]);
    }

    // Give Cytoscape the whole grid, or of a large one the region that is wanted. True if that is new.
    openRegion(interest) {
      const { map, scene } = this;
      let centre = this.large ? map.place.get(scene.region) : "all";
      if (this.large && interest.length && !this.regionHolds(centre, interest[0])) {
        centre = interest[0];
        pmu.address.change({ region: map.buses[centre] }, { replace: true });
      }
      const wanted = centre === undefined ? [] : interest.slice(0, 500);
      if (centre === this.centre && wanted.every((bus) => this.shown.has(bus))) return false;
      const region = Number.isInteger(centre) ? map.region(centre) : { members: centre ? map.all : [] };
      Object.assign(this, { centre, nearest: region.nearest, shown: new Set([...region.members, ...wanted]) });
      this.root.dataset.mode = !this.large ? "whole" : this.nearest ? "region" : "overview";
      this.addElements();
      return true;
    }

    regionHolds(centre, bus) {
      if (centre === undefined) return false;
      return centre === this.centre ? this.shown.has(bus) : this.map.region(centre).members.includes(bus);
    }

    addElements() {
      const { map, cy } = this;
      this.lines = map.linesAmong(this.shown);
      const [buses, lines] = [[...this.shown], this.crowded ? [] : this.lines];
      const node = (bus) => ({
        group: "nodes",
        data: { id: map.buses[bus] },
        position: map.at(bus),
        classes: this.busClasses(bus),
      });
      const ends = (line) => ({ source: map.buses[map.lines[line][0]], target: map.buses[map.lines[line][1]] });
      cy.elements().remove();
      const added = cy.add([...buses.map(node), ...lines.map((line) => ({ group: "edges", data: ends(line) }))]);
      this.nodes = new Map(buses.map((bus, at) => [bus, added[at]]));
      this.edges = new Map(lines.map((line, at) => [line, added[buses.length + at]]));
      cy.renderer().textureOnViewport = this.crowded;
    }

    busClasses(bus) {
      const facts = {
        doubled: this.doubled.has(bus),
        lost: this.lost.has(bus),
        zin: this.zins.has(bus),
        wide: !this.map.labelWidth && this.map.buses[bus].length > 3,
      };
      return [pmu.look.stateOf(this.scene, bus), ...Object.keys(facts).filter((name) => facts[name])];
    }

    draw(afresh) {
      this.shades = new Map(
        (this.paint?.buses ?? []).map(([id, level, value]) => [
          this.map.place.get(id),
          { ...pmu.look.shade(level), value },
        ]),
      );
      this.cy.batch(() => this.setClasses());
      this.layers.marks.replaceChildren(...pmu.overlay.marks(this));
      const { lost, outages, steps, unmeasured, zins, groups, cluster } = this.scene;
      if (this.differs("story", [lost, outages, steps, unmeasured]) | afresh)
        this.layers.story.replaceChildren(...pmu.overlay.story(this));
      if (this.differs("halos", [zins, groups, cluster, outages, [...this.doubled]]) | afresh) {
        this.strokes = [...pmu.backdrop.strokes(this), ...(this.crowded ? pmu.backdrop.lineStrokes(this) : [])];
        this.follow();
      }
      if (this.large && this.differs("overview", [this.scene.how, lost, this.paint]) | afresh) this.drawOverview();
      this.root.dispatchEvent(new CustomEvent("drawn", { bubbles: true, detail: this }));
    }

    differs(part, facts) {
      const [before, now] = [(this.drawn ??= {})[part], JSON.stringify(facts)];
      this.drawn[part] = now;
      return before !== now;
    }

    setClasses() {
      const assign = (element, classes) => element.classes().join() !== classes.join() && element.classes(classes);
      for (const [bus, node] of this.nodes) {
        const shade = this.shades.get(bus);
        if (shade && node.data("fill") !== shade.fill) node.data({ fill: shade.fill, text: shade.text });
        assign(node, [...this.busClasses(bus), ...(shade ? ["painted"] : [])]);
      }
      for (const [line, edge] of this.edges) {
        assign(edge, [this.map.lines[line][2] > 1 && "parallel", this.out.has(line) && "out"].filter(Boolean));
      }
    }

    drawOverview() {
      this.overviewport = pmu.backdrop.paintOverview(this.overview, this);
    }

    restyle() {
      if (!this.map) return;
      this.cy.style(pmu.look.stylesheet(this.map));
      this.draw(true);
    }

    clear() {
      this.cy.elements().remove();
      Object.assign(this, { map: undefined, strokes: [], shown: new Set() });
      Object.values(this.layers).forEach((layer) => layer.replaceChildren());
      this.root.dataset.mode = "empty";
      this.follow();
    }

    follow() {
      const { zoom, pan } = this.viewport;
      this.over.setAttribute("transform", `translate(${pan.x} ${pan.y}) scale(${zoom})`);
      this.over.style.setProperty("--grow", Math.max(1, 0.45 / zoom));
      pmu.backdrop.paintStrokes(this.under, this.viewport, this.strokes);
    }

    resize() {
      if (!this.root.isConnected) return;
      this.cy.resize();
      if (!this.map) return;
      this.refit();
      this.follow();
      if (this.large) this.drawOverview();
    }
  }

  pmu.View = View;
})();
