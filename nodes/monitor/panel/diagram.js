// The track diagram. It is built once; a new state changes only classes, and the gaps at points.

import { classes, set, svg } from "./dom.js";
import { markerSymbol, updateDirections } from "./fleet.js";
import { boundsOf, lengthOf, shortened, spotOn, towards } from "./geometry.js";
import { Arrows } from "./lines.js";
import {
  boxSymbol, bufferStopSymbol, crossingSymbol, lineEndSymbol, pointSymbol, signalSymbol, trackStrokes, trainSymbol,
} from "./symbols.js";

/** @typedef {import("./picture.js").Picture} Picture */

const JOINT_GAP = 2;
const BLADE_GAP = 19;
const LEGS = { normal: 1, reverse: 2 };

/**
 * What a screen reader says, and the pointer shows.
 * @param {Device} device @param {Indication} shown
 */
export function wordsFor(device, shown) {
  if (!device.object) return "";
  if (shown.silent) return "silent";
  if (shown.marker) {
    return `marker board, ${shown.state === "stop" ? "no" : "a"} train may pass${shown.barred ? ", barred" : ""}`;
  }
  const lineEnd = device.kind === "line-end" && shown.state !== "unknown";
  const state = lineEnd ? (shown.state === "caution" ? "admitting a train" : "not admitting") : aspectOf(device, shown);
  const marks = [shown.locks && "locked", shown.barred && "barred", shown.alarm && "alarm"];
  return [shown.aspect, state, ...marks].filter(Boolean).join(", ");
}

/**
 * A distant signal cannot stop a train: its most restrictive aspect is caution.
 * @param {Device} device @param {Indication} shown
 */
function aspectOf(device, shown) {
  return device.kind === "distant" && shown.state === "stop" ? "caution" : shown.state;
}

/**
 * Writes a block signal's aspect beside its lamp.
 * @param {Element} symbol @param {string} aspect
 */
function showCode(symbol, aspect = "") {
  const code = symbol.querySelector(".code");
  if (code && code.textContent !== aspect) code.textContent = aspect;
}

export class Diagram {
  /** @param {Picture} picture */
  constructor(picture) {
    this.picture = picture;
    /** @type {Map<string, {group: SVGGElement, title: SVGTitleElement}>} */
    this.symbols = new Map();
    /** @type {Map<number, ReturnType<typeof trainSymbol>>} */
    this.trains = new Map();
    this.trainLayer = svg("g", { class: "trains" });
    this.tracks = picture.station.tracks.map(() => {
      const strokes = trackStrokes();
      return { strokes, group: svg("g", {}, ...strokes), cuts: "" };
    });
    this.arrows = new Arrows(picture);
    this.root = svg("g", { id: "drawing" });
    this.build();
  }

  build() {
    const { devices, tracks, labels } = this.picture.station;
    for (const device of devices) {
      const title = svg("title");
      const place = device.at && `translate(${device.at})`;
      const group = svg("g", { "data-id": device.id, role: "button", tabindex: 0 }, title);
      group.append(svg("g", { transform: place }, this.symbolOf(device)));
      this.symbols.set(device.id, { group, title });
      this.root.append(group);
    }
    tracks.forEach((track, index) => {
      const section = track.section === null ? undefined : this.symbols.get(track.section);
      (section?.group ?? this.root).prepend(this.tracks[index].group);
    });
    for (const { device, text, at, leader } of labels) {
      const group = this.symbols.get(device)?.group;
      if (leader) group?.append(svg("path", { class: "leader", d: `M${at}L${leader}` }));
      group?.append(svg("text", { class: "label", x: at[0], y: at[1] + 4 }, text));
    }
    this.root.append(...this.arrows.groups, this.trainLayer);
  }

  /** @param {Device} device */
  symbolOf(device) {
    if (device.kind === "box") return boxSymbol();
    if (device.kind === "section") return null;
    if (device.kind === "point") return pointSymbol();
    if (device.kind === "level-crossing") return this.roadOf(device);
    const leg = device.legs?.[0];
    if (!leg && this.picture.station.fleet) return markerSymbol(device.angle ?? 0);
    if (!leg) return signalSymbol(device.kind === "distant", device.angle ?? 0);
    const line = towards(this.picture.station.tracks[leg.track].line, leg.end);
    return (device.kind === "line-end" ? lineEndSymbol : bufferStopSymbol)(spotOn(line, lengthOf(line)).angle);
  }

  /** @param {Device} device A level crossing. */
  roadOf({ at: [x, y] = [0, 0], crosses = [], barriers = true }) {
    const parts = crosses.map(({ track, end }) => {
      const line = towards(this.picture.station.tracks[track].line, end);
      const { at, angle } = spotOn(line, lengthOf(line));
      return svg("g", { transform: `translate(${at[0] - x} ${at[1] - y})` }, crossingSymbol(angle, barriers));
    });
    return svg("g", {}, ...parts);
  }

  /**
   * The box around a device or a route.
   * @param {string} id
   */
  boundsOf(id) {
    const { tracks } = this.picture.station;
    const device = this.picture.devices.get(id);
    if (device?.at) return boundsOf([device.at]);
    const own = device
      ? tracks.filter((track) => track.section === id)
      : (this.picture.routes.get(id)?.tracks ?? []).map((track) => tracks[track]);
    return own.length > 0 ? boundsOf(own.flatMap((track) => track.line)) : null;
  }

  /** @param {{selected: string | null, entry: string | null, exits: Set<string>, traced: Route | undefined}} choice */
  update(choice) {
    const forced = new Set(this.picture.state?.forced.map((stop) => stop.id));
    for (const device of this.picture.station.devices) {
      const shown = this.picture.indication(device.id);
      const symbol = this.symbols.get(device.id);
      if (!symbol) continue;
      const marks = [
        device.object && `is-${aspectOf(device, shown)}`,
        shown.silent && "silent",
        (shown.barred || forced.has(device.id)) && "barred",
        shown.alarm && "alarm",
        shown.locks && "locked",
        this.picture.routesFrom(device.id).some((route) => this.isSet(route.id)) && "routed",
        choice.selected === device.id && "selected",
        choice.entry === device.id && "entry",
        choice.exits.has(device.id) && "exit",
      ];
      set(symbol.group, "class", classes("device", device.kind, ...marks));
      const title = `${device.kind.replace("-", " ")} ${device.name || device.id}  ${wordsFor(device, shown)}`;
      if (symbol.title.textContent !== title) symbol.title.textContent = title;
      if (device.automatic) showCode(symbol.group, shown.aspect);
    }
    this.arrows.update();
    this.updateTracks(new Set(choice.traced?.tracks));
    this.updateTrains();
    updateDirections(this.picture, this.symbols);
  }

  /** @param {string} route */
  isSet(route) {
    return ["setting", "proceed", "stopped"].includes(this.picture.routeState(route));
  }

  /** A gap shows each leg that a point does not lie for; both, if it is not detected. */
  bladeGaps() {
    /** @type {Map<number, number[]>} */
    const gaps = new Map();
    /** @type {Set<number>} */
    const aside = new Set();
    for (const { id, kind, legs } of this.picture.station.devices) {
      if (kind !== "point") continue;
      const lie = this.picture.indication(id).state;
      for (const [position, index] of Object.entries(LEGS)) {
        const leg = legs?.[index];
        if (!leg || lie === position) continue;
        const cuts = gaps.get(leg.track) ?? [0, 0];
        cuts[leg.end] = BLADE_GAP;
        gaps.set(leg.track, cuts);
        if (lie in LEGS) aside.add(leg.track);
      }
    }
    return { gaps, aside };
  }

  /** @param {Set<number>} traced */
  updateTracks(traced) {
    const { gaps, aside } = this.bladeGaps();
    this.picture.station.tracks.forEach((track, index) => {
      const drawn = this.tracks[index];
      const cuts = track.joints.map((joint, end) => gaps.get(index)?.[end] || (joint ? JOINT_GAP : 0));
      if (drawn.cuts !== String(cuts)) {
        drawn.cuts = String(cuts);
        for (const stroke of drawn.strokes) set(stroke, "d", `M${shortened(track.line, cuts).join("L")}`);
      }
      set(drawn.group, "class", classes("track", this.lookOf(index, aside.has(index)), traced.has(index) && "traced"));
    });
  }

  /** @param {number} index @param {boolean} aside Whether a point leads away from this track. */
  lookOf(index, aside) {
    const { section } = this.picture.station.tracks[index];
    if (section === null) return "undetected";
    const { state, locks = [] } = this.picture.indication(section);
    if (state === "unknown") return "unknown";
    const paths = locks.filter((lock) => lock.role === "path");
    const path = paths.find((lock) => this.picture.routes.get(lock.route)?.tracks.includes(index));
    if (state === "occupied") return path || (paths.length === 0 && !aside) ? "occupied" : "fouled";
    if (path) return this.picture.routeState(path.route) === "setting" ? "setting" : "route";
    return paths.length === 0 && !aside && locks.some((lock) => lock.role === "overlap") ? "overlap" : "free";
  }

  updateTrains() {
    const trains = this.picture.state?.trains ?? [];
    for (const [id, { symbol }] of this.trains) {
      if (trains.some((train) => train.id === id)) continue;
      symbol.remove();
      this.trains.delete(id);
    }
    for (const train of trains) {
      const drawn = this.trains.get(train.id) ?? trainSymbol(train.id);
      if (!this.trains.has(train.id)) this.trainLayer.append(drawn.symbol);
      this.trains.set(train.id, drawn);
      const line = towards(this.picture.station.tracks[train.track].line, train.towards);
      // The berth's nose, not its middle, is at the front of the train.
      const { at, angle } = spotOn(line, lengthOf(line) * train.along - 15);
      set(drawn.symbol, "class", classes("train", train.wrecked && "wrecked"));
      set(drawn.symbol, "transform", `translate(${at})`);
      set(drawn.body, "transform", `rotate(${angle})`);
    }
  }
}
