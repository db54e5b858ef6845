// One drawing of a moment: the vehicles on their map. What joins the vehicles is in relations.js.

/** @typedef {(brush: Brush, at: Point) => void} Icon Draws a legend's sample round a point. */

class Scene {
  /** What has been drawn, for the legend. @type {Map<string, Icon>} */
  legend = new Map();

  /**
   * @param {Run} run @param {Brush} brush @param {Camera} camera @param {Moment} moment
   * @param {Actor|undefined} selected @param {Frame|undefined} frame The broadcast whose fates replace the groups.
   */
  constructor(run, brush, camera, moment, selected, frame) {
    this.run = run;
    this.brush = brush;
    this.camera = camera;
    this.moment = moment;
    this.selected = selected;
    this.frame = frame;
    this.colours = run.theme.colours;
    this.inSight = moment.actors.filter((a) => camera.shows(this.at(a)));
    const hasPlace = run.topSpeed > 0 || run.map.lanes.length + run.map.buildings.length > 0 || camera.scale > 5;
    this.toScale = hasPlace && !run.opening.ring && camera.scale >= 2.5 && camera.scale === camera.scaleUp;
    /** In a crowd, only the selected vehicle has lines and halos. */
    this.crowded = !this.toScale && !camera.road && this.inSight.length >= run.opening.crowd;
    const room = Math.sqrt((camera.width * (camera.road ? 120 : camera.height)) / (this.inSight.length + 1));
    this.radius = run.opening.ring ? 12 : Math.min(Math.max((this.crowded ? 0.09 : 0.2) * room, 2), 6);
  }

  /** @param {Actor} actor */
  at(actor) {
    return this.camera.toScreen(actor.place);
  }

  /** @param {Actor} actor */
  hasBody({ vehicle }) {
    return this.toScale && vehicle.length > 0 && vehicle.width > 0;
  }

  /** Returns the radius of a circle that about covers a vehicle. @param {Actor} actor */
  size(actor) {
    return this.hasBody(actor) ? Math.max(0.42 * actor.vehicle.length * this.camera.scale, this.radius) : this.radius * (leads(actor) ? 1.6 : 1);
  }

  /** @param {Actor} actor */
  outline(actor, margin = 0) {
    const at = this.at(actor);
    if (!this.hasBody(actor)) return placed(this.run.theme.circle, at, this.size(actor) + margin);
    const [front, side] = [actor.vehicle.length, actor.vehicle.width].map((metres) => (metres * this.camera.scale) / 2 + margin);
    const shoulder = front - Math.min(0.7 * side, front / 2);
    const body = [front, 0.45 * side, shoulder, side, -front, side, -front, -side, shoulder, -side, front, -0.45 * side];
    return pointsOf(body, ({ x, y }) => step(step(at, -actor.heading, x), Math.PI / 2 - actor.heading, y));
  }

  /** @param {string} label @param {Icon} icon */
  explain(label, icon) {
    if (!this.legend.has(label)) this.legend.set(label, icon);
  }

  /** @param {Backdrop} backdrop */
  draw(backdrop) {
    this.brush.clear(this.camera.width, this.camera.height);
    backdrop.paint(this.brush, this.camera);
    if (this.toScale) this.inSight.forEach((actor) => this.drawTrail(actor));
    drawRelations(this);
    for (const large of [false, true]) {
      for (const actor of this.inSight) {
        const look = this.lookOf(actor);
        if (standsOut(look) === large) this.drawVehicle(actor, look);
      }
    }
    if (this.selected && !this.selected.gone) this.brush.outline({ colour: this.colours.ink, width: 2 }, this.outline(this.selected, 4));
    const labels = new Labels(this);
    if (!this.frame) drawLights(this, labels);
    labels.nameVehicles();
    if (!this.run.opening.ring) this.drawScaleBar();
  }

  /** @param {Actor} actor */
  drawTrail(actor) {
    const { track } = actor.vehicle;
    const since = this.moment.time - (this.camera.road ? 1 : 3);
    const points = [this.at(actor)];
    for (let fix = actor.fix; fix >= 0 && this.run.samples[track[fix * FIX_LENGTH]] >= since; fix--) {
      points.push(this.camera.toScreen({ x: track[fix * FIX_LENGTH + 1], y: track[fix * FIX_LENGTH + 2] }));
      if (!droveTo(track, fix)) break;
    }
    this.brush.line({ colour: this.lookOf(actor).colour, width: 2.5, alpha: 0.3 }, points);
  }

  /** Also adds the look to the legend. @param {Actor} actor */
  lookOf(actor) {
    const look = this.frame && !actor.vehicle.unequipped ? this.lookOfFate(this.frame, actor) : actor.appearance;
    this.explain(look.meaning, (brush, at) => drawLook(brush, look, at, 4.5));
    return look;
  }

  /** @param {Frame} frame @param {Actor} actor @returns {Look} */
  lookOfFate(frame, actor) {
    const { circle, fates } = this.run.theme;
    if (actor.id === frame.from) return { colour: this.colours.paper, shape: circle, symbol: "sender", meaning: "sender" };
    const fate = fates[fateAt(frame, actor.id)];
    if (fate) return { ...fate, symbol: "shaped", meaning: fate.name };
    return { colour: this.colours.neutral, shape: circle, symbol: "dot", meaning: "out of range, or not listening" };
  }

  /** @param {Actor} actor @param {Look} look */
  drawVehicle(actor, look) {
    const { brush, colours } = this;
    const at = this.at(actor);
    if (this.hasBody(actor)) {
      const half = (actor.vehicle.width * this.camera.scale) / 2;
      brush.fill(look.symbol === "hollow" ? colours.paper : look.colour, [this.outline(actor)]);
      brush.outline({ colour: colours.ink, width: 1, alpha: 0.6 }, this.outline(actor));
      if (standsOut(look)) drawLook(brush, look, at, Math.max(6.5, half));
      else if (look.symbol === "shaped") brush.fill(colours.paper, [placed(look.shape, at, 0.55 * half)]);
    } else {
      drawLook(brush, look, at, this.radius);
    }
    if (!actor.onAir && !actor.vehicle.unequipped) {
      const [pen, slash] = [{ colour: colours.ink, width: 2 }, [-1, 1, 1, -1]];
      brush.line(pen, placed(slash, at, this.radius + 3));
      this.explain("radio off or crashed", (b, p) => b.line(pen, placed(slash, p, 7)));
    }
  }

  drawScaleBar() {
    const { camera, brush, colours } = this;
    const most = 130 / camera.scale;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = power * ([5, 2].find((times) => times * power <= most) ?? 1);
    const [left, right, y] = [14, 14 + metres * camera.scale, camera.height - 12];
    brush.line({ colour: colours.ink, width: 1.3 }, pointsOf([left, y - 6, left, y, right, y, right, y - 6], (p) => p));
    brush.text(metres >= 1000 ? `${metres / 1000} km` : `${metres} m`, { x: (left + right) / 2, y: y - 11 }, colours.ink);
  }

  /** Returns the vehicle at a pixel, or close to it. @param {Point} pixel */
  pick(pixel) {
    const gap = (/** @type {Actor} */ actor) => distance(this.at(actor), pixel);
    return this.inSight.filter((actor) => gap(actor) <= this.size(actor) + 8).sort((a, b) => gap(a) - gap(b)).at(0);
  }
}

/** @param {Brush} brush @param {Look} look @param {Point} at @param {number} radius */
function drawLook(brush, { symbol, colour, shape, rim }, at, radius) {
  const large = Math.min(1.6 * radius, radius + 4);
  if (symbol === "star") brush.star(colour, at, large);
  else if (symbol === "open-star") brush.star(brush.theme.colours.paper, at, large, { colour: rim ?? colour, width: 2 });
  else if (symbol === "sender") brush.sender(at, Math.max(radius, 4));
  else if (symbol === "hollow") brush.ring({ colour, width: 1 }, at, 0.75 * radius);
  else brush.mark(colour, shape, at, symbol === "shaped" ? radius : 0.85 * radius);
}

/** @param {Look} look */
function standsOut({ symbol }) {
  return symbol === "star" || symbol === "open-star" || symbol === "sender";
}
