/** Figures 2 to 14, live: their controls, and the authors' points. */

import { make } from "../../../multipool/widgets/js/dom.js";
import { onOrOff, share, typedFrom, whole } from "../../../multipool/widgets/js/values.js";
import { prevalences } from "./axis.js";
import { liveChart, PANEL_LETTERS } from "./chart.js";
import { CHOICES, FIGURES } from "./curves.js";
import { LARGEST, NEAR_ZERO, STANDARD } from "./symbols.js";

/** @import { Control, State } from "../../../multipool/widgets/js/values.js" */
/** @import { Panel } from "./chart.js" */

const RANGE_ENDS = NEAR_ZERO.filter((value) => value >= 0.001);
const LEAST_RANGE_END = 1e-6;
const NARROWEST_RANGE = 0.9999; // Its start, as a share of its end

/** The most pools per sample that a figure allows. @param {number} figure @param {number} q */
function mostPools(figure, q) {
  if (figure < 7) return LARGEST.typedM; // Their rates hold for a batch of any size.
  if (figure < 13) return q + 1; // Theorem 4, for a batch of q²
  return q; // ρ_info needs m ≤ q.
}

/** @param {"ms" | "qs"} name @param {string} label @param {number} most @returns {Control} */
function setOf(name, label, most) {
  const values = () => CHOICES[name];
  return { name, label, kind: "set", isWhole: true, values, range: () => [1, most] };
}

/** @param {boolean} isLogarithmic Such an axis has no 0. @returns {Control} */
function rangeStart(isLogarithmic) {
  return {
    ...share("rho_from", "Prevalence from", []),
    values({ rho_to }) {
      const lowest = isLogarithmic ? Math.min(1e-4, rho_to / 10) : 0;
      return [lowest, ...RANGE_ENDS.filter((value) => value < NARROWEST_RANGE * rho_to)];
    },
    range: ({ rho_to }) => [isLogarithmic ? LEAST_RANGE_END / 10 : 0, NARROWEST_RANGE * rho_to],
    wants: `a number ${isLogarithmic ? "above" : "from"} 0 % that lies below the range's end`,
  };
}

/** Those that the figure has a starting value for. @param {number} figure @param {State} start */
function figureControls(figure, start) {
  /** @param {State} state */
  const mostM = ({ q = Infinity }) => Math.min(LARGEST.typedM, mostPools(figure, q));
  /** @type {Control[]} */
  const all = [
    setOf("ms", STANDARD.m.label, LARGEST.typedM),
    setOf("qs", "Pool sizes q", LARGEST.typedQ),
    STANDARD.q,
    {
      ...whole("m", STANDARD.m.label, 1, (state) => Math.min(LARGEST.m, mostM(state))),
      range: (state) => [1, mostM(state)],
    },
    STANDARD.delta,
    STANDARD.p_fp,
    STANDARD.p_fn,
    typedFrom(share("rho_to", "Prevalence up to", RANGE_ENDS), LEAST_RANGE_END, 1),
    rangeStart(figure === 14),
    onOrOff("as_printed", "As the paper prints it"),
  ];
  return all.filter(({ name }) => name in start);
}

/** The authors' points hold as long as these are the paper's. Zooming leaves them. */
const MODEL_SETTINGS = ["q", "m", "delta", "p_fp", "p_fn"];

/** @param {Panel[]} panels @param {Record<string, number[][]>} points By letter and curve. */
function addAuthorsPoints(panels, points) {
  panels.forEach(({ curves }, index) => {
    for (const curve of curves) curve.dots = points[`${PANEL_LETTERS[index]},${curve.name}`];
  });
}

/** @type {import("./live.js").Component} */
export function curveFigure(root, options) {
  const { figure = 0, printed } = options;
  const paper = printed.settings;
  const note = make("p", { class: "mp-note" });

  /**
   * @param {State} state
   * @param {number[]} leftOut The chosen m that have no curve.
   * @param {Panel[]} panels
   */
  function noteText(state, leftOut, panels) {
    if (leftOut.length > 0) return `q is too small for m = ${leftOut.join(", ")}.`;
    const hasDots = panels.some(({ curves }) => curves.some(({ dots }) => dots));
    if (!hasDots) return "The authors' points show only at the paper's settings.";
    const dots = "The dots are the authors' own points.";
    if ("as_printed" in state)
      return `${dots} You see it ${state.as_printed ? "as printed" : "corrected"}.`;
    return printed.slips ? `${dots} The paper slips here.` : dots;
  }

  /** @param {State} settings Those that have no control stay the paper's. */
  function panelsFor(settings) {
    const state = { ...paper, ...settings };
    /** @type {number[]} */
    const chosen = state.ms ?? [];
    const most = mostPools(figure, state.q);
    const ms = chosen.filter((m) => m <= most);
    const leftOut = chosen.filter((m) => m > most);
    const xs = prevalences(state.rho_from, state.rho_to);
    const panels = FIGURES[figure]({ ...state, ms, start: paper, xs, printedMarks: printed.marks });
    const isPapers = MODEL_SETTINGS.every((name) => state[name] === paper[name]);
    if (isPapers) addAuthorsPoints(panels, printed.points);
    const text = noteText(state, leftOut, panels);
    if (note.textContent !== text) note.textContent = text;
    return panels.slice(0, options.panelCount);
  }

  const controls = figureControls(figure, options.start);
  liveChart(root, options, { controls, panelsFor, notes: [note] });
}
