// Between metres on the map, with y up, and pixels on the page, with y down.

const SCALES = { least: 1e-4, most: 600 };
/** Pixels left free round the whole map, for labels and buttons. */
const MARGIN = { x: 84, y: 56 };

/** It never changes, so a layer can keep the one that it was drawn with. */
export class Camera {
  /** The point in the middle, pixels for each metre, and the size in pixels. */
  constructor(x = 0, y = 0, scale = 1, width = 1, height = 1) {
    this.x = x;
    this.y = y;
    this.scale = Math.min(SCALES.most, Math.max(SCALES.least, scale));
    this.width = width;
    this.height = height;
  }

  /** @param {number} x */
  left(x) {
    return (x - this.x) * this.scale + this.width / 2;
  }

  /** @param {number} y */
  top(y) {
    return (this.y - y) * this.scale + this.height / 2;
  }

  /** @param {number} left @param {number} top */
  toMap(left, top) {
    return [this.x + (left - this.width / 2) / this.scale, this.y - (top - this.height / 2) / this.scale];
  }

  /**
   * Whether any of the box between two points may be in view.
   * @param {number} x @param {number} y
   */
  sees(x, y, otherX = x, otherY = y) {
    const [across, up] = [(this.width / 2 + 40) / this.scale, (this.height / 2 + 40) / this.scale];
    return (
      Math.abs((x + otherX) / 2 - this.x) <= across + Math.abs(x - otherX) / 2 &&
      Math.abs((y + otherY) / 2 - this.y) <= up + Math.abs(y - otherY) / 2
    );
  }

  /** @param {Partial<Pick<Camera, "x" | "y" | "scale" | "width" | "height">>} changes */
  with(changes) {
    const { x, y, scale, width, height } = { ...this, ...changes };
    return new Camera(x, y, scale, width, height);
  }

  /** @param {number} right @param {number} down */
  dragged(right, down) {
    return this.with({ x: this.x - right / this.scale, y: this.y + down / this.scale });
  }

  /**
   * The pixel that it zooms about stays on its spot.
   * @param {number} factor
   */
  zoomed(factor, left = this.width / 2, top = this.height / 2) {
    const [[x, y], zoomed] = [this.toMap(left, top), this.with({ scale: this.scale * factor })];
    return zoomed.dragged(left - zoomed.left(x), top - zoomed.top(y));
  }

  /** @param {{left: number, right: number, bottom: number, top: number}} bounds */
  fitted({ left, right, bottom, top }) {
    const room = (/** @type {number} */ size, /** @type {number} */ margin) =>
      Math.max(size / 2, size - 2 * margin);
    const scale = Math.min(
      room(this.width, MARGIN.x) / (right - left),
      room(this.height, MARGIN.y) / (top - bottom),
      120,
    );
    return this.with({ x: (left + right) / 2, y: (bottom + top) / 2, scale });
  }
}

/**
 * How far along a segment its nearest spot to a point is, from 0 to 1.
 * @param {number} x @param {number} y
 * @param {number} fromX @param {number} fromY @param {number} toX @param {number} toY
 */
export function shareAlong(x, y, fromX, fromY, toX, toY) {
  const [alongX, alongY] = [toX - fromX, toY - fromY];
  const share = ((x - fromX) * alongX + (y - fromY) * alongY) / (alongX ** 2 + alongY ** 2) || 0;
  return Math.min(1, Math.max(0, share));
}
