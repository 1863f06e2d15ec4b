// What the panel adds where trains carry computers: marker boards, the computers, and segments' directions.

import { html, part, redraw, svg } from "./dom.js";

/** @typedef {import("./picture.js").Picture} Picture */

/** @param {ComputerState} computer */
export function computerWords({ state, sections, authority }) {
  return [
    state === "unknown" ? "silent" : state,
    sections.length > 0 && `in ${sections.join(", ")}`,
    authority.length > 0 && `may pass ${authority.join(", ")}`,
  ]
    .filter(Boolean)
    .join("; ");
}

/** @param {Picture} picture @param {string | null} selected */
export function updateFleet(picture, selected) {
  const computers = picture.state?.computers ?? [];
  redraw(part("fleet"), [computers, selected], () =>
    computers.map((computer) =>
      html(
        "button",
        { type: "button", "data-computer": computer.id, "aria-pressed": String(computer.id === selected) },
        html("b", {}, computer.id),
        html("span", { class: `tag ${computer.state}` }, computerWords(computer)),
      ),
    ),
  );
}

/** @param {Fleet} fleet @param {string} direction */
export function directionWords({ destinations }, direction) {
  return direction === "both-ways" ? "both ways" : `towards ${destinations[direction === "to-a" ? 0 : 1]}`;
}

/**
 * Puts an arrow beside the name of each one-way section.
 * @param {Picture} picture @param {Map<string, {group: Element}>} symbols
 */
export function updateDirections(picture, symbols) {
  const { fleet, labels } = picture.station;
  if (!fleet) return;
  const [a, b] = fleet.destinations.map((id) => picture.devices.get(id)?.at?.[0] ?? 0);
  const [rightwards, leftwards] = a < b ? ["to-b", "to-a"] : ["to-a", "to-b"];
  for (const { device, text } of labels) {
    const { direction } = picture.indication(device);
    const words = text + (direction === rightwards ? " \u25b6" : "") + (direction === leftwards ? " \u25c0" : "");
    const label = symbols.get(device)?.group.querySelector(".label");
    if (label && label.textContent !== words) label.textContent = words;
  }
}

/**
 * An unlit board. It is filled while a train has authority past it.
 * @param {number} angle
 */
export function markerSymbol(angle) {
  return svg(
    "g",
    { class: "marker", transform: `rotate(${angle})` },
    svg("rect", { class: "halo", x: -18, y: -11, width: 36, height: 21, rx: 6 }),
    svg("path", { class: "post", d: "M-13 8V0H0" }),
    svg("rect", { class: "collar", x: -9.5, y: -5.5, width: 6, height: 11, rx: 1 }),
    svg("rect", { class: "plate", x: 0, y: -7, width: 14, height: 14 }),
    svg("path", { class: "arrow", d: "M4-4L11 0L4 4z" }),
    svg("text", { class: "doubt", transform: `translate(7 0) rotate(${-angle})`, y: 3.6 }, "?"),
  );
}
