/** What a state of the playground leads to, and why, in words. */

import { designOf, ncomp, randomNumbers, tested } from "./batch.js";
import { upTo } from "./dom.js";

/** @import { State } from "./values.js" */
/** @typedef {Record<number, number[][]>} Planes All pools of `affine(q, q + 1)`, by q. */
/** @typedef {ReturnType<typeof outcomeOf>} Outcome */

/** What can become of a sample: its class in the style sheet, and the word for it. */
export const KINDS = {
  cleared: "cleared",
  found: "found",
  missed: "missed",
  accused: "false positive",
};

/**
 * The design, who is ill, and each pool's true result.
 * @param {Planes} planes @param {State} state
 */
function perfectTest(planes, { field, layers, infected }) {
  const design = designOf(planes[field].slice(0, field * layers));
  /** @type {Set<number>} */
  const ill = new Set(infected);
  const truth = design.pools.map((samples) => samples.some((sample) => ill.has(sample)));
  return { design, ill, truth };
}

/** The pools that the state's noise spoils. @param {Planes} planes @param {State} state */
export function spoiledByNoise(planes, state) {
  if (!state.noisy) return [];
  const { design, ill, truth } = perfectTest(planes, state);
  const noise = { p_fp: state.p_fp, p_fn: state.p_fn };
  const results = tested(design, ill, noise, randomNumbers(state.seed));
  return upTo(results.length).filter((pool) => results[pool] !== truth[pool]);
}

/**
 * @param {Planes} planes
 * @param {State} state
 * @param {number} first The number shown for index 0.
 */
export function outcomeOf(planes, state, first) {
  const { design, ill, truth } = perfectTest(planes, state);
  const results = truth.map((positive, pool) =>
    state.flipped.includes(pool) ? !positive : positive,
  );
  const kinds = ncomp(design, results, state.delta).map((called, sample) => {
    if (ill.has(sample)) return called ? "found" : "missed";
    return called ? "accused" : "cleared";
  });

  /** @param {number[]} indices */
  function numbers(indices) {
    if (indices.length === 0) return "none";
    return indices.map((index) => index + first).join(", ");
  }
  /** "pool 3", "pools 3, 7". @param {string} noun @param {number[]} indices */
  const named = (noun, indices) => `${noun}${indices.length > 1 ? "s" : ""} ${numbers(indices)}`;
  /** "none is", "pool 3 is", "pools 3, 7 are". @param {string} noun @param {number[]} indices */
  function whichAre(noun, indices) {
    if (indices.length === 0) return "none is";
    return `${named(noun, indices)} ${indices.length > 1 ? "are" : "is"}`;
  }
  /** @param {number} pool */
  const infectedIn = (pool) => design.pools[pool].filter((sample) => ill.has(sample));
  /** @param {string} kind */
  const samplesThatAre = (kind) => upTo(kinds.length).filter((sample) => kinds[sample] === kind);

  /** Why this pool does not clear a healthy sample. @param {number} pool */
  function cause(pool) {
    if (!results[pool]) return `pool ${pool + first} is negative but forgiven`;
    if (!truth[pool]) return `pool ${pool + first} is falsely positive`;
    return `pool ${pool + first} holds ${named("sample", infectedIn(pool))}`;
  }

  /** The infected samples that make this one's pools positive. @param {number} sample */
  function culprits(sample) {
    const positive = design.poolsOf[sample].filter((pool) => results[pool]);
    return positive.flatMap(infectedIn);
  }

  /** @param {number} sample */
  function aboutSample(sample) {
    const pools = design.poolsOf[sample];
    const name = `Sample ${sample + first}`;
    if (kinds[sample] === "accused") return `${name} is shadowed: ${pools.map(cause).join("; ")}.`;
    const negative = pools.filter((pool) => !results[pool]);
    const where = `It is in ${named("pool", pools)}, and ${whichAre("pool", negative)} negative.`;
    return `${name} is ${kinds[sample]}. ${where}`;
  }

  /** @param {number} pool */
  function aboutPool(pool) {
    const sign = results[pool] ? "positive" : "negative";
    const result = results[pool] === truth[pool] ? sign : `falsely ${sign}`;
    const samples = numbers(design.pools[pool]);
    const infected = `${whichAre("sample", infectedIn(pool))} infected`;
    return `Pool ${pool + first} is ${result}. It holds samples ${samples}, and ${infected}.`;
  }

  const found = numbers(samplesThatAre("found"));
  const missed = numbers(samplesThatAre("missed"));
  const accused = numbers(samplesThatAre("accused"));
  const summary = `Found: ${found}. Missed: ${missed}. False positives: ${accused}.`;
  return { design, results, kinds, summary, samplesThatAre, culprits, aboutSample, aboutPool };
}
