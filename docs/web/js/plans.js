/**
 * The search of `advise(..., compact=True)`: the cheapest multipool in one stage, and with retests.
 */

import {
  false_negative_rate,
  sensitivity,
  specificity,
  two_stage,
  type_i_error,
} from "./formulas.js";

/** @import { State } from "../../../multipool/widgets/js/values.js" */
/** @import { Strategy } from "./formulas.js" */
/** @typedef {{strategy: Strategy, n: number}} Plan A strategy, and the size of its batch. */

/**
 * Whether it takes fewer tests per sample, m / q. A tie goes to the smaller batch.
 * @param {{q: number, m: number, n: number}} design
 * @param {Plan} best
 */
function isCheaper({ q, m, n }, best) {
  const saving = best.strategy.m * q - m * best.strategy.q; // Cross-multiplied, so ties are exact.
  if (saving === 0) return n < best.n;
  return saving > 0;
}

/** @param {State} state @param {number[][]} batches @returns {Plan | null} */
export function cheapest(state, batches) {
  const { rho, p_fp, p_fn, min_sensitivity, max_pool_size, max_items } = state;
  /** @param {Strategy} strategy */
  const findsTooFew = (strategy) => 1 - false_negative_rate(strategy) < min_sensitivity;
  /** @param {Strategy} strategy */
  const accusesTooMany = (strategy) =>
    type_i_error(strategy) > state.max_type_i_error ||
    specificity(strategy) < state.min_specificity;

  let best = null;
  for (let q = 2; q <= max_pool_size; q++) {
    // The least δ that finds enough is best, since more adds false positives. It only grows with m.
    let delta = 0;
    for (let m = 1; m < q; m++) {
      const n = batches[q][m];
      if (best && !isCheaper({ q, m, n }, best)) break;
      if (n > max_items) continue;
      while (delta < m && findsTooFew({ rho, q, m, delta, p_fp, p_fn })) delta++;
      if (delta === m) continue; // That would call everybody.
      const strategy = { rho, q, m, delta, p_fp, p_fn };
      if (!accusesTooMany(strategy)) best = { strategy, n };
    }
  }
  return best;
}

const JUST_BELOW_ONE = 1 - 1e-15;

/** @param {State} state @param {number[][]} batches @returns {Plan | null} */
export function cheapestWithRetests(state, batches) {
  const { rho, p_fp, p_fn, min_sensitivity, max_type_i_error, max_pool_size } = state;
  /** @param {Strategy} strategy */
  const findsTooFew = (strategy) => two_stage(strategy).sensitivity < min_sensitivity;
  const retestAlone = sensitivity({ rho, q: 1, m: 1, p_fp, p_fn });
  // If a test can fail, the pools lose some too, even where that rounds away.
  if (p_fn > 0 && retestAlone * JUST_BELOW_ONE < min_sensitivity) return null;

  let best = null;
  let lowestCost = Infinity;
  for (let q = 2; q <= max_pool_size; q++) {
    let delta = 0; // As in one stage, and here more δ adds retests too.
    for (let m = 1; m < q && m / q < lowestCost; m++) {
      while (delta < m && findsTooFew({ rho, q, m, delta, p_fp, p_fn })) delta++;
      if (delta === m || batches[q][m] > state.max_items) continue;
      const strategy = { rho, q, m, delta, p_fp, p_fn };
      const result = two_stage(strategy);
      if (result.type_i_error > max_type_i_error || result.tests_per_item >= lowestCost) continue;
      if (result.specificity < state.min_specificity) continue;
      best = { strategy, n: batches[q][m] };
      lowestCost = result.tests_per_item;
    }
  }
  return best;
}
