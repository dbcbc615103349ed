/** The front page's second stage: what a multipool costs if its positives are retested. */

import { upTo, wholeNumbers } from "../../../multipool/widgets/js/dom.js";
import { share, typedFrom } from "../../../multipool/widgets/js/values.js";
import { two_stage } from "./formulas.js";
import { chartWithSentence, dorfmanCost } from "./lessons.js";
import { LARGEST, NEAR_ZERO, STANDARD } from "./symbols.js";

/** @import { State } from "../../../multipool/widgets/js/values.js" */

// As in the notebook on two stages: evenly spaced in the logarithm
const LOWEST_RHO = 0.002;
const HIGHEST_RHO = 0.15;
const RHO_COUNT = 80;
const RETEST_RHOS = upTo(RHO_COUNT).map(
  (index) => LOWEST_RHO * (HIGHEST_RHO / LOWEST_RHO) ** (index / (RHO_COUNT - 1)),
);

/** @param {number} rho */
function leastDorfmanCost(rho) {
  return Math.min(...wholeNumbers(2, LARGEST.q).map((q) => dorfmanCost(rho, q)));
}

/** @param {State} state @returns {import("./chart.js").Panel} */
function retestPanel({ rho, q, m }) {
  const common = { xs: RETEST_RHOS, spot: rho };
  /** @param {number} x */
  const cost = (x) => two_stage({ rho: x, q, m }).tests_per_item;
  return {
    title: "over both rounds",
    x: { label: "Prevalence ρ", range: [0, HIGHEST_RHO] },
    y: { label: "Tests per person", range: [0, 1] },
    curves: [
      { ...common, name: "With retests", label: "Your pools", style: "line0", at: cost },
      {
        ...common,
        name: "Dorfman, best pool size",
        label: "One pool each, of the best size",
        style: "line1",
        at: leastDorfmanCost,
      },
    ],
  };
}

/** @param {State} state */
function aboutBothRounds({ rho, q, m }) {
  const both = two_stage({ rho, q, m }).tests_per_item;
  /** @param {number} cost */
  const count = (cost) => Math.round(1000 * cost);
  const retests = count(both) - count(m / q);
  return (
    `A thousand people take ${count(m / q)} pools and ${retests} retests: ${count(both)} tests. ` +
    `With one pool each it is ${count(leastDorfmanCost(rho))} at best.`
  );
}

const RETEST_STOPS = NEAR_ZERO.filter((rho) => rho >= LOWEST_RHO && rho <= HIGHEST_RHO);
const RETEST_CONTROLS = [
  STANDARD.m,
  typedFrom(STANDARD.q, 2, LARGEST.typedQ),
  share("rho", STANDARD.rho.label, RETEST_STOPS),
];
export const retests = chartWithSentence(RETEST_CONTROLS, retestPanel, aboutBothRounds);
