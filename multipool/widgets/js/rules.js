/** The playground's state: which ones exist, and what a change does. */

import { spoiledByNoise } from "./outcome.js";
import { allowed, onOrOff, share, whole } from "./values.js";

/** @import { Control, State } from "./values.js" */
/** @import { Planes } from "./outcome.js" */

const NOISE_LEVELS = [0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1];

/** @param {Planes} planes */
const fieldsOf = (planes) => Object.keys(planes).map(Number);

/** @param {Planes} planes @returns {Control[]} */
export function playgroundControls(planes) {
  return [
    // Python may add a plane at any time.
    { name: "field", label: "Pool size q", kind: "choice", values: () => fieldsOf(planes) },
    whole("layers", "Pools per sample m", 1, (state) => state.field + 1),
    whole("delta", "Negative pools forgiven δ", 0, (state) => state.layers),
    onOrOff("noisy", "Noisy test"),
    share("p_fp", "False-positive noise p_fp", NOISE_LEVELS),
    share("p_fn", "False-negative noise p_fn", NOISE_LEVELS),
  ];
}

/** What is in just one of the two, in order. @param {number[]} some @param {number[]} others */
export function toggled(some, others) {
  /** @param {number} index */
  const isInJustOne = (index) => some.includes(index) !== others.includes(index);
  return [...some, ...others].filter(isInJustOne).sort((a, b) => a - b);
}

/**
 * Those that are among 0, ..., count − 1, each once.
 * @param {number[]} indices
 * @param {number} count
 */
function existing(indices, count) {
  const distinct = [...new Set(indices)];
  return distinct.filter((index) => Number.isInteger(index) && index >= 0 && index < count);
}

/** The nearest state that exists. @param {Planes} planes @param {State} wanted @returns {State} */
export function playable(planes, wanted) {
  const state = allowed(playgroundControls(planes), wanted);
  return {
    ...state,
    infected: existing(state.infected, state.field ** 2),
    flipped: existing(state.flipped, state.field * state.layers),
  };
}

/**
 * Noise is applied anew, and the pools that were spoiled by hand stay so.
 * @param {Planes} planes @param {State} state @param {State} changes
 */
export function afterChanges(planes, state, changes) {
  const flipped = changes.flipped ?? state.flipped;
  const byHand = toggled(flipped, spoiledByNoise(planes, state));
  const setsNoise = "p_fp" in changes || "p_fn" in changes;
  const noisy = state.noisy || setsNoise;
  const next = playable(planes, { ...state, noisy, ...changes, flipped: byHand });
  return { ...next, flipped: toggled(next.flipped, spoiledByNoise(planes, next)) };
}

/** New noise, and no pool spoiled by hand. @param {Planes} planes @param {State} state */
export function testedAgain(planes, state) {
  const next = { ...state, noisy: true, seed: state.seed + 1 };
  return { ...next, flipped: spoiledByNoise(planes, next) };
}
