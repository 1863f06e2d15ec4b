// The tabs under the diagram: the log, the routes and the bus.

import { faultButton, repairButton } from "./controls.js";
import { classes, clockText, html, part, redraw } from "./dom.js";
import { routeRow } from "./inspector.js";
import { coalesced, pause, read } from "./link.js";

/** @typedef {import("./picture.js").Picture} Picture */

const TABS = ["log", "routes", "bus"];
const MOST_LINES = 400;

/** @param {Rejected} rejected */
function rejectedText(rejected) {
  return Object.entries(rejected).map(([cause, count]) => `${count} ${cause.replace("_", " ")}`).join(", ") || "none";
}

/** @param {BusNode} node @param {number} channel */
function channelText({ member, relayed, hears }, channel) {
  if (!member || !relayed[channel]) return "✗ absent";
  return hears[channel] ? "✓" : "✗ deaf";
}

/** @type {{title: string, measured?: boolean, text: (node: BusNode) => string | number}[]} */
const COLUMNS = [
  { title: "Node", text: (node) => node.name },
  { title: "Slot", text: (node) => `+${(node.slot_offset * 1e3).toFixed(2)} ms` },
  { title: "Bytes", text: (node) => node.payload_bytes },
  { title: "Member", text: (node) => (node.member ? "✓" : "✗ silent") },
  { title: "A", measured: true, text: (node) => channelText(node, 0) },
  { title: "B", measured: true, text: (node) => channelText(node, 1) },
  { title: "Clock", measured: true, text: (node) => (node.member ? `${(node.deviation * 1e6).toFixed(0)} µs` : "") },
  { title: "Missed", measured: true, text: (node) => node.missed_rounds },
  { title: "Resyncs", measured: true, text: (node) => node.resynchronisations },
  { title: "Views lost", measured: true, text: (node) => node.views_lost },
  { title: "Rejected", measured: true, text: (node) => rejectedText(node.rejected) },
];

export class Drawer {
  /** @param {Picture} picture */
  constructor(picture) {
    this.picture = picture;
    this.fetchBus = coalesced(() => this.updateBus().then(() => pause(400)));
    this.channels = html("div", { class: "channels" });
    this.nodes = html("div");
    part("bus").append(this.channels, this.nodes);
    for (const tab of TABS) part(`tab-${tab}`).onclick = () => this.open(tab);
  }

  /** @param {string} chosen */
  open(chosen) {
    for (const tab of TABS) {
      part(tab).hidden = tab !== chosen;
      part(`tab-${tab}`).setAttribute("aria-selected", String(tab === chosen));
    }
    part("log").scrollTop = part("log").scrollHeight;
    this.update();
  }

  update() {
    const { picture } = this;
    if (!part("routes").hidden) {
      redraw(part("routes"), picture.state?.routes ?? null, () => [
        html("ul", { class: "routes" }, ...picture.station.routes.map((route) => routeRow(picture, route, route.id))),
      ]);
    }
    if (!picture.state) for (const view of [this.channels, this.nodes]) redraw(view, null, () => []);
    else if (!part("bus").hidden) this.fetchBus();
  }

  /** @param {Entry[]} entries @param {boolean} afresh */
  log(entries, afresh = false) {
    const list = part("log");
    const following = afresh || list.scrollHeight - list.scrollTop - list.clientHeight < 30;
    if (afresh) list.replaceChildren();
    for (const { topic, time, text, index } of entries.slice(-MOST_LINES)) {
      const line = [html("time", {}, clockText(time)), html("i", {}, topic), html("span", {}, text)];
      list.append(html("li", { class: topic, "data-index": index }, ...line));
    }
    while (list.childElementCount > MOST_LINES) list.firstElementChild?.remove();
    if (following) list.scrollTop = list.scrollHeight;
  }

  async updateBus() {
    /** @type {BusView} */
    const { measured, channels, nodes } = await read(`bus${this.picture.when}`);
    const { state } = this.picture;
    if (!state) return;
    redraw(this.channels, [measured, channels, state.faults], () =>
      measured
        ? channels.map((channel, index) => this.channelCard(channel, `coupler-${"ab"[index]}`))
        : [html("p", {}, "This run had no frames or clocks, so only membership is known.")],
    );
    const columns = COLUMNS.filter((column) => measured || !column.measured);
    const rowOf = (/** @type {BusNode} */ node) =>
      html(
        "tr",
        { class: classes(!node.member && "silent"), title: node.objects.join(", "), "data-node": node.name },
        ...columns.map(({ text }) => html("td", {}, String(text(node)))),
      );
    const slotOf = (/** @type {BusNode} */ node) =>
      html("span", { class: classes(!node.member && "silent"), title: node.name }, node.name);
    redraw(this.nodes, nodes, () => [
      html("div", { class: "slots", "aria-label": "The slots of a round" }, ...nodes.map(slotOf)),
      html("table", {}, html("tr", {}, ...columns.map(({ title }) => html("th", {}, title))), ...nodes.map(rowOf)),
    ]);
  }

  /** @param {BusView["channels"][number]} channel @param {string} coupler */
  channelCard({ name, up, rejected }, coupler) {
    const broken = this.picture.state?.faults.some((fault) => fault.target === coupler);
    return html(
      "div",
      { class: up ? "up" : "down" },
      html("b", {}, `${name} is ${up ? "up" : "down"}`),
      html("span", {}, `frames rejected: ${rejectedText(rejected)}`),
      this.picture.station.powers.sandbox &&
        (broken ? repairButton(coupler) : faultButton("Kill its coupler", "kill", coupler)),
    );
  }
}
