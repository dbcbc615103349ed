/** The pictures of Figures 1 and 15 to 20.
 *
 * A shape's `data-sample` and `data-pool` say what it belongs to, and `data-point` which of the two
 * the pointer chooses there.
 *
 * In an affine design, sample q·x + y is the point (x, y). Pool q·a + b is the line with slope a
 * and intercept b, and the slope q stands for ∞. Lengths are in cells.
 */

import { upTo } from "../../../multipool/widgets/js/dom.js";
import { html, svg } from "./morph.js";

/** @import { Design } from "../../../multipool/widgets/js/batch.js" */
/** @import { Attributes, Shape } from "./morph.js" */
/** @typedef {{slope: number, intercept: number}} Line */

/** @param {number} slope @param {number} q */
export const slopeName = (slope, q) => (slope < q ? String(slope) : "∞");
/** @param {number} pool @param {number} q */
export const lineName = (pool, q) => `Π(${slopeName(Math.floor(pool / q), q)}, ${pool % q})`;
/** @param {number} sample @param {number} q */
export const pointName = (sample, q) => `(${Math.floor(sample / q)}, ${sample % q})`;

// Paul Tol's "light" scheme, by a pool's intercept
const FILLS = "#ee8866 #77aadd #44bb99 #eedd88 #ffaabb #99ddff #aaaa00 #bbbbbb #bbcc33".split(" ");

/** As a style. @param {number} pool @param {number} q */
const colourOf = (pool, q) => `--mp-fill: ${FILLS[pool % q]}`;

/** @param {{x?: number, y?: number, width: number, height: number}} box @param {Shape[]} shapes */
function drawing({ x = 0, y = 0, width, height }, shapes) {
  return svg("svg", { viewBox: `${x} ${y} ${width} ${height}`, "aria-hidden": "true" }, ...shapes);
}

// Browsers misplace a font that is smaller than a unit. So a text is set large, and scaled down.
const FONT_SIZE = 16;

/** @param {number} x @param {number} y Its centre. @param {number} size @param {string} words */
function lettering(x, y, size, words) {
  const transform = `translate(${x} ${y}) scale(${size / FONT_SIZE})`;
  return svg("text", { transform, "font-size": FONT_SIZE }, words);
}

/**
 * Shapes that stand for a pool, and choose it under the pointer.
 * @param {number} pool @param {Attributes} attributes @param {Shape[]} shapes
 */
function poolGroup(pool, attributes, ...shapes) {
  return svg("g", { "data-pool": pool, "data-point": "pool", ...attributes }, ...shapes);
}

/**
 * The top left of a sample's tile, with x across and y up.
 * @param {number} sample
 * @param {number} q
 */
function tileCorner(sample, q) {
  return { x: Math.floor(sample / q), y: q - 1 - (sample % q) };
}

/** @param {number} sample @param {number} q */
function tileCentre(sample, q) {
  const { x, y } = tileCorner(sample, q);
  return { x: x + 0.5, y: y + 0.5 };
}

const DIGIT_SIZE = 0.72;
const TILE_FACE = svg("rect", { width: 1, height: 1 });
const TILE_RING = svg("circle", { cx: 0.5, cy: 0.5, r: 0.38 }); // It shows when the sample is lit.

/**
 * @param {number} sample
 * @param {number} q
 * @param {string} colour Empty for a plain tile.
 * @param {number} [pool] The one that it lights up with.
 */
function tile(sample, q, colour, pool) {
  const { x, y } = tileCorner(sample, q);
  /** @type {Attributes} */
  const attributes = {
    class: colour ? "mp-tile" : "mp-tile plain",
    style: colour,
    "data-sample": sample,
    "data-point": "sample",
    transform: `translate(${x} ${y})`,
  };
  if (pool !== undefined) attributes["data-pool"] = pool;
  return svg("g", attributes, TILE_FACE, TILE_RING);
}

/**
 * All samples, with those of one line in colour.
 * @param {Design} design @param {number} q @param {Line} line @param {Shape[]} dots
 */
function linePanel(design, q, { slope, intercept }, dots) {
  const shown = q * slope + intercept;
  const tiles = design.poolsOf.map((pools, sample) => {
    const pool = pools[slope];
    return tile(sample, q, pool === shown ? colourOf(pool, q) : "", pool);
  });
  const labelWidth = 8; // In units of its own, so that it is equally large for each q
  const label = poolGroup(
    shown,
    { class: "mp-name", transform: `translate(0 ${1.04 * q}) scale(${q / labelWidth})` },
    svg("rect", { width: labelWidth, height: 1.5, rx: 0.3 }),
    lettering(labelWidth / 2, 0.75, 0.95, lineName(shown, q)),
  );
  const shapes = [svg("g", {}, ...tiles), svg("g", {}, ...dots), label];
  return html("div", {}, drawing({ width: q, height: 1.25 * q }, shapes));
}

/**
 * Figures 15 and 17: a panel for each line, with dots where another of them meets it.
 * @param {Design} design @param {number} q @param {Line[]} lines
 */
export function linePanels(design, q, lines) {
  const samplesOn = lines.map(({ slope, intercept }) => design.pools[q * slope + intercept]);
  /** @param {number} sample */
  const isCrossing = (sample) => samplesOn.filter((on) => on.includes(sample)).length > 1;
  return lines.map((line, index) => {
    const dots = samplesOn[index].filter(isCrossing).map((sample) => {
      const { x, y } = tileCentre(sample, q);
      return svg("circle", { class: "mp-crossing", cx: x, cy: y, r: 0.14 });
    });
    return linePanel(design, q, line, dots);
  });
}

/**
 * All samples, coloured and numbered by their pool of this slope, above a handle for each pool.
 * @param {Design} design @param {number} q @param {number} slope
 */
function layerPanel(design, q, slope) {
  const poolOf = design.poolsOf.map((pools) => pools[slope]);
  const tiles = poolOf.map((pool, sample) => tile(sample, q, colourOf(pool, q), pool));

  // One text for all tiles is laid out several times faster than one for each.
  const centres = upTo(q * q).map((sample) => tileCentre(sample, q));
  const scale = DIGIT_SIZE / FONT_SIZE;
  const xs = centres.map(({ x }) => x / scale).join();
  const ys = centres.map(({ y }) => y / scale).join();
  const intercepts = poolOf.map((pool) => pool % q).join("");
  const look = { class: "mp-digits", transform: `scale(${scale})`, "font-size": FONT_SIZE };
  const digits = svg("text", { ...look, x: xs, y: ys }, intercepts);

  const handles = upTo(q).map((intercept) => {
    const pool = q * slope + intercept;
    const transform = `translate(${intercept} ${q + 0.3})`;
    return poolGroup(
      pool,
      { class: "mp-tile", style: colourOf(pool, q), transform },
      svg("rect", { width: 1, height: 1, rx: 0.5 }),
      lettering(0.5, 0.5, DIGIT_SIZE, String(intercept)),
    );
  });
  const shapes = [svg("g", {}, ...tiles), digits, ...handles];
  const picture = drawing({ width: q, height: q + 1.4 }, shapes);
  return html("div", {}, `a = ${slopeName(slope, q)}`, picture);
}

/**
 * A layer depends only on q and its slope. Given the very same shape again, `morph` skips it.
 * @type {Record<string, Shape>}
 */
const knownLayers = {};

/** Figures 16 and 18. @param {Design} design @param {number} q */
export function layerPanels(design, q) {
  const layers = design.pools.length / q;
  return upTo(layers).map((slope) => {
    const key = `${q},${slope}`;
    knownLayers[key] ??= layerPanel(design, q, slope);
    return knownLayers[key];
  });
}

/**
 * The lines between the matrix's blocks, and their names.
 * @param {number} q @param {number} layers @param {number} unit
 */
function matrixBlocks(q, layers, unit) {
  const lines = [
    ...upTo(q + 1).map((x) => `M${q * x} 0v${q * layers}`),
    ...upTo(layers + 1).map((slope) => `M0 ${q * slope}h${q * q}`),
  ];
  const size = 1.3 * unit;
  const above = upTo(q).map((x) => lettering(q * (x + 0.5), -2.3 * unit, size, `x = ${x}`));
  const beside = upTo(layers).map((slope) =>
    lettering(-2.2 * unit, q * (slope + 0.5), size, `a = ${slopeName(slope, q)}`),
  );
  return [
    svg("path", { class: "mp-blocks", d: lines.join("") }),
    svg("g", {}, ...above, ...beside),
  ];
}

/** Figures 19 and 20: the matrix, beside the samples. @param {Design} design @param {number} q */
export function matrixPanels({ pools }, q) {
  const n = q * q;
  const t = pools.length;
  const unit = n / 36; // What is measured in it is equally large on the screen for each q.

  const rows = pools.map((samples, pool) => {
    const entries = samples.map((sample) => `M${sample} 0h1v1h-1z`);
    return poolGroup(
      pool,
      { class: "mp-row", style: colourOf(pool, q), transform: `translate(0 ${pool})` },
      svg("rect", { width: n, height: 1 }),
      svg("path", { d: entries.join("") }),
    );
  });
  const handleBox = { y: -1.3 * unit, width: 1, height: unit };
  const columns = upTo(n).map((sample) =>
    svg(
      "g",
      { class: "mp-column", "data-sample": sample, transform: `translate(${sample} 0)` },
      svg("path", { d: `M0 0h1v${t}h-1z` }),
      svg("rect", { "data-sample": sample, "data-point": "sample", ...handleBox }),
    ),
  );
  const allPools = q * (q + 1); // Room is kept for all, so that nothing moves when a layer comes.
  const box = {
    x: -4.4 * unit,
    y: -3.2 * unit,
    width: n + 4.6 * unit,
    height: allPools + 3.4 * unit,
  };
  const shapes = [svg("g", {}, ...rows), svg("g", {}, ...columns), ...matrixBlocks(q, t / q, unit)];

  const tiles = upTo(n).map((sample) => tile(sample, q, ""));
  const samples = html("div", {}, "The samples", drawing({ width: q, height: q }, tiles));
  return [html("div", {}, drawing(box, shapes)), samples];
}

/** The Fano plane's samples: a triangle's centre, its corners, and the middles of its sides. */
const FANO_POINTS = [
  { radius: 0, degrees: 0 },
  { radius: 2, degrees: 90 },
  { radius: 2, degrees: 210 },
  { radius: 2, degrees: 330 },
  { radius: 1, degrees: 30 },
  { radius: 1, degrees: 150 },
  { radius: 1, degrees: 270 },
];
const UNIT_CIRCLE = "M1 0A1 1 0 0 0-1 0A1 1 0 0 0 1 0";

/** Only the Fano plane fits a triangle. Larger planes go on a circle. @param {number} n */
function planePoints(n) {
  if (n === FANO_POINTS.length) {
    return FANO_POINTS.map(({ radius, degrees }) => {
      const angle = (Math.PI * degrees) / 180;
      return { x: radius * Math.cos(angle), y: -radius * Math.sin(angle) };
    });
  }
  const radius = 1.6;
  const centreY = -0.5;
  return upTo(n).map((sample) => {
    const angle = (2 * Math.PI * sample) / n;
    return { x: radius * Math.cos(angle), y: centreY - radius * Math.sin(angle) };
  });
}

/** Figure 1. @param {Design} design */
export function planePanel({ pools }) {
  const n = pools.length;
  const isFano = n === FANO_POINTS.length;
  const points = planePoints(n);
  const lines = pools.map((samples, pool) => {
    const isRound = isFano && samples.every((sample) => FANO_POINTS[sample].radius === 1);
    const corners = samples.map((sample) => `${points[sample].x} ${points[sample].y}`);
    const d = isRound ? UNIT_CIRCLE : `M${corners.join("L")}Z`;
    return poolGroup(
      pool,
      { class: "mp-line", "stroke-width": 0.07 / Math.sqrt(n) },
      svg("path", { d }),
      svg("path", { class: "reach", d }), // Wider and unseen, for the pointer
    );
  });
  const dotRadius = Math.min(0.16, 4.6 / n); // Many dots must shrink to fit on the circle.
  const dots = points.map(({ x, y }, sample) => {
    const transform = `translate(${x} ${y}) scale(${dotRadius})`;
    return svg(
      "g",
      { class: "mp-dot", "data-sample": sample, "data-point": "sample", transform },
      svg("circle", { r: 1 }),
      lettering(0, 0, 1.1, String(sample)),
    );
  });
  const shapes = [svg("g", {}, ...lines), svg("g", {}, ...dots)];
  return html("div", {}, drawing({ x: -2, y: -2.3, width: 4, height: 3.6 }, shapes));
}
