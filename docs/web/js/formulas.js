/** The paper's formulas, under the Python library's names. A browser test holds them to it.
 *
 * Each tail is summed on its own and in logarithms: 1 − sensitivity would cancel.
 */

/**
 * @typedef {object} Strategy
 * @property {number} rho
 * @property {number} q
 * @property {number} m
 * @property {number} [delta]
 * @property {number} [p_fp]
 * @property {number} [p_fn]
 */

/** @typedef {{ct: number[], weights: number[], single_copy_ct: number}} Dilution */

export const MOST_POOLS = 10_000;

/**
 * log γ₁ of (2.4): the chance that neither noise nor the q − 1 other samples make a pool positive.
 * @param {number} rho @param {number} q @param {number} p_fp @param {number} p_fn
 */
function logGammaOf(rho, q, p_fp, p_fn) {
  const logNoNoise = Math.log1p(-p_fp);
  if (q === 1) return logNoNoise;
  const fires = (1 - p_fn) * rho;
  // Both are log(1 − fires). Each keeps its digits on its own side.
  const logSilent = fires < 0.5 ? Math.log1p(-fires) : Math.log(1 - rho + p_fn * rho);
  return logNoNoise + (q - 1) * logSilent;
}

/** What one sample's fate depends on. @param {Strategy} strategy */
function itemOf({ rho, q, m, delta = 0, p_fp = 0, p_fn = 0 }) {
  return { rho, m, delta, p_fn, logGamma: logGammaOf(rho, q, p_fp, p_fn) };
}

const LOGS = Array.from({ length: MOST_POOLS + 1 }, (_, k) => Math.log(k));

/**
 * log P(from `least` to `most` of m pools are negative), if each is with log chance `logNegative`.
 * @param {number} least @param {number} most @param {number} m @param {number} logNegative
 */
function logChance(least, most, m, logNegative) {
  if (least > most) return -Infinity;
  if (logNegative === -Infinity) return least === 0 ? 0 : -Infinity;
  if (logNegative === 0) return most === m ? 0 : -Infinity;
  const logPositive = Math.log(-Math.expm1(logNegative));
  let logBinomial = 0;
  // The sum is kept in units of its largest term, so that it cannot underflow.
  let logLargest = -Infinity;
  let sum = 0;
  for (let k = 0; k <= most; k++) {
    if (k > 0) logBinomial += LOGS[m - k + 1] - LOGS[k];
    if (k < least) continue;
    const logTerm = logBinomial + k * logNegative + (m - k) * logPositive;
    if (logTerm > logLargest) {
      sum = sum * Math.exp(logLargest - logTerm) + 1;
      logLargest = logTerm;
    } else {
      sum += Math.exp(logTerm - logLargest);
    }
  }
  return Math.min(logLargest + Math.log(sum), 0); // Rounding must not lift a chance above 1.
}

/** @typedef {(item: ReturnType<typeof itemOf>) => number} LogRate */

// A sample is called if at most δ of its pools are negative. Each is negative with the chance
// p_fn·γ₁ if the sample is infected, and γ₁ if it is healthy.
/** @type {LogRate} */
const logFound = ({ m, delta, p_fn, logGamma }) =>
  logChance(0, delta, m, Math.log(p_fn) + logGamma);
/** @type {LogRate} */
const logMissed = ({ m, delta, p_fn, logGamma }) =>
  logChance(delta + 1, m, m, Math.log(p_fn) + logGamma);
/** @type {LogRate} */
const logAccused = ({ m, delta, logGamma }) => logChance(0, delta, m, logGamma);
/** @type {LogRate} */
const logCleared = ({ m, delta, logGamma }) => logChance(delta + 1, m, m, logGamma);

/** @param {number} rho */
const logit = (rho) => Math.log(rho) - Math.log1p(-rho);
/** @param {number} x */
const expit = (x) => 1 / (1 + Math.exp(-x));

/** P(positive | infected), (2.2). @param {Strategy} strategy */
export const sensitivity = (strategy) => Math.exp(logFound(itemOf(strategy)));

/** P(negative | healthy), (2.3). @param {Strategy} strategy */
export const specificity = (strategy) => Math.exp(logCleared(itemOf(strategy)));

/** P(positive | healthy). @param {Strategy} strategy */
export const false_positive_rate = (strategy) => Math.exp(logAccused(itemOf(strategy)));

/** P(negative | infected). @param {Strategy} strategy */
export const false_negative_rate = (strategy) => Math.exp(logMissed(itemOf(strategy)));

/** P(healthy | positive), (2.5). NaN if nobody is positive. @param {Strategy} strategy */
export function type_i_error(strategy) {
  const item = itemOf(strategy);
  return expit(logAccused(item) - logFound(item) - logit(item.rho));
}

/**
 * With the slip of the paper's Figure 5: p_fp for p_fn in the sensitivity.
 * @param {Strategy} strategy
 */
export function typeIErrorAsPrinted(strategy) {
  const item = itemOf(strategy);
  const slipped = { ...item, p_fn: strategy.p_fp ?? 0 };
  return expit(logAccused(item) - logFound(slipped) - logit(item.rho));
}

/** P(infected | negative), (2.6). NaN if nobody is negative. @param {Strategy} strategy */
export function type_ii_error(strategy) {
  const item = itemOf(strategy);
  return expit(logMissed(item) - logCleared(item) + logit(item.rho));
}

/**
 * The chance that exactly k of a sample's pools are negative.
 * @param {Strategy} strategy
 * @param {number} k
 */
export function negativePools(strategy, k) {
  const { m, p_fn, logGamma } = itemOf(strategy);
  return {
    ifInfected: Math.exp(logChance(k, k, m, Math.log(p_fn) + logGamma)),
    ifHealthy: Math.exp(logChance(k, k, m, logGamma)),
  };
}

/** A multipool whose positives are retested alone, for q above 1. @param {Strategy} strategy */
export function two_stage(strategy) {
  const { rho, q, m, p_fp = 0, p_fn = 0 } = strategy;
  const infectedRetested = sensitivity(strategy);
  const healthyRetested = false_positive_rate(strategy);
  const found = infectedRetested * (1 - (1 - p_fp) * p_fn);
  const wrongCalls = (1 - rho) * healthyRetested * p_fp;
  return {
    tests_per_item: m / q + rho * infectedRetested + (1 - rho) * healthyRetested,
    sensitivity: found,
    specificity: 1 - healthyRetested * p_fp,
    type_i_error: wrongCalls / (wrongCalls + rho * found),
  };
}

/** Corollary 10, for each count a function of the strategy, in a batch of q². */
export const expected = {
  /** @param {Strategy} s */
  positives: (s) => s.q ** 2 * s.rho * sensitivity(s) + expected.false_positives(s),
  /** @param {Strategy} s */
  false_positives: (s) => s.q ** 2 * (1 - s.rho) * false_positive_rate(s),
  /** @param {Strategy} s */
  false_negatives: (s) => s.q ** 2 * s.rho * false_negative_rate(s),
};

/** Theorem 13, for noiseless COMP in a batch of q². @param {Strategy} strategy */
export function varianceBounds({ rho, q, m }) {
  // The chance that one given pool alone clears a healthy sample
  const onePool = { rho, q, m: 1 };
  const pivotal = specificity(onePool) * false_positive_rate(onePool) ** (m - 1);
  const mates = m * (q - 1) * pivotal;
  const scale = rho * (1 - rho) * q ** 3 * m;
  return {
    positives: scale * (specificity({ rho, q, m }) + mates),
    false_positives: scale * (false_positive_rate({ rho, q, m }) + mates),
  };
}

/** In bits. @param {number} p */
const entropy = (p) => -p * Math.log2(p) - (1 - p) * Math.log2(1 - p);

/** The p up to ½ that has this entropy, by bisection. @param {number} bits */
function inverseEntropy(bits) {
  if (bits >= 1) return 0.5;
  const halvings = 60; // More than a number has binary digits
  let low = 0;
  let high = 0.5;
  for (let step = 0; step < halvings; step++) {
    const middle = (low + high) / 2;
    if (entropy(middle) < bits) low = middle;
    else high = middle;
  }
  return high;
}

/** ρ_disj and ρ_info of Remark 15, in a batch of q². @param {number} q @param {number} m */
export function thresholds(q, m) {
  return { disjunct: (m - 1) / q ** 2, information: inverseEntropy(m / q) };
}

/**
 * With weak samples, the chance to be found depends on a sample's Ct: that is `foundAt`, and its
 * mean is `delivered`. Theorem 5 takes the mean chance of a miss for all, and gives `promised`.
 * @param {Strategy} strategy
 * @param {Dilution} dilution
 */
export function withWeakSamples(strategy, dilution) {
  const { q, p_fn = 0 } = strategy;

  /** @param {(ct: number) => number} chanceAt */
  function mean(chanceAt) {
    const total = dilution.ct.reduce((sum, ct, at) => sum + dilution.weights[at] * chanceAt(ct), 0);
    return Math.min(total, 1); // Rounding must not lift a chance above 1.
  }

  /** The chance that one pool misses the sample. @param {number} ct */
  function overlooked(ct) {
    const copies = 2 ** (dilution.single_copy_ct - ct);
    const noCopyArrives = Math.exp(-copies / q);
    return p_fn + (1 - p_fn) * noCopyArrives;
  }

  const average = itemOf({ ...strategy, p_fn: mean(overlooked) });
  /** @param {number} ct */
  const foundAt = (ct) => Math.exp(logFound({ ...average, p_fn: overlooked(ct) }));
  return {
    foundAt,
    delivered: mean(foundAt),
    promised: Math.exp(logFound(average)),
    accused: Math.exp(logAccused(average)),
  };
}
