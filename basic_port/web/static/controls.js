// What each kind of control reports to Python when it is used, and the start of the page.

import { draftsAt, hasUnsavedLab, keepDraft, recalled, remember } from "./database.js";
import { packagedMethod, platformLanguage } from "./scorm.js";
import { report, setControlInUse, showAddress, stop } from "./screen.js";

/** @typedef {HTMLInputElement | HTMLButtonElement} Control */

/** The row and the column by which each arrow key moves among a table's numbers.
 * @type {Record<string, [number, number]>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** Where the slider that is being moved stood at first, or "" if none is being moved. */
let sliderStart = "";

/** @param {Control} control */
function eventOf(control) {
  const isTick = control instanceof HTMLInputElement && control.type === "checkbox";
  const value = isTick && !control.checked ? "" : control.value;
  return { action: control.dataset.action ?? "", name: control.name, value };
}

/** A slider is reported while it moves. A box is reported only when the user leaves it.
 * @param {Event} event */
function onInput(event) {
  const control = /** @type {HTMLInputElement} */ (event.target);
  const isPaste = /** @type {InputEvent} */ (event).inputType === "insertFromPaste";
  if (control.type === "range") {
    setControlInUse(control);
    sliderStart ||= control.defaultValue || control.value;
    report({ ...eventOf(control), previous: sliderStart, isOngoing: true });
  } else if (isPaste && "actsOnPaste" in control.dataset) {
    report(eventOf(control));
    control.value = "";
  } else if (control.type === "text" || control.type === "textarea") {
    setControlInUse(control);
    keepDraft(eventOf(control));
    if ("live" in control.dataset) report({ ...eventOf(control), isOngoing: true });
  }
}

/** @param {Event} event */
function onChange(event) {
  const control = /** @type {HTMLInputElement} */ (event.target);
  setControlInUse(null);
  if (control.type === "range") {
    sliderStart = "";
  } else if (control.type === "file") {
    report({ ...eventOf(control), files: [...(control.files ?? [])] });
    control.value = ""; // so that the same file can be chosen again, once it is mended
  } else {
    report(eventOf(control));
  }
}

/** @param {MouseEvent} event */
function onClick(event) {
  const button = /** @type {Element} */ (event.target).closest("button");
  if (!button) return;
  if (button.id === "cancel") stop();
  else if (button.dataset.lang) chooseLanguage(button.dataset.lang);
  else if ("sendsPage" in button.dataset) report({ ...eventOf(button), files: [pageAsFile()] });
  else if (button.name || button.dataset.action) report(eventOf(button));
}

/** Return this page as it was before it began to run, for Python to put into a SCORM package. */
function pageAsFile() {
  const copy = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));
  for (const part of copy.querySelectorAll("title, #app, #announcer, #tooltip div")) {
    part.replaceChildren();
  }
  copy.querySelector("body")?.removeAttribute("data-state");
  return new File([`<!DOCTYPE html>\n${copy.outerHTML}`], "page.html");
}

/** A phone's keypad for numbers has no minus or slash, so the page has keys that type them.
 * @param {PointerEvent} event */
function onPointerDown(event) {
  const key = /** @type {HTMLElement} */ (event.target);
  if (!key.dataset?.types) return;
  event.preventDefault(); // the box keeps the focus
  document.execCommand("insertText", false, key.dataset.types);
}

/** Several cells that are pasted into an answer's box go to Python, which places them.
 * @param {ClipboardEvent} event */
function onPaste(event) {
  const box = /** @type {HTMLInputElement} */ (event.target);
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!box.dataset?.paste || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  setControlInUse(null);
  report({ action: box.dataset.paste, name: box.name, value: text });
}

/** Enter goes on to the next answer, and the arrow keys move among a step's numbers.
 * @param {KeyboardEvent} event */
function onKey(event) {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (event.key === "Enter" && control.dataset.paste) {
    const stops = [
      ...document.querySelectorAll("[data-paste]"),
      document.querySelector("[rel=next]"),
    ];
    /** @type {HTMLElement | null} */ (stops[stops.indexOf(control) + 1])?.focus();
  } else if (event.key in ARROWS && control.matches("td > button[name=cell]")) {
    event.preventDefault();
    const neighbour = neighbourOf(control, ...ARROWS[event.key]);
    neighbour?.focus();
    neighbour?.click();
  }
}

/** Return the next number of a table in one direction, passing over any empty cells.
 * @param {Element} number @param {number} down @param {number} right */
function neighbourOf(number, down, right) {
  const cell = /** @type {HTMLTableCellElement} */ (number.parentElement);
  const row = /** @type {HTMLTableRowElement} */ (cell.parentElement);
  const { rows } = /** @type {HTMLTableElement} */ (cell.closest("table"));
  for (let distance = 1; ; distance++) {
    const next = rows[row.rowIndex + distance * down]?.cells[cell.cellIndex + distance * right];
    if (!next) return null;
    const found = next.querySelector("button[name=cell]");
    if (found instanceof HTMLElement) return found;
  }
}

/** @param {DragEvent} event */
function onDrop(event) {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault(); // or the browser would leave the page, to show the file
  const target = /** @type {Element} */ (event.target);
  const chooser = target.closest(".drop")?.querySelector("input");
  const action = document.querySelector("[data-drop]")?.getAttribute("data-drop");
  if (chooser) report({ ...eventOf(chooser), files });
  else if (action) report({ action, name: "", value: "", files });
}

/** The licences are long, so they are put in only when their fold is opened.
 * @param {Event} event */
function onToggle(event) {
  const licences = /** @type {HTMLTemplateElement | null} */ (document.getElementById("licences"));
  const place = /** @type {Element} */ (event.target).querySelector("#licence-texts");
  if (place) place.textContent = licences?.content.textContent ?? "";
}

/** @param {string} lang */
function chooseLanguage(lang) {
  remember("language", JSON.stringify({ lang }));
  document.documentElement.lang = lang;
  showAddress();
}

function firstLanguage() {
  const chosen = JSON.parse(recalled("language") || "{}").lang;
  const tags = [platformLanguage(), chosen ?? "", ...navigator.languages];
  const wanted = tags.map((tag) => tag.slice(0, 2));
  return wanted.find((lang) => lang === "en" || lang === "es") ?? "en";
}

document.addEventListener("input", onInput);
document.addEventListener("change", onChange);
document.addEventListener("click", onClick);
document.addEventListener("pointerdown", onPointerDown);
document.addEventListener("paste", onPaste);
document.addEventListener("keydown", onKey);
document.addEventListener("toggle", onToggle, true);
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", onDrop);
window.addEventListener("hashchange", showAddress);
window.addEventListener("beforeunload", (event) => {
  if (hasUnsavedLab()) event.preventDefault(); // the browser then asks whether to leave
});
document.body.classList.toggle("packaged", Boolean(packagedMethod));
document.documentElement.lang = firstLanguage();
showAddress();
for (const draft of Object.values(draftsAt(location.hash))) report(draft);
