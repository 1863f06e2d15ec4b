// What concerns the whole station: the clock and lamps in the header, the banners, and the key.

import { commandButton, confirmStanding, repairButton, reset } from "./controls.js";
import { button, clockText, html, part, redraw, svg } from "./dom.js";
import { boxSymbol, crossingSymbol, pointSymbol, signalSymbol, trackStrokes, trainSymbol } from "./symbols.js";

/** @typedef {import("./picture.js").Picture} Picture */

const MOST_NAMED = 6;

/** @param {string[]} names */
function listed(names) {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** @param {string} tone @param {string} title @param {string} text @param {(Node | false)[]} buttons */
function banner(tone, title, text, ...buttons) {
  return html("div", { class: `banner ${tone}` }, html("b", {}, title), html("span", {}, text), ...buttons);
}

/** @param {Picture} picture @param {State} state */
function updateBanners(picture, { starting, forced, alarms, faults, silent, devices, routes }) {
  const { commands } = picture.station.powers;
  const alarmed = devices.filter(({ alarm, state }) => alarm && state !== "overdue").map(({ id }) => id);
  const overdue = devices.filter(({ state }) => state === "overdue").map(({ id }) => id);
  const unknown = routes.filter(({ state }) => state === "unknown");
  const entries = unknown.map(({ id }) => picture.routes.get(id)?.entry ?? "");
  const waiting = [...new Set(entries)].filter((entry) => !picture.indication(entry).silent);
  const reasons = [...new Set(forced.map((stop) => stop.reason))];
  const targets = [...new Set(faults.map((fault) => fault.target))];

  redraw(part("banners"), [starting, forced, alarms, faults, silent, alarmed, overdue, waiting], () => [
    forced.length > 0 &&
      banner("alarm", "Forced stop", `${listed(forced.map((stop) => stop.id))}. ${listed(reasons)}.`,
        commands && button("Reset…", reset, { "data-command": "reset" })),
    ...alarms.map((alarm) => banner("alarm", "Alarm", alarm)),
    alarmed.length > 0 && banner("alarm", "Not as commanded", listed(alarmed)),
    overdue.length > 0 &&
      banner("alarm", "Closed for too long", `${listed(overdue)}: no signal clears over it until the road has opened.`),
    starting && banner("note", "Starting", "The nodes are joining the bus and proving their equipment."),
    !starting && silent.length > 0 && banner("silent", "Silent", `${listed(silent)}. No route can use what is silent.`),
    !starting &&
      waiting.length > 0 &&
      banner("note", "Restarted", `${listed(waiting)}: at stop until the release time has passed.`,
        commands && button("All trains stand…", confirmStanding, { "data-command": "confirm-standing" })),
    faults.length > 0 &&
      banner("note", "Injected", listed(faults.map(({ kind, target }) => `${kind} ${target}`)),
        ...(commands ? targets.slice(0, MOST_NAMED).map(repairButton) : [])),
  ]);
}

/** @param {Picture} picture */
export function updateStatus(picture) {
  const { state, station } = picture;
  const clock = state ? clockText(state.time) : "-:--:--.-";
  part("clock").textContent = station.powers.commands ? clock.slice(0, -2) : clock;
  if (!state) {
    for (const id of ["lamps", "banners", "desk"]) redraw(part(id), null, () => []);
    return;
  }
  updateBanners(picture, state);
  const lamp = (/** @type {boolean} */ well, /** @type {string} */ text) =>
    html("span", { class: well ? "well" : "unwell" }, `${well ? "●" : "✗"} ${text}`);
  redraw(part("lamps"), [state.channels, state.silent.length], () => [
    lamp(state.silent.length === 0, state.silent.length === 0 ? "All heard" : `${state.silent.length} silent`),
    ...(state.channels ?? []).map((up, channel) => lamp(up, `Channel ${"AB"[channel]}`)),
  ]);
  const traffic = { command: "traffic", state: state.traffic ? "off" : "on" };
  redraw(part("desk"), state.traffic, () => [
    station.powers.sandbox &&
      commandButton(`Automatic traffic is ${state.traffic ? "on" : "off"}`, traffic, "switching the traffic", "switch"),
  ]);
}

/** @param {string} look @param {Element} symbol @param {string} text */
function keyRow(look, symbol, text) {
  const sample = svg("svg", { viewBox: "-20 -11 40 22", "aria-hidden": "true" }, svg("g", { class: look }, symbol));
  return html("li", {}, sample, text);
}

/** @param {string} section @param {string} look @param {string} text */
function trackRow(section, look, text) {
  const strokes = trackStrokes();
  for (const stroke of strokes) stroke.setAttribute("d", "M-18 0h36");
  return keyRow(section, svg("g", { class: `track ${look}` }, ...strokes), text);
}

/** @param {Station} station */
function guideFor({ powers }) {
  if (!powers.commands) {
    return [
      ["Play or scrub", "Space plays, and the arrow keys step a round. Click a line of the log to go to it."],
      ["Look inside", "Click a signal, point or section to see its statecharts in that round."],
    ];
  }
  const experiments = [
    ["Run a train", "Click the arrow at a line end, then Send a train. Or leave it to the automatic traffic."],
    ["Break something", "Click a point or section on a route, then Kill. Watch the signal in rear."],
  ];
  return [
    ["Set a route", "Click a signal, then one of the exits that flash. Right-click the signal to cancel."],
    ...(powers.sandbox ? experiments : []),
    ["Look inside", "Click any signal, point or section to see its live statecharts."],
  ];
}

/** @param {Station} station */
export function introduce(station) {
  document.title = `${station.name} · Tappet`;
  part("station-name").textContent = station.name;
  const facts = [`${station.model} model`, `${Number((station.round * 1000).toFixed(3))} ms rounds`];
  if (station.speed !== 1) facts.push(`${station.speed} × speed`);
  if (!station.powers.commands) facts.unshift("replay");
  part("subtitle").textContent = facts.join(" · ");
  for (const [title, text] of guideFor(station)) part("guide").append(html("h3", {}, title), html("p", {}, text));

  const signal = (/** @type {string} */ look, /** @type {string} */ text) => keyRow(look, signalSymbol(false, 0), text);
  part("key").append(
    trackRow("", "free", "Clear"),
    signal("is-stop", "Stop"),
    trackRow("", "route", "Route locked"),
    signal("is-caution routed", "Caution"),
    trackRow("", "overlap", "Overlap"),
    signal("is-clear routed", "Clear"),
    trackRow("", "occupied", "Occupied"),
    keyRow("is-caution", signalSymbol(true, 0), "Distant"),
    trackRow("", "unknown", "Silent"),
    signal("is-unknown", "Silent"),
    trackRow("barred", "free", "Barred"),
    signal("is-stop barred", "Barred"),
    keyRow("point", pointSymbol(), "Point free"),
    signal("is-dark", "Lamp out"),
    keyRow("point locked", pointSymbol(), "Point locked"),
    keyRow("train", trainSymbol(7).symbol, "Train"),
  );
  if (station.devices.some(({ kind }) => kind === "level-crossing")) {
    const road = () => svg("g", { transform: "scale(0.7)" }, crossingSymbol(0, true));
    part("key").append(keyRow("is-open", road(), "Road open"), keyRow("is-closed", road(), "Road closed"));
  }
  if (station.devices.some(({ kind }) => kind === "box")) part("key").append(keyRow("box", boxSymbol(), "Box"));
  if (station.lines.length === 0) return;
  part("key").append(
    signal("is-preliminary", "S3: next at caution"),
    signal("is-diverging", "S4: next diverges"),
    signal("is-off", "S0: line set against"),
  );
}
