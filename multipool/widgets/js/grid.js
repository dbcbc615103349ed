/**
 * A grid of toggle buttons that is one stop for the Tab key, and is crossed with the arrow keys.
 */

import { make, onPointerGone, upTo } from "./dom.js";

/**
 * @param {string} label
 * @param {number} first The number on the first button.
 * @param {(index: number) => void} toggle
 * @param {(index: number | null) => void} point The button under the pointer or in focus.
 */
export function buttonGrid(label, first, toggle, point) {
  const element = make("div", { class: "mp-grid", role: "group", "aria-label": label });
  /** @type {HTMLButtonElement[]} */
  let buttons = [];
  let columns = 1;
  let isFinger = false;
  /** @type {number | null} */
  let lastTapped = null;

  /** A finger cannot hover, so its first tap only points. @param {number} index */
  function press(index) {
    const onlyPoints = isFinger && index !== lastTapped;
    if (isFinger) lastTapped = index;
    isFinger = false; // The keyboard may press next.
    point(index);
    if (!onlyPoints) toggle(index);
  }

  /** @param {number} index */
  function cell(index) {
    const tabindex = index === 0 ? 0 : -1;
    const button = make("button", { type: "button", tabindex }, String(index + first));
    button.addEventListener("click", () => press(index));
    button.addEventListener("pointerenter", () => point(index));
    button.addEventListener("focus", () => {
      for (const other of buttons) other.tabIndex = -1;
      button.tabIndex = 0;
      point(index);
    });
    button.addEventListener("blur", () => point(null));
    button.addEventListener("keydown", (event) => {
      /** @type {Record<string, number | undefined>} */
      const steps = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns };
      const step = steps[event.key];
      if (!step) return;
      event.preventDefault();
      buttons[index + step]?.focus();
    });
    return button;
  }

  /**
   * The buttons, made anew only if their number changes.
   * @param {number} count
   * @param {number} across
   */
  function sized(count, across) {
    if (count !== buttons.length) {
      buttons = upTo(count).map(cell);
      element.replaceChildren(...buttons);
      lastTapped = null;
    }
    columns = across;
    element.style.setProperty("--columns", String(columns));
    return buttons;
  }

  element.addEventListener("pointerdown", (event) => {
    isFinger = event.pointerType === "touch";
  });
  document.addEventListener("pointerdown", (event) => {
    if (!event.composedPath().includes(element)) lastTapped = null;
  });
  onPointerGone(element, () => point(null));
  return { element, sized };
}
