// Labels that keep clear of each other and of the vehicles.

class Labels {
  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
    /** @type {{centre: Point, width: number, height: number}[]} */
    this.taken = scene.inSight.slice(0, 400).map((actor) => {
      const [xs, ys] = [scene.outline(actor).map((p) => p.x), scene.outline(actor).map((p) => p.y)];
      return { centre: scene.at(actor), width: Math.max(...xs) - Math.min(...xs), height: Math.max(...ys) - Math.min(...ys) };
    });
  }

  /**
   * Draws a label near a point if there is room, by preference at an angle from it.
   * @param {string} text @param {Point} at @param {number} gap @param {number} angle
   * @param {Plate} [plate] Makes the label bold, on a plate of that colour.
   */
  add(text, at, gap, angle, plate) {
    const { brush, camera, colours } = this.scene;
    const shown = text.length > 32 ? `${text.slice(0, 31)}…` : text;
    const [width, height] = [brush.measure(shown, plate !== undefined) + 8, 17];
    for (const further of plate ? [0, 12, 26] : [0, 10]) {
      for (const turn of [0, 4, 1, -1, 3, -3, 2, -2].map((eighths) => angle + (eighths * Math.PI) / 4)) {
        const reach = Math.min((width / 2 + gap) / Math.abs(Math.cos(turn)), (height / 2 + gap) / Math.abs(Math.sin(turn)));
        const centre = step(at, turn, reach + further);
        const covers = this.taken.some((t) => Math.abs(t.centre.x - centre.x) < (t.width + width) / 2 && Math.abs(t.centre.y - centre.y) < (t.height + height) / 2);
        if (covers || !box(centre, width, height).every((corner) => camera.shows(corner, 0))) continue;
        this.taken.push({ centre, width: width + 2, height: height + 2 });
        brush.fill(plate?.colour ?? colours.ground, [box(centre, width, height)], plate ? 1 : 0.7);
        if (plate?.edge) brush.outline({ colour: plate.edge, width: 2 }, box(centre, width, height));
        brush.text(shown, centre, plate?.ink ?? colours.ink, plate !== undefined);
        return;
      }
    }
  }

  /** Names the selected vehicle, those that have a plate and, unless they are a crowd, everyone else. */
  nameVehicles() {
    const { inSight, selected, frame, colours, crowded, run } = this.scene;
    const notable = inSight.filter((a) => a === selected || (!frame && a.appearance.plate && (!crowded || a.appearance.unsafe))).slice(0, run.opening.crowd);
    for (const actor of notable) this.name(actor, 7, (!frame && actor.appearance.plate) || { colour: colours.ink, ink: colours.paper });
    if (inSight.length > run.opening.crowd) return;
    for (const actor of inSight.filter((a) => !notable.includes(a))) this.name(actor, 3);
  }

  /** @param {Actor} actor @param {number} gap @param {Plate} [plate] */
  name(actor, gap, plate) {
    const { scene } = this;
    const half = scene.hasBody(actor) ? (actor.vehicle.width * scene.camera.scale) / 2 : scene.size(actor);
    const outwards = scene.run.topSpeed === 0 && actor.place.y !== 0 ? Math.atan2(-actor.place.y, actor.place.x) : Math.PI / 2 - actor.heading;
    const note = scene.frame ? "" : actor.appearance.note;
    this.add(note ? `${actor.vehicle.name} · ${note}` : actor.vehicle.name, scene.at(actor), half + gap, outwards, plate);
  }
}
