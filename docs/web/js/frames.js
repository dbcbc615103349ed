/** A notebook's own pictures, which the build has drawn at a few settings of its controls.
 *
 * Each frame is a script, since a page that is opened from a folder can fetch nothing else.
 */

import { make } from "../../../multipool/widgets/js/dom.js";
import { wantedBy } from "../../../multipool/widgets/js/values.js";
import { SCRIPTS_ADDRESS } from "./address.js";
import { goLive } from "./live.js";

/** @import { Control, State } from "../../../multipool/widgets/js/values.js" */

/**
 * From frames.py.
 * @typedef {object} Frames
 * @property {string} folder Relative to the site's scripts.
 * @property {(Omit<Control, "values"> & {stops: any[]})[]} controls
 */

/**
 * @typedef {object} Frame
 * @property {string} svg
 * @property {string} narrowSvg For a phone.
 * @property {string} csv
 * @property {string} text As HTML.
 */

const LONGEST_NOTE = 200; // Characters
const ELSEWHERE = "For any other, use the Python below";

/** @param {string} svg */
const svgAddress = (svg) => `data:image/svg+xml,${encodeURIComponent(svg)}`;

/** @type {Map<string, Promise<Frame>>} */
const requestedFrames = new Map();

/**
 * The script leaves its frame on its own element.
 * @param {string} address
 * @returns {Promise<Frame>}
 */
function loadedFrame(address) {
  const known = requestedFrames.get(address);
  if (known) return known;
  const script = make("script", { src: address });
  /** @type {Promise<Frame>} */
  const frame = new Promise((resolve, reject) => {
    script.addEventListener("load", () => resolve(Reflect.get(script, "frame")));
    script.addEventListener("error", () => {
      requestedFrames.delete(address);
      reject(new Error("This picture did not load. Check your connection, and try again."));
    });
  });
  requestedFrames.set(address, frame);
  document.head.append(script);
  return frame;
}

/** @param {Frames} frames @param {State} state */
function frameAddress({ folder, controls }, state) {
  const places = controls.map(({ name, stops }) => stops.indexOf(state[name]));
  return new URL(`${folder}/${places.join("-")}.js`, SCRIPTS_ADDRESS).href;
}

/** @param {Frames["controls"][0]} description @returns {Control} */
function steppedControl({ stops, ...description }) {
  const control = { ...description, values: () => stops };
  if (control.kind !== "choice") return control;
  return { ...control, wants: `${wantedBy(control, {})}. ${ELSEWHERE}` };
}

/** @type {import("./live.js").Component} */
export function steppedFigure(root, options) {
  /** @type {Frames} */
  const frames = options.frames;
  // The still is the first frame, so nothing is loaded until a control moves.
  const image = /** @type {HTMLImageElement} */ (root.querySelector("img"));
  const narrow = /** @type {HTMLSourceElement} */ (root.querySelector("source"));
  const text = /** @type {HTMLElement} */ (root.querySelector(".mp-text"));
  const fixed = /** @type {HTMLElement} */ (root.querySelector(".mp-fixed"));
  const problem = make("p", { class: "mp-notice", role: "alert" });
  const picture = make("picture", { class: "mp-frame" }, narrow, image);
  image.alt = `At the start: ${image.alt}`;
  let wanted = frameAddress(frames, options.start);

  /** @param {State} state */
  async function draw(state) {
    const address = frameAddress(frames, state);
    if (address === wanted && !problem.textContent) return;
    wanted = address;
    picture.ariaBusy = "true";
    try {
      const frame = await loadedFrame(address);
      if (address !== wanted) return; // The control has moved on.
      image.src = svgAddress(frame.svg);
      narrow.srcset = svgAddress(frame.narrowSvg);
      text.innerHTML = frame.text;
      problem.textContent = "";
      picture.ariaBusy = "false";
    } catch (error) {
      if (address === wanted) problem.textContent = /** @type {Error} */ (error).message;
    }
  }

  const files = {
    svg: async () => (await loadedFrame(wanted)).svg,
    csv: async () => (await loadedFrame(wanted)).csv,
  };
  const controls = frames.controls.map(steppedControl);
  // A line or two stays with the picture. A table, or a longer text, follows the controls.
  const isBrief = !text.querySelector("table") && text.textContent.length < LONGEST_NOTE;
  const notes = isBrief ? [fixed, text, problem] : [fixed, problem];
  goLive(root, options, { controls, picture, notes, details: isBrief ? [] : [text], draw, files });
}
