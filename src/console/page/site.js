// The map, indexed for drawing, pointing and searching.

import { shareAlong } from "./camera.js";

/**
 * @typedef {{levels: string[], ids: string[], x: number[], y: number[], level: number[], roads: number[],
 *   names: [string, number][]}} Columns
 * @typedef {{from: number, to: number, oneWay: boolean}} Road
 * @typedef {{vertices: number[], roads: Road[], lines: [number, number][], lifts: number[]}} Level
 */

/** @type {Columns} */
const EMPTY = { levels: [], ids: [], x: [], y: [], level: [], roads: [], names: [] };

export class Site {
  constructor(columns = EMPTY) {
    this.ids = columns.ids;
    this.x = columns.x;
    this.y = columns.y;
    /** @type {[string, number][]} */
    this.names = [
      ...columns.ids.map((id, vertex) => /** @type {[string, number]} */ ([id, vertex])),
      ...columns.names,
    ];
    this.byId = new Map(columns.ids.map((id, vertex) => [id, vertex]));
    /** What the map calls a vertex, where that is not its id. */
    this.labels = new Map(columns.names.map(([name, vertex]) => [vertex, name]));
    this.levelOf = columns.level.map((index) => columns.levels[index]);
    /** @type {Level[]} */
    const levels = columns.levels.map(() => ({ vertices: [], roads: [], lines: [], lifts: [] }));
    this.levels = new Map(levels.map((level, index) => [columns.levels[index], level]));
    columns.level.forEach((index, vertex) => levels[index].vertices.push(vertex));
    /** @type {Road[]} */
    this.roads = [];
    for (let at = 0; at < columns.roads.length; at += 3) {
      const road = {
        from: columns.roads[at],
        to: columns.roads[at + 1],
        oneWay: columns.roads[at + 2] === 1,
      };
      const [first, second] = [levels[columns.level[road.from]], levels[columns.level[road.to]]];
      this.roads.push(road);
      if (first === second) first.roads.push(road);
      else {
        first.lifts.push(road.from);
        second.lifts.push(road.to);
      }
    }
    for (const level of levels) level.lines = this.#straightLines(level.roads);
    const lengths = this.roads.map(({ from, to }) => this.distance(from, to)).filter((length) => length > 0);
    /** The median length of a lane, in metres. */
    this.spacing = Float64Array.from(lengths).sort()[lengths.length >> 1] ?? 1;
  }

  /** @param {number} from @param {number} to */
  distance(from, to) {
    return Math.hypot(this.x[to] - this.x[from], this.y[to] - this.y[from]);
  }

  /**
   * Joins lanes that continue each other, so that a grid is a few hundred lines.
   * @param {Road[]} roads
   */
  #straightLines(roads) {
    const { x, y } = this;
    /** @type {Map<number, Map<number, number>>} For each direction, the vertex after each vertex. */
    const chains = new Map();
    /** @type {[number, number][]} */
    const lines = [];
    for (const { from, to } of roads) {
      const [first, second] = (x[from] - x[to] || y[from] - y[to] || from - to) < 0 ? [from, to] : [to, from];
      const direction = Math.round(1e5 * Math.atan2(y[second] - y[first], x[second] - x[first]));
      const next = chains.get(direction) ?? new Map();
      if (next.has(first)) lines.push([first, second]);
      else chains.set(direction, next.set(first, second));
    }
    for (const next of chains.values()) {
      const inner = new Set(next.values());
      for (const [start, second] of next) {
        let end = second;
        if (inner.has(start)) continue;
        for (let after; (after = next.get(end)) !== undefined;) end = after;
        lines.push([start, end]);
      }
    }
    return lines;
  }

  /** The least and the greatest x and y, over all levels, so that they lie on top of each other. */
  bounds() {
    const span = (/** @type {number[]} */ values) =>
      values.reduce(
        ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
        [values[0] ?? 0, values[0] ?? 0],
      );
    const [[left, right], [bottom, top]] = [span(this.x), span(this.y)];
    return { left, right, bottom, top };
  }

  /** @param {string} level @param {number} x @param {number} y @param {number} reach */
  vertexNear(level, x, y, reach) {
    const distance = (/** @type {number} */ vertex) => Math.hypot(this.x[vertex] - x, this.y[vertex] - y);
    return nearest(this.levels.get(level)?.vertices ?? [], distance, reach);
  }

  /** @param {string} level @param {number} x @param {number} y @param {number} reach */
  roadNear(level, x, y, reach) {
    const distance = (/** @type {Road} */ { from, to }) => {
      const [fromX, fromY, toX, toY] = [this.x[from], this.y[from], this.x[to], this.y[to]];
      const share = shareAlong(x, y, fromX, fromY, toX, toY);
      return Math.hypot(x - fromX - share * (toX - fromX), y - fromY - share * (toY - fromY));
    };
    return nearest(this.levels.get(level)?.roads ?? [], distance, reach);
  }

  /** @param {number} vertex */
  neighbours(vertex) {
    const roads = this.roads.filter(({ from, to }) => from === vertex || to === vertex);
    return roads.map(({ from, to }) => (from === vertex ? to : from));
  }

  /**
   * The names that contain the text: first the same, then those that begin with it.
   * @param {string} text @param {number} count
   */
  search(text, count) {
    const wanted = text.trim().toLowerCase();
    /** @type {[string, number][][]} */
    const ranks = [[], [], []];
    for (const entry of this.names) {
      const at = entry[0].toLowerCase().indexOf(wanted);
      if (at >= 0) ranks[at > 0 ? 2 : Number(entry[0].length > wanted.length)].push(entry);
    }
    return ranks.flatMap((rank) => rank.slice(0, count)).slice(0, count);
  }
}

/**
 * @template Item
 * @param {Iterable<Item>} items @param {(item: Item) => number} distance @param {number} reach
 */
export function nearest(items, distance, reach) {
  let [best, least] = [/** @type {Item | undefined} */ (undefined), reach];
  for (const item of items) {
    const away = distance(item);
    if (away <= least) [best, least] = [item, away];
  }
  return best;
}
