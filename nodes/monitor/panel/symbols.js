// The shapes on the diagram. Each has all its parts, and diagram.css shows those that its classes call for.
// Nothing is told by colour alone: a lamp carries the arm of a semaphore, and each kind of track has its own stroke.

import { svg } from "./dom.js";

/** @param {number} x @param {number} y @param {string} name @param {Element[]} parts */
function placed(x, y, name, ...parts) {
  return svg("g", { class: name, transform: `translate(${x} ${y})` }, ...parts);
}

/** @param {boolean} distant @param {number} upright The turn that makes the arm read alike in every direction. */
function head(distant, upright) {
  return svg(
    "g",
    { transform: `rotate(${upright})` },
    distant ? svg("path", { class: "lamp", d: "M0-8L8 0L0 8L-8 0z" }) : svg("circle", { class: "lamp", r: 7 }),
    svg("path", { class: "arm", d: "M-4.2 0h8.4" }),
    svg("text", { class: "doubt", y: 3.6 }, "?"),
  );
}

/**
 * Its foot is at the rear and reaches towards the track, on the driver's right.
 * @param {boolean} distant @param {number} angle
 */
export function signalSymbol(distant, angle) {
  return svg(
    "g",
    { transform: `rotate(${angle})` },
    svg("rect", { class: "halo", x: -18, y: -11, width: 36, height: 21, rx: 6 }),
    svg("path", { class: "post", d: "M-13 8V0H1" }),
    svg("rect", { class: "collar", x: -9.5, y: -5.5, width: 6, height: 11, rx: 1 }),
    placed(7, 0, "head", head(distant, -angle)),
    svg("text", { class: "code", transform: `translate(24 0) rotate(${-angle})`, y: 3.5 }),
  );
}

/**
 * It points out of the area, and is filled while a train may come in.
 * @param {number} angle
 */
export function lineEndSymbol(angle) {
  return svg(
    "g",
    { transform: `rotate(${angle})` },
    svg("rect", { class: "halo", x: -6, y: -12, width: 27, height: 24, rx: 6 }),
    svg("path", { class: "gate", d: "M2-7L15 0L2 7z" }),
    svg("text", { class: "doubt", transform: `translate(6.5 0) rotate(${-angle})`, y: 3.6 }, "?"),
  );
}

/** @param {number} angle */
export function bufferStopSymbol(angle) {
  return svg(
    "g",
    { transform: `rotate(${angle})` },
    svg("rect", { class: "halo", x: -10, y: -12, width: 20, height: 24, rx: 6 }),
    svg("path", { class: "post", d: "M-4-7H1V7H-4" }),
  );
}

/** A cabin: an object that decides for routes, and works no equipment. */
export function boxSymbol() {
  return svg(
    "g",
    {},
    svg("rect", { class: "halo", x: -13, y: -12, width: 26, height: 23, rx: 6 }),
    svg("path", { class: "cabin", d: "M-8 7V-3L0-8L8-3V7z" }),
    svg("text", { class: "doubt", y: 4.5 }, "?"),
  );
}

export function pointSymbol() {
  return svg(
    "g",
    {},
    svg("circle", { class: "halo", r: 11 }),
    svg("rect", { class: "collar", x: -8, y: -8, width: 16, height: 16, rx: 2 }),
    svg("circle", { class: "pivot", r: 4.5 }),
    svg("text", { class: "doubt", y: 3.6 }, "?"),
  );
}

/**
 * The road over one track. On either side is a barrier, which lies along the road while it is up, and a road light.
 * @param {number} angle Of the track. @param {boolean} barriers
 */
export function crossingSymbol(angle, barriers) {
  const side = (/** @type {number} */ turn) =>
    svg(
      "g",
      { transform: `rotate(${turn})` },
      svg("path", { class: "kerb", d: "M-6-6V-15M6-6V-15" }),
      barriers ? placed(-6, -8, "hinge", svg("path", { class: "boom", d: "M0 0h12" })) : null,
      svg("circle", { class: "road-light", cx: 11, cy: -11, r: 3 }),
    );
  return svg(
    "g",
    { transform: `rotate(${angle})` },
    svg("rect", { class: "halo", x: -17, y: -17, width: 34, height: 34, rx: 6 }),
    svg("rect", { class: "collar", x: -4, y: -15, width: 8, height: 30, rx: 1 }),
    side(0),
    side(180),
    svg("text", { class: "doubt", transform: `translate(-12 -11) rotate(${-angle})`, y: 3.6 }, "?"),
  );
}

/** The strokes of one track, from the lowest. They share one path. */
export function trackStrokes() {
  return ["halo", "collar", "rail", "core"].map((name) => svg("path", { class: name }));
}

/**
 * A train describer's berth, pointing the way that the train faces.
 * @param {number} id
 */
export function trainSymbol(id) {
  const half = 5 + 3.5 * String(id).length;
  const body = svg("path", { d: `M${-half}-7.5H${half - 1}L${half + 6} 0L${half - 1} 7.5H${-half}z` });
  return { body, symbol: svg("g", {}, body, svg("text", { y: 4 }, String(id))) };
}
