/** The accuracy explorer: two strategies side by side, for 10,000 people. */

import { make, percent, rounded } from "../../../multipool/widgets/js/dom.js";
import { whole } from "../../../multipool/widgets/js/values.js";
import { prevalences } from "./axis.js";
import { liveChart } from "./chart.js";
import {
  false_negative_rate,
  false_positive_rate,
  sensitivity,
  specificity,
  thresholds,
  type_i_error,
  type_ii_error,
  varianceBounds,
} from "./formulas.js";
import { html, morph } from "./morph.js";
import { STANDARD } from "./symbols.js";

/** @import { Control, State } from "../../../multipool/widgets/js/values.js" */
/** @import { Axis } from "./axis.js" */
/** @import { Strategy } from "./formulas.js" */
/** @typedef {Record<string, (strategy: Strategy) => string>} Entries How to fill in each row. */

const SCREENED = 10_000;
const RATE_DIGITS = 5;

/** @param {string} suffix @param {string} name @returns {Control[]} */
function strategyControls(suffix, name) {
  const delta = whole("delta", "Pools forgiven δ", 0, (state) => state[`m_${suffix}`]);
  return [STANDARD.q, STANDARD.m, delta].map((control) => ({
    ...control,
    name: `${control.name}_${suffix}`,
    label: `${name}: ${control.label}`,
  }));
}

/** @param {State} state @returns {Record<string, Strategy>} */
function strategiesOf({ rho, p_fp, p_fn, q_a, m_a, delta_a, q_b, m_b, delta_b }) {
  return {
    A: { rho, p_fp, p_fn, q: q_a, m: m_a, delta: delta_a },
    B: { rho, p_fp, p_fn, q: q_b, m: m_b, delta: delta_b },
  };
}

/** @param {number} share @param {number} [decimals] */
function inPeople(share, decimals = 1) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (SCREENED * share).toLocaleString("en", digits);
}

/** @type {Entries} */
const PEOPLE_ENTRIES = {
  Tests: ({ q, m }) => inPeople(m / q, 0),
  "Infected, found": (s) => inPeople(s.rho * sensitivity(s)),
  "Infected, missed": (s) => inPeople(s.rho * false_negative_rate(s)),
  "Healthy, called positive": (s) => inPeople((1 - s.rho) * false_positive_rate(s)),
  "Healthy, cleared": (s) => inPeople((1 - s.rho) * specificity(s)),
};

/**
 * A batch of q² samples has no multipool with more than q + 1 pools each.
 * @param {Entries[string]} entry
 * @returns {Entries[string]}
 */
const ifBatchExists = (entry) => (s) => (s.m > s.q + 1 ? "–" : entry(s));

/** @type {Entries} */
const RATE_ENTRIES = {
  Sensitivity: (s) => percent(sensitivity(s), RATE_DIGITS),
  Specificity: (s) => percent(specificity(s), RATE_DIGITS),
  "Type I error": (s) => percent(type_i_error(s)),
  "Type II error": (s) => percent(type_ii_error(s)),
  ρ_disj: ifBatchExists(({ q, m }) => percent(thresholds(q, m).disjunct)),
  ρ_info: ifBatchExists(({ q, m }) => (m > q ? "none" : percent(thresholds(q, m).information))),
  "Noiseless COMP: Var[T] ≤": ifBatchExists((s) => rounded(varianceBounds(s).positives)),
  "Var[T_fp] ≤": ifBatchExists((s) => rounded(varianceBounds(s).false_positives)),
};

/**
 * With a column for each strategy.
 * @param {string} heading
 * @param {Entries} entries
 * @param {State} state
 */
function comparison(heading, entries, state) {
  const strategies = strategiesOf(state);
  const names = [heading, ...Object.keys(strategies)].map((name) =>
    html("th", { scope: "col" }, name),
  );
  const rows = Object.entries(entries).map(([name, entry]) => {
    const cells = Object.values(strategies).map((strategy) => html("td", {}, entry(strategy)));
    return html("tr", {}, html("th", { scope: "row" }, name), ...cells);
  });
  return html("table", {}, html("tr", {}, ...names), ...rows);
}

/**
 * @param {State} state
 * @param {Axis} y
 * @param {(strategy: Strategy) => number} formula
 * @returns {import("./chart.js").Panel}
 */
function accuracyPanel(state, y, formula) {
  const highest = Math.min(1, Math.max(3 * state.rho, 0.01));
  const curves = Object.entries(strategiesOf(state)).map(([name, strategy], index) => ({
    name,
    label: `Strategy ${name}`,
    style: `line${index}`,
    xs: prevalences(0, highest, 150),
    spot: state.rho,
    at: (/** @type {number} */ rho) => formula({ ...strategy, rho }),
  }));
  return { title: "", x: { label: "Prevalence ρ", range: [0, highest] }, y, curves };
}

/** @type {import("./live.js").Component} */
export function accuracy(root, options) {
  const tables = make("div", { class: "mp-text mp-tables" });

  /** @param {State} state */
  function panelsFor(state) {
    const people = comparison(`Of ${inPeople(1, 0)} people`, PEOPLE_ENTRIES, state);
    morph(tables, [people, comparison("Rates", RATE_ENTRIES, state)]);
    return [
      accuracyPanel(state, { label: "Sensitivity", range: [0.99, 1] }, sensitivity),
      accuracyPanel(state, { label: "Type I error", range: [0, 0] }, type_i_error),
    ];
  }

  const shared = [STANDARD.rho, STANDARD.p_fp, STANDARD.p_fn];
  const controls = [...shared, ...strategyControls("a", "A"), ...strategyControls("b", "B")];
  liveChart(root, options, { controls, panelsFor, details: [tables] });
}
