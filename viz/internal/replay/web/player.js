// The state of the replay, and what changes it.

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 100];

class Player {
  playing = false;
  speed = 1;
  showingFates = false;
  /** Holds the side panel still while a button in it is being pressed. */
  pressed = false;
  /** When the last drawing was made, if another is due, in the browser's milliseconds. @type {number|undefined} */
  drawnAt;
  /** @type {Scene|undefined} */
  scene;

  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.start = run.samples[0];
    this.end = run.samples[run.samples.length - 1];
    this.time = run.opening.at;
    this.telling = run.opening.telling;
    this.selected = run.opening.follow;
    this.following = this.selected !== 0;
    this.camera = new Camera(run.opening.road);
    this.canvas = element("scene", HTMLCanvasElement);
    this.backdrop = new Backdrop(run);
    this.brush = new Brush(this.canvas, run.theme);
  }

  /** Asks for a drawing. Nothing is drawn while nothing changes. */
  refresh() {
    if (this.drawnAt !== undefined) return;
    this.drawnAt = performance.now();
    requestAnimationFrame(() => {
      const elapsed = Math.min((performance.now() - (this.drawnAt ?? 0)) / 1000, 0.25);
      this.drawnAt = undefined;
      if (this.playing) this.seek(this.time + elapsed * this.speed);
      if (this.time >= this.end) this.playing = false;
      this.draw();
    });
  }

  draw() {
    const { run } = this;
    const moment = momentAt(run, this.telling, this.time);
    const selected = moment.byId.get(this.selected);
    if (this.following && selected) [this.camera.x, this.camera.y] = [selected.place.x, this.camera.road ? this.camera.y : selected.place.y];
    const frame = this.showingFates && selected ? lastBroadcast(run, selected.id, run.samples[moment.sample]) : undefined;
    const scene = (this.scene = new Scene(run, this.brush, this.camera, moment, selected, frame));
    scene.draw(this.backdrop);
    showLegend(scene);
    showBanner(moment.heading);
    if (!this.pressed) {
      refill("vehicle", describeVehicle(scene, this.selected));
      refill("events", describeEvents(scene));
    }
    element("summary", HTMLElement).textContent = summary(scene);
    element("clock", HTMLElement).textContent = clock(run.samples[moment.sample]);
    element("time", HTMLInputElement).value = String(this.time);
    element("play", HTMLElement).textContent = this.playing ? "Pause" : "Play";
    element("speed", HTMLSelectElement).value = String(this.speed);
    element("options", HTMLElement).hidden = this.selected === 0;
    element("follow", HTMLInputElement).checked = this.following;
    element("fates", HTMLInputElement).checked = this.showingFates;
  }

  /** @param {number} time */
  seek(time) {
    this.time = Math.min(Math.max(time, this.start), this.end);
    this.refresh();
  }

  togglePlay() {
    this.playing = !this.playing;
    if (this.playing && this.time >= this.end) this.time = this.start;
  }

  /** @param {number} by A number of samples. */
  stepSamples(by) {
    const { samples } = this.run;
    this.playing = false;
    this.seek(samples[Math.min(Math.max(sampleAt(this.run, this.time) + by, 0), samples.length - 1)]);
  }

  /** @param {number} by */
  stepSpeed(by) {
    this.speed = SPEEDS[SPEEDS.indexOf(this.speed) + by] ?? this.speed;
  }

  /** Returns the time of the sample that first shows an event. @param {RunEvent} event */
  timeOf(event) {
    const { samples } = this.run;
    const sample = sampleAt(this.run, event.at);
    return samples[sample] >= event.at ? samples[sample] : samples[sample + 1] ?? this.end;
  }

  /** Pauses at an event, with its vehicles in sight. @param {RunEvent|undefined} event */
  goTo(event) {
    if (!event) return;
    this.playing = false;
    this.seek(this.timeOf(event));
    this.bringIntoSight(event.nodes[0]);
  }

  /** @param {(event: RunEvent) => boolean} wanted */
  nextEvent(wanted = () => true) {
    this.goTo(this.run.events.find((event) => wanted(event) && this.timeOf(event) > this.time));
  }

  previousEvent() {
    this.goTo(this.run.events.findLast((event) => this.timeOf(event) < this.time));
  }

  /** @param {number|undefined} id */
  bringIntoSight(id) {
    const actor = momentAt(this.run, this.telling, this.time).byId.get(id ?? 0);
    if (actor && !this.camera.shows(this.camera.toScreen(actor.place), -10)) [this.camera.x, this.camera.y] = [actor.place.x, actor.place.y];
  }

  /** @param {number} id A vehicle, or 0 for none. */
  select(id) {
    this.selected = id;
    if (id === 0) this.following = this.showingFates = false;
    this.bringIntoSight(id);
  }

  /** Selects by name, and goes to when the vehicle is there. @param {string} name */
  find(name) {
    const id = this.run.vehicles.findIndex((vehicle) => vehicle.name === name && vehicle.track.length > 0) + 1;
    if (id === 0) return;
    if (momentAt(this.run, this.telling, this.time).byId.get(id)?.gone ?? true) this.seek(this.run.samples[this.run.vehicles[id - 1].track[0]]);
    this.select(id);
  }

  /** Selects the next or the previous vehicle in sight. @param {1|-1} by */
  stepVehicle(by) {
    const ids = this.scene?.inSight.map((actor) => actor.id) ?? [];
    const place = ids.indexOf(this.selected);
    this.select(ids.at(place < 0 ? Math.min(by, 0) : (place + by) % ids.length) ?? 0);
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    this.following = false;
    this.camera.pan(right, down);
  }

  /** @param {Flat} region */
  frame(region) {
    this.following = false;
    this.camera.fit(region);
  }
}
