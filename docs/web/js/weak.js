/** Weak samples: the sensitivity that a plan promises, and the one that it delivers. */

import { percent, upTo, wholeNumbers } from "../../../multipool/widgets/js/dom.js";
import { typedFrom, whole } from "../../../multipool/widgets/js/values.js";
import { chartWithSentence, namedCurve } from "./chart.js";
import { withWeakSamples } from "./formulas.js";
import { STANDARD } from "./symbols.js";

/** @import { Control, State } from "../../../multipool/widgets/js/values.js" */
/** @import { Axis } from "./axis.js" */
/** @import { Curve, Panel } from "./chart.js" */
/** @import { Dilution, Strategy } from "./formulas.js" */

/** @type {Axis} */
const CT_AXIS = { label: "Own Ct (weaker →)", range: [10, 42] };
const POOL_SIZE_COUNT = 32;
/** @type {Control[]} */
const WEAK_CONTROLS = [
  STANDARD.q,
  typedFrom(STANDARD.m, 1, 100), // Each δ up to m takes a sum over all Ct values.
  STANDARD.delta,
  STANDARD.rho,
  STANDARD.p_fp,
  { ...typedFrom(whole("single_copy_ct", "Ct of a single copy", 32, 46), 1, 100), isWhole: false },
];

/** 2, 4, ..., 64, or in longer steps to reach q. @param {number} q */
function poolSizesFor(q) {
  const step = Math.max(2, Math.ceil(q / POOL_SIZE_COUNT));
  return upTo(POOL_SIZE_COUNT).map((index) => step * (index + 1));
}

/** @param {number} share */
const percentInTenths = (share) => `${(100 * share).toFixed(1)}\u202f%`;

/**
 * The share of the infected near a Ct, relative to the commonest.
 * @param {Dilution} dilution
 * @returns {Curve}
 */
function commonCurve({ ct, weights }) {
  const commonest = Math.max(...weights);
  /** @param {number} own */
  const at = (own) => weights[ct.findIndex((value) => value >= own)] / commonest;
  return { ...namedCurve("How common", "pale", ct, at), shape: "area" };
}

/** @param {Dilution} dilution @param {Curve[]} curves @returns {Panel} */
function cliffPanel(dilution, curves) {
  const y = { label: "Chance to be found", range: [0, 1] };
  return { title: "", x: CT_AXIS, y, curves: [commonCurve(dilution), ...curves] };
}

/** @param {Strategy} strategy @param {Dilution} dilution */
function cliffCurves(strategy, dilution) {
  const { foundAt, promised } = withWeakSamples(strategy, dilution);
  return [
    namedCurve("Promised", "line0", dilution.ct, () => promised),
    namedCurve("Delivered", "line1", dilution.ct, foundAt),
  ];
}

/**
 * Both sensitivities, as q or δ runs through the values.
 * @param {"q" | "delta"} name @param {number[]} xs
 * @param {Strategy} strategy @param {Dilution} dilution
 * @returns {Panel}
 */
function varied(name, xs, strategy, dilution) {
  /** @param {number} x */
  const at = (x) => withWeakSamples({ ...strategy, [name]: x }, dilution);
  return {
    title: name === "q" ? `with δ = ${strategy.delta}` : `in pools of ${strategy.q}`,
    x: {
      label: name === "q" ? "Pool size q" : "Pools forgiven δ",
      range: [xs[0], xs[xs.length - 1]],
      isWhole: true,
    },
    y: { label: "Sensitivity", range: [0.9, 1] },
    curves: [
      namedCurve("Promised", "line0", xs, (x) => at(x).promised),
      namedCurve("Delivered", "line1", xs, (x) => at(x).delivered),
    ],
    rules: [{ label: "Your setting", style: "reference", x: strategy[name] }],
  };
}

/** @param {Strategy} strategy @param {Dilution} dilution @returns {Panel} */
function lossPanel(strategy, dilution) {
  const { foundAt } = withWeakSamples(strategy, dilution);
  const common = commonCurve(dilution);
  const lost = namedCurve("Lost", "missed", dilution.ct, (ct) => common.at(ct) * (1 - foundAt(ct)));
  const y = { label: "Who is lost", range: [0, 1] };
  return { title: "(relative)", x: CT_AXIS, y, curves: [common, { ...lost, shape: "area" }] };
}

/** @param {Strategy} strategy @param {Dilution} dilution */
function aboutPromise(strategy, dilution) {
  const { promised, delivered, accused } = withWeakSamples(strategy, dilution);
  return (
    `The plan promises to find ${percentInTenths(promised)} of the infected, ` +
    `and finds ${percentInTenths(delivered)}. ` +
    `It accuses ${percent(accused, 2)} of the healthy, ` +
    `and takes ${(strategy.m / strategy.q).toFixed(2)} tests a person.`
  );
}

/**
 * @param {(strategy: Strategy, dilution: Dilution) => Panel[]} panelsOf
 * @param {(strategy: Strategy, dilution: Dilution) => string} about
 */
function weakChart(panelsOf, about) {
  /** @type {(state: State, data: import("./live.js").Data) => [Strategy, Dilution]} */
  function modelOf({ rho = 0, q, m, delta, p_fp = 0, single_copy_ct }, { dilution }) {
    const assay = { ...dilution, single_copy_ct: single_copy_ct ?? dilution.single_copy_ct };
    return [{ rho, q, m, delta, p_fp }, assay];
  }
  return chartWithSentence(WEAK_CONTROLS, panelsOf, about, modelOf);
}

/** Lesson 7: a sample that is the only infected one. */
export const cliff = weakChart(
  (strategy, dilution) => {
    const { foundAt } = withWeakSamples(strategy, dilution);
    return [
      cliffPanel(dilution, [namedCurve("Chance to be found", "line0", dilution.ct, foundAt)]),
    ];
  },
  (strategy, dilution) => {
    const { delivered } = withWeakSamples(strategy, dilution);
    const found = percentInTenths(delivered);
    return `Of the infected, ${found} are found, if no pool holds a second infection.`;
  },
);

/** The front page's step. */
export const brokenPromise = weakChart(
  (strategy, dilution) => [cliffPanel(dilution, cliffCurves(strategy, dilution))],
  aboutPromise,
);

/** The explorer. */
export const weakSamples = weakChart(
  (strategy, dilution) => [
    varied("q", poolSizesFor(strategy.q), strategy, dilution),
    varied("delta", wholeNumbers(0, strategy.m), strategy, dilution),
    cliffPanel(dilution, cliffCurves(strategy, dilution)),
    lossPanel(strategy, dilution),
  ],
  aboutPromise,
);
