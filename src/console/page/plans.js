// The layer between the roads and the vehicles: what is selected, routes, an offered plan and impediments.

import { shareAlong } from "./camera.js";
import * as paint from "./paint.js";

/**
 * @typedef {import("./paint.js").Sheet} Sheet
 * @typedef {import("./store.js").Store} Store
 * @typedef {import("./store.js").Pose} Pose
 * @typedef {{vehicle?: string, place?: string, road?: [string, string]}} Selection
 * @typedef {{helped?: import("./link.js").Plan, alone?: import("./link.js").Plan}} Offer
 */

const MANY_ROUTES = 30;

/** @param {Sheet} sheet @param {Store} store @param {Selection} selection @param {Offer} offer */
export function paintPlans(sheet, store, { vehicle = "", road }, { helped, alone }) {
  const chosen = helped
    ? pointsOf(helped.vehicles[0])
    : (road?.flatMap((id) => paint.pointOf(sheet.site, id)) ??
      store.route.get(vehicle)?.slice(store.stretch.get(vehicle)?.passed));
  paint.paintRoute(sheet, chosen ?? [], {
    colour: paint.CHOSEN,
    width: paint.laneWidth(sheet) + 11,
    alpha: 0.4,
  });
  const strokes = paintRoutes(sheet, store);
  if (alone && helped && helped.vehicles.length > 1) {
    paint.paintRoute(sheet, pointsOf(alone.vehicles[0]), { colour: paint.MUTED, width: 3, dashes: [3, 4] });
  }
  for (const route of helped?.vehicles ?? [])
    paint.paintRoute(sheet, pointsOf(route), paint.routeLine(sheet, route.role));
  return strokes + paint.paintImpediments(sheet, store.impediment.values());
}

/** @param {Sheet} sheet @param {Store} store */
function paintRoutes(sheet, store) {
  const isCrowded = store.route.size > MANY_ROUTES;
  let strokes = 0;
  for (const role of ["convoy", "service"]) {
    const line = paint.routeLine(sheet, role);
    const later = { ...line, width: Math.max(1, line.width / 2.5), alpha: isCrowded ? 0.2 : 0.5 };
    // In free traffic all is released, and hundreds of routes would hide the vehicles.
    const soon = isCrowded && !store.single.single_file ? { ...line, alpha: 0.25 } : line;
    for (const [name, points] of store.route) {
      if (store.vehicle.get(name)?.role !== role || points.length === 0) continue;
      const { passed, released } = store.stretch.get(name) ?? { passed: 0, released: points.length };
      strokes += paint.paintRoute(sheet, points.slice(Math.max(0, released - 1)), later);
      strokes += paint.paintRoute(
        sheet,
        startingAt(store.pose.get(name), points.slice(passed, released)),
        soon,
      );
      if (role === "convoy")
        paint.paintRing(sheet, points[points.length - 1], line.colour, paint.laneWidth(sheet) + 2);
    }
  }
  return strokes;
}

/** @param {import("./link.js").Route} route @returns {import("./store.js").Point[]} */
const pointsOf = (route) => route.waypoints.map(({ x, y, level, repairs }) => [x, y, level, repairs]);

/**
 * Leaves out the part of the first leg that lies behind the vehicle.
 * @param {Pose | undefined} pose @param {import("./store.js").Point[]} points
 */
function startingAt(pose, points) {
  const [from, to] = points;
  if (pose && to) {
    const share = shareAlong(pose[0], pose[1], from[0], from[1], to[0], to[1]);
    points[0] = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]), from[2], false];
  }
  return points;
}
