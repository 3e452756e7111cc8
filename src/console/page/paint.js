// Draws the parts of the map. Each function returns how many strokes it made, as a measure of its cost.

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./site.js").Site} Site
 * @typedef {import("./store.js").Point} Point
 * @typedef {{pen: CanvasRenderingContext2D, camera: Camera, site: Site, level: string}} Sheet
 * @typedef {{colour: string, width: number, dashes?: number[], alpha?: number}} Line
 * @typedef {{name: string, role: string, activity: string, x: number, y: number, yaw: number}} Marker
 */

const style = getComputedStyle(document.documentElement);
const [INK, MUTED, LANE, FLOOR, PAPER, IMPEDIMENT, CONVOY, SERVICE, CHOSEN] = [
  "ink",
  "muted",
  "lane",
  "floor",
  "paper",
  "impediment",
  "convoy",
  "service",
  "chosen",
].map((name) => style.getPropertyValue(`--${name}`).trim());
export { CHOSEN, MUTED };

/** Pixels between neighbouring vertices from which on they get dots, and names. */
const ROOM = { dots: 16, names: 34 };

/** @param {string} role */
const colourOf = (role) => (role === "convoy" ? CONVOY : SERVICE);

/** The width of a lane in pixels. Other sizes follow it. @param {Sheet} sheet */
export const laneWidth = ({ camera, site }) => Math.min(7, Math.max(0.6, (camera.scale * site.spacing) / 10));

/**
 * A service vehicle's is dashed, as in the pictures, so that its convoy's shows through.
 * @param {Sheet} sheet @param {string} role @returns {Line}
 */
export function routeLine(sheet, role) {
  const width = Math.max(1, 0.7 * laneWidth(sheet));
  return { colour: colourOf(role), width, dashes: role === "convoy" ? undefined : [9, 7] };
}

/** @param {CanvasRenderingContext2D} pen @param {Line} line */
function stroke(pen, { colour, width, dashes = [], alpha = 1 }) {
  // Round ends are slow to draw, and cannot be seen on a thin line.
  const lineCap = dashes.length > 0 || width < 3 ? "butt" : "round";
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha, lineCap });
  pen.lineJoin = width < 3 ? "bevel" : "round";
  pen.setLineDash(dashes);
  pen.stroke();
  pen.globalAlpha = 1;
}

/** Writes texts where they hide no earlier one. */
class Labels {
  /** @type {Set<number>} */
  #taken = new Set();

  /** @param {CanvasRenderingContext2D} pen @param {string} font @param {string} colour */
  constructor(pen, font, colour) {
    this.pen = pen;
    pen.setLineDash([]);
    Object.assign(pen, { font: `${font} system-ui, sans-serif`, fillStyle: colour, strokeStyle: FLOOR });
    Object.assign(pen, { lineWidth: 3, lineJoin: "round", textBaseline: "middle" });
  }

  /** @param {string} whole @param {number} left @param {number} top */
  write(whole, left, top) {
    const text = whole.length > 32 ? `${whole.slice(0, 31)}…` : whole;
    const { width } = this.pen.measureText(text);
    const cells = [];
    for (let column = left >> 3; column <= (left + width + 4) >> 3; column++) {
      for (let row = (top - 6) >> 3; row <= (top + 6) >> 3; row++) cells.push(row * 4096 + column);
    }
    if (cells.some((cell) => this.#taken.has(cell))) return;
    cells.forEach((cell) => this.#taken.add(cell));
    this.pen.strokeText(text, left, top);
    this.pen.fillText(text, left, top);
  }
}

/** @param {Sheet} sheet */
export function paintRoads(sheet) {
  const { pen, camera, site } = sheet;
  const { x, y } = site;
  const level = site.levels.get(sheet.level);
  if (!level) return 0;
  const [room, width] = [camera.scale * site.spacing, laneWidth(sheet)];
  const lines = level.lines.filter(([from, to]) => camera.sees(x[from], y[from], x[to], y[to]));
  for (const [from, to] of lines) {
    pen.beginPath();
    pen.moveTo(camera.left(x[from]), camera.top(y[from]));
    pen.lineTo(camera.left(x[to]), camera.top(y[to]));
    stroke(pen, { colour: LANE, width });
  }
  const vertices =
    room < ROOM.dots ? [] : level.vertices.filter((vertex) => camera.sees(x[vertex], y[vertex]));
  if (room >= ROOM.dots) paintArrows(sheet, level.roads);
  pen.fillStyle = "#9a9a98";
  for (const vertex of vertices) {
    pen.beginPath();
    pen.arc(camera.left(x[vertex]), camera.top(y[vertex]), width / 2 + 1, 0, 2 * Math.PI);
    pen.fill();
  }
  pen.beginPath();
  for (const lift of level.lifts) pen.rect(camera.left(x[lift]) - 6, camera.top(y[lift]) - 6, 12, 12);
  pen.fillStyle = PAPER;
  pen.fill();
  stroke(pen, { colour: MUTED, width: 1.5 });
  // On a grid, names on every vertex would be a wall of text.
  const named = room >= (vertices.length > 150 ? 3 : 1) * ROOM.names ? vertices : [];
  const labels = new Labels(pen, "11px", MUTED);
  for (const vertex of [
    ...named.filter((it) => site.labels.has(it)),
    ...named.filter((it) => !site.labels.has(it)),
  ]) {
    labels.write(
      site.labels.get(vertex) ?? site.ids[vertex],
      camera.left(x[vertex]) + 9,
      camera.top(y[vertex]) + 15,
    );
  }
  // A line across the whole view costs as much as several short ones.
  const weight = (/** @type {number[]} */ [from, to]) =>
    Math.min(6, 1 + (site.distance(from, to) * camera.scale) / 150);
  return lines.reduce((sum, line) => sum + weight(line), 0) + vertices.length + 10 * named.length;
}

/** @param {Sheet} sheet @param {import("./site.js").Road[]} roads */
function paintArrows(sheet, roads) {
  const { pen, camera, site } = sheet;
  const size = laneWidth(sheet) / 2 + 3;
  pen.beginPath();
  for (const { from, to, oneWay } of roads) {
    if (!oneWay || site.distance(from, to) * camera.scale < ROOM.dots) continue;
    const [x, y] = [(site.x[from] + site.x[to]) / 2, (site.y[from] + site.y[to]) / 2];
    if (!camera.sees(x, y)) continue;
    const yaw = Math.atan2(site.y[to] - site.y[from], site.x[to] - site.x[from]);
    traceCorners(pen, camera.left(x), camera.top(y), yaw, size, [
      [-0.6, 1],
      [0.5, 0],
      [-0.6, -1],
    ]);
  }
  stroke(pen, { colour: MUTED, width: 1.5 });
}

/**
 * @param {CanvasRenderingContext2D} pen @param {number} left @param {number} top
 * @param {number} yaw @param {number} size @param {number[][]} corners Each ahead, and to the side.
 */
function traceCorners(pen, left, top, yaw, size, corners) {
  const [cos, sin] = [size * Math.cos(yaw), size * Math.sin(yaw)];
  corners.forEach(([ahead, aside], index) => {
    pen[index === 0 ? "moveTo" : "lineTo"](left + ahead * cos - aside * sin, top - ahead * sin - aside * cos);
  });
}

/**
 * Draws the legs that lie on the sheet's level.
 * @param {Sheet} sheet @param {Point[]} points @param {Line} line
 */
export function paintRoute({ pen, camera, level }, points, line) {
  let [strokes, isDown] = [0, false];
  pen.beginPath();
  for (let index = 1; index < points.length; index++) {
    const [from, to, next] = [points[index - 1], points[index], points[index + 1]];
    if (from[2] !== level || to[2] !== level || !camera.sees(from[0], from[1], to[0], to[1])) {
      if (isDown) pen.lineTo(camera.left(from[0]), camera.top(from[1]));
      isDown = false;
      continue;
    }
    if (!isDown) pen.moveTo(camera.left(from[0]), camera.top(from[1]));
    isDown = true;
    if (next && to[0] - from[0] === next[0] - to[0] && to[1] - from[1] === next[1] - to[1]) continue;
    pen.lineTo(camera.left(to[0]), camera.top(to[1]));
    strokes++;
  }
  stroke(pen, line);
  return line.dashes ? 3 * strokes : strokes;
}

/** @param {Sheet} sheet @param {Point} point @param {string} colour @param {number} radius */
export function paintRing({ pen, camera, level }, [x, y, on], colour, radius) {
  if (on !== level || !camera.sees(x, y)) return;
  pen.beginPath();
  pen.arc(camera.left(x), camera.top(y), radius, 0, 2 * Math.PI);
  stroke(pen, { colour, width: Math.min(2.5, radius / 2.5) });
}

/** @param {Site} site @param {string} id @returns {Point[]} None when the map has no such vertex. */
export function pointOf(site, id) {
  const vertex = site.byId.get(id);
  return vertex === undefined ? [] : [[site.x[vertex], site.y[vertex], site.levelOf[vertex], false]];
}

/** @param {Sheet} sheet @param {Iterable<import("./store.js").Impediment>} impediments */
export function paintImpediments(sheet, impediments) {
  const { pen, camera, site, level } = sheet;
  const width = laneWidth(sheet) + 1.5;
  const radius = Math.max(4, width + 1);
  let strokes = 0;
  for (const it of impediments) {
    const ends = [...pointOf(site, it.from), ...pointOf(site, it.to)];
    const here = ends.filter((end) => end[2] === level);
    const [x, y] = [0, 1].map((axis) => here.reduce((sum, end) => sum + Number(end[axis]), 0) / here.length);
    if (here.length === 0 || !camera.sees(x, y, ends[0][0], ends[0][1])) continue;
    const dashes = it.blocks_convoy ? [] : [width + 2, width / 2 + 1];
    strokes += 3 + paintRoute(sheet, ends, { colour: IMPEDIMENT, width, dashes });
    const [left, top] = [camera.left(x), camera.top(y)];
    pen.beginPath();
    pen.arc(left, top, radius, 0, 2 * Math.PI);
    pen.fillStyle = IMPEDIMENT;
    pen.fill();
    stroke(pen, { colour: PAPER, width: radius / 5 });
    // A bar where nobody can pass, and a cross where it can be repaired.
    const turns = it.blocks_convoy && it.blocks_service ? [0] : [Math.PI / 4, -Math.PI / 4];
    pen.beginPath();
    for (const yaw of turns)
      traceCorners(pen, left, top, yaw, radius, [
        [-0.55, 0],
        [0.55, 0],
      ]);
    stroke(pen, { colour: PAPER, width: radius / 4 });
  }
  return strokes;
}

/** @param {Sheet} sheet */
export const markerRadius = (sheet) => Math.max(4, 4 + laneWidth(sheet));

/**
 * A convoy is round and a service vehicle square. One that is silent or cannot drive is marked.
 * @param {Sheet} sheet @param {Marker[]} markers @param {string | undefined} chosen
 */
export function paintVehicles(sheet, markers, chosen) {
  const { pen, camera } = sheet;
  const radius = markerRadius(sheet);
  const seen = markers.filter(({ x, y }) => camera.sees(x, y));
  for (const { name, role, activity, x, y, yaw } of seen) {
    const [left, top] = [camera.left(x), camera.top(y)];
    if (name === chosen) paintRing(sheet, [x, y, sheet.level, false], CHOSEN, radius + 6);
    if (activity === "unable") paintRing(sheet, [x, y, sheet.level, false], IMPEDIMENT, radius + 3);
    pen.beginPath();
    if (role === "convoy") pen.arc(left, top, radius, 0, 2 * Math.PI);
    else pen.roundRect(left - 0.9 * radius, top - 0.9 * radius, 1.8 * radius, 1.8 * radius, radius / 4);
    pen.fillStyle = activity === "silent" ? MUTED : colourOf(role);
    pen.fill();
    if (radius < 6) continue;
    stroke(pen, { colour: PAPER, width: 1.5 });
    pen.beginPath();
    traceCorners(pen, left, top, yaw, radius, [
      [0.65, 0],
      [-0.45, 0.48],
      [-0.2, 0],
      [-0.45, -0.48],
    ]);
    pen.fillStyle = PAPER;
    pen.fill();
  }
  const labels = new Labels(pen, "600 12px", INK);
  for (const { name, x, y } of seen.length <= 30 ? seen : seen.filter((it) => it.name === chosen)) {
    labels.write(name, camera.left(x) + radius + 1, camera.top(y) - radius - 5);
  }
}
