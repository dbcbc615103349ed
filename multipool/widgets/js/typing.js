/** A field to type a control's value into, and the place where it says why it refused one. */

import { make } from "./dom.js";
import { takes, typedValue, wantedBy, written } from "./values.js";

/** @import { Control, State } from "./values.js" */

const LONGEST_QUOTE = 20; // Characters
const WIDEST_FIELD = 9;

/**
 * A set's field stays empty, and takes one more member.
 * @param {Control} control
 * @param {(value: number) => void} change
 */
export function numberField(control, change) {
  const { name, label, kind, inPercent, nameOf } = control;
  const input = make("input", {
    type: "text",
    inputmode: nameOf ? "text" : "decimal",
    autocomplete: "off",
    "aria-label": `${label.replace("_", " ")}, typed${inPercent ? " (%)" : ""}`,
  });
  if (kind === "set") input.placeholder = "other";
  const refusal = make("span", { class: "mp-refusal", role: "alert" });
  /** @type {State} */
  let shown = {};

  const inUse = () => (kind === "set" ? "" : written(control, shown[name], shown));

  function take() {
    const text = input.value.trim();
    if (text === inUse()) return;
    const value = typedValue(control, text, shown);
    input.value = inUse();
    if (takes(control, value, shown)) {
      change(value);
      return;
    }
    const wanted = wantedBy(control, shown);
    const quote = text.slice(0, LONGEST_QUOTE);
    refusal.textContent = text ? `Not ${quote}: give ${wanted}.` : `Give ${wanted}.`;
  }

  input.addEventListener("input", () => {
    refusal.textContent = ""; // It was about another text.
  });
  input.addEventListener("change", take);
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") take(); // JupyterLab keeps Enter from causing a change.
  });

  const reading = make("span", { class: "mp-reading" }, input, inPercent ? "\u202f%" : "");
  reading.classList.toggle("named", Boolean(nameOf));
  return {
    reading,
    refusal,
    /** @param {State} state */
    show(state) {
      // Pointing at a sample redraws too, and must not wipe what is being typed.
      if (state === shown) return;
      shown = state;
      if (refusal.textContent) refusal.textContent = "";
      if (input.value === inUse()) return;
      input.value = inUse();
      input.style.minWidth = `${Math.min(input.value.length, WIDEST_FIELD) + 1}ch`;
    },
  };
}
