// The page's copy of the server's entries. mirror.rs sets them.

/**
 * @typedef {{name: string, role: string, activity: string, message: string, level: string, waits_for: ?string}} Vehicle
 * @typedef {{mission_id: string, convoy: string, goal: string, state: string, message: string, service_vehicles: string[]}} Mission
 * @typedef {{from: string, to: string, convoy_delay: number, service_delay: number, blocks_convoy: boolean,
 *   blocks_service: boolean, kind: ?string, expires: ?number}} Impediment
 * @typedef {{seconds: number, made_possible: number}} Saving
 * @typedef {[x: number, y: number, level: string, repairs: boolean]} Point
 * @typedef {[x: number, y: number, yaw: number]} Pose
 * @typedef {{now: number, stale: boolean, silence: ?number}} Planner
 * @typedef {{planner: Planner, version: number, whole: boolean, entries: Record<string, unknown>}} Update
 */

export class Store {
  version = 0;
  /** @type {Planner} */
  planner = { now: 0, stale: true, silence: null };
  single = {
    map: "",
    read_only: true,
    single_file: false,
    warnings: /** @type {string[]} */ ([]),
    saved: { seconds: 0, made_possible: 0 },
  };
  /** @type {Map<string, Vehicle>} */ vehicle = new Map();
  /** @type {Map<string, Pose>} */ pose = new Map();
  /** @type {Map<string, Point[]>} */ route = new Map();
  /** @type {Map<string, {passed: number, released: number}>} */ stretch = new Map();
  /** @type {Map<string, Mission>} */ mission = new Map();
  /** @type {Map<string, [share: number, arrival: ?number]>} */ progress = new Map();
  /** @type {Map<string, Saving>} */ saving = new Map();
  /** @type {Map<string, Impediment>} */ impediment = new Map();

  /**
   * Returns the kinds of entry that have changed.
   * @param {Update} update
   */
  apply({ planner, version, whole, entries }) {
    const tables = new Map(Object.entries(this).filter(([, table]) => table instanceof Map));
    const changed = new Set(whole ? tables.keys() : []);
    if (whole) tables.forEach((table) => table.clear());
    for (const [key, value] of Object.entries(entries)) {
      const [kind] = key.split("/", 1);
      const table = tables.get(kind);
      if (!table) Object.assign(this.single, { [kind]: value });
      else if (value === null) table.delete(key.slice(kind.length + 1));
      else table.set(key.slice(kind.length + 1), value);
      changed.add(kind);
    }
    this.planner = planner;
    this.version = version;
    return changed;
  }

  /** @param {string} a @param {string} b */
  impedimentBetween(a, b) {
    const found = [...this.impediment.values()];
    return found.find(({ from, to }) => (from === a && to === b) || (from === b && to === a));
  }
}
