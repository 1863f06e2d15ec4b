// Lines between stations: the arrows that show their direction, and each station's decisions.

import { commandButton } from "./controls.js";
import { ask, button, classes, html, part, redraw, set, svg } from "./dom.js";
import { lengthOf, spotOn, towards } from "./geometry.js";
import { give } from "./link.js";

/** @typedef {import("./picture.js").Picture} Picture */

const ARROW_SPOTS = [0.3, 0.7];

/** @param {Picture} picture @param {Line} line @returns {LineState} */
function stateOf(picture, { id, homes }) {
  const unknown = homes.map((home) => ({ home, state: "unknown", decision: null }));
  return picture.state?.lines.find((line) => line.id === id) ?? { id, state: "unknown", from: null, ends: unknown };
}

export class Arrows {
  /** @param {Picture} picture */
  constructor(picture) {
    this.picture = picture;
    this.groups = picture.station.lines.map((line) => svg("g", { "data-line": line.id }, ...this.along(line)));
  }

  /**
   * Each points from the first end to the second, and diagram.css turns it round.
   * @param {Line} line
   */
  along(line) {
    return line.tracks.flatMap(({ track, end }) => {
      const course = towards(this.picture.station.tracks[track].line, end);
      return ARROW_SPOTS.map((share) => {
        const { at, angle } = spotOn(course, lengthOf(course) * share);
        return svg("g", { transform: `translate(${at}) rotate(${angle})` }, svg("path", { d: "M-5-6L6 0L-5 6z" }));
      });
    });
  }

  update() {
    this.picture.station.lines.forEach((line, index) => {
      const { from } = stateOf(this.picture, line);
      set(this.groups[index], "class", classes("direction", from !== null && "set", from === line.homes[1] && "back"));
    });
  }
}

/** @param {Line} line @param {string} home */
async function restore(line, home) {
  const text =
    `Both stations have forgotten how line ${line.id} was set, and the interlocking cannot check your word. Confirm ` +
    `only if every train on it was sent from ${home}. The other station must then receive.`;
  if ((await ask(`Restore sending from ${home}?`, text, "Restore")) === null) return;
  await give({ command: "line", at: home, decision: "restore" }, `restoring line ${line.id}`);
}

/** @param {Picture} picture @param {Line} line @param {LineEnd} end */
function endRow(picture, line, { home, state, decision }) {
  const offer = (/** @type {string} */ text) => {
    const word = text.toLowerCase();
    return commandButton(text, { command: "line", at: home, decision: word }, `deciding to ${word} at ${home}`);
  };
  const offers = [
    ...["Send", "Receive", "Release"].map(offer),
    state === "uncertain" &&
      button("Restore…", () => restore(line, home), { class: "danger", "data-command": `line ${home} restore` }),
  ];
  return html(
    "li",
    { "data-end": home },
    html("b", {}, home),
    html("span", { class: `tag ${state}` }, decision ? `${state}, wants to ${decision}` : state),
    picture.station.powers.commands && html("span", { class: "buttons" }, ...offers),
  );
}

/** @param {Picture} picture @param {Line} line @param {string} id */
function concerns(picture, line, id) {
  const onto = (/** @type {Route} */ route) => route.sections.some((section) => line.blocks.includes(section));
  return line.homes.includes(id) || line.blocks.includes(id) || picture.routesFrom(id).some(onto);
}

/**
 * Every line, or those that the selected device has to do with.
 * @param {Picture} picture @param {string | null} selected
 */
export function updateLines(picture, selected) {
  const lines = picture.station.lines.filter((line) => selected === null || concerns(picture, line, selected));
  const states = lines.map((line) => stateOf(picture, line));
  redraw(part("lines"), states, () =>
    lines.flatMap((line, index) => {
      const { state, from, ends } = states[index];
      const direction = from === null ? state : `${from} → ${line.homes.find((home) => home !== from)}`;
      return [
        html("h3", {}, `Line ${line.name || line.id}: `, html("span", { "data-direction": line.id }, direction)),
        html("ul", { class: "routes" }, ...ends.map((end) => endRow(picture, line, end))),
      ];
    }),
  );
}
