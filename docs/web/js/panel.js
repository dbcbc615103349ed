/** One panel of a chart: its title, its plot, and the place that pointer and arrow keys choose. */

import { clamp, make, onPointerGone, setAttributes } from "../../../multipool/widgets/js/dom.js";
import { scaleOf } from "./axis.js";
import { html, morph } from "./morph.js";
import { frameOf, plotOf } from "./plot.js";

/** @import { Panel } from "./chart.js" */
/** @import { Box, Frame } from "./plot.js" */

// The reader's place in a panel runs from 0 at its left edge to 1 at its right.
const MIDDLE = 0.5;
const KEY_STEP = 0.02;
/** @type {Record<string, number | undefined>} */
const KEY_DIRECTIONS = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

/** How many digits of x tell places apart. A narrow range needs more. @param {Panel} panel */
export function digitsFor({ x: { range } }) {
  const [low, high] = range;
  return 3 + Math.max(0, Math.floor(Math.log10(high / (high - low))));
}

/** A round x near this place. @param {Panel} panel @param {number} place */
function xAt(panel, place) {
  const [low, high] = panel.x.range;
  const exact = scaleOf(panel.x, 0, 1).value(place);
  if (panel.x.isWhole) return clamp(Math.round(exact), Math.ceil(low), Math.floor(high));
  return clamp(Number(exact.toPrecision(digitsFor(panel))), low, high);
}

/**
 * @param {string} letter What stands before the title, such as "(a) ".
 * @param {(reading: {panel: Panel, letter: string, x: number} | null) => void} report
 */
export function panelView(letter, report) {
  const title = make("p", { class: "mp-title" });
  const picture = make("div", { role: "img", tabindex: 0, class: "mp-plot" });
  const rule = make("div", { class: "mp-rule", hidden: "" });
  const stack = make("div", { class: "mp-stack" }, picture, rule);
  /** @type {Panel} */
  let panel;
  /** @type {Frame} */
  let frame;
  /** @type {number | null} */
  let place = null;

  /** @param {number} next */
  function moveTo(next) {
    place = clamp(next, 0, 1);
    const x = xAt(panel, place);
    rule.hidden = false;
    rule.style.left = `${frame.across(x)}px`;
    rule.style.top = `${frame.top}px`;
    rule.style.height = `${frame.bottom - frame.top}px`;
    report({ panel, letter, x });
  }

  function leave() {
    place = null;
    rule.hidden = true;
  }

  function leaveAndReport() {
    if (place === null) return;
    leave();
    report(null);
  }

  /** @param {PointerEvent} event */
  function follow(event) {
    const pixel = event.clientX - picture.getBoundingClientRect().left;
    moveTo((pixel - frame.left) / (frame.right - frame.left));
  }

  /** @param {KeyboardEvent} event */
  function followKey(event) {
    if (event.key === "Escape") leaveAndReport();
    const direction = KEY_DIRECTIONS[event.key];
    if (!direction) return;
    event.preventDefault();
    const [low, high] = panel.x.range;
    const step = panel.x.isWhole ? 1 / (high - low) : KEY_STEP;
    moveTo((place ?? MIDDLE) + direction * step);
  }

  picture.addEventListener("pointermove", follow);
  picture.addEventListener("pointerdown", follow);
  onPointerGone(picture, leaveAndReport);
  picture.addEventListener("pointercancel", leaveAndReport);
  picture.addEventListener("focus", () => moveTo(place ?? MIDDLE));
  picture.addEventListener("blur", leaveAndReport);
  picture.addEventListener("keydown", followKey);

  /**
   * @param {Panel} next
   * @param {number[][]} values For each curve.
   * @param {Box} box
   * @param {string} alt
   */
  function draw(next, values, box, alt) {
    panel = next;
    frame = frameOf(panel, box);
    morph(picture, [plotOf(frame, panel, values)]);
    // Each curve carries its numbers, for the curious and for the tests.
    picture.querySelectorAll("[data-curve]").forEach((path, index) => {
      Object.assign(path, { xs: panel.curves[index].xs, ys: values[index] });
    });
    morph(title, [html("span", {}, letter, html("b", {}, panel.y.label), ` ${panel.title}`)]);
    const subject = `${panel.y.label} ${panel.title}, against ${panel.x.label}.`;
    setAttributes(picture, { "aria-label": `${subject} ${alt} The arrow keys read off values.` });
    if (place !== null) moveTo(place);
  }

  return { element: make("div", { class: "mp-panel" }, title, stack), letter, draw, leave };
}
