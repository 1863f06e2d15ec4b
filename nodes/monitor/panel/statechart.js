// Draws a chart as a column of states inside their parents, with its transitions as arcs: those that go down on the
// right, and those that go up on the left. That needs no layout search, and suits any chart that a model brings.

import { classes, html, svg } from "./dom.js";

const MOST_REASONS = 2;
const WIDTH = 320;
const BOX = { width: 124, height: 20, gap: 7 };
const PARENT = { top: 17, bottom: 6, side: 9 };

/** @param {string} name */
export function spoken(name) {
  // The comma shows that "or" binds last, once the underscores are gone.
  return name.replaceAll(" or ", ", or ").replaceAll("_", " ");
}

/** @param {Configuration} configuration */
function simpleState(configuration) {
  return configuration.states[configuration.states.length - 1];
}

/**
 * Gives each state its top and bottom.
 * @param {Chart} chart
 */
function stack(chart) {
  const order = (/** @type {Configuration} */ each) => String(each.states.map((s) => 100 + chart.states.indexOf(s)));
  /** @type {Map<string, {top: number, bottom: number, simple: boolean, depth: number}>} */
  const boxes = new Map();
  const sorted = [...chart.configurations].sort((one, other) => order(one).localeCompare(order(other)));
  let y = 4;
  sorted.forEach(({ states }, row) => {
    states.forEach((name, depth) => {
      if (boxes.has(name)) return;
      const simple = depth === states.length - 1;
      boxes.set(name, { top: y, bottom: y, simple, depth });
      y += simple ? BOX.height : PARENT.top;
    });
    for (const name of [...states].reverse()) {
      const box = boxes.get(name);
      if (!box || sorted[row + 1]?.states.includes(name)) continue;
      if (!box.simple) y += PARENT.bottom;
      box.bottom = y;
    }
    y += BOX.gap;
  });
  return { boxes, height: y };
}

/** @param {number} from @param {number} to @param {number} height @param {boolean} live @param {string} guard */
function arc(from, to, height, live, guard) {
  const side = to > from ? 1 : -1;
  const x = WIDTH / 2 + (side * BOX.width) / 2;
  const reach = x + side * (24 + (96 * Math.abs(to - from)) / height);
  const [start, end] = [from + side * 4, to - side * 4];
  return svg(
    "g",
    { class: classes("arc", live && "live") },
    svg("title", {}, guard),
    svg("path", { d: `M${x} ${start}C${reach} ${start} ${reach} ${end} ${x + side * 5} ${end}` }),
    svg("path", { class: "tip", d: `M${x} ${end}l${side * 6}-3v6z` }),
  );
}

/** @param {Chart} chart @param {string[]} active */
function drawing(chart, active) {
  const { boxes, height } = stack(chart);
  const middle = (/** @type {string} */ name) => (boxes.get(name)?.top ?? 0) + BOX.height / 2;
  const states = [...boxes].map(([name, { top, bottom, simple, depth }]) => {
    const width = BOX.width + (simple ? 0 : (2 * PARENT.side) / (depth + 1));
    const initial = name === simpleState(chart.configurations[0]);
    return svg(
      "g",
      { class: classes(simple ? "state" : "parent", active.includes(name) && "active") },
      svg("rect", { x: (WIDTH - width) / 2, y: top, width, height: bottom - top, rx: 7 }),
      initial && svg("circle", { cx: (WIDTH - width) / 2 + 9, cy: middle(name), r: 3 }),
      svg("text", { x: WIDTH / 2, y: top + (simple ? 14 : 12) }, spoken(name)),
    );
  });
  const arcs = chart.configurations.flatMap((each) => {
    const from = simpleState(each);
    return each.transitions.map(({ to, guard }) => arc(middle(from), middle(to), height, active.includes(from), guard));
  });
  return svg("svg", { class: "statechart", viewBox: `0 0 ${WIDTH} ${height}`, role: "img" }, ...states, ...arcs);
}

/** @param {Machine["inputs"][number]} condition */
function conditionRow({ name, holds, reasons, more_reasons: more }) {
  const untold = more + Math.max(0, reasons.length - MOST_REASONS);
  const why = reasons.slice(0, MOST_REASONS).join("; ") + (untold > 0 ? `; and ${untold} more` : "");
  const attributes = { class: holds ? "holds" : "fails", title: reasons.join("\n") };
  return html("li", attributes, html("b", {}, spoken(name)), why && html("span", {}, why));
}

/**
 * The chart with its active state, the ways out of that, and its conditions.
 * @param {Chart} chart @param {Machine} machine
 */
export function statechart(chart, machine) {
  const current = chart.configurations.find((each) => machine.active.includes(simpleState(each)));
  const ways = (current?.transitions ?? []).map(({ to, guard }, rank) =>
    html("li", {}, `${rank > 0 ? "else " : ""}to `, html("b", {}, spoken(to)), ` if ${spoken(guard)}`),
  );
  // Those that decide the next step come first.
  const deciding = new Set(current?.transitions.flatMap(({ guard }) => guard.match(/\w+/g) ?? []));
  const conditions = [true, false].flatMap((now) => machine.inputs.filter(({ name }) => deciding.has(name) === now));
  return html(
    "div",
    { class: "machine" },
    drawing(chart, machine.active),
    html("ul", { class: "ways" }, ...ways),
    html("ul", { class: "conditions" }, ...conditions.map(conditionRow)),
  );
}
