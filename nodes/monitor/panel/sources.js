// Where states come from: the monitor's event stream, or a recording under the user's hand.

import { html, input, part } from "./dom.js";
import { coalesced, read } from "./link.js";

/**
 * @typedef {object} Screen
 * @property {(state: State) => void} show
 * @property {(cause: string) => void} blank Takes every indication off the panel.
 * @property {(entries: Entry[], afresh?: boolean) => void} log
 */

/** States come five times a second even if nothing changes, so this is several missed. */
const SHORTEST_PATIENCE = 800;
const RETRY = 500;

/** @param {Station} station @param {Screen} screen */
export function followMonitor(station, screen) {
  const patience = Math.max(SHORTEST_PATIENCE, 3000 * station.round);
  let watchdog = 0;

  async function reconnect() {
    // Whatever answers at this address now may be another station.
    const now = await read("station").catch(() => null);
    if (now === null) setTimeout(reconnect, RETRY);
    else if (JSON.stringify(now) === JSON.stringify(station)) connect();
    else location.reload();
  }

  function connect() {
    const events = new EventSource("api/events");
    events.addEventListener("open", () => screen.log([], true));
    events.addEventListener("log", (event) => screen.log(JSON.parse(event.data)));
    events.addEventListener("state", (event) => {
      screen.show(JSON.parse(event.data));
      clearTimeout(watchdog);
      watchdog = setTimeout(() => screen.blank("Updates from the monitor have stopped."), patience);
    });
    events.addEventListener("error", () => {
      events.close();
      clearTimeout(watchdog);
      screen.blank("The connection to the monitor is lost. Trying again.");
      setTimeout(reconnect, RETRY);
    });
  }
  connect();
}

const TICK = 50;
const MOST_MARKS = 500;

async function readWholeLog() {
  /** @type {Entry[]} */
  const entries = [];
  for (let page = await read("log"); page.length > 0; page = await read(`log?after=${entries.length}`)) {
    entries.push(...page);
  }
  return entries;
}

/** @param {Entry[]} entries @param {number} last */
function markTimeline(entries, last) {
  const notable = entries.filter(({ topic }) => ["finding", "alarm", "warning", "fault"].includes(topic));
  for (const { topic, text, index } of notable.slice(0, MOST_MARKS)) {
    const mark = html("span", { class: topic, title: text, "data-index": index });
    mark.style.left = `${(100 * index) / Math.max(1, last)}%`;
    part("marks").append(mark);
  }
}

/** @param {Station} station @param {Screen} screen */
export async function playRecording(station, screen) {
  const last = (station.powers.recorded ?? 1) - 1;
  const entries = await readWholeLog();
  const scrubber = input("scrubber");
  let position = 0;
  let playing = 0;
  let logged = -1;

  const fetchState = coalesced(async () => {
    /** @type {State | null} */
    const state = await read(`state?at=${Math.floor(position)}`).catch(() => null);
    if (!state) return screen.blank("The replay is no longer being served.");
    screen.show(state);
    const past = entries.filter((entry) => entry.index <= state.index);
    if (past.length !== logged) screen.log(past, true);
    logged = past.length;
  });

  /** @param {number} round */
  function seek(round) {
    position = Math.min(Math.max(round, 0), last);
    scrubber.value = String(Math.floor(position));
    if (position === last) play(false);
    fetchState();
  }

  /** @param {boolean} on */
  function play(on) {
    clearInterval(playing);
    if (on && position === last) seek(0);
    const roundsInTick = () => (Number(input("speed").value) * TICK) / (1000 * station.round * station.speed);
    playing = on ? setInterval(() => seek(position + roundsInTick()), TICK) : 0;
    part("play").textContent = on ? "Pause" : "Play";
  }

  /** @param {number} round */
  function stopAt(round) {
    play(false);
    seek(Math.floor(round));
  }

  scrubber.max = String(last);
  scrubber.oninput = () => seek(Number(scrubber.value));
  part("play").onclick = () => play(!playing);
  part("step-back").onclick = () => stopAt(position - 1);
  part("step-on").onclick = () => stopAt(position + 1);
  addEventListener("click", ({ target }) => {
    const index = target instanceof Element && target.closest("[data-index]")?.getAttribute("data-index");
    if (index) stopAt(Number(index));
  });
  addEventListener("keydown", (event) => {
    if (event.target !== document.body) return;
    if (event.key === " ") play(!playing);
    if (event.key === "ArrowLeft") stopAt(position - 1);
    if (event.key === "ArrowRight") stopAt(position + 1);
  });
  markTimeline(entries, last);
  part("transport").hidden = false;
  // A finding is what the user came to see. Otherwise, the start of the railway's time.
  const opening = entries.find(({ topic }) => topic === "finding") ?? entries.find(({ time }) => time > 0);
  seek(opening?.index ?? 0);
}
