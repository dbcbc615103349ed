/** The charts of Lessons 1, 2 and 4. */

import { percent, wholeNumbers } from "../../../multipool/widgets/js/dom.js";
import { whole } from "../../../multipool/widgets/js/values.js";
import { chartWithSentence, namedCurve } from "./chart.js";
import { false_negative_rate, false_positive_rate, negativePools, two_stage } from "./formulas.js";
import { STANDARD } from "./symbols.js";

/** @import { State } from "../../../multipool/widgets/js/values.js" */
/** @import { Curve, Panel } from "./chart.js" */
/** @import { Strategy } from "./formulas.js" */

const DORFMAN_SIZES = wholeNumbers(2, 40);

/** It is a first stage with one pool per sample. @param {number} rho @param {number} q */
const dorfmanCost = (rho, q) => two_stage({ rho, q, m: 1 }).tests_per_item;

/** @param {State} state @returns {Panel} */
function dorfmanPanel({ rho }) {
  return {
    title: "under Dorfman's scheme",
    x: { label: "Pool size", range: [0, 40], isWhole: true },
    y: { label: "Tests per person", range: [0, 1.5] },
    curves: [
      namedCurve("Dorfman", "line0", DORFMAN_SIZES, (q) => dorfmanCost(rho, q)),
      namedCurve("One test each", "reference", DORFMAN_SIZES, () => 1),
    ],
  };
}

/** @param {State} state */
function aboutDorfman({ rho }) {
  const costs = DORFMAN_SIZES.map((q) => dorfmanCost(rho, q));
  const least = Math.min(...costs);
  if (least >= 1) return "None of these pool sizes saves tests.";
  const best = DORFMAN_SIZES[costs.indexOf(least)];
  return `Of these, pools of ${best} cost least: ${least.toFixed(3)} tests per person.`;
}

export const dorfman = chartWithSentence([STANDARD.rho], dorfmanPanel, aboutDorfman);

/** @param {State} state @returns {Panel} */
function modularPanel({ size, slope }) {
  /** @param {string} name @param {string} style @param {Curve["at"]} at @returns {Curve} */
  function line(name, style, at) {
    return { ...namedCurve(name, style, wholeNumbers(0, size - 1), at), shape: "points" };
  }
  const range = [-0.6, size - 0.4];
  return {
    title: `modulo ${size}`,
    x: { label: "x", range, isWhole: true },
    y: { label: "y", range, isWhole: true },
    curves: [
      line("First line", "squares", () => 0),
      line("Second line", "line0", (x) => (slope * x) % size),
    ],
  };
}

/** @param {State} state */
function aboutMeetings({ size, slope }) {
  const shared = wholeNumbers(0, size - 1).filter((x) => (slope * x) % size === 0);
  return `Modulo ${size}, slopes 0 and ${slope % size} share ${shared.length} of ${size} points.`;
}

const MODULAR_CONTROLS = [
  whole("size", "Size of the square", 2, 20),
  whole("slope", "Slope a", 0, 19),
];
export const modularLines = chartWithSentence(MODULAR_CONTROLS, modularPanel, aboutMeetings);

/** @param {Required<Strategy>} strategy @returns {Panel} */
function heapsPanel(strategy) {
  const { m, delta } = strategy;
  /** @type {(name: string, style: string, barEdges: number[], at: Curve["at"]) => Curve} */
  function heap(name, style, barEdges, at) {
    return { ...namedCurve(name, style, wholeNumbers(0, m), at), shape: "bars", barEdges };
  }
  return {
    title: "of so many negative pools",
    x: { label: "Negative pools", range: [-0.6, m + 0.6], isWhole: true },
    y: { label: "Probability", range: [0, 0] },
    curves: [
      heap("Infected", "missed", [-0.4, 0], (k) => negativePools(strategy, k).ifInfected),
      heap("Healthy", "positive", [0, 0.4], (k) => negativePools(strategy, k).ifHealthy),
    ],
    rules: [{ label: "Called positive up to here", style: "line0", x: delta + 0.5 }],
  };
}

/** @param {Strategy} strategy */
function aboutErrors(strategy) {
  const missed = percent(false_negative_rate(strategy));
  const accused = percent(false_positive_rate(strategy));
  return `Missed: ${missed} of the infected. Accused: ${accused} of the healthy.`;
}

const HEAP_CONTROLS = ["rho", "q", "m", "delta", "p_fp", "p_fn"].map((name) => STANDARD[name]);
export const heaps = chartWithSentence(HEAP_CONTROLS, heapsPanel, aboutErrors);
