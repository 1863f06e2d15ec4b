// Pan and zoom, by drag, wheel, pinch, buttons and keys.

import { part } from "./dom.js";

const LARGEST_FIT = 2;
const LARGEST_ZOOM = 6;
/** Below this zoom labels cannot be read, and only clutter. */
const SMALLEST_FOR_LABELS = 0.5;
/** A press that moves less than this is a click. */
const SLACK = 5;

export class Viewport {
  /** @param {HTMLElement} frame @param {SVGElement} drawing @param {Pair} size */
  constructor(frame, drawing, size) {
    this.frame = frame;
    this.drawing = drawing;
    this.size = size;
    /**
     * The spot of the drawing that is in the middle of the frame.
     * @type {Pair}
     */
    this.centre = [0, 0];
    this.zoom = 1;
    this.fitted = true;
    /** @type {Map<number, Pair>} */
    this.pointers = new Map();
    this.travelled = 0;

    new ResizeObserver(() => (this.fitted ? this.fit() : this.apply())).observe(frame.parentElement ?? frame);
    frame.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    frame.addEventListener("pointerdown", (event) => {
      if (event.button === 0) this.pointers.set(event.pointerId, [event.clientX, event.clientY]);
      this.travelled = 0;
    });
    addEventListener("pointermove", (event) => this.onMove(event));
    addEventListener("pointerup", (event) => this.pointers.delete(event.pointerId));
    addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    part("zoom-in").onclick = () => this.zoomBy(1.5);
    part("zoom-out").onclick = () => this.zoomBy(1 / 1.5);
    part("zoom-fit").onclick = () => this.fit();
    this.fit();
  }

  /** The end of a drag is no click, or panning could set a route. */
  get dragged() {
    return this.travelled > SLACK;
  }

  /** @param {number} width @param {number} height */
  zoomToHold(width, height) {
    const box = this.frame.getBoundingClientRect();
    return Math.max(1e-4, Math.min(LARGEST_FIT, box.width / width, box.height / height));
  }

  fit() {
    this.centre = [this.size[0] / 2, this.size[1] / 2];
    this.zoom = this.zoomToHold(...this.size);
    this.apply();
    this.fitted = true;
  }

  /**
   * Brings a part of the drawing into view, at a size that can be read.
   * @param {[Pair, Pair]} bounds
   */
  reveal([[left, top], [right, bottom]]) {
    if (this.fitted && this.zoom >= 0.9) return;
    this.centre = [(left + right) / 2, (top + bottom) / 2];
    this.zoom = Math.min(Math.max(this.zoom, 1.2), this.zoomToHold(right - left + 120, bottom - top + 120));
    this.pan(0, 0);
  }

  /** @param {number} right @param {number} down In pixels of the screen. */
  pan(right, down) {
    const moved = (/** @type {number} */ axis, /** @type {number} */ by) =>
      Math.min(Math.max(this.centre[axis] - by / this.zoom, 0), this.size[axis]);
    this.centre = [moved(0, right), moved(1, down)];
    this.fitted = false;
    this.apply();
  }

  /** @param {number} factor @param {Pair} [about] The spot of the screen that stays still. */
  zoomBy(factor, about) {
    const box = this.frame.getBoundingClientRect();
    const [x, y] = about ? [about[0] - box.x - box.width / 2, about[1] - box.y - box.height / 2] : [0, 0];
    const before = this.zoom;
    this.zoom = Math.min(Math.max(before * factor, this.zoomToHold(...this.size) / 2), LARGEST_ZOOM);
    this.pan(x * (1 - this.zoom / before), y * (1 - this.zoom / before));
  }

  /** @param {WheelEvent} event */
  onWheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.pan(-event.deltaX * pixels, 0);
    else this.zoomBy(Math.exp(-event.deltaY * pixels * 0.002), [event.clientX, event.clientY]);
  }

  /** @param {PointerEvent} event */
  onMove(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    const [x, y] = [event.clientX, event.clientY];
    this.pointers.set(event.pointerId, [x, y]);
    this.travelled += Math.hypot(x - last[0], y - last[1]);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const before = Math.hypot(last[0] - other[0], last[1] - other[1]);
      if (before > 0) this.zoomBy(Math.hypot(x - other[0], y - other[1]) / before, other);
    } else if (this.dragged) {
      this.pan(x - last[0], y - last[1]);
    }
  }

  apply() {
    const { width, height } = this.frame.getBoundingClientRect();
    const shift = [width / 2 - this.centre[0] * this.zoom, height / 2 - this.centre[1] * this.zoom];
    this.drawing.setAttribute("transform", `translate(${shift}) scale(${this.zoom})`);
    // Tracks keep a visible width in an overview.
    this.drawing.style.setProperty("--weight", String(Math.max(1, 0.5 / this.zoom)));
    this.drawing.classList.toggle("overview", this.zoom < SMALLEST_FOR_LABELS);
  }
}
