/** Table 1: a thousand people, tested one by one. */

import { make, onPointerGone, percent, upTo } from "../../../multipool/widgets/js/dom.js";
import { share } from "../../../multipool/widgets/js/values.js";
import { goLive } from "./live.js";
import { asCsv } from "./saving.js";
import { snapshot } from "./snapshot.js";
import { NEAR_ONE, STANDARD } from "./symbols.js";

/** @import { State } from "../../../multipool/widgets/js/values.js" */
/** @typedef {"found" | "accused" | "missed" | "cleared"} Group */
/** @typedef {Record<Group, number>} Counts */

const PEOPLE = 1000;
const FEW_INFECTED = 10;
const CROWD_COLUMNS = 50;
const CROWD_ROWS = PEOPLE / CROWD_COLUMNS;

/** @type {Group[]} */
const GROUPS = ["found", "accused", "missed", "cleared"];
const MEANINGS = {
  found: "infected and positive",
  accused: "healthy but positive",
  missed: "infected but negative",
  cleared: "healthy and negative",
};
/** Each group has its own symbol, drawn from the centre of a cell. */
const SYMBOLS = {
  found: "m-.4 0a.4.4 0 1 0 .8 0a.4.4 0 1 0-.8 0", // A disc
  accused: "m0-.42l.44.8h-.88z", // A triangle
  missed: "m-.36-.36h.72v.72h-.72z", // A square
  cleared: "m-.13 0a.13.13 0 1 0 .26 0a.13.13 0 1 0-.26 0", // A dot
};
const WHOLE_CELL = "m-.5-.5h1v1h-1z";

/** The order of the paper's values in `paper.TABLE_1`. */
const TABLE_1_ORDER = [...GROUPS, "Sensitivity", "Specificity", "Type I error"];

/** As Python rounds: a half goes to the even neighbour. @param {number} value */
function wholePeople(value) {
  const isHalf = value % 1 === 0.5;
  return isHalf ? 2 * Math.round(value / 2) : Math.round(value);
}

/** @param {State} state @returns {Counts} */
function countsOf(state) {
  const ill = wholePeople(PEOPLE * state.rho);
  const healthy = PEOPLE - ill;
  const found = wholePeople(ill * state.sensitivity);
  const cleared = wholePeople(healthy * state.specificity);
  return { found, accused: healthy - cleared, missed: ill - found, cleared };
}

/** The groups fill the picture one after another, column by column. @param {Counts} counts */
function crowdMarkup(counts) {
  let groups = "";
  let placed = 0;
  for (const group of GROUPS) {
    const places = upTo(counts[group]).map((index) => placed + index);
    placed += counts[group];
    const centres = places.map((at) => `M${Math.floor(at / CROWD_ROWS)} ${at % CROWD_ROWS}`);
    const cells = centres.map((centre) => centre + WHOLE_CELL).join(""); // For the pointer
    const symbols = centres.map((centre) => centre + SYMBOLS[group]).join("");
    const paths = `<path class="reach" d="${cells}"/><path d="${symbols}"/>`;
    groups += `<g class="${group}" data-group="${group}">${paths}</g>`;
  }
  return `<svg viewBox="-.5 -.5 ${CROWD_COLUMNS} ${CROWD_ROWS}" aria-hidden="true">${groups}</svg>`;
}

/**
 * @param {Counts} counts
 * @param {boolean} withRatios
 * @param {number[] | null} printed The paper's values, to show beside ours.
 */
function tableMarkup(counts, withRatios, printed) {
  /** @param {string} name */
  function inPaper(name) {
    if (!printed) return "";
    return `<small>paper: ${printed[TABLE_1_ORDER.indexOf(name)]}</small>`;
  }

  /** @param {Group} group */
  function countCell(group) {
    const path = `<path d="M0 0${SYMBOLS[group]}"/>`;
    const symbol = `<svg class="${group}" viewBox="-.5 -.5 1 1" aria-hidden="true">${path}</svg>`;
    return `<td data-group="${group}">${symbol}<b>${counts[group]}</b>${inPaper(group)}</td>`;
  }

  /** @param {string} name @param {number} value */
  function ratioCell(name, value) {
    const decimals = printed ? 2 : 3;
    const text = Number.isNaN(value) ? "undefined" : value.toFixed(decimals);
    return `<td>${name} <b>${text}</b>${inPaper(name)}</td>`;
  }

  const rows = [
    ["Result", "Infected", "Healthy"].map((heading) => `<th scope="col">${heading}</th>`),
    ['<th scope="row">Positive</th>', countCell("found"), countCell("accused")],
    ['<th scope="row">Negative</th>', countCell("missed"), countCell("cleared")],
  ];
  if (withRatios) {
    const { found, accused, missed, cleared } = counts;
    rows.push([
      ratioCell("Type I error", accused / (found + accused)),
      ratioCell("Sensitivity", found / (found + missed)),
      ratioCell("Specificity", cleared / (cleared + accused)),
    ]);
  }
  const body = rows.map((cells) => `<tr>${cells.join("")}</tr>`).join("");
  return `<table>${body}</table>`;
}

/** @param {Counts} counts */
function aboutPositives({ found, accused, missed }) {
  const positives = found + accused;
  if (positives === 0) return "Nobody tests positive.";
  const falseShare = percent(accused / positives, 2);
  const caution =
    found + missed < FEW_INFECTED
      ? " With so few infected, whole people make the shares rough."
      : "";
  return `Of the ${positives} positive results, ${accused} are false: ${falseShare}.${caution}`;
}

/** @param {Group} group @param {number} count */
function aboutGroup(group, count) {
  const meaning = MEANINGS[group];
  const capitalised = meaning[0].toUpperCase() + meaning.slice(1);
  return `${capitalised}: ${count} of 1,000, or ${percent(count / PEOPLE)}.`;
}

/** @type {import("./live.js").Component} */
export function paradox(root, options) {
  const { start, printed } = options; // The front page has no printed values.
  const crowd = make("div", { class: "mp-crowd", role: "img" });
  const table = make("div", { class: "mp-table" });
  const readout = make("p", { class: "mp-note tall", role: "status" });
  /** @type {Counts} */
  let counts;
  /** @type {State} */
  let shown;

  /** @param {State} state */
  function draw(state) {
    shown = state;
    counts = countsOf(state);
    crowd.innerHTML = crowdMarkup(counts);
    const groups = GROUPS.map((group) => `${counts[group]} ${MEANINGS[group]}`);
    crowd.ariaLabel = `1,000 people: ${groups.join(", ")}.`;
    const isAtStart = Object.keys(start).every((name) => state[name] === start[name]);
    table.innerHTML = tableMarkup(counts, Boolean(printed), isAtStart ? printed : null);
    readout.textContent = aboutPositives(counts);
  }

  root.addEventListener("pointerover", (event) => {
    const target = /** @type {Element} */ (event.target);
    const group = GROUPS.find((name) => target.closest(`[data-group=${name}]`));
    readout.textContent = group ? aboutGroup(group, counts[group]) : aboutPositives(counts);
  });
  onPointerGone(root, () => {
    readout.textContent = aboutPositives(counts);
  });

  const controls = [
    STANDARD.rho,
    share("sensitivity", "Sensitivity", NEAR_ONE),
    share("specificity", "Specificity", NEAR_ONE),
  ];
  const files = {
    svg: () => snapshot([crowd, table], shown),
    csv: () =>
      asCsv([["group", "people"], ...GROUPS.map((group) => [MEANINGS[group], counts[group]])]),
  };
  goLive(root, options, { controls, picture: crowd, notes: [table, readout], draw, files });
}
