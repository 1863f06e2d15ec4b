// Measures along polylines.

/** @param {Pair} from @param {Pair} to */
function distance(from, to) {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/** @param {Pair[]} line */
export function lengthOf(line) {
  return line.slice(1).reduce((sum, corner, index) => sum + distance(line[index], corner), 0);
}

/**
 * The spot so far along a line, the direction there in degrees, and the index of the next corner.
 * @param {Pair[]} line @param {number} far @returns {{at: Pair, angle: number, next: number}}
 */
export function spotOn(line, far) {
  let next = 1;
  for (; next < line.length - 1 && far > distance(line[next - 1], line[next]); ++next) {
    far -= distance(line[next - 1], line[next]);
  }
  const [[x, y], [toX, toY]] = [line[next - 1], line[next]];
  const share = far / (distance(line[next - 1], line[next]) || 1);
  const angle = (Math.atan2(toY - y, toX - x) * 180) / Math.PI;
  return { at: [x + (toX - x) * share, y + (toY - y) * share], angle, next };
}

/**
 * The line with each end cut back; a short line keeps a third of itself.
 * @param {Pair[]} line @param {number[]} cuts @returns {Pair[]}
 */
export function shortened(line, cuts) {
  const length = lengthOf(line);
  const scale = Math.min(1, (length * 2) / 3 / (cuts[0] + cuts[1] || 1));
  const first = spotOn(line, cuts[0] * scale);
  const last = spotOn(line, length - cuts[1] * scale);
  return [first.at, ...line.slice(first.next, last.next), last.at];
}

/**
 * The line as it is travelled towards one of its ends.
 * @param {Pair[]} line @param {number} end
 */
export function towards(line, end) {
  return end === 1 ? line : [...line].reverse();
}

/** @param {Pair[]} corners @returns {[Pair, Pair]} */
export function boundsOf(corners) {
  const [xs, ys] = [corners.map((corner) => corner[0]), corners.map((corner) => corner[1])];
  return [
    [Math.min(...xs), Math.min(...ys)],
    [Math.max(...xs), Math.max(...ys)],
  ];
}
