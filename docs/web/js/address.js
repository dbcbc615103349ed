/** A component's settings in the page's address, so that a link can carry them. */

import { make } from "../../../multipool/widgets/js/dom.js";
import { MOST_IN_A_SET, typedNumber, wantedBy } from "../../../multipool/widgets/js/values.js";

/** @import { Control, State } from "../../../multipool/widgets/js/values.js" */

const PAUSE = 350; // Milliseconds. Browsers refuse to change the address much more often.
const LONGEST_SETTING = 40; // Characters, as quoted back
const MOST_LISTED = 10; // Names of settings
const ADDED_BY_OTHERS = /^(utm_\w+|\w+clid|highlight)$/; // Such as mail programs and search engines

export const SCRIPTS_ADDRESS = /** @type {HTMLScriptElement} */ (document.currentScript).src;

/** @param {string} name Such as "explore/planner". */
export const notebookPage = (name) => new URL(`../notebooks/${name}.html`, SCRIPTS_ADDRESS).href;

/** A link's numbers are fractions, unless they end in %. @param {string} text */
const linkedNumber = (text) => typedNumber(text, { inPercent: text.includes("%") });

/**
 * Undefined if the text is garbled.
 * @param {string} text
 * @param {unknown} usual The starting value, which gives the type.
 */
function parsed(text, usual) {
  if (typeof usual === "string") return text;
  if (typeof usual === "boolean")
    return ["true", "false"].includes(text) ? text === "true" : undefined;
  if (Array.isArray(usual)) {
    const numbers = text.split(",").filter(Boolean).map(linkedNumber);
    return numbers.every(Number.isFinite) ? numbers : undefined;
  }
  const number = linkedNumber(text);
  return Number.isFinite(number) ? number : undefined;
}

/** The order of a set does not matter. @param {unknown} value */
function comparable(value) {
  if (!Array.isArray(value)) return String(value);
  return String([...new Set(value)].sort());
}

/**
 * Put into an address what differs from the start.
 * @param {URL} address
 * @param {string} prefix
 * @param {State} start
 * @param {State} state
 */
function withSettings(address, prefix, start, state) {
  const query = new URLSearchParams(address.search);
  for (const [name, usual] of Object.entries(start)) {
    const text = String(state[name]);
    if (text === String(usual)) query.delete(prefix + name);
    else query.set(prefix + name, text);
  }
  address.search = String(query).replaceAll("%2C", ",");
  return address;
}

/** @param {string} text */
const quoted = (text) => `“${text.slice(0, LONGEST_SETTING)}”`;

/** @param {Control} control @param {State} state */
function aboutLimits(control, state) {
  const wanted = wantedBy({ ...control, nameOf: undefined }, state);
  if (control.kind === "set") return ` It takes up to ${MOST_IN_A_SET} values, each ${wanted}.`;
  if (control.inPercent) return ` It takes ${wanted}. In a link, write 5 % as 0.05 or 5%.`;
  return ` It takes ${wanted}.`;
}

/** @param {string[]} sentences */
export function linkNotice(sentences) {
  return make("p", { class: "mp-notice", role: "alert" }, sentences.join(" "));
}

/** @param {string} name @param {string[]} known */
function suggestion(name, known) {
  const withPrefix = known.filter((own) => own.endsWith(`.${name}`));
  if (withPrefix.length > 0) return ` Name its figure too: ${withPrefix.join(" or ")}.`;
  return known.length <= MOST_LISTED ? ` It has ${known.join(", ")}.` : "";
}

/** A sentence for each setting of the link that is none of these. @param {string[]} known */
export function aboutUnknownSettings(known) {
  const names = new Set(new URLSearchParams(location.search).keys());
  const unknown = [...names].filter((name) => !known.includes(name) && !ADDED_BY_OTHERS.test(name));
  return unknown.map(
    (name) =>
      `The link sets ${quoted(name)}, which this page does not have.${suggestion(name, known)}`,
  );
}

/**
 * What the address gives, and the ways to keep later states there.
 * @param {string} prefix Tells apart the components of one page.
 * @param {State} start
 */
export function addressOf(prefix, start) {
  const query = new URLSearchParams(location.search);
  const linked = Object.keys(start).filter((name) => query.has(prefix + name));
  /** @param {string} name */
  const textOf = (name) => query.get(prefix + name) ?? "";
  /** @param {string} name */
  const askedFor = (name) => parsed(textOf(name), start[name]);

  const given = { ...start };
  for (const name of linked) given[name] = askedFor(name) ?? start[name];

  /**
   * A sentence for each setting of the link that the state does not have.
   * @param {Control[]} controls
   * @param {State} state
   */
  function objections(controls, state) {
    const unmet = linked.filter((name) => comparable(askedFor(name)) !== comparable(state[name]));
    return unmet.map((name) => {
      const control = controls.find((own) => own.name === name);
      const asked = quoted(`${name}=${textOf(name)}`);
      const shown = quoted(`${name}=${state[name]}`);
      const limits = control ? aboutLimits(control, state) : "";
      return `The link asks for ${asked}, but you see ${shown}.${limits}`;
    });
  }

  let latest = start;
  let isPausing = false;

  /** @param {State} state */
  function keep(state) {
    latest = state;
    if (isPausing) return;
    const address = withSettings(new URL(location.href), prefix, start, state);
    history.replaceState(history.state, "", address);
    isPausing = true;
    setTimeout(() => {
      isPausing = false;
      if (latest !== state) keep(latest);
    }, PAUSE);
  }

  /** A link to this component alone. @param {State} state @param {string} anchor */
  function linkTo(state, anchor) {
    const address = new URL(location.href);
    address.search = "";
    address.hash = anchor;
    return withSettings(address, prefix, start, state).href;
  }

  return { given, objections, keep, linkTo };
}
