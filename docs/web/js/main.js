/**
 * Brings a page's still figures and exercises to life, and offers the formulas as the global
 * `multipool`.
 */

import { accuracy } from "./accuracy.js";
import { aboutUnknownSettings, linkNotice } from "./address.js";
import { manyBatches } from "./batches.js";
import { pagePlayground } from "./board.js";
import { CONSOLE_FORMULAS } from "./console.js";
import { designFigure } from "./designs.js";
import { offerExercises } from "./exercises.js";
import { curveFigure } from "./figures.js";
import { steppedFigure } from "./frames.js";
import { dorfman, heaps, modularLines } from "./lessons.js";
import { paradox } from "./paradox.js";
import { planner } from "./planner.js";
import { retests } from "./retests.js";
import { markWords, takeSearchedWords } from "./search.js";
import { brokenPromise, cliff, weakSamples } from "./weak.js";

/** @type {Record<string, import("./live.js").Component>} */
const COMPONENTS = {
  accuracy,
  batches: manyBatches,
  cliff,
  curves: curveFigure,
  design: designFigure,
  dorfman,
  frames: steppedFigure,
  heaps,
  modular: modularLines,
  paradox,
  planner,
  playground: pagePlayground,
  promise: brokenPromise,
  retests,
  weak: weakSamples,
};

function startFigures() {
  const data = Reflect.get(window, "multipoolData"); // From data.js, which the build writes
  /** @type {NodeListOf<HTMLElement>} */
  const roots = document.querySelectorAll("[data-live]");
  const settings = [];
  for (const root of roots) {
    /** @type {import("./live.js").Options} */
    const options = JSON.parse(root.dataset.live ?? "");
    COMPONENTS[options.kind](root, options, data);
    settings.push(...Object.keys(options.start).map((name) => options.prefix + name));
  }
  const unknown = aboutUnknownSettings(settings);
  if (unknown.length > 0) roots[0]?.prepend(linkNotice(unknown));
}

/** What scrolls sideways must be within the keyboard's reach. */
function reachScrollers() {
  const mayScroll = "pre, .table-wrapper, .math-wrapper, div.math, .output, .mp-text";
  for (const box of document.querySelectorAll(mayScroll)) {
    if (box.scrollWidth > box.clientWidth) box.setAttribute("tabindex", "0");
    else if (!box.matches("pre")) box.removeAttribute("tabindex");
  }
}

Object.assign(window, { multipool: CONSOLE_FORMULAS });

const searchedWords = takeSearchedWords();

document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article") ?? document.body;
  startFigures();
  offerExercises();
  markWords(article, searchedWords);
  new ResizeObserver(reachScrollers).observe(article);
});
