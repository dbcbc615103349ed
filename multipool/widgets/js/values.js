/** Which values a control takes, and how they are typed. The rules are those of _numbers.py. */

import { wholeNumbers } from "./dom.js";

/** @typedef {Record<string, any>} State */

/**
 * @typedef {object} Control
 * @property {string} name The state's key.
 * @property {string} label What follows an underscore is a subscript.
 * @property {"number" | "set" | "choice" | "menu" | "switch"} kind A number is any in the `range`,
 *   and a set is several. A choice is one of the `values`, and so is a menu, of words.
 * @property {(state: State) => any[]} values A slider's stops, in rising order.
 * @property {(state: State) => number[]} [range] The least and the most, if not those of the stops.
 * @property {boolean} [isWhole]
 * @property {boolean} [inPercent] The state holds a fraction all the same.
 * @property {(value: number, state: State) => string} [nameOf] For choices that have names.
 * @property {string} [wants] Says what it takes, in place of the usual words.
 */

export const MOST_IN_A_SET = 7; // There are so many styles of line.
const DECIMAL = /^(?<digits>[+-]?(\d+[.,]?\d*|[.,]\d+))(e(?<exponent>[+-]?\d{1,3}))?$/i;
const GROUPED = /^[1-9]\d{0,2}([, ]\d{3})+$/; // 1,536
const PERHAPS_GROUPED = /^[1-9]\d{0,2}\.\d{3}$/; // 2.000 is two, or two thousand.

/**
 * Whole numbers, whose slider ends at `most`.
 * @param {string} name
 * @param {string} label
 * @param {number} least
 * @param {number | ((state: State) => number)} most
 * @returns {Control}
 */
export function whole(name, label, least, most) {
  /** @param {State} state */
  const values = (state) => {
    const last = typeof most === "number" ? most : most(state);
    return wholeNumbers(least, last);
  };
  return { name, label, kind: "number", isWhole: true, values };
}

/** @param {string} name @param {string} label @param {number[]} values @returns {Control} */
export function choice(name, label, values) {
  return { name, label, kind: "choice", values: () => values };
}

/** @param {string} name @param {string} label @param {number[]} values @returns {Control} */
export function share(name, label, values) {
  return { name, label, kind: "number", inPercent: true, values: () => values };
}

/** @param {string} name @param {string} label @returns {Control} */
export function onOrOff(name, label) {
  return { name, label, kind: "switch", values: () => [false, true] };
}

/**
 * The control, with more to type than its slider offers.
 * @param {Control} control @param {number} least @param {number} most
 * @returns {Control}
 */
export function typedFrom(control, least, most) {
  return { ...control, range: () => [least, most] };
}

/** @param {Control} control @param {State} state */
function rangeOf({ range, values }, state) {
  if (range) return range(state);
  const stops = values(state);
  return [stops[0], stops[stops.length - 1]];
}

/**
 * For a set, this is about one member.
 * @param {Control} control
 * @param {any} value
 * @param {State} state
 */
export function takes(control, value, state) {
  if (control.kind !== "number" && control.kind !== "set") {
    return control.values(state).includes(value);
  }
  const [least, most] = rangeOf(control, state);
  return value >= least && value <= most && (!control.isWhole || Number.isInteger(value));
}

/** @param {number[]} values @param {number} wanted */
export function nearestIndex(values, wanted) {
  const distances = values.map((value) => Math.abs(value - wanted));
  return Math.max(0, distances.indexOf(Math.min(...distances)));
}

/** @param {Control} control @param {any} wanted @param {State} state */
function nearestValue(control, wanted, state) {
  if (control.kind === "set") {
    /** @type {number[]} */
    const members = wanted.filter((/** @type {number} */ own) => takes(control, own, state));
    const kept = [...new Set(members)].sort((a, b) => a - b).slice(0, MOST_IN_A_SET);
    return kept.length > 0 ? kept : control.values(state).slice(0, 1);
  }
  if (takes(control, wanted, state)) return wanted;
  const stops = control.values(state);
  return stops[nearestIndex(stops, wanted)];
}

/**
 * The nearest state that the controls allow. A control's range may depend on those before it.
 * @param {Control[]} controls
 * @param {State} wanted
 * @returns {State}
 */
export function allowed(controls, wanted) {
  const state = { ...wanted };
  for (const control of controls) {
    state[control.name] = nearestValue(control, state[control.name], state);
  }
  return state;
}

/**
 * The text of a control's field.
 * @param {Control} control
 * @param {any} value
 * @param {State} state
 */
export function written({ nameOf, inPercent }, value, state) {
  if (nameOf) return nameOf(value, state);
  if (!inPercent) return String(value);
  return String(Number((100 * value).toPrecision(15)));
}

/** Such as "a whole number from 1 to 17". @param {Control} control @param {State} state */
export function wantedBy(control, state) {
  if (control.wants) return control.wants;
  const unit = control.inPercent ? " %" : "";
  /** @param {any} value */
  const text = (value) => written(control, value, state) + unit;
  if (control.kind === "number" || control.kind === "set") {
    const [least, most] = rangeOf(control, state).map(text);
    return `a ${control.isWhole ? "whole " : ""}number from ${least} to ${most}`;
  }
  const texts = control.values(state).map(text);
  if (control.nameOf) return `a name such as ${texts.at(-2)} or ${texts.at(-1)}`;
  return `one of ${texts.join(", ")}`;
}

/**
 * NaN if the text is no number.
 * @param {string} text
 * @param {{inPercent?: boolean, isWhole?: boolean}} kind
 */
export function typedNumber(text, { inPercent, isWhole }) {
  let bare = text.trim().replace(/\s+/g, " ");
  if (inPercent) bare = bare.replace(/ ?%$/, "");
  if (isWhole && PERHAPS_GROUPED.test(bare)) return NaN;
  if (isWhole && GROUPED.test(bare)) bare = bare.replace(/[, ]/g, "");
  const parts = DECIMAL.exec(bare)?.groups;
  if (!parts) return NaN;
  // Moving the exponent keeps every digit, which dividing by 100 would not.
  const exponent = Number(parts.exponent ?? 0) - (inPercent ? 2 : 0);
  return Number(`${parts.digits.replace(",", ".")}e${exponent}`);
}

/** A name without what is hard to type. @param {string} name */
function plainName(name) {
  return name.replace(/[Π()\s]/g, "").replace(/inf(inity)?/i, "∞");
}

/** NaN if it is none. @param {Control} control @param {string} text @param {State} state */
export function typedValue(control, text, state) {
  const { nameOf, values } = control;
  if (!nameOf) return typedNumber(text, control);
  return values(state).find((value) => plainName(nameOf(value, state)) === plainName(text)) ?? NaN;
}
