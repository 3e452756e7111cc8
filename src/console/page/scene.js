// The map on the page: three layers, each drawn only when it has to be.

import { Camera } from "./camera.js";
import { byId, make, reconcile, setText } from "./dom.js";
import * as paint from "./paint.js";
import { paintPlans } from "./plans.js";
import { Site, nearest } from "./site.js";

/**
 * @typedef {import("./paint.js").Sheet} Sheet
 * @typedef {import("./store.js").Pose} Pose
 * @typedef {import("./plans.js").Selection} Selection
 */

/** A costly layer rests for a millisecond for so many strokes, and is moved as a picture meanwhile. */
const STROKES_PER_MILLISECOND = 8;
const CHEAP_STROKES = 400;
const LONGEST_REST = 700;
/** Milliseconds in which a vehicle glides to its new pose. */
const GLIDE = 260;
/** Pixels from the pointer. */
const REACH = matchMedia("(pointer: coarse)").matches ? 20 : 12;

class Layer {
  isStale = true;
  #camera = new Camera();
  #restsUntil = 0;

  /** @param {string} id @param {(sheet: Sheet) => number} draw */
  constructor(id, draw) {
    this.canvas = /** @type {HTMLCanvasElement} */ (byId(id));
    this.draw = draw;
  }

  /** Has it drawn at the next frame, whatever that costs. */
  hurry() {
    [this.isStale, this.#restsUntil] = [true, 0];
  }

  /**
   * Returns whether it is up to date.
   * @param {Scene} scene @param {number} now
   */
  show({ camera, site, level }, now) {
    const { canvas } = this;
    if (!this.isStale && camera === this.#camera) return true;
    if (now < this.#restsUntil) {
      const [x, y] = this.#camera.toMap(0, 0);
      canvas.style.transform = `translate(${camera.left(x)}px, ${camera.top(y)}px) scale(${camera.scale / this.#camera.scale})`;
      return false;
    }
    const density = Math.min(2, devicePixelRatio);
    const [width, height] = [Math.round(camera.width * density), Math.round(camera.height * density)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.setTransform(density, 0, 0, density, 0, 0);
    pen.clearRect(0, 0, camera.width, camera.height);
    const strokes = this.draw({ pen, camera, site, level });
    canvas.style.transform = "";
    this.#restsUntil =
      strokes > CHEAP_STROKES ? now + Math.min(LONGEST_REST, strokes / STROKES_PER_MILLISECOND) : 0;
    [this.#camera, this.isStale] = [camera, false];
    return true;
  }
}

export class Scene {
  camera = new Camera();
  site = new Site();
  level = "";
  /** @type {Selection} */
  selection = {};
  /** @type {import("./plans.js").Offer} */
  offer = {};
  /** @type {Map<string, {from: Pose, to: Pose, since: number}>} */
  #glides = new Map();
  #showsAll = true;
  #isFrameRequested = false;
  #roads = new Layer("roads", paint.paintRoads);
  #plans = new Layer("plans", (sheet) => paintPlans(sheet, this.store, this.selection, this.offer));
  #vehicles = new Layer("vehicles", (sheet) => this.#paintVehicles(sheet));

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    new ResizeObserver(
      ([
        {
          contentRect: { width, height },
        },
      ]) => {
        this.camera = this.camera.with({ width, height });
        if (this.#showsAll) this.showAll();
        this.#redrawAll();
      },
    ).observe(byId("map"));
  }

  /** @param {Site} site */
  setSite(site) {
    this.site = site;
    this.setLevel(site.levels.has(this.level) ? this.level : ([...site.levels.keys()][0] ?? ""));
    if (this.#showsAll) this.showAll();
  }

  /** @param {string} level */
  setLevel(level) {
    this.level = level;
    const names = this.site.levels.size > 1 ? [...this.site.levels.keys()] : [];
    names.sort((a, b) => b.localeCompare(a, undefined, { numeric: true }));
    reconcile(
      byId("levels"),
      names.map((key) => ({ key })),
      () => make("button"),
      (button, { key }) => {
        setText(button, key || "(no name)");
        button.setAttribute("aria-pressed", String(key === level));
        button.onclick = () => this.setLevel(key);
      },
    );
    this.#redrawAll();
  }

  /** @param {Camera} camera */
  look(camera, showsAll = false) {
    [this.camera, this.#showsAll] = [camera, showsAll];
    this.#requestFrame();
  }

  showAll() {
    this.look(this.camera.fitted(this.site.bounds()), true);
  }

  /**
   * Brings it into view, near enough to tell its lanes apart.
   * @param {Selection} selection
   */
  reveal({ vehicle = "", place, road }) {
    const pose = this.store.pose.get(vehicle);
    const [x, y, level] = pose
      ? [pose[0], pose[1], this.store.vehicle.get(vehicle)?.level ?? this.level]
      : (paint.pointOf(this.site, place ?? road?.[0] ?? "")[0] ?? []);
    if (x === undefined) return;
    if (level !== this.level && this.site.levels.has(level)) this.setLevel(level);
    const { camera } = this;
    const scale = Math.max(camera.scale, 20 / this.site.spacing);
    const isInView = camera.with({ width: camera.width - 120, height: camera.height - 120 }).sees(x, y);
    if (scale > camera.scale || !isInView) this.look(camera.with({ x, y, scale }));
  }

  /** @param {Selection} selection @param {Scene["offer"]} offer */
  mark(selection, offer = {}) {
    [this.selection, this.offer] = [selection, offer];
    this.#plans.hurry();
    this.#vehicles.hurry();
    this.#requestFrame();
  }

  /** @param {Set<string>} kinds Those of the store's entries that have changed. */
  update(kinds) {
    const now = performance.now();
    for (const [name, to] of this.store.pose) {
      const glide = this.#glides.get(name);
      if (glide?.to !== to) this.#glides.set(name, { from: glide ? poseAt(glide, now) : to, to, since: now });
    }
    for (const name of this.#glides.keys()) if (!this.store.pose.has(name)) this.#glides.delete(name);
    this.#plans.isStale ||= ["route", "stretch", "impediment", "pose"].some((kind) => kinds.has(kind));
    this.#vehicles.isStale ||= kinds.has("pose") || kinds.has("vehicle");
    this.#requestFrame();
  }

  /**
   * What lies under a pixel. Between two close vertices, there is still room to hit their lane.
   * @param {number} left @param {number} top
   * @returns {Selection}
   */
  pick(left, top, wantsPlace = false) {
    const { site, level, camera } = this;
    const [[x, y], reach] = [camera.toMap(left, top), REACH / camera.scale];
    const vehicle = nearest(this.#markers(), (it) => Math.hypot(it.x - x, it.y - y), reach);
    if (vehicle) return { vehicle: vehicle.name };
    const vertex = site.vertexNear(level, x, y, wantsPlace ? 2 * reach : Math.min(reach, site.spacing / 4));
    if (vertex !== undefined) return { place: site.ids[vertex] };
    const road = site.roadNear(level, x, y, reach);
    return road ? { road: [site.ids[road.from], site.ids[road.to]] } : {};
  }

  #redrawAll() {
    for (const layer of [this.#roads, this.#plans, this.#vehicles]) layer.hurry();
    this.#requestFrame();
  }

  #requestFrame() {
    if (this.#isFrameRequested) return;
    this.#isFrameRequested = true;
    requestAnimationFrame(() => {
      const now = performance.now();
      this.#isFrameRequested = false;
      const done = [this.#roads, this.#plans, this.#vehicles].map((layer) => layer.show(this, now));
      this.#vehicles.isStale ||= [...this.#glides.values()].some(({ since }) => now < since + GLIDE);
      this.#showScale();
      if (done.includes(false) || this.#vehicles.isStale) this.#requestFrame();
    });
  }

  #showScale() {
    const power = 10 ** Math.floor(Math.log10(90 / this.camera.scale));
    const metres = [5, 2, 1].map((step) => step * power).find((it) => it * this.camera.scale <= 90) ?? power;
    byId("scale").style.width = `${Math.round(metres * this.camera.scale)}px`;
    setText(byId("scale-text"), `${Number(metres.toPrecision(1))} m`);
  }

  #markers() {
    const now = performance.now();
    return [...this.#glides].flatMap(([name, glide]) => {
      const [vehicle, [x, y, yaw]] = [this.store.vehicle.get(name), poseAt(glide, now)];
      const isHere = vehicle && (vehicle.level === this.level || !this.site.levels.has(vehicle.level));
      return isHere ? [{ name, role: vehicle.role, activity: vehicle.activity, x, y, yaw }] : [];
    });
  }

  /** @param {Sheet} sheet */
  #paintVehicles(sheet) {
    const { vehicle, place = "" } = this.selection;
    const radius = paint.markerRadius(sheet) + 3;
    for (const point of paint.pointOf(this.site, place)) paint.paintRing(sheet, point, paint.CHOSEN, radius);
    paint.paintVehicles(sheet, this.#markers(), vehicle);
    return 0;
  }
}

/** @param {{from: Pose, to: Pose, since: number}} glide @param {number} now @returns {Pose} */
function poseAt({ from, to, since }, now) {
  const share = Math.min(1, (now - since) / GLIDE);
  const turn = Math.atan2(Math.sin(to[2] - from[2]), Math.cos(to[2] - from[2]));
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]), from[2] + share * turn];
}
