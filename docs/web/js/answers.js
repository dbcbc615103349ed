/** From the text in an answer box to numbers, a formula, or sets of items. */

import { upTo } from "../../../multipool/widgets/js/dom.js";
import { termsOf, UnknownNameError, UnreadableError } from "./algebra.js";

/** @import { Exercise } from "./verdicts.js" */

/** The message is the hint. */
export class WrongAnswerError extends Error {}

/** @param {string} template @param {Record<string, string | number>} values */
export const filled = (template, values) =>
  template.replace(/\{(\w+)\}/g, (_, name) => String(values[name]));

/** @param {Exercise} exercise @param {string} text */
function calculated({ isList }, text) {
  // A plain list may have any words and signs in between, as in "q=8, m=3" or "4 tests, 2 days".
  if (isList && !/[-−+*×/^⁰-⁹²³]/.test(text)) {
    const numbers = text.match(/\d*\.?\d+/g);
    if (numbers) return numbers.map(Number);
  }
  try {
    return termsOf(text, []).map((term) => term({}));
  } catch (error) {
    if (!(error instanceof UnknownNameError)) throw error;
    throw new UnreadableError(`Write it in digits, and leave out “${error.message}”.`);
  }
}

/** @param {Exercise} exercise @param {string} text */
export function numbersIn(exercise, text) {
  const { words, isDecimal } = exercise;
  if (text.includes("%")) throw new WrongAnswerError(words.percentage);
  const numbers = calculated(exercise, text);
  const isPairOfWholes = numbers.length === 2 && numbers.every(Number.isInteger);
  const isCutAtAComma = numbers.length > 1 && /(^|[^\d.])0,\d/.test(text);
  if (isDecimal && (isPairOfWholes || isCutAtAComma)) {
    throw new WrongAnswerError(words.decimalComma);
  }
  return numbers;
}

/** @param {Exercise} exercise @param {string} text */
export function formulaIn({ words, symbols }, text) {
  if (text.includes("=")) throw new WrongAnswerError(words.equation);
  if (/^[^(]*\d,\d/.test(text)) throw new WrongAnswerError(words.decimalComma);
  try {
    const terms = termsOf(text, symbols);
    if (terms.length > 1) {
      throw new WrongAnswerError(filled(words.severalValues, { count: terms.length }));
    }
    return terms[0];
  } catch (error) {
    if (!(error instanceof UnknownNameError)) throw error;
    const names = { allowed: symbols.join(", "), other: error.message };
    throw new WrongAnswerError(filled(words.otherSymbol, names));
  }
}

/**
 * A 0 or 1 for each decoder and item, from a text such as `COMP: 0, 1; DD: 0; SCOMP: 0, 1`.
 * @param {Exercise} exercise
 * @param {string} text
 */
export function marksIn({ calls }, text) {
  const { decoders, items, forms } = calls;
  const [wrongKeys, wrongItems] = forms;
  const withoutEmptySets = text.toUpperCase().replace(/\bSET\(|\bNONE\b/g, "");
  /** @type {Record<string, number[]>} */
  const called = {};
  for (const [, name, list] of withoutEmptySets.matchAll(/([A-Z]+)([^A-Z]*)/g)) {
    called[name] = (list.match(/\d+/g) ?? []).map(Number);
  }
  const names = Object.keys(called);
  const hasAllNames = names.length === decoders.length && decoders.every((own) => own in called);
  if (!hasAllNames) throw new WrongAnswerError(wrongKeys);
  const listed = Object.values(called).flat();
  if (listed.some((item) => item >= items)) throw new WrongAnswerError(wrongItems);
  return decoders.flatMap((name) => upTo(items).map((item) => Number(called[name].includes(item))));
}
