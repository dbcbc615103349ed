/** Figures 1 and 15 to 20: pointing at a sample lights its pools, and at a pool its samples. */

import { designOf } from "../../../multipool/widgets/js/batch.js";
import { make, onPointerGone, setAttributes } from "../../../multipool/widgets/js/dom.js";
import { choice, whole } from "../../../multipool/widgets/js/values.js";
import {
  layerPanels,
  lineName,
  linePanels,
  matrixPanels,
  planePanel,
  pointName,
  slopeName,
} from "./drawings.js";
import { goLive } from "./live.js";
import { morph } from "./morph.js";
import { asCsv } from "./saving.js";
import { snapshot } from "./snapshot.js";
import { matrixWidth, panelWidth } from "./tiling.js";

/** @import { Design } from "../../../multipool/widgets/js/batch.js" */
/** @import { Control, State } from "../../../multipool/widgets/js/values.js" */
/** @import { Planes } from "../../../multipool/widgets/js/outcome.js" */
/** @import { Shape } from "./morph.js" */
/** @import { Room } from "./screen.js" */

/** @typedef {{sample?: number, pool?: number}} Chosen What is lit. */

/**
 * What a figure calls its samples and its pools.
 * @typedef {Record<"sample" | "pool", (index: number, q: number) => string>} Names
 */

/** @type {Names} */
const AFFINE_NAMES = { sample: pointName, pool: lineName };
/** @type {Names} */
const PROJECTIVE_NAMES = { sample: (index) => String(index), pool: (index) => String(index + 1) };

/** The sliders that light something count from 1, and have this for nothing. */
const NOTHING = 0;

/**
 * @param {number} figure
 * @param {Design} design
 * @param {State} state
 * @returns {Shape[]}
 */
function designPanels(figure, design, { field: q, slope, intercept }) {
  if (figure === 1) return [planePanel(design)];
  if (figure === 15) {
    const lines = [
      { slope: 0, intercept: 0 },
      { slope: 1, intercept: 0 },
      { slope, intercept },
      { slope: q, intercept: 0 },
    ];
    return linePanels(design, q, lines);
  }
  if (figure === 17) {
    // The paper's lines over GF(8), wrapped around to exist in a smaller field too.
    const lines = [
      { slope: 1, intercept: 1 },
      { slope: 2 % q, intercept: 7 % q },
      { slope: 3 % q, intercept: 3 % q },
      { slope, intercept },
    ];
    return linePanels(design, q, lines);
  }
  if (figure === 16 || figure === 18) return layerPanels(design, q);
  return matrixPanels(design, q);
}

/**
 * A CSS variable would be tidier, but changing one restyles every shape under it.
 * @param {HTMLElement} picture @param {Shape[]} panels @param {State} state @param {Room} room
 */
function setWidths(picture, panels, state, room) {
  if (picture.matches(".matrix")) {
    setAttributes(picture.children[0], { style: `width: ${matrixWidth(panels[0], room)}px` });
    return;
  }
  // Room is kept for all layers, so that none changes its size when another comes.
  const count = "layers" in state ? state.field + 1 : panels.length;
  const style = `width: ${panelWidth(panels[0], count, room)}px`;
  for (const panel of picture.children) setAttributes(panel, { style });
}

/** @param {Planes} planes @param {State} state */
function poolsAt(planes, { field, layers }) {
  if (layers === undefined) return planes[field];
  return planes[field].slice(0, field * layers);
}

/** @param {Planes} planes @param {Names} names @returns {Control[]} */
function designControls(planes, names) {
  /** @param {"sample" | "pool"} kind @param {(state: State) => number} count @returns {Control} */
  const lighting = (kind, count) => ({
    ...whole(kind, `Light a ${kind}`, NOTHING, count),
    kind: "choice",
    nameOf: (value, { field }) => (value === NOTHING ? "none" : names[kind](value - 1, field)),
  });
  return [
    choice("field", "Field size q", Object.keys(planes).map(Number)),
    {
      ...whole("slope", "Slope a", 0, ({ field }) => field),
      kind: "choice",
      nameOf: (slope, { field }) => slopeName(slope, field),
    },
    whole("intercept", "Intercept b", 0, ({ field }) => field - 1),
    whole("layers", "Layers m", 1, ({ field }) => field + 1),
    lighting("sample", (state) => designOf(poolsAt(planes, state)).poolsOf.length),
    lighting("pool", (state) => poolsAt(planes, state).length),
  ];
}

/** @param {State} state */
function chosenBySliders({ sample, pool }) {
  /** @type {Chosen} */
  const chosen = {};
  if (sample !== NOTHING) chosen.sample = sample - 1;
  if (pool !== NOTHING) chosen.pool = pool - 1;
  return chosen;
}

/** @param {Element} target What the pointer is over. @returns {Chosen | null} */
function chosenByPointer(target) {
  const shape = target.closest("[data-point]");
  if (!(shape instanceof SVGElement)) return null;
  const { point, sample, pool } = shape.dataset;
  return point === "sample" ? { sample: Number(sample) } : { pool: Number(pool) };
}

/** @param {HTMLElement} picture @param {Design} design @param {Chosen} chosen */
function lightShapes(picture, design, { sample, pool }) {
  const samples = new Set();
  const pools = new Set();
  if (sample !== undefined) {
    samples.add(sample);
    for (const own of design.poolsOf[sample]) pools.add(own);
  }
  if (pool !== undefined) {
    pools.add(pool);
    for (const own of design.pools[pool]) samples.add(own);
  }
  for (const shape of picture.querySelectorAll("g")) {
    shape.classList.toggle("lit-sample", samples.has(Number(shape.dataset.sample)));
    shape.classList.toggle("lit-pool", pools.has(Number(shape.dataset.pool)));
  }
  picture.classList.toggle("chosen", samples.size > 0);
}

/** @param {Design} design @param {Chosen} chosen @param {Names} names @param {State} state */
function aboutChosen(design, { sample, pool }, names, state) {
  const q = state.field;
  const sentences = [];
  if (sample !== undefined) {
    const pools = design.poolsOf[sample].map((own) => names.pool(own, q));
    sentences.push(`Sample ${names.sample(sample, q)} is in pools ${pools.join(", ")}.`);
  }
  if (pool !== undefined) {
    const samples = design.pools[pool].map((own) => names.sample(own, q));
    sentences.push(`Pool ${names.pool(pool, q)} holds samples ${samples.join(", ")}.`);
  }
  if (sentences.length === 0) {
    sentences.push("Point at a sample to see its pools, or at a pool to see its samples.");
    if ("slope" in state) sentences.push("Dots mark where these pools meet.");
  }
  return sentences.join(" ");
}

/**
 * A CSV with a row for each sample in each pool.
 * @param {Design} design
 * @param {Names} names
 * @param {State} state
 */
function memberships({ pools }, names, { field }) {
  const rows = pools.flatMap((samples, pool) =>
    samples.map((sample) => [names.pool(pool, field), names.sample(sample, field)]),
  );
  return asCsv([["pool", "sample"], ...rows]);
}

/** @type {import("./live.js").Component} */
export function designFigure(root, options, data) {
  const { figure = 0, alt = "", start } = options;
  const isProjective = figure === 1;
  const planes = isProjective ? data.projective : data.affine;
  const names = isProjective ? PROJECTIVE_NAMES : AFFINE_NAMES;
  const controls = designControls(planes, names).filter(({ name }) => name in start);
  const picture = make("div", {
    class: "mp-design",
    role: "img",
    "aria-label": `At the start: ${alt}`,
  });
  picture.classList.toggle("matrix", figure === 19 || figure === 20);
  const readout = make("p", { class: "mp-note tall", role: "status" });
  /** @type {State} */
  let state;
  /** @type {Design} */
  let design;

  /** @param {Chosen} chosen */
  function light(chosen) {
    lightShapes(picture, design, chosen);
    morph(readout, [aboutChosen(design, chosen, names, state)]);
  }

  /** @param {State} next @param {Room} room */
  function draw(next, room) {
    state = next;
    design = designOf(poolsAt(planes, state));
    const panels = designPanels(figure, design, state);
    morph(picture, panels);
    setWidths(picture, panels, state, room);
    light(chosenBySliders(state));
  }

  picture.addEventListener("pointerover", (event) => {
    const target = /** @type {Element} */ (event.target);
    light(chosenByPointer(target) ?? chosenBySliders(state));
  });
  onPointerGone(picture, () => light(chosenBySliders(state)));
  const files = {
    svg: () => snapshot([picture], state),
    csv: () => memberships(design, names, state),
  };
  goLive(root, options, { controls, picture, notes: [readout], draw, files });
}
