/** Sliders and switches for a state, which is a plain object. */

import { make, setAttributes } from "./dom.js";
import { numberField } from "./typing.js";
import { MOST_IN_A_SET, nearestIndex, written } from "./values.js";

/** @import { Control, State } from "./values.js" */

/** @param {Control[]} controls @param {string[]} [offered] Their names, if not all are. */
export function onlyOffered(controls, offered) {
  if (!offered) return controls;
  return controls.filter(({ name }) => offered.includes(name));
}

/** @param {string} label */
function caption(label) {
  const [text, subscript] = label.split("_");
  if (!subscript) return make("span", {}, text);
  return make("span", {}, text, make("sub", {}, subscript));
}

/** @typedef {{element: HTMLElement, show: (state: State) => void}} View */
/** @typedef {(control: Control, change: (value: any) => void) => View} Builder */

/** @type {Builder} */
function slider(control, change) {
  const { name, label, values, inPercent } = control;
  const input = make("input", { type: "range", name, "aria-label": label.replace("_", " ") });
  const field = numberField(control, change);
  const parts = [caption(label), field.reading, input, field.refusal];
  /** @type {number[]} */
  let stops = [];
  input.addEventListener("input", () => {
    const index = input.valueAsNumber - Number(input.min);
    change(stops[index]);
  });
  return {
    element: make("div", { class: "mp-slider" }, ...parts),
    show(state) {
      stops = values(state);
      // The input counts through the stops. Where it can, its value is the stop itself.
      const areConsecutive = stops.every((stop, index) => stop === stops[0] + index);
      const first = areConsecutive ? stops[0] : 0;
      setAttributes(input, {
        min: first,
        max: first + stops.length - 1,
        "aria-valuetext": written(control, state[name], state) + (inPercent ? " %" : ""),
      });
      const position = first + nearestIndex(stops, state[name]);
      if (input.valueAsNumber !== position) input.valueAsNumber = position;
      field.show(state);
    },
  };
}

/** @type {Builder} */
function checkbox({ name, label, values }, change) {
  const input = make("input", { type: "checkbox", name });
  input.addEventListener("change", () => change(input.checked));
  return {
    element: make("label", { class: "mp-switch" }, input, label),
    show(state) {
      input.checked = state[name];
      input.disabled = values(state).length === 1;
    },
  };
}

/** @type {Builder} */
function menu({ name, label, values }, change) {
  const options = values({}).map((value) => make("option", {}, value));
  const select = make("select", { name }, ...options);
  select.addEventListener("change", () => change(select.value));
  return {
    element: make("label", { class: "mp-menu" }, label, select),
    show(state) {
      select.value = state[name];
    },
  };
}

/** A box for each of the usual members, and for any other that is chosen. @type {Builder} */
function checkboxes(control, change) {
  const { name, label, values } = control;
  const boxes = make("span");
  /** @type {Map<number, HTMLInputElement>} */
  const inputs = new Map();
  /** @type {number[]} */
  let chosen = [];

  /** @param {number} member */
  function add(member) {
    if (chosen.includes(member) || chosen.length < MOST_IN_A_SET) {
      change([...chosen, member]);
      return;
    }
    tick();
    field.refusal.textContent = `There is room for ${MOST_IN_A_SET}. Switch one off first.`;
  }

  /** @param {number} member */
  function addBox(member) {
    const input = make("input", { type: "checkbox", name, value: member });
    input.addEventListener("change", () => {
      if (input.checked) add(member);
      else change(chosen.filter((other) => other !== member));
    });
    const before = [...inputs.keys()].filter((other) => other < member).length;
    const box = make("label", { class: "mp-switch" }, input, String(member));
    boxes.insertBefore(box, boxes.children[before] ?? null);
    inputs.set(member, input);
  }

  function tick() {
    for (const [member, input] of inputs) {
      input.checked = chosen.includes(member);
      input.disabled = input.checked && chosen.length === 1; // One must stay.
    }
  }

  const field = numberField(control, add);
  const parts = [make("legend", {}, label), boxes, field.reading, field.refusal];
  return {
    element: make("fieldset", { class: "mp-set" }, ...parts),
    show(state) {
      chosen = state[name];
      for (const member of [...values(state), ...chosen]) {
        if (!inputs.has(member)) addBox(member);
      }
      tick();
      field.show(state);
    },
  };
}

/**
 * A change may resize the picture above a control. Scrolling keeps the control under the pointer.
 * @param {HTMLElement} control
 * @param {() => void} change
 */
function holdingStill(control, change) {
  const top = control.getBoundingClientRect().top;
  change();
  // Any box around it may be the one that scrolls.
  for (let box = control.parentElement; box; box = box.parentElement) {
    const shift = control.getBoundingClientRect().top - top;
    if (Math.abs(shift) < 1) return;
    box.scrollBy({ top: shift, behavior: "instant" });
  }
}

/**
 * @param {Control[]} controls
 * @param {(changes: State) => void} change
 * @param {HTMLElement[]} buttons
 * @returns {View}
 */
export function controlPanel(controls, change, ...buttons) {
  const builders = { number: slider, choice: slider, set: checkboxes, menu, switch: checkbox };
  const views = controls.map((control) => {
    const view = builders[control.kind](control, (value) =>
      holdingStill(view.element, () => change({ [control.name]: value })),
    );
    return view;
  });
  const elements = views.map((view) => view.element);
  const buttonRow = make("div", { class: "mp-buttons" }, ...buttons);
  return {
    element: make("div", { class: "mp-controls" }, ...elements, buttonRow),
    show: (state) => views.forEach((view) => view.show(state)),
  };
}
