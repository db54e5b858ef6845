// Shapes and text on a canvas, in CSS pixels.

/** @typedef {{colour: string, width: number, dash?: number[], alpha?: number, cap?: CanvasLineCap}} Pen */

class Brush {
  /** @param {HTMLCanvasElement} canvas @param {Theme} theme */
  constructor(canvas, theme) {
    const context = canvas.getContext("2d");
    if (!context) throw new Error("this browser cannot draw on a canvas");
    this.context = context;
    this.theme = theme;
  }

  /** Blanks the canvas, at the screen's resolution. @param {number} width @param {number} height */
  clear(width, height) {
    const { canvas } = this.context;
    const [across, down] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, width, height);
  }

  /** @param {Point[][]} lines */
  trace(lines) {
    this.context.beginPath();
    for (const points of lines) points.forEach(({ x, y }, i) => (i ? this.context.lineTo(x, y) : this.context.moveTo(x, y)));
  }

  /** @param {string} colour @param {Point[][]} rings An outline and its holes. */
  fill(colour, rings, alpha = 1) {
    this.trace(rings);
    Object.assign(this.context, { fillStyle: colour, globalAlpha: alpha }).fill("evenodd");
  }

  /** @param {Pen} pen @param {Point[]} points */
  line(pen, points) {
    this.trace([points]);
    this.context.setLineDash(pen.dash ?? []);
    const style = { strokeStyle: pen.colour, lineWidth: pen.width, globalAlpha: pen.alpha ?? 1, lineCap: pen.cap ?? "butt", lineJoin: "round" };
    Object.assign(this.context, style).stroke();
  }

  /** @param {Pen} pen @param {Point[]} ring */
  outline(pen, ring) {
    this.line(pen, [...ring, ...ring.slice(0, 2)]);
  }

  /** @param {Pen} pen @param {Point[]} points */
  arrow(pen, points) {
    if (points.length < 2) return;
    const [from, tip] = points.slice(-2);
    const [back, size] = [bearing(tip, from), 5 + 2.5 * pen.width];
    this.line(pen, points);
    this.fill(pen.colour, [[tip, step(tip, back - 0.4, size), step(tip, back + 0.4, size)]], pen.alpha);
  }

  /** @param {string} colour @param {Flat} shape @param {Point} at @param {number} radius */
  mark(colour, shape, at, radius) {
    const ring = placed(shape, at, radius);
    this.outline({ colour: this.theme.colours.paper, width: Math.min(2, radius / 2) }, ring);
    this.fill(colour, [ring]);
  }

  /** @param {Point} at @param {number} radius */
  sender(at, radius) {
    const { ink, paper } = this.theme.colours;
    this.fill(paper, [placed(this.theme.circle, at, 2.5 * radius)], 0.85);
    this.fill(ink, [placed(this.theme.circle, at, 0.75 * radius)]);
    for (const [side, reach] of [[0, 1.45], [0, 2.15], [Math.PI, 1.45], [Math.PI, 2.15]]) {
      this.line({ colour: ink, width: 0.3 * radius }, [-0.8, -0.4, 0, 0.4, 0.8].map((turn) => step(at, side + turn, reach * radius)));
    }
  }

  /** @param {string} colour @param {Point} at @param {number} radius @param {Pen} [edge] */
  star(colour, at, radius, edge = { colour: this.theme.colours.ink, width: 1.1 }) {
    this.outline({ colour: this.theme.colours.paper, width: 4.5 }, placed(this.theme.star, at, radius));
    this.fill(colour, [placed(this.theme.star, at, radius)]);
    this.outline(edge, placed(this.theme.star, at, radius));
  }

  /** @param {Pen} pen @param {Point} at @param {number} radius */
  ring(pen, at, radius) {
    this.outline(pen, placed(this.theme.circle, at, radius));
  }

  /** @param {string} text @param {boolean} bold */
  measure(text, bold) {
    this.context.font = `${bold ? "600 13px" : "12px"} system-ui, sans-serif`;
    return this.context.measureText(text).width;
  }

  /** @param {string} text @param {Point} centre @param {string} colour */
  text(text, centre, colour, bold = false) {
    this.measure(text, bold);
    Object.assign(this.context, { fillStyle: colour, globalAlpha: 1, textAlign: "center", textBaseline: "middle" }).fillText(text, centre.x, centre.y + 0.5);
  }
}

/** @param {Flat} flat @param {(p: Point) => Point} move */
function pointsOf(flat, move) {
  return Array.from({ length: flat.length / 2 }, (_, i) => move({ x: flat[2 * i], y: flat[2 * i + 1] }));
}

/** @param {Flat} shape @param {Point} at @param {number} radius */
function placed(shape, at, radius) {
  return pointsOf(shape, ({ x, y }) => ({ x: at.x + x * radius, y: at.y + y * radius }));
}

/** @param {Point} centre @param {number} width @param {number} height */
function box(centre, width, height) {
  return placed([-width, -height, width, -height, width, height, -width, height], centre, 0.5);
}

/** @param {Point} a @param {Point} b */
function distance(a, b) {
  return Math.hypot(b.x - a.x, b.y - a.y);
}

/** @param {Point} from @param {Point} to */
function bearing(from, to) {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

/** @param {Point} from @param {number} angle @param {number} length @returns {Point} */
function step(from, angle, length) {
  return { x: from.x + length * Math.cos(angle), y: from.y + length * Math.sin(angle) };
}

/**
 * Returns a line that bows to its left and leaves a gap at each end, or nothing if the gaps leave no room.
 * @param {Point} a @param {Point} b @param {number} bulge @param {number} startGap @param {number} endGap
 */
function bow(a, b, bulge, startGap, endGap) {
  const [length, angle, steps] = [distance(a, b), bearing(a, b), 20];
  if (length <= startGap + endGap) return [];
  return Array.from({ length: steps + 1 }, (_, i) => {
    const t = (startGap + ((length - startGap - endGap) * i) / steps) / length;
    return step(step(a, angle, t * length), angle - Math.PI / 2, 4 * t * (1 - t) * bulge);
  });
}
