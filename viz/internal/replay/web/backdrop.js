// The map, which is drawn again only when the camera has moved.

class Backdrop {
  canvas = document.createElement("canvas");
  drawnFor = "";

  /** @param {Run} run */
  constructor(run) {
    this.map = run.map;
    this.brush = new Brush(this.canvas, run.theme);
  }

  /** @param {Brush} onto @param {Camera} camera */
  paint(onto, camera) {
    const view = JSON.stringify([camera, devicePixelRatio]);
    if (view !== this.drawnFor) this.draw(camera);
    this.drawnFor = view;
    Object.assign(onto.context, { globalAlpha: 1 }).drawImage(this.canvas, 0, 0, camera.width, camera.height);
  }

  /** @param {Camera} camera */
  draw(camera) {
    const { brush, map } = this;
    const { colours } = brush.theme;
    const onScreen = (/** @type {Flat} */ flat) => pointsOf(flat, (p) => camera.toScreen(p));
    const inSight = (/** @type {Flat} */ flat) => camera.touches(flat);
    brush.clear(camera.width, camera.height);
    brush.fill(colours.ground, [box({ x: 0, y: 0 }, 2 * camera.width, 2 * camera.height)]);
    for (const { shape, width, internal } of map.lanes) {
      const pixels = Math.max(width * camera.scaleUp, 1.5);
      if (!inSight(shape) || (internal && pixels < 3)) continue;
      brush.line({ colour: colours.road, width: internal || pixels < 8 ? pixels + 0.5 : pixels - 1, cap: pixels < 8 || internal ? "round" : "butt" }, onScreen(shape));
    }
    for (const outline of map.junctions) {
      if (inSight(outline)) brush.fill(colours.road, [onScreen(outline)]);
    }
    for (const building of map.buildings.filter((rings) => rings.some(inSight))) {
      const rings = building.map(onScreen);
      brush.fill(colours.building, rings);
      for (const ring of rings) brush.outline({ colour: colours.wall, width: Math.min(1, 0.4 + camera.scale / 2) }, ring);
    }
  }
}
