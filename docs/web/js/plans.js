/** The search of `advise`: the cheapest multipool in one stage, and with retests. */

import {
  false_negative_rate,
  sensitivity,
  specificity,
  two_stage,
  type_i_error,
} from "./formulas.js";

/** @import { State } from "../../../multipool/widgets/js/values.js" */
/** @import { Strategy } from "./formulas.js" */
/** @typedef {ReturnType<typeof two_stage>} Statistics */
/** @typedef {Statistics & {strategy: Strategy, n: number}} Plan Its batch has n samples. */

/** @param {Strategy} strategy @returns {Statistics} */
function oneStage(strategy) {
  return {
    tests_per_item: strategy.m / strategy.q,
    sensitivity: 1 - false_negative_rate(strategy),
    specificity: specificity(strategy),
    type_i_error: type_i_error(strategy),
  };
}

/**
 * The plan with the fewest tests per sample. A tie goes to the smaller batch.
 * @param {State} state The prevalence, the noise, the targets and the limits.
 * @param {(q: number, m: number) => number} batchSize
 * @param {(strategy: Strategy) => Statistics} statisticsOf
 * @returns {Plan | null}
 */
export function cheapest(state, batchSize, statisticsOf = oneStage) {
  const { rho, p_fp, p_fn, min_specificity = 0, max_items = Infinity } = state;
  /** @param {Strategy} strategy */
  const findsTooFew = (strategy) => statisticsOf(strategy).sensitivity < state.min_sensitivity;

  let best = null;
  let lowestCost = Infinity;
  for (let q = 2; q <= state.max_pool_size; q++) {
    // The least δ that finds enough is best, since more adds false positives. It only grows with m.
    let delta = 0;
    for (let m = 1; m < q && m / q <= lowestCost; m++) {
      const n = batchSize(q, m);
      if (n > max_items) continue;
      while (delta < m && findsTooFew({ rho, q, m, delta, p_fp, p_fn })) delta++;
      if (delta === m) continue; // That would call everybody.
      const strategy = { rho, q, m, delta, p_fp, p_fn };
      const plan = { ...statisticsOf(strategy), strategy, n };
      if (plan.type_i_error > state.max_type_i_error) continue;
      if (plan.specificity < min_specificity || plan.tests_per_item > lowestCost) continue;
      if (best && plan.tests_per_item === lowestCost && n >= best.n) continue;
      best = plan;
      lowestCost = plan.tests_per_item;
    }
  }
  return best;
}

const JUST_BELOW_ONE = 1 - 1e-15;

/** @param {State} state @param {(q: number, m: number) => number} batchSize */
export function cheapestWithRetests(state, batchSize) {
  const { rho, p_fp, p_fn, min_sensitivity } = state;
  const retestAlone = sensitivity({ rho, q: 1, m: 1, p_fp, p_fn });
  // If a test can fail, the pools lose some too, even where that rounds away.
  if (p_fn > 0 && retestAlone * JUST_BELOW_ONE < min_sensitivity) return null;
  // Dorfman's scheme needs no larger batch than one pool.
  return cheapest(state, (q, m) => (m === 1 ? q : batchSize(q, m)), two_stage);
}
