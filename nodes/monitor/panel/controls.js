// The buttons that give commands, wherever they appear.

import { ask, button, html } from "./dom.js";
import { directionWords } from "./fleet.js";
import { give } from "./link.js";

/** @typedef {import("./picture.js").Picture} Picture */

/** @param {string} text @param {Command} command @param {string} doing @param {string} [look] */
export function commandButton(text, command, doing, look) {
  return button(text, () => give(command, doing), { class: look, "data-command": Object.values(command).join(" ") });
}

/** @param {Route} route */
export function cancel(route) {
  return give({ command: "cancel", route: route.id }, `cancelling route ${route.id}`);
}

/**
 * The interlocking itself wants two commands, the second within 20 s.
 * @param {Picture} picture @param {Route} route
 */
async function release(picture, route) {
  if (!(await give({ command: "release", route: route.id }, `asking to release route ${route.id}`))) return;
  const text =
    `Its signal goes to stop now. After ${picture.station.emergency_release} s its locks are freed as far as the ` +
    "first occupied section, though no train was seen to pass. Confirm within 20 s, and only if every train near it " +
    "stands.";
  if ((await ask(`Emergency release of route ${route.id}`, text, "Confirm the release")) === null) return;
  await give({ command: "confirm-release", route: route.id }, `confirming the release of route ${route.id}`);
}

export async function confirmStanding() {
  const text =
    "A restarted signal waits in case a train still runs on an aspect that it showed before. " +
    "Confirming ends that wait at every such signal.";
  if ((await ask("Do all trains stand?", text, "All trains stand")) === null) return;
  await give({ command: "confirm-standing" }, "confirming that all trains stand");
}

export async function reset() {
  const text = "The monitor saw a rule broken, or lost its list of bars. Reset only when the cause is known and gone.";
  if ((await ask("Lift the forced stops?", text, "Reset")) === null) return;
  await give({ command: "reset" }, "resetting the forced stops");
}

/**
 * The commands that make sense in the route's state.
 * @param {Picture} picture @param {Route} route
 */
export function routeButtons(picture, route) {
  const state = picture.routeState(route.id);
  const set = { command: "set", route: route.id };
  const offers = [
    state === "idle" && commandButton("Set", set, `setting route ${route.id}`),
    state === "stopped" && commandButton("Clear again", set, `clearing route ${route.id} again`),
    ["setting", "proceed", "stopped"].includes(state) &&
      button("Cancel", () => cancel(route), { "data-command": `cancel ${route.id}` }),
    ["proceed", "stopped", "releasing"].includes(state) &&
      button("Release…", () => release(picture, route), {
        class: "danger",
        title: "Emergency release",
        "data-command": `release ${route.id}`,
      }),
  ];
  return html("span", { class: "buttons" }, ...(picture.takesOrders(route.entry) ? offers : []));
}

/** @param {Picture} picture @param {Device} device */
export function deviceButtons(picture, { id, kind }) {
  const { commands, sandbox } = picture.station.powers;
  const barred = picture.state?.barred.includes(id);
  const lying = kind === "point" ? ["normal", "reverse"] : [];
  const offers = [
    ...lying.map((position) =>
      commandButton(`Throw ${position}`, { command: "throw", point: id, position }, `throwing ${id} ${position}`),
    ),
    !["line-end", "buffer-stop", "box", "computer"].includes(kind) &&
      (barred
        ? commandButton("Lift the bar", { command: "unbar", device: id }, `lifting the bar on ${id}`)
        : commandButton("Bar (block)", { command: "bar", device: id }, `barring ${id}`)),
    sandbox &&
      (kind === "signal" || (kind === "line-end" && picture.routesFrom(id).length > 0)) &&
      commandButton(kind === "signal" ? "Stand a train here" : "Send a train", { command: "train", at: id }, "adding"),
  ];
  return html("div", { class: "buttons" }, ...(commands ? offers : []));
}

/**
 * For a section of a segment.
 * @param {Picture} picture @param {Indication} shown
 */
export function directionButtons(picture, { id, direction }) {
  const { fleet, powers } = picture.station;
  if (!fleet || !direction) return null;
  const offers = ["to-a", "to-b", "both-ways"]
    .filter((other) => other !== direction && powers.commands)
    .map((other) => {
      const words = directionWords(fleet, other);
      const command = { command: "direct", section: id, direction: other };
      return commandButton(`Work it ${words}`, command, `directing ${id} ${words}`);
    });
  const heading = html("h3", {}, `Worked ${directionWords(fleet, direction)}`);
  return html("div", {}, heading, html("div", { class: "buttons" }, ...offers));
}

/** @param {string} text @param {string} kind @param {string} target */
export function faultButton(text, kind, target) {
  return commandButton(text, { command: "fault", kind, target }, `injecting ${kind}:${target}`, "fault");
}

/** @param {string} target */
export function repairButton(target) {
  return commandButton(`Repair ${target}`, { command: "repair", target }, `repairing ${target}`, "repair");
}

/**
 * Every other fault that the driver can cause here.
 * @param {Picture} picture @param {Device} device
 */
export function faultMenu(picture, device) {
  const { faults } = picture.station.powers;
  const menu = html("select", { "aria-label": "Other faults" }, html("option", { value: "" }, "Other fault…"));
  const fitting = faults.filter(({ targets }) => targets.includes("node") || targets.includes(device.kind));
  for (const group of new Set(fitting.map((fault) => fault.group))) {
    const options = fitting.filter((fault) => fault.group === group).map(({ kind }) => html("option", {}, kind));
    menu.append(html("optgroup", { label: group }, ...options));
  }
  menu.addEventListener("change", () => {
    const kind = menu.value;
    menu.value = "";
    const ofNode = faults.some((fault) => fault.kind === kind && fault.targets.includes("node"));
    const target = (ofNode && device.object) || device.id;
    give({ command: "fault", kind, target }, `injecting ${kind}:${target}`);
  });
  return menu;
}
