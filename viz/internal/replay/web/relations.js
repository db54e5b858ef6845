// What lies between vehicles: views, leaders, faults, and a broadcast's fates.

/** @param {Scene} scene */
function drawRelations(scene) {
  if (scene.frame) {
    drawRays(scene, scene.frame);
    return;
  }
  drawViews(scene);
  drawLinks(scene);
  drawFaults(scene);
  const pen = { colour: scene.colours.alarm, width: 2.5 };
  for (const actor of scene.inSight.filter((a) => a.appearance.unsafe)) {
    scene.brush.fill(pen.colour, [scene.outline(actor, 7)], 0.16);
    scene.brush.outline(pen, scene.outline(actor, 7));
    scene.explain("unsafe", (brush, at) => brush.ring(pen, at, 7));
  }
}

/** @param {Scene} scene @param {Actor} from @param {Actor} to @param {number} bend The bulge, as a share of the length. */
function between(scene, from, to, bend) {
  const [a, b] = [scene.at(from), scene.at(to)];
  const gap = (/** @type {Actor} */ actor) => scene.size(actor) + (actor.appearance.unsafe ? 12 : 4);
  // On a road a line bows away from the middle, where there is room.
  const side = scene.camera.road && a.x < b.x !== from.place.y + to.place.y > 0 ? -1 : 1;
  return bow(a, b, side * Math.min(bend * distance(a, b), 0.25 * scene.camera.height), gap(from), gap(to));
}

/** @param {Point} at */
function sampleLine(at) {
  return placed([-1, 0, 1, 0], at, 12);
}

/** Puts a halo round each member of the selected vehicle's view or, with none, of each leader's. @param {Scene} scene */
function drawViews(scene) {
  const { selected, moment, brush } = scene;
  for (const holder of selected?.status.view.length ? [selected] : moment.actors.filter((a) => leads(a) && !scene.crowded)) {
    const members = cast(moment, holder.status.view).filter((a) => !a.gone && a !== holder);
    if (members.length === 0) continue;
    const colour = holder.appearance.group;
    /** @type {(b: Brush, ring: Point[]) => void} */
    const shade = (b, ring) => {
      b.fill(colour, [ring], 0.22);
      b.outline({ colour, width: 1, alpha: 0.6 }, ring);
    };
    for (const member of [holder, ...members]) shade(brush, scene.outline(member, Math.min(scene.radius, 5)));
    scene.explain(holder === selected ? "in the selected vehicle's view" : "in the leader's view", (b, at) => shade(b, placed(b.theme.circle, at, 7)));
  }
  const loose = scene.inSight.filter((a) => a.status.leader === 0 && a.status.view.length > 0);
  for (const holder of loose.length <= 8 ? loose : loose.filter((a) => a === selected && a.status.view.length <= 30)) joinView(scene, holder);
}

/** @param {Scene} scene @param {Actor} holder */
function joinView(scene, holder) {
  const [mutual, oneWay] = [{ colour: scene.colours.neutral, width: 1.4 }, { colour: scene.colours.ink, width: 1.1 }];
  for (const member of cast(scene.moment, holder.status.view)) {
    if (member === holder || holder.status.stale.includes(member.id)) continue;
    if (member.status.view.includes(holder.id)) {
      scene.brush.line(mutual, between(scene, holder, member, 0));
      scene.explain("in each other's view", (brush, at) => brush.line(mutual, sampleLine(at)));
    } else {
      scene.brush.arrow(oneWay, between(scene, holder, member, 0));
      scene.explain("has in its view, one way only", (brush, at) => brush.arrow(oneWay, sampleLine(at)));
    }
  }
}

/** @param {Scene} scene */
function drawLinks(scene) {
  const followers = scene.inSight.filter((a) => a.status.leader !== 0 && !leads(a) && (!scene.crowded || a === scene.selected || a.status.leader === scene.selected?.id));
  for (const follower of followers) {
    const leader = scene.moment.byId.get(follower.status.leader);
    if (!leader) continue;
    const { group, astray } = follower.appearance;
    const faint = followers.length > 60 && follower !== scene.selected;
    const pen = { colour: group, width: faint ? 0.7 : 1.5, alpha: faint ? 0.5 : 0.9, dash: astray ? [5, 4] : [] };
    scene.brush.arrow(pen, between(scene, follower, leader, 0.15));
    scene.explain(astray ? "follows one that does not lead" : "follows", (brush, at) => brush.arrow({ ...pen, width: 1.3, alpha: 1 }, sampleLine(at)));
  }
}

/** Joins holders of views to their stale and missing members: all if they are few, else the selected one's. @param {Scene} scene */
function drawFaults(scene) {
  const { colours, moment } = scene;
  const wrong = (/** @type {Actor} */ a) => a.status.stale.length + a.status.missing.length;
  let holders = scene.inSight.filter(wrong);
  if (holders.reduce((sum, a) => sum + wrong(a), 0) > 20) {
    const pen = { colour: colours.caution, width: 1.2 };
    // A ring that most have singles out nobody.
    for (const holder of 2 * holders.length < scene.inSight.length ? holders : []) {
      scene.brush.outline(pen, scene.outline(holder, 2.5));
      scene.explain("its view has stale or missing members", (brush, at) => brush.ring(pen, at, 6));
    }
    holders = holders.filter((a) => a === scene.selected);
  }
  for (const holder of holders) {
    for (const stale of [true, false]) {
      /** @type {(brush: Brush, line: Point[]) => void} */
      const draw = (brush, line) => {
        const [end, pen] = [line[line.length - 1], { colour: colours.caution, width: 1.6 }];
        brush.line({ ...pen, dash: stale ? [6, 3] : [1.5, 3] }, line);
        if (stale) for (const stroke of [[-1, -1, 1, 1], [-1, 1, 1, -1]]) brush.line({ ...pen, width: 2.5 }, placed(stroke, end, 4));
        else brush.ring(pen, end, 3.5);
      };
      for (const member of cast(moment, stale ? holder.status.stale : holder.status.missing)) {
        const line = between(scene, holder, member, 0.07);
        if (line.length === 0) continue;
        if (member.gone) scene.brush.outline({ colour: colours.muted, width: 1, dash: [2.5, 2.5] }, scene.outline(member));
        draw(scene.brush, line);
        scene.explain(stale ? "stale: in a view, and should not be" : "missing from a view", (brush, at) => draw(brush, placed([-12, 0, 8, 0], at, 1)));
      }
    }
  }
}

/** @param {Scene} scene @param {Frame} frame */
function drawRays(scene, frame) {
  const sender = scene.moment.byId.get(frame.from);
  for (const actor of scene.inSight) {
    const fate = fateAt(frame, actor.id);
    if (!sender || fate < 0) continue;
    scene.brush.line({ colour: scene.run.theme.fates[fate].colour, width: 1, alpha: 0.5, dash: fate === DELIVERED ? [] : [4, 3] }, between(scene, sender, actor, 0));
  }
}

/**
 * Shows at each stop line in sight the light that the first vehicle there believes it has.
 * @param {Scene} scene @param {Labels} labels
 */
function drawLights(scene, labels) {
  const { camera, brush, colours } = scene;
  for (const { light, line, label, meaning } of scene.toScale ? scene.moment.bars : []) {
    const [middle, kerb] = pointsOf(line, (p) => camera.toScreen(p));
    if (!camera.shows(kerb)) continue;
    const pen = { colour: scene.run.theme.lights[light].colour, width: Math.min(Math.max(0.8 * camera.scale, 3), 8) };
    brush.line(pen, [middle, kerb]);
    labels.add(label, kerb, 6, bearing(middle, kerb), { colour: colours.paper, ink: colours.ink, edge: pen.colour });
    scene.explain(`its first vehicle ${meaning}`, (b, at) => b.line({ ...pen, width: 5 }, sampleLine(at)));
  }
}
