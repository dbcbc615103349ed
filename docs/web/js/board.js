/** The playground on a page, with the address in place of a kernel. */

import { render } from "../../../multipool/widgets/js/playground.js";
import { playable, playgroundControls } from "../../../multipool/widgets/js/rules.js";
import { addressOf, linkNotice } from "./address.js";
import { saveRow } from "./saving.js";
import { pinIfTall } from "./screen.js";

const PLAYGROUND_FIELDS = [3, 4, 5, 7, 8];

/** @type {import("./live.js").Component} */
export function pagePlayground(root, options, { affine }) {
  const { prefix, start, offered, first } = options;
  const planes = Object.fromEntries(PLAYGROUND_FIELDS.map((q) => [q, affine[q]]));
  const address = addressOf(prefix, start);
  /** @type {Record<string, any>} */
  const values = { planes, first, start, offered, state: playable(planes, address.given) };
  const notice = linkNotice(address.objections(playgroundControls(planes), values.state));
  const link = () => address.linkTo(values.state, root.id);
  const saving = saveRow(options, () => values.state, link);
  let redraw = () => {};
  render({
    el: root,
    model: {
      get: (name) => values[name],
      set(name, value) {
        values[name] = value;
        redraw();
      },
      save_changes() {
        address.keep(values.state);
        saving.refresh();
        notice.remove();
      },
      on(_event, listener) {
        redraw = listener;
      },
    },
  });
  pinIfTall(/** @type {HTMLElement} */ (root.firstElementChild));
  root.prepend(notice);
  root.append(saving.element);
}
