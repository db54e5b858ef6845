// Joins the page's controls, the keyboard and the pointer to the player, and starts it.

/**
 * Listens to an element, and redraws after each event.
 * @template {keyof HTMLElementEventMap} K
 * @param {Player} player @param {string} id @param {K} type @param {(event: HTMLElementEventMap[K]) => void} handle
 */
function on(player, id, type, handle) {
  element(id, HTMLElement).addEventListener(type, (event) => {
    handle(event);
    player.refresh();
  }, { passive: false });
}

/** @param {Player} player @returns {Record<string, (shift: boolean) => void>} */
function keyActions(player) {
  const { camera, run } = player;
  const stride = 60;
  return {
    " ": () => player.togglePlay(),
    arrowleft: (shift) => (shift ? player.seek(player.time - 5) : player.stepSamples(-1)),
    arrowright: (shift) => (shift ? player.seek(player.time + 5) : player.stepSamples(1)),
    arrowup: () => player.stepSpeed(1),
    arrowdown: () => player.stepSpeed(-1),
    home: () => player.seek(player.start),
    end: () => player.seek(player.end),
    p: () => player.previousEvent(),
    n: () => player.nextEvent(),
    u: () => player.nextEvent((event) => event.unsafe),
    w: () => player.pan(0, stride),
    a: () => player.pan(stride, 0),
    s: () => player.pan(0, -stride),
    d: () => player.pan(-stride, 0),
    "+": () => camera.zoom(1.4),
    "=": () => camera.zoom(1.4),
    "-": () => camera.zoom(1 / 1.4),
    0: () => player.frame(run.opening.home),
    9: () => player.frame(run.opening.whole),
    "[": () => player.stepVehicle(-1),
    "]": () => player.stepVehicle(1),
    f: () => (player.following = !player.following && player.selected !== 0),
    b: () => (player.showingFates = !player.showingFates && player.selected !== 0),
    escape: () => player.select(0),
  };
}

/** @param {Player} player */
function wireKeys(player) {
  const actions = keyActions(player);
  const buttons = { play: " ", previous: "p", next: "n", "zoom-in": "+", "zoom-out": "-", home: "0", whole: "9", follow: "f", fates: "b" };
  for (const [id, key] of Object.entries(buttons)) on(player, id, "click", () => actions[key](false));
  document.addEventListener("keydown", (event) => {
    const [key, target] = [event.key.toLowerCase(), event.target];
    // A control that the keyboard has reached keeps the keys that work it.
    const own = target instanceof HTMLElement && target.matches(key === " " ? "#find, :is(button, summary, [type=checkbox]):focus-visible" : "#find, select:focus-visible");
    if (own || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key](event.shiftKey);
    player.refresh();
  });
  // After a click, Space must play, and not press the same button again.
  document.addEventListener("click", ({ detail, target }) => {
    if (detail > 0 && target instanceof HTMLElement && target.matches("button, summary, [type=checkbox]")) target.blur();
  });
}

/** @param {Player} player */
function wirePointer(player) {
  const { canvas, camera } = player;
  /** @type {Map<number, Point>} */
  const held = new Map();
  let travelled = 0;
  const at = (/** @type {MouseEvent} */ event) => ({ x: event.offsetX, y: event.offsetY });
  on(player, "scene", "pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    if (held.size === 0) travelled = 0;
    held.set(event.pointerId, at(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [held.get(event.pointerId), at(event)];
    canvas.style.cursor = before ? "grabbing" : player.scene?.pick(now) ? "pointer" : "";
    if (!before) return;
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    travelled += distance(before, now);
    if (other) camera.zoom(distance(now, other) / Math.max(distance(before, other), 1), other);
    else if (travelled > 4) player.pan(now.x - before.x, now.y - before.y);
    held.set(event.pointerId, now);
    player.refresh();
  });
  on(player, "scene", "pointerup", (event) => {
    if (held.delete(event.pointerId) && travelled <= 4) player.select(player.scene?.pick(at(event))?.id ?? 0);
  });
  on(player, "scene", "pointercancel", (event) => held.delete(event.pointerId));
  on(player, "scene", "wheel", (event) => {
    event.preventDefault();
    camera.zoom(Math.exp(-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.002 : 0.06)), at(event));
  });
}

/** @param {Player} player */
function wirePanel(player) {
  const { run } = player;
  for (const id of ["vehicle", "events"]) {
    on(player, id, "pointerdown", () => (player.pressed = true));
    on(player, id, "click", ({ target }) => {
      const { vehicle, event } = (target instanceof Element && target.closest("button")?.dataset) || {};
      if (vehicle) player.select(Number(vehicle));
      if (event) player.goTo(run.events[Number(event)]);
    });
  }
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, () => (player.pressed = false));
  const [find, protocol] = [element("find", HTMLInputElement), element("protocol", HTMLSelectElement)];
  element("names", HTMLElement).append(...run.vehicles.filter((v) => v.track.length > 0).slice(0, 5000).map((v) => new Option("", v.name)));
  on(player, "find", "change", () => {
    player.find(find.value);
    find.blur();
  });
  protocol.append(...run.tellings.map(({ name }, i) => new Option(name, String(i), false, i === player.telling)));
  element("protocol-choice", HTMLElement).hidden = protocol.length < 2;
  on(player, "protocol", "change", () => (player.telling = Number(protocol.value)));
  const about = [run.protocols.join(", "), `seed ${run.seed}`, run.opening.ring && "places are not to scale", run.cutShort && "the recording was cut short"];
  element("about", HTMLElement).textContent = about.filter(Boolean).join(" · ");
}

/** @param {Player} player */
function wireTimeline(player) {
  const { run, start, end } = player;
  const [slider, speed, ticks] = [element("time", HTMLInputElement), element("speed", HTMLSelectElement), element("ticks", HTMLCanvasElement)];
  [slider.min, slider.max] = [String(start), String(end)];
  on(player, "time", "input", () => player.seek(run.samples[sampleAt(run, slider.valueAsNumber)]));
  speed.append(...SPEEDS.map((times) => new Option(`${times}×`, String(times))));
  on(player, "speed", "change", () => (player.speed = Number(speed.value)));
  for (const id of ["previous", "next"]) element(id, HTMLButtonElement).disabled = run.events.length === 0;

  const brush = new Brush(ticks, run.theme);
  const x = (/** @type {RunEvent} */ event) => 1 + ((event.at - start) / (end - start || 1)) * (ticks.clientWidth - 2);
  new ResizeObserver(() => {
    brush.clear(ticks.clientWidth, ticks.clientHeight);
    for (const event of run.events.toSorted((a, b) => Number(a.unsafe) - Number(b.unsafe))) {
      const pen = event.unsafe ? { colour: run.theme.colours.alarm, width: 2 } : { colour: run.theme.colours.neutral, width: 1 };
      brush.line(pen, [{ x: x(event), y: event.unsafe ? 0 : 8 }, { x: x(event), y: 15 }]);
    }
  }).observe(ticks);
  on(player, "ticks", "click", ({ offsetX }) => {
    const miss = (/** @type {RunEvent} */ event) => Math.abs(x(event) - offsetX) - (event.unsafe ? 3 : 0);
    player.goTo(run.events.toSorted((a, b) => miss(a) - miss(b)).at(0));
  });
}

async function start() {
  const player = new Player(await unpack(element("data", HTMLScriptElement).text));
  const { camera, canvas } = player;
  const resize = () => {
    [camera.width, camera.height] = [Math.max(canvas.clientWidth, 1), Math.max(canvas.clientHeight, 1)];
    player.refresh();
  };
  for (const wire of [wireKeys, wirePointer, wirePanel, wireTimeline]) wire(player);
  resize();
  camera.fit(player.run.opening.home);
  new ResizeObserver(resize).observe(canvas);
  return player;
}

/** The player, for the browser's console and for tests. */
const replay = start();
replay.catch((error) => {
  element("summary", HTMLElement).textContent = `This page could not start: ${error}`;
  console.error(error);
});
