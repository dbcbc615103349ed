/** SVG paths through many points, which are given in pixels. */

const UNSEEN = 0.05; // Pixels

/** Printing a whole number is far quicker than printing a fraction. @param {number} pixel */
const hundredths = (pixel) => `${Math.round(100 * pixel)}e-2`;

/** @param {number} x @param {number} y */
const pathPoint = (x, y) => `${hundredths(x)} ${hundredths(y)}`;

/** A path with a dot at each point that is finite. @param {number[]} xs @param {number[]} ys */
export function dotsThrough(xs, ys) {
  let path = "";
  ys.forEach((y, at) => {
    // A line of no length shows as its round cap.
    if (Number.isFinite(y)) path += `M${pathPoint(xs[at], y)}h0`;
  });
  return path;
}

/**
 * Bars, by their four edges.
 * @param {number[]} lefts @param {number[]} rights @param {number[]} tops @param {number[]} feet
 */
export function barsAt(lefts, rights, tops, feet) {
  const bars = tops.map(
    (top, at) => `M${pathPoint(lefts[at], top)}H${rights[at]}V${feet[at]}H${lefts[at]}Z`,
  );
  return bars.join("");
}

/**
 * A line from left to right, broken where a point is not finite. It has corners only at the points
 * that it would otherwise miss visibly.
 * @param {number[]} xs
 * @param {number[]} ys
 */
export function lineThrough(xs, ys) {
  let path = "";
  let isPenDown = false;
  let corner = 0; // The index of the last one
  // From that corner, any slope between these two passes near all the points since.
  let leastSlope = -Infinity;
  let mostSlope = Infinity;
  for (let at = 0; at < ys.length; at++) {
    const y = ys[at];
    if (!Number.isFinite(y)) {
      isPenDown = false;
      continue;
    }
    if (isPenDown) {
      const run = xs[at] - xs[corner];
      leastSlope = Math.max(leastSlope, (y - UNSEEN - ys[corner]) / run);
      mostSlope = Math.min(mostSlope, (y + UNSEEN - ys[corner]) / run);
      // This is NaN at the last point, which so becomes a corner.
      const slopeToNext = (ys[at + 1] - ys[corner]) / (xs[at + 1] - xs[corner]);
      if (slopeToNext >= leastSlope && slopeToNext <= mostSlope) continue;
    }
    path += (isPenDown ? "L" : "M") + pathPoint(xs[at], y);
    isPenDown = true;
    corner = at;
    leastSlope = -Infinity;
    mostSlope = Infinity;
  }
  return path;
}
