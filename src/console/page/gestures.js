// Pans and zooms the map, by mouse, fingers, buttons and keys.

import { byId } from "./dom.js";

/** Pixels that a pointer may slip during a click. */
const SLIP = 6;
const STEP = { pan: 80, zoom: 1.5 };

/**
 * @param {import("./scene.js").Scene} scene
 * @param {(left: number, top: number) => void} onClick
 */
export function listenForGestures(scene, onClick) {
  const map = byId("map");
  /** @type {Map<number, number[]>} */
  const pointers = new Map();
  let travelled = 0;

  /** @param {MouseEvent} event */
  const pixelOf = (event) => {
    const { left, top } = map.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  // With one pointer, the middle is that pointer and the spread 0.
  const grip = () => {
    const [first, second = first] = pointers.values();
    const spread = Math.hypot(first[0] - second[0], first[1] - second[1]);
    return { left: (first[0] + second[0]) / 2, top: (first[1] + second[1]) / 2, spread };
  };

  map.onpointerdown = (event) => {
    if (event.button !== 0) return;
    travelled = pointers.size === 0 ? 0 : Infinity;
    pointers.set(event.pointerId, pixelOf(event));
    map.setPointerCapture(event.pointerId);
  };
  map.onpointermove = (event) => {
    const [left, top] = pixelOf(event);
    if (!pointers.has(event.pointerId)) {
      // On a large map, looking at every lane for each move would be felt.
      const isOver = scene.site.roads.length < 5000 && Object.keys(scene.pick(left, top)).length > 0;
      map.classList.toggle("pointing", isOver);
      return;
    }
    const before = grip();
    pointers.set(event.pointerId, [left, top]);
    const after = grip();
    const [right, down] = [after.left - before.left, after.top - before.top];
    travelled += Math.hypot(right, down);
    if (travelled <= SLIP) return;
    const factor = before.spread > 0 && after.spread > 0 ? after.spread / before.spread : 1;
    scene.look(scene.camera.dragged(right, down).zoomed(factor, after.left, after.top));
  };
  map.onpointerup = (event) => {
    const [left, top] = pixelOf(event);
    if (pointers.delete(event.pointerId) && travelled <= SLIP) onClick(left, top);
  };
  map.onpointercancel = (event) => pointers.delete(event.pointerId);
  map.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      const [left, top] = pixelOf(event);
      scene.look(scene.camera.zoomed(Math.exp(-pixels / 500), left, top));
    },
    { passive: false },
  );

  const pan = (/** @type {number} */ right, /** @type {number} */ down) => () =>
    scene.look(scene.camera.dragged(right * STEP.pan, down * STEP.pan));
  const zoom = (/** @type {number} */ factor) => () => scene.look(scene.camera.zoomed(factor));
  const [zoomIn, zoomOut, showAll] = [zoom(STEP.zoom), zoom(1 / STEP.zoom), () => scene.showAll()];
  byId("zoom-in").onclick = zoomIn;
  byId("zoom-out").onclick = zoomOut;
  byId("zoom-all").onclick = showAll;
  const keys = new Map(
    Object.entries({
      ArrowLeft: pan(1, 0),
      ArrowRight: pan(-1, 0),
      ArrowUp: pan(0, 1),
      ArrowDown: pan(0, -1),
      "+": zoomIn,
      "=": zoomIn,
      "-": zoomOut,
      0: showAll,
    }),
  );
  map.onkeydown = (event) => {
    const act = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys.get(event.key);
    if (act) event.preventDefault();
    act?.();
  };
}
