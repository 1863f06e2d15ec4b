// The side of the panel that shows one device: its state, its commands, and its object's live charts.

import { deviceButtons, directionButtons, faultButton, faultMenu, repairButton, routeButtons } from "./controls.js";
import { wordsFor } from "./diagram.js";
import { button, classes, html, part, redraw } from "./dom.js";
import { coalesced, pause, read } from "./link.js";
import { spoken, statechart } from "./statechart.js";

/** @typedef {import("./picture.js").Picture} Picture */

/**
 * The device's own charts come first, and the plumbing of commands last.
 * @param {Machine} machine
 */
function rankOf({ chart }) {
  return ["lock", "passage", "emergency", "bar", "command"].indexOf(chart);
}

/** @param {Picture} picture @param {Route} route @param {string} text */
export function routeRow(picture, route, text) {
  const state = picture.routeState(route.id);
  return html(
    "li",
    { "data-route": route.id, title: `route ${route.id}, over ${route.sections.join(", ")}` },
    html("b", {}, text),
    html("span", { class: `tag ${state}` }, state),
    routeButtons(picture, route),
  );
}

export class Inspector {
  /** @param {Picture} picture */
  constructor(picture) {
    this.picture = picture;
    /** @type {Device | undefined} */
    this.device = undefined;
    /**
     * The machine whose chart is drawn; null for the first.
     * @type {string | null}
     */
    this.opened = null;
    this.everything = false;
    /** @type {Map<string, Chart>} */
    this.charts = new Map();
    this.fetchCharts = coalesced(() => this.updateCharts().then(() => pause(100)));
  }

  /** @param {string | null} id */
  select(id) {
    if (id === (this.device?.id ?? null)) return;
    this.device = id === null ? undefined : this.picture.devices.get(id);
    this.opened = null;
    part("welcome").hidden = Boolean(this.device);
    part("inspector").hidden = !this.device;
    redraw(part("charts"), null, () => []);
  }

  update() {
    const { device, picture } = this;
    if (!device) return;
    const shown = picture.indication(device.id);
    const forced = picture.state?.forced.find((stop) => stop.id === device.id);
    redraw(part("summary"), [shown, forced], () => [
      html("small", {}, device.kind.replace("-", " ")),
      html("h2", {}, device.id),
      device.name !== device.id && device.name && html("p", {}, device.name),
      html("p", { id: "condition", class: classes(shown.silent && "silent") }, wordsFor(device, shown)),
      shown.silent && html("p", {}, "Its node is not heard, so every route that needs it stays at stop."),
      forced && html("p", { class: "forced" }, `Forced by the monitor: ${forced.reason}`),
    ]);
    this.updateActions(device, shown);
    this.updateFaults(device);
    if (picture.state && device.object) this.fetchCharts();
    else redraw(part("charts"), null, () => []);
  }

  /** @param {Device} device @param {Indication} shown */
  updateActions(device, shown) {
    const { picture } = this;
    const own = picture.routesFrom(device.id).map((route) => ({ route, text: `to ${route.exit}` }));
    const locking = (shown.locks ?? []).flatMap((lock) => {
      const route = picture.routes.get(lock.route);
      return route && route.entry !== device.id ? [{ route, text: `${route.id} (${spoken(lock.role)})` }] : [];
    });
    const facts = [...own, ...locking].map(({ route, text }) => [text, picture.routeState(route.id)]);
    const list = (/** @type {string} */ title, /** @type {typeof own} */ rows) =>
      rows.length > 0 &&
      html(
        "div",
        {},
        html("h3", {}, title),
        html("ul", { class: "routes" }, ...rows.map(({ route, text }) => routeRow(picture, route, text))),
      );
    redraw(part("actions"), [device.id, facts, shown.direction, picture.state?.barred], () => [
      deviceButtons(picture, device),
      directionButtons(picture, shown),
      list("Routes from here", own),
      list("Locked for", locking),
    ]);
  }

  /** @param {Device} device */
  updateFaults(device) {
    const { id, object, node } = device;
    const faults = this.picture.state?.faults.filter(({ target }) => [id, object, node].includes(target)) ?? [];
    redraw(part("faults"), [id, faults], () => {
      if (!object || !this.picture.station.powers.sandbox) return [];
      const offers = ["Kill", "Pause", "Restart"].map((text) => faultButton(text, text.toLowerCase(), object));
      const repairs = [...new Set(faults.map((fault) => fault.target))].map(repairButton);
      return [
        html("h3", {}, `Node ${node}`),
        html("div", { class: "buttons" }, ...offers, faultMenu(this.picture, device), ...repairs),
      ];
    });
  }

  async updateCharts() {
    const { device } = this;
    if (!device?.object) return;
    /** @type {ObjectView} */
    const view = await read(`objects/${encodeURIComponent(device.object)}${this.picture.when}`);
    const machines = view.silent ? [] : view.machines.sort((one, other) => rankOf(one) - rankOf(other));
    const open = machines.find(({ name }) => name === (this.opened ?? machines[0].name));
    if (open && !this.charts.has(open.chart)) this.charts.set(open.chart, await read(`charts/${open.chart}`));
    if (device !== this.device || !this.picture.state) return;

    const listed = machines.filter(({ chart }) => this.everything || chart !== "command");
    const variables = this.everything ? view.variables : [];
    const facts = [device.id, open, listed.map(({ active }) => active), variables];
    redraw(part("charts"), facts, () => (view.silent ? [] : this.chartList(listed, open, variables)));
  }

  /** @param {Machine[]} machines @param {Machine | undefined} open @param {ObjectView["variables"]} variables */
  chartList(machines, open, variables) {
    const rows = machines.flatMap((machine) => {
      const toggle = () => {
        this.opened = machine === open ? "" : machine.name;
        this.fetchCharts();
      };
      const row = button(machine.name, toggle, { class: "machine-row", "aria-expanded": String(machine === open) });
      row.append(html("span", { class: "tag" }, machine.active.map(spoken).join(" › ")));
      const chart = machine === open && this.charts.get(machine.chart);
      return [row, chart && statechart(chart, machine)];
    });
    const toggleAll = () => {
      this.everything = !this.everything;
      this.fetchCharts();
    };
    const values = variables.map(({ meaning, value }) => html("li", { class: value ? "holds" : "fails" }, meaning));
    return [
      html("h3", {}, "Live statecharts"),
      ...rows,
      button(`${this.everything ? "Hide" : "Show"} command charts and variables`, toggleAll, { class: "quiet" }),
      html("ul", { class: "conditions" }, ...values),
    ];
  }
}
