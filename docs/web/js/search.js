/** Marks the words that a reader searched for.
 *
 * Sphinx would do it by rewriting the page, which spoils live charts and formulas. So we take the
 * words before it does, and mark them without touching the page.
 */

const SPHINX_KEY = "sphinx_highlight_terms";
const NOT_PROSE = ".mp-live, .math, mjx-container";

/** Call it before the page has loaded. */
export function takeSearchedWords() {
  try {
    const words = localStorage.getItem(SPHINX_KEY) ?? "";
    localStorage.removeItem(SPHINX_KEY);
    return words.toLowerCase().split(/\s+/).filter(Boolean);
  } catch {
    return []; // The reader allows no storage.
  }
}

/** @param {Text} node @param {string} word */
function* placesOf(node, word) {
  const text = node.data.toLowerCase();
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
    const ends = { startOffset: at, endOffset: at + word.length };
    yield new StaticRange({ startContainer: node, endContainer: node, ...ends });
  }
}

/** @param {Element} article @param {string[]} words */
export function markWords(article, words) {
  if (words.length === 0 || !CSS.highlights) return;
  const marks = new Highlight();
  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = /** @type {Text} */ (walker.currentNode);
    if (node.parentElement?.closest(NOT_PROSE)) continue;
    for (const place of words.flatMap((word) => [...placesOf(node, word)])) marks.add(place);
  }
  CSS.highlights.set("searched", marks);
}
