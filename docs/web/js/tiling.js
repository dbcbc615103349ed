/** How wide the panels of a design's picture can be, so that all fit into their room. */

import { wholeNumbers } from "../../../multipool/widgets/js/dom.js";

/** @import { Shape } from "./morph.js" */
/** @import { Room } from "./screen.js" */

const PANEL_GAP = 8; // Pixels, as in designs.css, like the next
const CAPTION = 20;
const WIDEST_PANEL = { alone: 440, amongOthers: 165 };
const MATRIX_SHARE = 0.75; // Of the width. The samples beside it take the rest.

/** @param {Shape} panel It holds a drawing, perhaps under a caption. */
function proportionsOf({ children }) {
  const drawing = /** @type {Shape} */ (children[children.length - 1]);
  const [, , width, height] = String(drawing.attributes.viewBox).split(" ").map(Number);
  return { aspect: width / height, caption: children.length > 1 ? CAPTION : 0 };
}

/** @param {Shape} matrix @param {Room} room */
export function matrixWidth(matrix, room) {
  const { aspect } = proportionsOf(matrix);
  return Math.floor(Math.min(MATRIX_SHARE * room.width - PANEL_GAP, aspect * room.height));
}

/** @param {Shape} panel @param {number} count Of such panels. @param {Room} room */
export function panelWidth(panel, count, room) {
  const { aspect, caption } = proportionsOf(panel);
  const widths = wholeNumbers(1, count).map((columns) => {
    const rows = Math.ceil(count / columns);
    const across = room.width / columns - PANEL_GAP;
    const down = room.height / rows - PANEL_GAP - caption;
    return Math.min(across, aspect * down);
  });
  const widest = count > 1 ? WIDEST_PANEL.amongOthers : WIDEST_PANEL.alone;
  return Math.floor(Math.min(Math.max(...widths), widest));
}
