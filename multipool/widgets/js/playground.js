/** The playground: click a sample to infect it, and a pool to spoil its test.
 *
 * It runs on a page and in a notebook. Either hands it a model with `planes`, `first`, `start`,
 * `state` and, to offer fewer than all controls, `offered`.
 */

import { poolBoard, sampleBoard } from "./boards.js";
import { controlPanel, onlyOffered } from "./controls.js";
import { button, make } from "./dom.js";
import { outcomeOf } from "./outcome.js";
import { afterChanges, playgroundControls, testedAgain, toggled } from "./rules.js";

/** @import { Focus } from "./boards.js" */
/** @import { State } from "./values.js" */
/** @import { Outcome, Planes } from "./outcome.js" */

/**
 * The part of anywidget's model that we use.
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(name: string, value: any) => void} set
 * @property {() => void} save_changes
 * @property {(event: string, listener: () => void) => void} on
 */

/** @typedef {{sample: number | null, pool: number | null}} Pointed */

/** @param {Outcome} outcome @param {Pointed} pointed @returns {Focus} */
function focusOf({ kinds, results, samplesThatAre }, { sample, pool }) {
  // The boards may have shrunk under the pointer.
  if (sample !== null && sample >= kinds.length) sample = null;
  if (pool !== null && pool >= results.length) pool = null;

  if (sample !== null && kinds[sample] === "accused") return { sample, pool, shadowed: sample };
  return { sample, pool, shadowed: samplesThatAre("accused").at(0) ?? null };
}

/**
 * Sentences on what is pointed at. Unless that is a sample, the first missed one is explained.
 * @param {Outcome} outcome @param {Focus} focus
 */
function explanation(outcome, { sample, pool, shadowed }) {
  const sentences = [];
  if (pool !== null) sentences.push(outcome.aboutPool(pool));
  const missed = outcome.samplesThatAre("missed");
  if (sample !== null) sentences.push(outcome.aboutSample(sample));
  else if (missed.length > 0) sentences.push(outcome.aboutSample(missed[0]));
  if (shadowed !== null && shadowed !== sample) sentences.push(outcome.aboutSample(shadowed));
  return sentences.join(" ");
}

/**
 * JupyterLab would take the arrow keys. It looks only at the element in focus.
 * @param {Event} event
 */
function keepKeys(event) {
  const focused = /** @type {Element} */ (event.target);
  focused.setAttribute("data-lm-suppress-shortcuts", "true");
}

/** @param {{model: Model, el: HTMLElement}} context */
export function render({ model, el }) {
  /** @type {Planes} */
  const planes = { ...model.get("planes") };
  const first = model.get("first");
  /** @returns {State} */
  const state = () => model.get("state");
  /** @type {Pointed} */
  let pointed = { sample: null, pool: null };

  /** @param {State} next */
  function store(next) {
    model.set("state", next);
    model.save_changes();
  }

  /** @param {State} changes */
  function change(changes) {
    store(afterChanges(planes, state(), changes));
  }

  /** @param {Pointed} target */
  function point(target) {
    pointed = target;
    draw();
  }

  /** @param {"infected" | "flipped"} name @param {number} index */
  function toggle(name, index) {
    change({ [name]: toggled(state()[name], [index]) });
  }

  function draw() {
    Object.assign(planes, model.get("planes"));
    const outcome = outcomeOf(planes, state(), first);
    const focus = focusOf(outcome, pointed);
    samples.draw(state(), outcome, focus);
    pools.draw(state(), outcome, focus);
    summary.textContent = outcome.summary;
    detail.textContent = explanation(outcome, focus);
    el.classList.toggle("mp-noiseless", !state().noisy);
    panel.show(state());
  }

  const samples = sampleBoard(
    first,
    (sample) => toggle("infected", sample),
    (sample) => point({ sample, pool: null }),
  );
  const pools = poolBoard(
    first,
    (pool) => toggle("flipped", pool),
    (pool) => point({ sample: null, pool }),
  );
  const summary = make("strong");
  const detail = make("span");

  const controls = onlyOffered(playgroundControls(planes), model.get("offered"));
  const buttons = [];
  if (controls.some(({ name }) => name === "noisy")) {
    buttons.push(button("Test again", () => store(testedAgain(planes, state()))));
  }
  buttons.push(button("Reset", () => store(model.get("start"))));
  const panel = controlPanel(controls, change, ...buttons);

  el.classList.add("mp-playground");
  el.addEventListener("focusin", keepKeys);
  const shown = make(
    "div",
    { class: "mp-shown" },
    make("div", { class: "mp-boards" }, samples.element, pools.element),
    make("p", { class: "mp-verdict", role: "status" }, summary, " ", detail),
  );
  el.replaceChildren(make("div", { class: "mp-stage" }, shown, panel.element));
  model.on("change:state", draw);
  draw();
}
