/** What a figure shows, as one SVG file that needs neither the page nor its style sheets. */

import { setAttributes } from "../../../multipool/widgets/js/dom.js";

/** @import { State } from "../../../multipool/widgets/js/values.js" */

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const SHAPE_STYLES = `display opacity fill fill-opacity stroke stroke-opacity stroke-width
  stroke-dasharray stroke-linecap stroke-linejoin vector-effect`.split(/\s+/);
const TEXT_STYLES = ["font-size", "font-weight", "text-anchor", "dominant-baseline"];
const BORDER = 10; // Pixels, like the next two
const SETTINGS_FONT = 11;
const SETTINGS_LINE = 15;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function svgElement(tag, attributes, text = "") {
  const element = document.createElementNS(SVG_NAMESPACE, tag);
  setAttributes(element, attributes);
  element.textContent = text;
  return element;
}

/** A copy in which each shape carries its own look. @param {SVGSVGElement} drawing */
function styledCopy(drawing) {
  const copy = /** @type {SVGSVGElement} */ (drawing.cloneNode(true));
  const copies = copy.querySelectorAll("*");
  drawing.querySelectorAll("*").forEach((shape, index) => {
    const look = getComputedStyle(shape);
    const names = shape.matches("text, tspan") ? [...SHAPE_STYLES, ...TEXT_STYLES] : SHAPE_STYLES;
    for (const name of names) copies[index].setAttribute(name, look.getPropertyValue(name));
  });
  const { x, y, width, height } = drawing.getBoundingClientRect();
  setAttributes(copy, { x, y, width, height, overflow: "visible" });
  return copy;
}

/** The lines into which the browser has broken a text. @param {Text} node */
function linesOf(node) {
  /** @type {{box: DOMRect, words: string[]}[]} */
  const lines = [];
  const range = new Range();
  for (const { 0: word, index } of node.data.matchAll(/\S+/g)) {
    range.setStart(node, index);
    range.setEnd(node, index + word.length);
    const box = range.getBoundingClientRect();
    if (box.width === 0) continue; // It is hidden.
    if (lines.at(-1)?.box.top !== box.top) lines.push({ box, words: [] });
    lines.at(-1)?.words.push(word);
  }
  return lines;
}

/**
 * The drawings and texts in a part of the page, each at its place.
 * @param {Element} part
 * @returns {Element[]}
 */
function shapesIn(part) {
  if (part instanceof SVGSVGElement) return [styledCopy(part)];
  if (part.matches(".mp-unsaved")) return [];
  const { color, fontSize, fontWeight } = getComputedStyle(part);
  const look = { fill: color, "font-size": fontSize, "font-weight": fontWeight };
  return [...part.childNodes].flatMap((child) => {
    if (child instanceof Element) return shapesIn(child);
    return linesOf(/** @type {Text} */ (child)).map(({ box, words }) => {
      const baseline = box.top + 0.8 * box.height;
      return svgElement("text", { x: box.left, y: baseline, ...look }, words.join(" "));
    });
  });
}

/** @param {State} state @param {number} width */
function settingLines(state, width) {
  const mostCharacters = width / (0.6 * SETTINGS_FONT);
  const lines = [""];
  for (const [name, value] of Object.entries(state)) {
    const setting = `${name} = ${value};  `;
    if (lines[lines.length - 1].length + setting.length > mostCharacters) lines.push("");
    lines[lines.length - 1] += setting;
  }
  return lines;
}

/**
 * In the light theme, with the settings written underneath.
 * @param {HTMLElement[]} parts From top to bottom.
 * @param {State} state
 */
export function snapshot(parts, state) {
  const theme = document.body.dataset.theme;
  document.body.dataset.theme = "light";
  const shapes = parts.flatMap(shapesIn);
  const { left, top, width } = parts[0].getBoundingClientRect();
  const { bottom } = parts[parts.length - 1].getBoundingClientRect();
  const font = getComputedStyle(parts[0]).fontFamily;
  document.body.dataset.theme = theme;

  const settings = settingLines(state, width).map((line, index) => {
    const y = bottom + SETTINGS_LINE * (index + 1);
    return svgElement("text", { x: left, y, "font-size": SETTINGS_FONT, fill: "#555" }, line);
  });
  const box = {
    x: left - BORDER,
    y: top - BORDER,
    width: width + 2 * BORDER,
    height: bottom - top + SETTINGS_LINE * settings.length + 2 * BORDER,
  };
  const viewBox = Object.values(box).join(" ");
  const file = svgElement("svg", {
    width: box.width,
    height: box.height,
    viewBox,
    "font-family": font,
  });
  file.append(svgElement("rect", { ...box, fill: "white" }), ...shapes, ...settings);
  return new XMLSerializer().serializeToString(file);
}
