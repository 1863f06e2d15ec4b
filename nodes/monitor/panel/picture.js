// The station and its latest state, indexed for the views. Ids are users' text, so they are keys of Maps only.

import { computerWords } from "./fleet.js";

/** @template {{id: string}} T @param {T[]} items */
function byId(items) {
  return new Map(items.map((item) => [item.id, item]));
}

export class Picture {
  /** @param {Station} station */
  constructor(station) {
    this.station = station;
    /** @type {Device[]} */
    const computers = (station.fleet?.computers ?? []).map(({ id, node }) => ({
      id,
      name: "",
      kind: "computer",
      object: id,
      node,
    }));
    this.devices = byId([...station.devices, ...computers]);
    this.routes = byId(station.routes);
    /** @type {Map<string, Route[]>} */
    this.routesByEntry = new Map();
    for (const route of station.routes) this.routesByEntry.set(route.entry, [...this.routesFrom(route.entry), route]);

    /**
     * Null while there are no indications.
     * @type {State | null}
     */
    this.state = null;
    /** @type {Map<string, Indication>} */
    this.indications = new Map();
    /** @type {Map<string, {state: string}>} */
    this.routeStates = new Map();
  }

  /** @param {State | null} state */
  show(state) {
    this.state = state;
    this.indications = byId(state?.devices ?? []);
    for (const shown of this.station.fleet ? this.indications.values() : []) {
      shown.marker = ["signal", "distant"].includes(this.devices.get(shown.id)?.kind ?? "");
    }
    for (const computer of state?.computers ?? []) {
      const { id } = computer;
      this.indications.set(id, { id, state: computerWords(computer), silent: computer.state === "unknown" });
    }
    this.routeStates = byId(state?.routes ?? []);
  }

  /** @param {string} id @returns {Indication} */
  indication(id) {
    if (this.state && this.devices.get(id)?.kind === "box") {
      return this.state.silent.includes(id) ? { id, state: "unknown", silent: true } : { id, state: "working" };
    }
    return this.indications.get(id) ?? { id, state: "unknown" };
  }

  /** @param {string} id */
  routeState(id) {
    return this.routeStates.get(id)?.state ?? "unknown";
  }

  /** @param {string} entry */
  routesFrom(entry) {
    return this.routesByEntry.get(entry) ?? [];
  }

  /**
   * Whether the operator can set and cancel routes from here. A block signal is worked by its line.
   * @param {string} entry
   */
  takesOrders(entry) {
    return this.station.powers.commands && this.routesFrom(entry).length > 0 && !this.devices.get(entry)?.automatic;
  }

  /**
   * The exits of the routes from an entry, and those of the routes that follow on.
   * @param {string} entry
   */
  exitsFrom(entry) {
    const exits = new Set(this.routesFrom(entry).map((route) => route.exit));
    for (const exit of exits) {
      if (this.devices.get(exit)?.kind === "signal") for (const route of this.routesFrom(exit)) exits.add(route.exit);
    }
    exits.delete(entry);
    return exits;
  }

  /** The query that reads the moment on show. */
  get when() {
    return this.station.powers.recorded === null ? "" : `?at=${this.state?.index ?? 0}`;
  }
}
