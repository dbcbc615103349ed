/** Choosing a design for the reader's own numbers. */

import { counted, make, percent } from "../../../multipool/widgets/js/dom.js";
import { onOrOff, share, typedFrom, whole } from "../../../multipool/widgets/js/values.js";
import { sensitivity, type_i_error, withWeakSamples } from "./formulas.js";
import { goLive } from "./live.js";
import { cheapest, cheapestWithRetests } from "./plans.js";
import { NEAR_ONE, NEAR_ZERO, STANDARD } from "./symbols.js";

/** @import { Control, State } from "../../../multipool/widgets/js/values.js" */
/** @import { Dilution } from "./formulas.js" */
/** @import { Plan } from "./plans.js" */

const BATCH_SIZES = [24, 48, 96, 192, 384, 768, 1536, 3072, 6144];
const PLANNED_PREVALENCES = { least: 1e-6, most: 0.5 };

/** @param {Plan} plan */
const poolCount = ({ strategy: { q, m }, n }) => (n * m) / q;

/** @param {Plan | null} plan @param {State} state */
function aboutRetests(plan, { rho, p_fp, p_fn, min_sensitivity }) {
  if (!plan) {
    const alone = sensitivity({ rho, q: 1, m: 1, p_fp, p_fn });
    if (alone < min_sensitivity) {
      return `out of reach, since even a test alone has a sensitivity of ${percent(alone, 4)}.`;
    }
    return "no multipool that was tried meets the targets with fewer pools than samples.";
  }
  const { q, m, delta } = plan.strategy;
  const batch = `batches of ${plan.n} in ${counted(poolCount(plan), "pool")}`;
  const cost = percent(plan.tests_per_item);
  const design = `${cost} of a test each, for ${batch}, at q = ${q}, m = ${m}, δ = ${delta}.`;
  const price = "The price is a second round, and a further chance to miss";
  if (p_fn === 0) return `${design} ${price} if a test can fail.`;
  const before = percent(sensitivity(plan.strategy), 4);
  const after = percent(plan.sensitivity, 4);
  return `${design} ${price}: the retest takes the sensitivity from ${before} to ${after}.`;
}

/** @param {Plan} plan @param {Dilution} dilution */
function aboutPlan(plan, dilution) {
  const { strategy, n, tests_per_item } = plan;
  const { q, m, delta } = strategy;
  const design = `Pools of q = ${q}, each sample in m = ${m}, forgiving δ = ${delta}.`;
  const doubled = { ...strategy, rho: 2 * strategy.rho };
  /** @param {string} value @param {string} meaning */
  const fact = (value, meaning) => make("div", {}, make("dt", {}, value), make("dd", {}, meaning));
  const facts = [
    fact(percent(sensitivity(strategy), 4), "Sensitivity"),
    fact(percent(withWeakSamples(strategy, dilution).delivered), "Sensitivity if some are weak"),
    fact(percent(plan.type_i_error, 2), "Type I error"),
    fact(percent(type_i_error(doubled), 2), "Type I error at twice the prevalence"),
  ];
  return [
    make("p", { class: "mp-headline" }, `${counted(poolCount(plan), "test")} for ${n} people`),
    make("p", {}, `${design} That is ${percent(tests_per_item)} of a test each.`),
    make("dl", {}, ...facts),
  ];
}

/** Every setting is given, since the command has other defaults. @param {State} state */
function planCommand({ rho, compact, ...others }) {
  const settings = Object.entries({ prevalence: rho, ...others });
  const flags = settings.map(([name, value]) => `--${name.replaceAll("_", "-")} ${value}`);
  if (compact) flags.push("--compact");
  return ["multipool plan", ...flags.flatMap((flag) => [" ", make("span", {}, flag)])];
}

/**
 * It names only what a second search has shown to help.
 * @param {State} state
 * @param {number} largest The largest pool that can be tried.
 * @param {(q: number, m: number) => number} batchSize
 */
function aboutNoPlan(state, largest, batchSize) {
  const tried = "No multipool that was tried meets these targets with fewer tests than people.";
  const unlimited = cheapest({ ...state, max_pool_size: largest, max_items: Infinity }, batchSize);
  let advice = "Relax a target.";
  if (unlimited) {
    advice = `One does with pools of ${unlimited.strategy.q}, in a batch of ${unlimited.n}.`;
  } else if (state.max_pool_size < largest) {
    advice = `Pools of up to ${largest} do not help. Relax a target.`;
  }
  const headline = make("p", { class: "mp-headline" }, "No saving in one round");
  return [headline, make("p", {}, `${tried} ${advice}`)];
}

/** @param {number} largestPool @returns {Control[]} */
function plannerControls(largestPool) {
  const prevalences = NEAR_ZERO.filter((value) => value > 0 && value <= 0.3);
  const sensitivities = NEAR_ONE.filter((value) => value >= 0.5 && value < 1);
  const falseShares = NEAR_ZERO.filter((value) => value > 0 && value < 1);
  const { least, most } = PLANNED_PREVALENCES;
  return [
    typedFrom(share("rho", STANDARD.rho.label, prevalences), least, most),
    STANDARD.p_fp,
    STANDARD.p_fn,
    typedFrom(share("min_sensitivity", "Sensitivity at least", sensitivities), 0, 0.999999),
    share("min_specificity", "Specificity at least", [0, ...sensitivities, 0.999999]),
    typedFrom(share("max_type_i_error", "Type I error at most", falseShares), 1e-6, 1),
    whole("max_pool_size", "Pool size at most", 2, largestPool),
    {
      name: "max_items",
      label: "Batch size at most",
      kind: "number",
      isWhole: true,
      values: () => BATCH_SIZES,
      range: () => [4, 1e9],
    },
    onOrOff("compact", "Compact designs"),
  ];
}

/** @type {import("./live.js").Component} */
export function planner(root, options, { batches, dilution }) {
  const answer = make("div", { class: "mp-plan", role: "status" });
  const command = make("code", { class: "mp-command" });
  const howTo = make(
    "p",
    { class: "mp-note" },
    "This command finds the same, and says how to build it: ",
    command,
  );
  const largestPool = batches.grid.length - 1;

  /** @param {State} state */
  function draw(state) {
    /** @param {number} q @param {number} m */
    const batchSize = (q, m) => (state.compact ? batches.compact[q][m] : batches.grid[q]);
    const best = cheapest(state, batchSize);
    const parts = best ? aboutPlan(best, dilution) : aboutNoPlan(state, largestPool, batchSize);
    const retests = aboutRetests(cheapestWithRetests(state, batchSize), state);
    const heading = make("strong", {}, "With a retest of each positive: ");
    answer.replaceChildren(...parts, make("p", { class: "mp-retests" }, heading, retests));
    command.replaceChildren(...planCommand(state));
  }

  const controls = plannerControls(largestPool);
  goLive(root, options, { controls, picture: answer, details: [howTo], draw });
}
