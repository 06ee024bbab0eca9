// Which part of a grid is in sight. A view extends this, and supplies `map`, `shown` and `nearest`.
"use strict";
(() => {
  const pmu = (window.pmu ??= {});
  const LEGIBLE = 0.3; // Zoom.
  const CLOSEST_FIT = 1.5;

  pmu.Camera = class {
    constructor(root, cy) {
      Object.assign(this, { root, cy, surface: root.querySelector(".surface") });
    }

    get viewport() {
      return { zoom: this.cy.zoom(), pan: { ...this.cy.pan() } };
    }

    // Only the visitor's own moves are passed on, so there is no echo.
    tellGroup(moved = true) {
      const { group } = this.root.dataset;
      for (const view of pmu.network
        .views()
        .filter((each) => each === this || (group && each.root.dataset.group === group))) {
        view.moved = moved;
        if (view !== this) view.cy.viewport(this.viewport);
      }
    }

    frame(buses, closest, margin) {
      return this.map.framing(buses, this.surface.clientWidth, this.surface.clientHeight, margin, closest);
    }

    fit() {
      if (!this.shown.size) return;
      const viewport = this.frame(this.nearest ?? this.shown, CLOSEST_FIT, Math.min(this.surface.clientWidth / 40, 24));
      this.cy.zoomRange({ min: viewport.zoom / (this.nearest ? 5 : 2), max: 3 }).viewport(viewport);
      this.fitted = [this.surface.clientWidth, this.surface.clientHeight];
      this.tellGroup(false);
    }

    zoomBy(factor) {
      const renderedPosition = { x: this.surface.clientWidth / 2, y: this.surface.clientHeight / 2 };
      this.cy.zoom({ level: this.cy.zoom() * factor, renderedPosition });
      this.tellGroup();
    }

    // Bring buses into sight, unless they can be seen and read already.
    reveal(buses, always = false) {
      const wanted = buses.filter((bus) => this.shown.has(bus));
      const [sight, box] = [this.cy.extent(), this.map.box(wanted)];
      const inSight = sight.x1 < box.left && box.right < sight.x2 && sight.y1 < box.top && box.bottom < sight.y2;
      if (!wanted.length || (inSight && !always && this.cy.zoom() >= LEGIBLE)) return;
      this.cy.viewport(this.frame(wanted, always ? CLOSEST_FIT : Math.max(this.cy.zoom(), 0.9), 48));
      this.tellGroup();
    }

    // A line more of legend must not move the buses from under the pointer.
    refit() {
      const [width, height] = this.fitted ?? [];
      const reshaped = width !== this.surface.clientWidth || Math.abs(height - this.surface.clientHeight) > 30;
      if (reshaped && !this.moved) this.fit();
    }
  };
})();
