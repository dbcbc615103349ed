/** Failing gracefully: many batches at one prevalence, and which of them to distrust. */

import { designOf, ncomp, randomNumbers, tested } from "../../../multipool/widgets/js/batch.js";
import { upTo, wholeNumbers } from "../../../multipool/widgets/js/dom.js";
import { share, typedFrom } from "../../../multipool/widgets/js/values.js";
import { chartWithSentence, namedCurve } from "./chart.js";

/** @import { Curve, Panel } from "./chart.js" */
/** @typedef {{found: number, accused: number}} Batch Its true and its false positives. */

const BATCHES = 40;
const TRUSTED_UP_TO = 14; // Positives in a batch
const TALLEST_BAR = 60;
const NOISE = { p_fp: 0.02, p_fn: 0.02 };
const FORGIVEN = 1;
const PREVALENCES = upTo(20).map((step) => (step + 1) / 200); // 0.5 %, 1 %, ..., 10 %

/**
 * A batch's seed stands for the same people at each prevalence.
 * @param {number[][]} pools @param {number} rho @returns {Batch[]}
 */
function playBatches(pools, rho) {
  const design = designOf(pools);
  return upTo(BATCHES).map((seed) => {
    const random = randomNumbers(seed);
    const ill = upTo(design.poolsOf.length).filter(() => random() < rho);
    const results = tested(design, new Set(ill), NOISE, random);
    const called = ncomp(design, results, FORGIVEN);
    const positives = called.filter(Boolean).length;
    const found = ill.filter((sample) => called[sample]).length;
    return { found, accused: positives - found };
  });
}

/** @param {Batch[]} batches @returns {Panel} */
function batchPanel(batches) {
  /** @param {string} name @param {keyof Batch} kind @returns {Curve} */
  function bars(name, kind) {
    const heights = namedCurve(name, kind, wholeNumbers(1, BATCHES), (x) => batches[x - 1][kind]);
    return { ...heights, shape: "bars", barEdges: [-0.4, 0.4] };
  }
  const found = bars("Found", "found");
  return {
    title: `(cut off at ${TALLEST_BAR})`,
    x: { label: "Batch", range: [0.5, BATCHES + 0.5], isWhole: true },
    y: { label: "Called positive", range: [0, TALLEST_BAR], isFixed: true },
    curves: [found, { ...bars("False positives", "accused"), standsOn: found.at }],
    rules: [{ label: `${TRUSTED_UP_TO} positives`, style: "line0 dashed", y: TRUSTED_UP_TO + 0.5 }],
  };
}

/** @param {Batch[]} batches */
const falsePositivesIn = (batches) => batches.reduce((sum, { accused }) => sum + accused, 0);

/** @param {Batch[]} batches */
function aboutBatches(batches) {
  const flawless = batches.filter(({ accused }) => accused === 0);
  const over = batches.filter(({ found, accused }) => found + accused > TRUSTED_UP_TO);
  const counts =
    `Batches with no false positive: ${flawless.length} of ${BATCHES}. ` +
    `Over the line: ${over.length}`;
  if (over.length === 0) return `${counts}.`;
  const theirShare = `${falsePositivesIn(over)} of all ${falsePositivesIn(batches)}`;
  return `${counts}, with ${theirShare} false positives.`;
}

export const manyBatches = chartWithSentence(
  [typedFrom(share("rho", "Prevalence ρ", PREVALENCES), 0, 1)],
  batchPanel,
  aboutBatches,
  ({ rho }, { screening }) => [playBatches(screening, rho)],
);
