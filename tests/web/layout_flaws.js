/** For test_engines.py: what is wrong with the boxes of a page's live figures. */

const SLACK = 2; // Pixels
const boxOf = (element) => element.getBoundingClientRect();

function overlap(one, other) {
  const across = Math.min(one.right, other.right) - Math.max(one.left, other.left);
  const down = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top);
  return across > SLACK && down > Math.max(SLACK, 0.4 * Math.min(one.height, other.height));
}

function* overlaps(elements, what) {
  const boxes = elements.map(boxOf);
  for (const [at, box] of boxes.entries()) {
    if (boxes.slice(0, at).some((other) => overlap(box, other))) {
      yield `${what} “${elements[at].textContent.slice(0, 20)}” overlaps another.`;
    }
  }
}

function* pictureFlaws(root) {
  const all = (selector) => [...root.querySelectorAll(selector)];
  const pictures = all(
    ".mp-design svg, .mp-plot > svg, .mp-grid, .mp-crowd svg, .mp-frame img, .mp-plan",
  );
  if (pictures.length === 0) yield "There is no picture.";
  yield* overlaps([...pictures, ...all(".mp-controls, .mp-readout")], "The part");
  for (const box of pictures.map(boxOf)) {
    if (box.width < 60 || box.height < 20) yield "A picture has collapsed.";
    if (box.right > boxOf(root).right) yield "A picture is too wide.";
  }

  const labels = all("svg text:not(.mp-digits)").filter((text) => boxOf(text).width > 0);
  yield* overlaps(labels, "The label");
  for (const label of labels) {
    const { width, height } = boxOf(label);
    const widthOfALetter = width / label.textContent.length / height;
    const isLegible = height > 6 && widthOfALetter > 0.25 && widthOfALetter < 0.9;
    const letters = Array.from({ length: label.getNumberOfChars() }, (_, at) => at);
    const arePiledUp = letters.some((at) => label.getExtentOfChar(at).width === 0);
    if (!isLegible || arePiledUp) yield `The label “${label.textContent}” is garbled.`;
  }
}

/** Scroll to the picture, and then as little further as the control needs. */
function* apartFlaws(root) {
  const header = document.querySelector(".mobile-header");
  const top = header && getComputedStyle(header).position === "sticky" ? boxOf(header).height : 0;
  const shown = root.querySelector(".mp-shown");
  for (const control of root.querySelectorAll(".mp-controls :is(input, select, button)")) {
    scrollBy({ top: boxOf(root.querySelector(".mp-stage")).top - top, behavior: "instant" });
    scrollBy({ top: Math.max(0, boxOf(control).bottom - innerHeight), behavior: "instant" });
    const picture = boxOf(shown);
    const isWhole = picture.top >= top - SLACK && picture.bottom <= innerHeight + SLACK;
    if (!isWhole || overlap(picture, boxOf(control))) {
      const name = control.name || control.ariaLabel || control.textContent;
      yield `${name} is not on the screen with its picture.`;
      return;
    }
  }
}

window.layoutFlaws = () => {
  const roots = [...document.querySelectorAll("[data-live]")];
  if (roots.length === 0) return ["Nothing is live."];
  const flaws = roots.flatMap((root) => {
    if (!root.querySelector(".mp-controls")) return [`${root.id} is not live.`];
    return [...pictureFlaws(root), ...apartFlaws(root)].map((flaw) => `${root.id}: ${flaw}`);
  });
  if (document.documentElement.scrollWidth > innerWidth) flaws.push("The page is too wide.");
  roots[0].scrollIntoView({ behavior: "instant" });
  return [...new Set(flaws)];
};
