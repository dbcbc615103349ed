/**
 * The formulas as a page offers them to its console. Only here are their arguments checked: a
 * figure's controls allow no wrong ones, and it draws thousands of points.
 */

import {
  false_negative_rate,
  false_positive_rate,
  MOST_POOLS,
  sensitivity,
  specificity,
  type_i_error,
  type_ii_error,
} from "./formulas.js";

/** @import { Strategy } from "./formulas.js" */

/** @param {string} name @param {number} value */
function checkProbability(name, value) {
  if (typeof value !== "number" || !(value >= 0 && value <= 1)) {
    throw new RangeError(
      `${name} must be a number from 0 to 1, such as 0.02 for 2%, not ${value}.`,
    );
  }
}

/** @param {string} name @param {number} value @param {number} least @param {number} most */
function checkWhole(name, value, least, most) {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}.`);
  }
}

const LARGEST_POOL = 1e15;
const ARGUMENTS = new Set(["rho", "q", "m", "delta", "p_fp", "p_fn"]);

/** @param {Strategy} strategy */
function checked(strategy) {
  const { rho, q, m, delta = 0, p_fp = 0, p_fn = 0 } = strategy;
  for (const name in strategy) {
    if (!ARGUMENTS.has(name)) {
      throw new TypeError(`There is no argument ${name}. Use ${[...ARGUMENTS].join(", ")}.`);
    }
  }
  checkProbability("rho", rho);
  checkProbability("p_fp", p_fp);
  checkProbability("p_fn", p_fn);
  checkWhole("q", q, 1, LARGEST_POOL);
  checkWhole("m", m, 1, MOST_POOLS);
  checkWhole("delta", delta, 0, m);
  return strategy;
}

/** @param {(strategy: Strategy) => number} formula @returns {(strategy: Strategy) => number} */
const withChecks = (formula) => (strategy) => formula(checked(strategy));

export const CONSOLE_FORMULAS = {
  sensitivity: withChecks(sensitivity),
  specificity: withChecks(specificity),
  false_positive_rate: withChecks(false_positive_rate),
  false_negative_rate: withChecks(false_negative_rate),
  type_i_error: withChecks(type_i_error),
  type_ii_error: withChecks(type_ii_error),
};
