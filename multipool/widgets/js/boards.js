/** The playground's two boards: the samples, and the pools. */

import { counted, make } from "./dom.js";
import { buttonGrid } from "./grid.js";
import { KINDS } from "./outcome.js";

/** @import { Design } from "./batch.js" */
/** @import { State } from "./values.js" */
/** @import { Outcome } from "./outcome.js" */

/**
 * What the reader's attention is on.
 * @typedef {object} Focus
 * @property {number | null} sample The one that is pointed at.
 * @property {number | null} pool The one that is pointed at.
 * @property {number | null} shadowed The false positive that is explained.
 */

/**
 * @callback Board
 * @param {number} first The number shown for index 0.
 * @param {(index: number) => void} toggle
 * @param {(index: number | null) => void} point
 * @returns {{element: HTMLElement, draw: (state: State, outcome: Outcome, focus: Focus) => void}}
 */

const ARC_GAP = 9; // Degrees
const CLEAR_RADIUS = 0.3; // Cells. A shadow's line leaves the numbers at its ends free.

/** @param {string} deed */
function howTo(deed) {
  const hasMouse = matchMedia("(hover: hover)").matches || navigator.maxTouchPoints === 0;
  return hasMouse ? ` Click one to ${deed}.` : ` Tap one twice to ${deed}.`;
}

/** @param {Record<string, string>} meanings Of each look, by its classes. */
function boardKey(meanings) {
  const items = Object.entries(meanings).map(([classes, meaning]) =>
    make("li", {}, make("span", { class: `mp-cell ${classes}` }), meaning),
  );
  return make("ul", { class: "mp-key" }, ...items);
}

/**
 * A sample's rim, with an arc for each of its pools that is positive.
 * @param {boolean[]} results
 */
function arcs(results) {
  const stops = results.map((positive, index) => {
    const colour = positive ? "var(--mp-arc)" : "transparent";
    const end = (360 * (index + 1)) / results.length;
    return `${colour} 0 ${end - ARC_GAP}deg, transparent 0 ${end}deg`;
  });
  return `conic-gradient(from ${ARC_GAP / 2}deg, ${stops.join(", ")})`;
}

/** @param {number} sample @param {number} q */
function cellCentre(sample, q) {
  return { x: (sample % q) + 0.5, y: Math.floor(sample / q) + 0.5 };
}

/**
 * Lines from a false positive to the samples that shadow it.
 * @param {number} sample @param {number[]} culprits @param {number} q
 */
function shadowLines(sample, culprits, q) {
  const from = cellCentre(sample, q);
  const lines = culprits.map((culprit) => {
    const to = cellCentre(culprit, q);
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    const skipped = CLEAR_RADIUS / Math.hypot(dx, dy); // The share of the way, at either end
    const drawn = 1 - 2 * skipped;
    return `M${from.x + skipped * dx},${from.y + skipped * dy}l${drawn * dx},${drawn * dy}`;
  });
  return `<svg viewBox="0 0 ${q} ${q}" aria-hidden="true"><path d="${lines.join("")}"/></svg>`;
}

/** The pools of the sample that is pointed at. @param {Design} design @param {Focus} focus */
function poolsInFocus(design, { sample }) {
  return sample === null ? [] : design.poolsOf[sample];
}

/** @type {Board} */
export function sampleBoard(first, toggle, point) {
  const grid = buttonGrid("Samples", first, toggle, point);
  const count = make("strong");
  const shadows = make("div", { class: "mp-shadows" });
  const element = make(
    "div",
    { class: "mp-samples" },
    make("p", {}, count, howTo("infect it")),
    make("div", { class: "mp-stack" }, grid.element, shadows),
    boardKey({
      found: "Found",
      missed: "Missed",
      accused: "False positive",
      "cleared mate": "In the same pool",
      example: "An arc for each positive pool",
    }),
  );
  return {
    element,
    draw({ field, infected }, { design, kinds, results, culprits }, focus) {
      const litPools = poolsInFocus(design, focus);
      grid.sized(kinds.length, field).forEach((cell, sample) => {
        const pools = design.poolsOf[sample];
        const isPointedAt = sample === focus.sample;
        const isInPointedPool = focus.pool !== null && pools.includes(focus.pool);
        const sharesAPool = pools.some((pool) => litPools.includes(pool));
        cell.className = `mp-cell ${kinds[sample]}`;
        cell.classList.toggle("lit", isPointedAt || isInPointedPool);
        cell.classList.toggle("mate", sharesAPool && !isPointedAt);
        cell.style.setProperty("--arcs", arcs(pools.map((pool) => results[pool])));
        cell.ariaLabel = `Sample ${sample + first}, ${KINDS[kinds[sample]]}`;
        cell.ariaPressed = String(infected.includes(sample));
      });
      if (focus.shadowed === null) shadows.replaceChildren();
      else shadows.innerHTML = shadowLines(focus.shadowed, culprits(focus.shadowed), field);
      count.textContent = `${counted(kinds.length, "sample")}.`;
    },
  };
}

/** @type {Board} */
export function poolBoard(first, toggle, point) {
  const grid = buttonGrid("Pools", first, toggle, point);
  const count = make("strong");
  const element = make(
    "div",
    { class: "mp-pools" },
    make("p", {}, count, howTo("spoil its test")),
    grid.element,
    boardKey({ positive: "Positive", negative: "Negative", spoiled: "Spoiled" }),
  );
  return {
    element,
    draw({ field, flipped }, { design, results }, focus) {
      const litPools = poolsInFocus(design, focus);
      grid.sized(results.length, field).forEach((cell, pool) => {
        const result = results[pool] ? "positive" : "negative";
        cell.className = `mp-cell ${result}`;
        cell.classList.toggle("spoiled", flipped.includes(pool));
        cell.classList.toggle("lit", pool === focus.pool || litPools.includes(pool));
        cell.ariaLabel = `Pool ${pool + first}, ${result}`;
        cell.ariaPressed = String(flipped.includes(pool));
      });
      count.textContent = `${counted(results.length, "pool")}.`;
    },
  };
}
