/** The lessons' answer boxes. The browser remembers what was last checked in each. */

import { button, make } from "../../../multipool/widgets/js/dom.js";
import { verdictOn } from "./verdicts.js";

/** @param {string} name */
const storageKey = (name) => `multipool.answer.${name}`;

/** @param {string} name */
function storedAnswer(name) {
  try {
    return localStorage.getItem(storageKey(name)) ?? "";
  } catch {
    return ""; // The reader allows no storage.
  }
}

/** Whether it could be stored. @param {string} name @param {string} text */
function storeAnswer(name, text) {
  try {
    if (text) localStorage.setItem(storageKey(name), text);
    else localStorage.removeItem(storageKey(name));
    return true;
  } catch {
    return false;
  }
}

/** @param {HTMLFormElement} form From exercises.py. @param {(isKept: boolean) => void} report */
function answerBox(form, report) {
  /** @type {import("./verdicts.js").Exercise} */
  const exercise = JSON.parse(form.dataset.exercise ?? "");
  const input = /** @type {HTMLInputElement} */ (form.querySelector("input"));
  const readAs = make("p", { class: "mp-answer-reading", "aria-live": "polite" });
  const verdict = make("p", { class: "mp-answer-verdict", role: "status" });

  function judge() {
    const { isCorrect, message, reading } = verdictOn(exercise, input.value);
    readAs.textContent = reading;
    verdict.textContent = message;
    form.classList.toggle("correct", isCorrect);
  }

  function clearVerdict() {
    readAs.textContent = "";
    verdict.textContent = "";
    form.classList.remove("correct");
  }

  function forget() {
    input.value = "";
    clearVerdict();
    report(storeAnswer(exercise.name, ""));
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    judge();
    verdict.scrollIntoView({ block: "nearest" });
    report(storeAnswer(exercise.name, input.value));
  });
  input.addEventListener("input", clearVerdict); // It was about another answer.
  form.append(readAs, verdict);
  form.hidden = false;
  input.value = storedAnswer(exercise.name);
  if (input.value) judge();
  return { forget };
}

export function offerExercises() {
  /** @type {HTMLFormElement[]} */
  const forms = [...document.querySelectorAll("form")].filter((form) => form.dataset.exercise);
  const count = make("span");

  function showProgress(isKept = true) {
    const right = forms.filter((form) => form.matches(".correct")).length;
    const where = isKept
      ? "This browser keeps your answers."
      : "This browser cannot keep your answers.";
    const score = `${right} of the ${forms.length} exercises with a box`;
    count.textContent = `Right so far: ${score}. ${where} `;
  }

  const boxes = forms.map((form) => answerBox(form, showProgress));
  const forget = button("Forget them", () => {
    if (!confirm("Erase your answers to this lesson? This cannot be undone.")) return;
    for (const box of boxes) box.forget();
  });
  showProgress();
  document.querySelector(".mp-progress")?.append(count, forget);
}
