// The run that the page holds, and what is so at one time of it. Times are seconds, and places are metres with
// y pointing up. A vehicle's ID is its index plus one, and 0 stands for nobody.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {number[]} Flat Points as x, y, x, y...
 * @typedef {{colour: string, shape: Flat, name: string}} Mark Its shape has a radius of 1.
 * @typedef {"paper"|"ink"|"muted"|"neutral"|"ground"|"road"|"building"|"wall"|"alarm"|"caution"} ColourName
 * @typedef {{colours: Record<ColourName, string>, circle: Flat, star: Flat, appearances: Appearance[], fates: Mark[], lights: Mark[]}} Theme
 * @typedef {{buildings: Flat[][], lanes: {shape: Flat, width: number, internal: boolean}[], junctions: Flat[]}} WorldMap
 * @typedef {{at: number, kind: string, text: string, nodes: number[], unsafe: boolean}} RunEvent
 * @typedef {{at: number, from: number, to: number, port: number, fates: number[]}} Frame Fates are pairs of receiver and fate.
 * @typedef {{role: string, leader: number, view: number[], light: number, detail: string, stale: number[], missing: number[]}} Status
 * @typedef {Partial<Status> & {sample: number, stopped?: boolean}} StatusReport It holds from its sample until the next report.
 */

/**
 * What the code that draws the stills has worked out. A heading, and a set of lights, holds from its sample until the next.
 * @typedef {{colour: string, shape: Flat, symbol: "dot"|"shaped"|"hollow"|"star"|"open-star"|"sender", rim?: string, meaning: string}} Look
 * @typedef {{colour: string, ink: string, edge?: string}} Plate
 * @typedef {Look & {group: string, note: string, plate?: Plate, unsafe: boolean, astray: boolean}} Appearance Group is its group's colour, and note follows its name.
 * @typedef {{sample: number, caption: string, banner: string, unsafe: boolean}} Heading
 * @typedef {{light: number, line: Flat, label: string, meaning: string}} StopBar
 *
 * @typedef {object} Telling The run as one protocol has it.
 * @property {string} name
 * @property {number[][]} appearances By vehicle, pairs of a sample and an index into the theme's appearances.
 * @property {Heading[]} headings
 * @property {{sample: number, bars: StopBar[]}[]} lights
 */

/**
 * @typedef {object} Vehicle
 * @property {string} name
 * @property {string} kind
 * @property {number} length
 * @property {number} width
 * @property {boolean} unequipped
 * @property {number[]} track Fixes of sample, x, y, heading, speed, light, state, and 1 if it drove there from the fix before.
 * @property {StatusReport[][]} reports By telling.
 */

/**
 * @typedef {object} Run
 * @property {string} scenario
 * @property {string} seed
 * @property {boolean} cutShort
 * @property {number[]} samples Their times.
 * @property {{at: number, telling: number, follow: number, home: Flat, whole: Flat, road: boolean, ring: boolean, crowd: number}} opening
 * @property {Theme} theme
 * @property {WorldMap} map
 * @property {number} topSpeed
 * @property {string[]} protocols By port.
 * @property {Telling[]} tellings
 * @property {Vehicle[]} vehicles
 * @property {RunEvent[]} events
 * @property {Frame[]} frames
 */

/**
 * @typedef {object} Actor A vehicle at one time. One that is gone stays where it was last.
 * @property {number} id
 * @property {Vehicle} vehicle
 * @property {number} fix The index of its fix in the track.
 * @property {Point} place
 * @property {number} heading
 * @property {number} speed
 * @property {number} light What it believes, or else what its driver is shown.
 * @property {boolean} gone
 * @property {boolean} onAir
 * @property {boolean} reporting
 * @property {Status} status
 * @property {Appearance} appearance
 *
 * @typedef {{time: number, sample: number, actors: Actor[], byId: Map<number, Actor>, heading: Heading, bars: StopBar[]}} Moment
 */

const FIX_LENGTH = 8;
const GONE = 0;
const ON_AIR = 2;
const DELIVERED = 0;
/** @type {Status} */
const BLANK_STATUS = { role: "", leader: 0, view: [], light: 0, detail: "", stale: [], missing: [] };

/**
 * @param {string} base64 Gzipped JSON.
 * @returns {Promise<Run>}
 */
function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/**
 * Returns the last of count indexes whose key is at most the limit, or -1. Keys must not fall.
 * @param {number} count
 * @param {(index: number) => number} key
 * @param {number} limit
 */
function lastUpTo(count, key, limit) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(middle) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** @param {Run} run @param {number} time */
function sampleAt(run, time) {
  // The slider rounds its value, which must not make it miss a sample.
  return Math.max(0, lastUpTo(run.samples.length, (i) => run.samples[i], time + 1e-7));
}

/** @param {{at: number}[]} history @param {number} time */
function indexAt(history, time) {
  return lastUpTo(history.length, (i) => history[i].at, time + 1e-7);
}

/** @template {{sample: number}} T @param {T[]} history @param {number} sample */
function holdingAt(history, sample) {
  return history[lastUpTo(history.length, (i) => history[i].sample, sample)];
}

/** Reports whether a vehicle drove to a fix, and did not enter or jump there. @param {number[]} track @param {number} fix */
function droveTo(track, fix) {
  return track[(fix + 1) * FIX_LENGTH - 1] === 1;
}

/**
 * Places are eased between samples; everything else is as at the last one.
 * @param {Run} run @param {number} id @param {number} telling @param {number} sample @param {number} time
 * @returns {Actor|undefined}
 */
function actorAt(run, id, telling, sample, time) {
  const vehicle = run.vehicles[id - 1];
  const { track } = vehicle;
  const fix = lastUpTo(track.length / FIX_LENGTH, (i) => track[i * FIX_LENGTH], sample);
  if (fix < 0) return undefined;
  let [, x, y, heading, speed, light, state, , nextSample, nextX, nextY, nextHeading] = track.slice(fix * FIX_LENGTH, (fix + 2) * FIX_LENGTH);
  if (nextSample === sample + 1 && droveTo(track, fix + 1)) {
    const share = Math.max(0, (time - run.samples[sample]) / (run.samples[nextSample] - run.samples[sample]));
    x += share * (nextX - x);
    y += share * (nextY - y);
    heading += share * Math.atan2(Math.sin(nextHeading - heading), Math.cos(nextHeading - heading));
  }
  const report = holdingAt(vehicle.reports[telling], sample);
  const status = report ? { ...BLANK_STATUS, ...report } : BLANK_STATUS;
  const told = run.tellings[telling].appearances[id - 1];
  const appearance = run.theme.appearances[told[2 * lastUpTo(told.length / 2, (i) => told[2 * i], sample) + 1] ?? 0];
  return {
    id, vehicle, fix, place: { x, y }, heading, speed, light: status.light || light, status, appearance,
    gone: state === GONE, onAir: state === ON_AIR, reporting: report !== undefined && !report.stopped,
  };
}

/**
 * @param {Run} run @param {number} telling @param {number} time
 * @returns {Moment}
 */
function momentAt(run, telling, time) {
  const sample = sampleAt(run, time);
  /** @type {Map<number, Actor>} */
  const byId = new Map();
  for (let id = 1; id <= run.vehicles.length; id++) {
    const actor = actorAt(run, id, telling, sample, time);
    if (actor) byId.set(id, actor);
  }
  const { headings, lights } = run.tellings[telling];
  return { time, sample, byId, actors: [...byId.values()].filter((a) => !a.gone), heading: holdingAt(headings, sample), bars: holdingAt(lights, sample).bars };
}

/** @param {Actor} actor */
function leads(actor) {
  return actor.status.leader === actor.id;
}

/** @param {Moment} moment @param {number[]} ids */
function cast(moment, ids) {
  return ids.flatMap((id) => moment.byId.get(id) ?? []);
}

/** @param {Run} run @param {number} id */
function nameOf(run, id) {
  return run.vehicles[id - 1]?.name ?? `#${id}`;
}

/**
 * Returns a frame's fate at a receiver, or -1 if the frame does not list it.
 * @param {Frame} frame @param {number} id
 */
function fateAt({ fates }, id) {
  const i = lastUpTo(fates.length / 2, (n) => fates[2 * n], id);
  return fates[2 * i] === id ? fates[2 * i + 1] : -1;
}

/**
 * Yields the recorded frames up to a time, the latest first, as far back as is quick to look.
 * @param {Run} run @param {number} time
 */
function* framesBefore(run, time) {
  const last = indexAt(run.frames, time);
  for (let i = last; i >= Math.max(0, last - 20000); i--) yield run.frames[i];
}

/** @param {Run} run @param {number} id @param {number} time */
function lastBroadcast(run, id, time) {
  for (const frame of framesBefore(run, time)) {
    if (frame.from === id && frame.to === 0) return frame;
  }
  return undefined;
}

/** @param {number} time */
function clock(time) {
  return `${time.toFixed(3).replace(/0{1,2}$/, "")} s`;
}
