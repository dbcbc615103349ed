/** The standard controls for the paper's symbols. What may be typed is as in the notebooks. */

import { share, typedFrom, whole } from "../../../multipool/widgets/js/values.js";

/** @import { Control, State } from "../../../multipool/widgets/js/values.js" */

const DECADES = [1e-4, 1e-3, 1e-2, 1e-1];
const IN_A_DECADE = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9];
const STEPS = DECADES.flatMap((decade) =>
  IN_A_DECADE.map((step) => Number((step * decade).toPrecision(2))),
);
/** A slider's stops from 0 to 1, closest together near 0. */
export const NEAR_ZERO = [0, ...STEPS, 1];
/** The same, closest together near 1. */
export const NEAR_ONE = NEAR_ZERO.map((value) => Number((1 - value).toFixed(5))).reverse();

/** Where the sliders end, and how far typing goes. */
export const LARGEST = { m: 17, q: 64, typedM: 1000, typedQ: 100_000 };

/** A figure has either one m or a set of them. @param {State} state */
const leastM = (state) => state.m ?? Math.min(...state.ms);

/** @type {Record<string, Control>} */
export const STANDARD = {
  q: typedFrom(whole("q", "Pool size q", 2, LARGEST.q), 1, LARGEST.typedQ),
  m: typedFrom(whole("m", "Pools per sample m", 1, LARGEST.m), 1, LARGEST.typedM),
  delta: whole("delta", "Negative pools forgiven δ", 0, leastM),
  p_fp: share("p_fp", "False-positive noise p_fp", NEAR_ZERO),
  p_fn: share("p_fn", "False-negative noise p_fn", NEAR_ZERO),
  rho: share("rho", "Prevalence ρ", NEAR_ZERO),
};
