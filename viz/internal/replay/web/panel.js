// The text of the page. Names and messages come from the user's files, so they only ever become text nodes.

/**
 * @template {HTMLElement} T
 * @param {string} id @param {new () => T} type
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return found;
}

/** @param {keyof HTMLElementTagNameMap} tag @param {string} className @param {(Node|string)[]} children */
function make(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Replaces an element's children, unless they would be the same, which would lose focus for nothing. @param {string} id @param {Node[]} children */
function refill(id, children) {
  const target = element(id, HTMLElement);
  if (children.length !== target.childNodes.length || children.some((child, i) => !child.isEqualNode(target.childNodes[i]))) target.replaceChildren(...children);
}

/** Returns a button that selects a vehicle. @param {Run} run @param {number} id */
function chip(run, id, kind = "") {
  const button = make("button", `chip ${kind}`, nameOf(run, id));
  button.dataset.vehicle = String(id);
  return button;
}

/** @param {Scene} scene */
function summary({ moment, run, frame }) {
  if (!frame) return moment.heading.caption;
  const counts = run.theme.fates.map((fate, n) => ({ fate, count: frame.fates.filter((f, i) => i % 2 === 1 && f === n).length }));
  const fates = counts.filter(({ count }) => count > 0).map(({ fate, count }) => `${count} ${fate.name}`);
  return [`One ${run.protocols[frame.port]} broadcast from vehicle ${nameOf(run, frame.from)}, at ${clock(frame.at)}`, ...fates].join(" · ");
}

/** @param {Scene} scene @param {number} id The selected vehicle, or 0. @returns {Node[]} */
function describeVehicle({ run, moment, selected }, id) {
  if (id === 0) return [make("p", "muted", "Click a vehicle to see its state, its view, and what it last heard and lost.")];
  const title = make("h2", "", nameOf(run, id));
  if (!selected || selected.gone) return [title, make("p", "muted", selected ? "It has left." : "It has not entered yet.")];
  const { vehicle, status } = selected;
  /** @type {[string, Node|string|false][]} */
  const facts = [
    ["Kind", vehicle.kind],
    ["Speed", `${selected.speed.toFixed(1)} m/s`],
    ["Radio", vehicle.unequipped ? "none" : !selected.onAir && "off, or crashed"],
    ["Role", status.role],
    ["Leader", selected.reporting && (status.leader === 0 ? "none" : leads(selected) ? "itself" : chip(run, status.leader))],
    ["Light", selected.light !== 0 && (run.theme.lights[selected.light]?.name ?? "unknown")],
    ["Detail", status.detail],
    ["Safety", selected.appearance.unsafe && make("span", "unsafe", "part of a violation")],
  ];
  const list = make("dl", "", ...facts.flatMap(([name, value]) => (value ? [make("dt", "", name), make("dd", "", value)] : [])));
  return [title, list, ...describeView(run, selected), ...describeFrames(run, selected, run.samples[moment.sample])];
}

/** @param {Run} run @param {Actor} actor */
function describeView(run, { status, reporting }) {
  const most = 80;
  /** @type {(heading: string, ids: number[], kind?: string) => Node[]} */
  const section = (heading, ids, kind) => [
    make("h3", "", `${heading} (${ids.length})`),
    make("p", "", ...ids.slice(0, most).map((id) => chip(run, id, kind)), ids.length > most ? `and ${ids.length - most} more` : ""),
  ];
  return [
    ...(status.view.length ? section("View", status.view) : reporting ? [make("h3", "", "View"), make("p", "muted", "empty")] : []),
    ...(status.stale.length ? section("Stale in it", status.stale, "stale") : []),
    ...(status.missing.length ? section("Missing from it", status.missing, "missing") : []),
  ];
}

/** Lists the latest frame heard, and the latest lost, from each of a few senders. @param {Run} run @param {Actor} actor @param {number} time */
function describeFrames(run, actor, time) {
  const most = 5;
  if (actor.vehicle.unequipped) return [];
  if (run.frames.length === 0) return [make("p", "note", "The recording holds no frames.")];
  /** @type {Map<string, Node>[]} */
  const [heard, lost] = [new Map(), new Map()];
  for (const frame of framesBefore(run, time)) {
    const fate = fateAt(frame, actor.id);
    const [rows, key] = [fate === DELIVERED ? heard : lost, `${frame.from} ${frame.port}`];
    if (fate < 0 || rows.size >= most || rows.has(key)) continue;
    const cause = fate !== DELIVERED && run.theme.fates[fate].name.replace("lost to ", "");
    const what = [(!cause || run.protocols.length > 1) && run.protocols[frame.port], cause].filter(Boolean).join(": ");
    rows.set(key, make("tr", "", make("td", "", chip(run, frame.from)), make("td", "", what), make("td", "", `${Math.max(0, time - frame.at).toFixed(2)} s ago`)));
    if (heard.size + lost.size === 2 * most) break;
  }
  const table = (/** @type {Map<string, Node>} */ rows) => (rows.size ? make("table", "", ...rows.values()) : make("p", "muted", "nothing"));
  return [
    make("h3", "", "Last heard"), table(heard), make("h3", "", "Last lost"), table(lost),
    make("p", "note", "Among the recorded frames, which in a long or crowded run are a sample. Those from far out of range are left out."),
  ];
}

/** Lists the events round the present. @param {Scene} scene @returns {Node[]} */
function describeEvents({ run, moment }) {
  if (run.events.length === 0) return [];
  const last = indexAt(run.events, run.samples[moment.sample]);
  const first = Math.max(0, Math.min(last - 2, run.events.length - 6));
  const rows = run.events.slice(first, first + 6).map((event, i) => {
    const place = first + i > last ? "ahead" : first + i === last ? "current" : "";
    const row = make("button", `event ${place} ${event.unsafe ? "unsafe" : ""}`, make("span", "muted", clock(event.at)), event.text || event.kind);
    row.dataset.event = String(first + i);
    return row;
  });
  return [make("h3", "", `Events (${run.events.length})`), ...rows];
}

/** @param {Scene} scene */
function showLegend({ legend, run }) {
  const list = element("legend", HTMLElement);
  const labels = [...legend.keys()].sort();
  if (labels.join() === [...list.children].map((item) => item.textContent).join()) return;
  list.replaceChildren(...labels.map((label) => {
    const canvas = document.createElement("canvas");
    const brush = new Brush(canvas, run.theme);
    brush.clear(28, 20);
    legend.get(label)?.(brush, { x: 14, y: 10 });
    return make("li", "", canvas, label);
  }));
}

/** @param {Heading} heading */
function showBanner({ banner, unsafe }) {
  Object.assign(element("banner", HTMLElement), { hidden: !banner, className: unsafe ? "unsafe" : "", textContent: banner });
}
