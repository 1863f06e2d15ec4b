// Puts the panel together, and turns clicks on the diagram into entry-exit route setting.

import { cancel } from "./controls.js";
import { Diagram } from "./diagram.js";
import { html, input, part, tell } from "./dom.js";
import { Drawer } from "./drawer.js";
import { updateFleet } from "./fleet.js";
import { Inspector } from "./inspector.js";
import { updateLines } from "./lines.js";
import { give, read } from "./link.js";
import { Picture } from "./picture.js";
import { followMonitor, playRecording } from "./sources.js";
import { introduce, updateStatus } from "./status.js";
import { Viewport } from "./viewport.js";

/** An entry that is left pressed lapses, so that a later click to look at something sets no route. */
const ENTRY_LAPSES = 15000;

/** @param {Event} event @param {string} name */
function marked({ target }, name) {
  return target instanceof Element ? target.closest(`[${name}]`)?.getAttribute(name) ?? null : null;
}

class Panel {
  /** @param {Station} station */
  constructor(station) {
    this.picture = new Picture(station);
    this.diagram = new Diagram(this.picture);
    this.inspector = new Inspector(this.picture);
    this.drawer = new Drawer(this.picture);
    part("diagram").append(this.diagram.root);
    this.viewport = new Viewport(part("diagram"), this.diagram.root, station.size);
    /** @type {Parameters<Diagram["update"]>[0]} */
    this.choice = { selected: null, entry: null, exits: new Set(), traced: undefined };
    this.lapse = 0;

    introduce(station);
    const ids = new Set([...this.picture.devices.keys(), ...this.picture.routes.keys()]);
    for (const id of ids) part("search-names").append(html("option", { value: id }, this.nameOf(id)));
    this.listen();
    this.update();
  }

  listen() {
    const diagram = part("diagram");
    diagram.addEventListener("click", (event) => this.viewport.dragged || this.press(marked(event, "data-id")));
    diagram.addEventListener("keydown", (event) => event.key === "Enter" && this.press(marked(event, "data-id")));
    diagram.addEventListener("contextmenu", (event) => this.pull(marked(event, "data-id")) && event.preventDefault());
    // Whoever turns to a command's button has not pressed the entry in order to set a route from it.
    addEventListener("click", (event) => marked(event, "data-command") && this.offerExits(null));
    part("faults").addEventListener("change", () => this.offerExits(null));
    // On the press, because the row is redrawn as its trains move.
    for (const type of ["pointerdown", "click"]) {
      part("fleet").addEventListener(type, (event) => this.select(marked(event, "data-computer")));
    }
    part("close-inspector").onclick = () => this.select(null);
    part("search").addEventListener("submit", (event) => {
      event.preventDefault();
      this.find(input("search-text").value.trim());
    });
    addEventListener("pointerover", (event) => {
      const route = this.picture.routes.get(marked(event, "data-route") ?? "");
      if (route === this.choice.traced) return;
      this.choice.traced = route;
      this.diagram.update(this.choice);
    });
    addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.select(null);
      if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      input("search-text").select();
    });
  }

  /** @param {State} state */
  show(state) {
    this.picture.show(state);
    document.body.classList.remove("stale");
    this.update();
  }

  /** @param {string} cause */
  blank(cause) {
    this.picture.show(null);
    part("veil-cause").textContent = cause;
    document.body.classList.add("stale");
    this.offerExits(null);
  }

  /** @param {Entry[]} entries @param {boolean} [afresh] */
  log(entries, afresh) {
    this.drawer.log(entries, afresh);
  }

  update() {
    this.diagram.update(this.choice);
    this.inspector.update();
    this.drawer.update();
    updateFleet(this.picture, this.choice.selected);
    updateLines(this.picture, this.choice.selected);
    updateStatus(this.picture);
  }

  /** @param {string | null} id */
  press(id) {
    const { entry, exits } = this.choice;
    if (id !== null && entry !== null && exits.has(id)) {
      this.offerExits(null);
      give({ command: "set", entry, exit: id }, `setting from ${entry} to ${id}`);
      return;
    }
    const begins = id !== entry && this.picture.takesOrders(id ?? "");
    this.select(id, begins ? id : null);
  }

  /**
   * Pulling an entry's button cancels its route.
   * @param {string | null} id
   */
  pull(id) {
    const route = this.picture.routesFrom(id ?? "").find((each) => this.diagram.isSet(each.id));
    if (!route || !this.picture.takesOrders(route.entry)) return false;
    this.offerExits(null);
    cancel(route);
    return true;
  }

  /** @param {string | null} id @param {string | null} entry */
  select(id, entry = null) {
    this.choice.selected = id;
    this.inspector.select(id);
    this.offerExits(entry);
  }

  /** @param {string | null} entry */
  offerExits(entry) {
    clearTimeout(this.lapse);
    this.choice.entry = entry;
    this.choice.exits = entry === null ? new Set() : this.picture.exitsFrom(entry);
    if (entry !== null) {
      tell(`From ${entry}: click a flashing exit, or press Esc.`, "prompt");
      this.lapse = setTimeout(() => this.offerExits(null), ENTRY_LAPSES);
    } else if (part("message").className === "prompt") {
      tell("", "prompt");
    }
    this.update();
  }

  /** @param {string} id */
  nameOf(id) {
    return (this.picture.devices.get(id) ?? this.picture.routes.get(id))?.name ?? "";
  }

  /**
   * By id or name: the very word first, then in any case, then any that contains it.
   * @param {string} text
   */
  find(text) {
    if (!text) return;
    const all = [...this.picture.station.devices, ...this.picture.station.routes];
    const lower = text.toLowerCase();
    const words = (/** @type {Device | Route} */ { id, name }) => [id.toLowerCase(), name.toLowerCase()];
    const found =
      all.find(({ id }) => id === text) ??
      all.find((each) => words(each).includes(lower)) ??
      all.find((each) => words(each).some((word) => word.includes(lower)));
    if (!found) return tell(`nothing is called ${text}`, "refused");
    this.choice.traced = "entry" in found ? found : undefined;
    this.select("entry" in found ? found.entry : found.id);
    const bounds = this.diagram.boundsOf(found.id);
    if (bounds) this.viewport.reveal(bounds);
  }
}

try {
  /** @type {Station} */
  const station = await read("station");
  const panel = new Panel(station);
  if (station.powers.recorded === null) followMonitor(station, panel);
  else await playRecording(station, panel);
} catch (error) {
  part("veil-cause").textContent = `The panel could not start: ${/** @type {Error} */ (error).message}`;
  throw error;
}
